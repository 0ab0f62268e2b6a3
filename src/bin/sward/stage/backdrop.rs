//! Draws the backdrop, which is all that is not grass: the terrain, the figures and the sky.

use sward::glam::DVec3;
use sward::render::Renderer;
use wgpu::{BufferUsages, RenderPass};

use super::gpu::Gpu;
use super::mesh::{Instance, Mesh};
use super::pipelines::{PipelineInputs, Pipelines};
use super::shader::{
    self, FAR_FIELD_GROUP, NOISE_BINDING, NOISE_SAMPLER_BINDING, STAGE_BINDING, STAGE_GROUP, StageUniform,
};
use super::shadow::Cascades;
use super::terrain::TerrainSquare;
use super::{figure, noise};

/// The most figures, or squares of terrain, in a pass. Beyond it, the furthest squares are left out.
const MOST_MESHES: usize = 1024;

/// The backdrop's resources on the GPU, and the meshes of the present frame.
pub(super) struct Backdrop {
    pipelines: Pipelines,
    uniform: wgpu::Buffer,
    bind_group: wgpu::BindGroup,
    figure: Option<Mesh>,
    figures: MeshList,
    terrain: MeshList,
    /// The terrain in each cascade of the shadow map.
    near_casters: MeshList,
    middle_casters: MeshList,
    far_casters: MeshList,
}

/// The terrain of one frame.
pub(super) struct TerrainSquares<'a> {
    pub(super) seen: &'a [TerrainSquare],
    /// Those that cast shadows, and the cascades that they cast into.
    pub(super) casters: Option<(&'a [TerrainSquare], &'a Cascades)>,
}

/// Meshes that are drawn together.
struct MeshList {
    meshes: Vec<Mesh>,
    /// An [`Instance`] for each.
    instances: wgpu::Buffer,
}

impl MeshList {
    fn new(gpu: &Gpu) -> Self {
        Self { meshes: Vec::new(), instances: gpu.buffer(MOST_MESHES * size_of::<Instance>(), BufferUsages::VERTEX) }
    }

    fn fill<'a>(&mut self, gpu: &Gpu, placed: impl Iterator<Item = (&'a Mesh, Instance)>) {
        let instances: Vec<_>;
        (self.meshes, instances) = placed.take(MOST_MESHES).map(|(mesh, instance)| (mesh.clone(), instance)).unzip();
        gpu.queue.write_buffer(&self.instances, 0, bytemuck::cast_slice(&instances));
    }

    fn fill_with_terrain<'a>(&mut self, gpu: &Gpu, eye: DVec3, squares: impl Iterator<Item = &'a TerrainSquare>) {
        let instance_of = |square: &TerrainSquare| Instance { origin: (square.origin - eye).as_vec3() };
        self.fill(gpu, squares.map(|square| (&square.mesh, instance_of(square))));
    }

    fn draw(&self, pass: &mut RenderPass<'_>) {
        for (index, mesh) in self.meshes.iter().enumerate() {
            let offset = (index * size_of::<Instance>()) as u64;
            mesh.draw(pass, self.instances.slice(offset..));
        }
    }
}

/// The bind group with the uniform and the soil's noise, after its layout.
fn stage_group(gpu: &Gpu, uniform: &wgpu::Buffer) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
    use wgpu::{BindingResource, BindingType, ShaderStages};
    let entry = |binding, visibility, ty| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let buffer =
        BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, has_dynamic_offset: false, min_binding_size: None };
    let texture = BindingType::Texture {
        sample_type: Default::default(),
        view_dimension: Default::default(),
        multisampled: false,
    };
    let layout = gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some("stage"),
        entries: &[
            entry(STAGE_BINDING, ShaderStages::VERTEX_FRAGMENT, buffer),
            entry(NOISE_BINDING, ShaderStages::FRAGMENT, texture),
            entry(
                NOISE_SAMPLER_BINDING,
                ShaderStages::FRAGMENT,
                BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
            ),
        ],
    });
    let group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: Some("stage"),
        layout: &layout,
        entries: &[
            wgpu::BindGroupEntry { binding: STAGE_BINDING, resource: uniform.as_entire_binding() },
            wgpu::BindGroupEntry {
                binding: NOISE_BINDING,
                resource: BindingResource::TextureView(&noise::texture(gpu)),
            },
            wgpu::BindGroupEntry {
                binding: NOISE_SAMPLER_BINDING,
                resource: BindingResource::Sampler(&noise::sampler(gpu)),
            },
        ],
    });
    (layout, group)
}

