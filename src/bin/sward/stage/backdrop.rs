//! Draws the terrain, the figures and the sky with `stage.wgsl`.

use bytemuck::{Pod, Zeroable};
use sward::glam::{DMat4, DVec2, DVec3, Mat4, Vec3Swizzles, Vec4};
use sward::render::{Renderer, far_field_wgsl};
use sward::{Grass, View};
use wgpu::{BufferUsages, CompareFunction};

use super::gpu::{DEPTH_FORMAT, Gpu};
use super::terrain_mesh::{Shape, Vertex};
use crate::args::Mode;

/// The most squares and figures in a frame.
const MOST_SHAPES: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Depth,
    Shadow,
    Ground,
    Sky,
}

/// The twin of `Stage` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Uniform {
    clip_from_eye: Mat4,
    eye_from_clip: Mat4,
    shadow_from_eye: Mat4,
    soil_and_brightness: Vec4,
    sky_and_time: Vec4,
    sun_direction: Vec4,
    sun: Vec4,
    wrapped_eye: Vec4,
}

pub(super) struct Backdrop {
    /// By [`Part`].
    pipelines: [wgpu::RenderPipeline; 4],
    uniform: wgpu::Buffer,
    bindings: wgpu::BindGroup,
    places: wgpu::Buffer,
    figure: Option<Shape>,
    /// The figures, then the terrain.
    shapes: Vec<Shape>,
    figures: usize,
}

impl Backdrop {
    pub(super) fn new(gpu: &Gpu, renderer: &Renderer, format: wgpu::TextureFormat, samples: u32) -> Self {
        let device = &gpu.device;
        let (uniform, places) = (
            gpu.buffer(size_of::<Uniform>(), BufferUsages::UNIFORM),
            gpu.buffer(MOST_SHAPES * size_of::<Vec4>(), BufferUsages::VERTEX),
        );
        let ty = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let entry =
            wgpu::BindGroupLayoutEntry { binding: 0, visibility: wgpu::ShaderStages::VERTEX_FRAGMENT, ty, count: None };
        let layout = device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some("stage"), entries: &[entry] });
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: uniform.as_entire_binding() }];
        let bindings =
            device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some("stage"), layout: &layout, entries });
        let source = format!(
            "{}const ENCODE = {};\n{}",
            far_field_wgsl(1),
            !format.is_srgb() && sward::render::Target::color(format, DEPTH_FORMAT).tone_map,
            include_str!("../../../../shaders/stage.wgsl")
        );
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some("stage"),
            source: wgpu::ShaderSource::Wgsl(source.into()),
        });
        let buffers = [
            wgpu::VertexBufferLayout {
                array_stride: size_of::<Vertex>() as u64,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3],
            },
            wgpu::VertexBufferLayout {
                array_stride: size_of::<Vec4>() as u64,
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &wgpu::vertex_attr_array![2 => Float32x4],
            },
        ];
        let pipeline = |(vertex, fragment, count): (&str, Option<&str>, u32)| {
            let bind_group_layouts =
                &[Some(&layout), Some(renderer.far_field_layout())][..1 + usize::from(fragment.is_some())];
            let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label: Some("stage"),
                bind_group_layouts,
                immediate_size: 0,
            });
            let (targets, buffers) = ([Some(format.into())], if vertex == "sky_vertex" { &[] } else { &buffers[..] });
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(vertex),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(vertex),
                    compilation_options: Default::default(),
                    buffers,
                },
                primitive: Default::default(),
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH_FORMAT,
                    depth_write_enabled: Some(true),
                    depth_compare: Some(CompareFunction::GreaterEqual),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: wgpu::MultisampleState { count, ..Default::default() },
                fragment: fragment.map(|entry| wgpu::FragmentState {
                    module,
                    entry_point: Some(entry),
                    compilation_options: Default::default(),
                    targets: &targets,
                }),
                multiview_mask: None,
                cache: None,
            })
        };
        let parts = [
            ("solid_vertex", None, samples),
            ("shadow_vertex", None, 1),
            ("solid_vertex", Some("solid_fragment"), samples),
            ("sky_vertex", Some("sky_fragment"), samples),
        ];
        Self {
            pipelines: parts.map(pipeline),
            uniform,
            bindings,
            places,
            figure: super::figure::shape(gpu),
            shapes: Vec::new(),
            figures: 0,
        }
    }

    pub(super) fn place(
        &mut self,
        gpu: &Gpu,
        grass: &Grass,
        camera: &View,
        mode: Mode,
        terrain: Vec<(Shape, DVec3)>,
        figures: &[DVec3],
    ) {
        let (look, eye) = (&grass.world().look, camera.eye());
        let sun = grass.draw_lists().get(1).map_or(camera, |list| list.view());
        let uniform = Uniform {
            clip_from_eye: camera.clip_from_eye(),
            eye_from_clip: camera.clip_from_eye().inverse(),
            shadow_from_eye: sun.clip_from_eye() * DMat4::from_translation(eye - sun.eye()).as_mat4(),
            soil_and_brightness: look.soil_color.0.extend(match mode {
                Mode::Color => 1.0,
                Mode::Coverage => 0.0,
                _ => 0.1,
            }),
            sky_and_time: (look.sky_color.0 * look.sky_intensity * look.exposure)
                .extend((grass.time() % 25_600.0) as f32),
            sun_direction: look.sun_direction.normalize().extend(look.toon.into()),
            sun: (look.sun_color.0 * look.sun_intensity * look.exposure).extend(0.0),
            wrapped_eye: eye.xz().rem_euclid(DVec2::splat(256.0)).as_vec2().extend(0.0).extend(0.0),
        };
        gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&uniform));
        let standing =
            figures.iter().filter_map(|&feet| Some((self.figure.clone()?, (feet - eye).as_vec3().extend(1.0))));
        let squares = terrain.into_iter().map(|(shape, corner)| (shape, (corner - eye).as_vec3().extend(0.0)));
        let places: Vec<_>;
        (self.shapes, places) = standing.chain(squares).take(MOST_SHAPES).unzip();
        self.figures = figures.len();
        gpu.queue.write_buffer(&self.places, 0, bytemuck::cast_slice(&places));
    }

    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, part: Part, far_field: Option<&wgpu::BindGroup>) {
        pass.set_pipeline(&self.pipelines[part as usize]);
        pass.set_bind_group(0, &self.bindings, &[]);
        pass.set_bind_group(1, far_field, &[]);
        if part == Part::Sky {
            return pass.draw(0..3, 0..1);
        }
        for (index, shape) in
            (0..).zip(&self.shapes).take(if part == Part::Shadow { self.figures } else { MOST_SHAPES })
        {
            pass.set_vertex_buffer(0, shape.vertices.slice(..));
            pass.set_vertex_buffer(1, self.places.slice(index * size_of::<Vec4>() as u64..));
            pass.set_index_buffer(shape.indices.slice(..), wgpu::IndexFormat::Uint16);
            pass.draw_indexed(0..shape.indices.size() as u32 / 2, 0, 0..1);
        }
    }
}
