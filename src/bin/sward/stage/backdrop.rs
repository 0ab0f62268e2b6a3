//! Draws the backdrop, which is all that is not grass: the terrain, the figures and the sky.

use sward::glam::DVec3;
use sward::render::Renderer;
use wgpu::{BufferUsages, RenderPass};

use super::figure;
use super::gpu::Gpu;
use super::mesh::{Instance, Mesh};
use super::pipelines::{PipelineInputs, Pipelines};
use super::shader::{self, FAR_FIELD_GROUP, STAGE_BINDING, STAGE_GROUP, StageUniform};
use super::terrain::TerrainSquare;

/// The most figures and squares of terrain in a frame. Beyond it, the furthest squares are left out.
const MOST_MESHES: usize = 1024;

/// The backdrop's resources on the GPU, and the meshes of the present frame.
pub(super) struct Backdrop {
    pipelines: Pipelines,
    uniform: wgpu::Buffer,
    bind_group: wgpu::BindGroup,
    figure: Option<Mesh>,
    /// The frame's figures, then its terrain.
    meshes: Vec<Mesh>,
    /// How many of `meshes` are figures.
    figure_count: usize,
    /// An [`Instance`] for each of `meshes`.
    instances: wgpu::Buffer,
}

impl Backdrop {
    /// A backdrop for pictures of this format, with this many samples in a pixel.
    pub(super) fn new(gpu: &Gpu, renderer: &Renderer, format: wgpu::TextureFormat, samples: u32) -> Self {
        let device = &gpu.device;

        // The uniform and its bind group.
        let uniform = gpu.buffer(size_of::<StageUniform>(), BufferUsages::UNIFORM);
        let stage_layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: Some("stage"),
            entries: &[wgpu::BindGroupLayoutEntry {
                binding: STAGE_BINDING,
                visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
                ty: wgpu::BindingType::Buffer {
                    ty: wgpu::BufferBindingType::Uniform,
                    has_dynamic_offset: false,
                    min_binding_size: None,
                },
                count: None,
            }],
        });
        let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("stage"),
            layout: &stage_layout,
            entries: &[wgpu::BindGroupEntry { binding: STAGE_BINDING, resource: uniform.as_entire_binding() }],
        });

        // The shader and its pipelines.
        let encode = sward::render::needs_srgb_encoding(format);
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some("stage"),
            source: wgpu::ShaderSource::Wgsl(shader::source(encode).into()),
        });
        let pipelines = Pipelines::new(&PipelineInputs {
            device,
            module: &module,
            stage_layout: &stage_layout,
            far_field_layout: renderer.far_field_layout(),
            format,
            samples,
        });

        Self {
            pipelines,
            uniform,
            bind_group,
            figure: figure::mesh(gpu),
            meshes: Vec::new(),
            figure_count: 0,
            instances: gpu.buffer(MOST_MESHES * size_of::<Instance>(), BufferUsages::VERTEX),
        }
    }

    /// Uploads a frame that is seen from `eye`: its uniform, its terrain, and a figure standing at each of `figures`.
    pub(super) fn prepare(
        &mut self,
        gpu: &Gpu,
        uniform: &StageUniform,
        eye: DVec3,
        terrain: Vec<TerrainSquare>,
        figures: &[DVec3],
    ) {
        gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(uniform));

        self.meshes.clear();
        let mut instances = Vec::with_capacity(figures.len() + terrain.len());
        if let Some(figure) = &self.figure {
            for &feet in figures.iter().take(MOST_MESHES) {
                self.meshes.push(figure.clone());
                instances.push(Instance { origin: (feet - eye).as_vec3(), is_figure: 1.0 });
            }
        }
        self.figure_count = self.meshes.len();
        for square in terrain.into_iter().take(MOST_MESHES - self.figure_count) {
            self.meshes.push(square.mesh);
            instances.push(Instance { origin: (square.origin - eye).as_vec3(), is_figure: 0.0 });
        }
        gpu.queue.write_buffer(&self.instances, 0, bytemuck::cast_slice(&instances));
    }

    /// Draws the terrain and the figures into a depth prepass.
    pub(super) fn draw_depth(&self, pass: &mut RenderPass<'_>) {
        self.bind(pass, &self.pipelines.depth, None);
        self.draw_meshes(pass, &self.meshes);
    }

    /// Draws the figures into the shadow map. The terrain casts no shadow.
    pub(super) fn draw_shadows(&self, pass: &mut RenderPass<'_>) {
        self.bind(pass, &self.pipelines.shadow, None);
        self.draw_meshes(pass, &self.meshes[..self.figure_count]);
    }

    /// Draws the terrain and the figures into the picture, and then the sky wherever nothing else is.
    pub(super) fn draw_color(&self, pass: &mut RenderPass<'_>, far_field: &wgpu::BindGroup) {
        self.bind(pass, &self.pipelines.solid, Some(far_field));
        self.draw_meshes(pass, &self.meshes);
        self.bind(pass, &self.pipelines.sky, Some(far_field));
        // One triangle, which the shader makes from the vertices' indices.
        pass.draw(0..3, 0..1);
    }

    fn bind(&self, pass: &mut RenderPass<'_>, pipeline: &wgpu::RenderPipeline, far_field: Option<&wgpu::BindGroup>) {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(STAGE_GROUP, &self.bind_group, &[]);
        pass.set_bind_group(FAR_FIELD_GROUP, far_field, &[]);
    }

    /// Draws `meshes`, which are the first so many of the frame's.
    fn draw_meshes(&self, pass: &mut RenderPass<'_>, meshes: &[Mesh]) {
        for (index, mesh) in meshes.iter().enumerate() {
            let offset = (index * size_of::<Instance>()) as u64;
            mesh.draw(pass, self.instances.slice(offset..));
        }
    }
}