impl Backdrop {
    /// A backdrop for pictures of this format, with this many samples in a pixel.
    pub(super) fn new(gpu: &Gpu, renderer: &Renderer, format: wgpu::TextureFormat, samples: u32) -> Self {
        let device = &gpu.device;

        let uniform = gpu.buffer(size_of::<StageUniform>(), BufferUsages::UNIFORM);
        let (stage_layout, bind_group) = stage_group(gpu, &uniform);

        // The shader and its pipelines.
        let encode = sward::render::needs_srgb_encoding(format);
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some("stage"),
            source: wgpu::ShaderSource::Wgsl(shader::source(encode, renderer.options().canopy).into()),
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
            figures: MeshList::new(gpu),
            terrain: MeshList::new(gpu),
            near_casters: MeshList::new(gpu),
            middle_casters: MeshList::new(gpu),
            far_casters: MeshList::new(gpu),
        }
    }

    /// Uploads a frame that is seen from `eye`: its uniform, its terrain, and a figure standing at each of `figures`.
    pub(super) fn prepare(
        &mut self,
        gpu: &Gpu,
        uniform: &StageUniform,
        eye: DVec3,
        terrain: &TerrainSquares<'_>,
        figures: &[DVec3],
    ) {
        gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(uniform));

        let instances = figures.iter().map(|&feet| Instance { origin: (feet - eye).as_vec3() });
        self.figures.fill(gpu, self.figure.iter().cycle().zip(instances));
        self.terrain.fill_with_terrain(gpu, eye, terrain.seen.iter());
        if let Some((casters, cascades)) = terrain.casters {
            self.near_casters.fill_with_terrain(gpu, eye, casters.iter().filter(|square| square.is_in(&cascades.near)));
            if let Some(middle) = &cascades.middle {
                self.middle_casters.fill_with_terrain(gpu, eye, casters.iter().filter(|square| square.is_in(middle)));
            }
            self.far_casters.fill_with_terrain(gpu, eye, casters.iter());
        }
    }

    /// Draws the terrain and the figures into a depth prepass.
    pub(super) fn draw_depth(&self, pass: &mut RenderPass<'_>) {
        self.bind(pass, &self.pipelines.depth, None);
        self.figures.draw(pass);
        self.terrain.draw(pass);
    }

    /// Draws them into the shadow map's near cascade.
    pub(super) fn draw_near_shadows(&self, pass: &mut RenderPass<'_>) {
        self.bind(pass, &self.pipelines.near_shadow, None);
        self.figures.draw(pass);
        self.near_casters.draw(pass);
    }

    /// Draws the terrain into its middle cascade.
    pub(super) fn draw_middle_shadows(&self, pass: &mut RenderPass<'_>) {
        self.bind(pass, &self.pipelines.middle_shadow, None);
        self.middle_casters.draw(pass);
    }

    /// Draws the terrain into its far cascade.
    pub(super) fn draw_far_shadows(&self, pass: &mut RenderPass<'_>) {
        self.bind(pass, &self.pipelines.far_shadow, None);
        self.far_casters.draw(pass);
    }

    /// Draws the terrain and the figures into the picture, any water over them, and then the sky wherever nothing else is.
    pub(super) fn draw_color(&self, pass: &mut RenderPass<'_>, far_field: &wgpu::BindGroup, has_water: bool) {
        self.bind(pass, &self.pipelines.figure, Some(far_field));
        self.figures.draw(pass);
        self.bind(pass, &self.pipelines.terrain, Some(far_field));
        self.terrain.draw(pass);
        if has_water {
            self.bind(pass, &self.pipelines.water, Some(far_field));
            self.figures.draw(pass);
            self.terrain.draw(pass);
        }
        self.bind(pass, &self.pipelines.sky, Some(far_field));
        // One triangle, which the shader makes from the vertices' indices.
        pass.draw(0..3, 0..1);
    }

    fn bind(&self, pass: &mut RenderPass<'_>, pipeline: &wgpu::RenderPipeline, far_field: Option<&wgpu::BindGroup>) {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(STAGE_GROUP, &self.bind_group, &[]);
        pass.set_bind_group(FAR_FIELD_GROUP, far_field, &[]);
    }
}
