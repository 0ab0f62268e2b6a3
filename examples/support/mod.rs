//! A tiny engine that knows nothing of Sward: hills, pillars and cones, with a shadow map and a depth buffer.

#![allow(dead_code, reason = "each example uses a part of it")]

use std::error::Error;

use glam::{Mat4, Vec3, Vec4};
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, TextureFormat, TextureUsages, TextureView};

pub const COLOR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;
pub const SIZE: [u32; 2] = [1280, 720];
pub const SUN: Vec3 = Vec3::new(0.55, 0.6, -0.58);

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const SHADER: &str = "
struct Camera { clip: mat4x4f, shadow: mat4x4f, sun: vec4f }
@group(0) @binding(0) var<uniform> camera: Camera;
@group(1) @binding(0) var shadow_map: texture_depth_2d_array;
struct Point { @builtin(position) clip: vec4f, @location(0) position: vec3f, @location(1) color: vec3f }
@vertex fn vertex(@location(0) position: vec3f, @location(1) color: vec3f) -> Point {
    return Point(camera.clip * vec4(position, 1.0), position, color);
}
@vertex fn cast_shadow(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return camera.shadow * vec4(position, 1.0);
}
@fragment fn fragment(in: Point) -> @location(0) vec4f {
    let normal = normalize(cross(dpdy(in.position), dpdx(in.position)));
    let at = camera.shadow * vec4(in.position + normal * 0.1, 1.0);
    let texel = vec2i((at.xy * vec2(0.5, -0.5) + 0.5) * 2048.0);
    let lit = max(abs(at.x), abs(at.y)) >= 1.0 || at.z <= textureLoad(shadow_map, texel, 0, 0);
    return vec4(in.color * (vec3(0.4, 0.5, 0.6) + 1.4 * f32(lit) * saturate(dot(normal, camera.sun.xyz))), 1.0);
}";

/// The engine's terrain: its height, and its slopes along X and Z.
pub fn terrain(x: f64, z: f64) -> (f32, [f32; 2]) {
    let (u, v) = (x as f32 / 17.0, z as f32 / 13.0);
    (1.5 * u.sin() * v.cos(), [1.5 / 17.0 * u.cos() * v.cos(), -1.5 / 13.0 * u.sin() * v.sin()])
}

/// Triangles, as a position and a colour for each corner.
#[derive(Default)]
pub struct Scenery(Vec<[Vec3; 2]>);

impl Scenery {
    pub fn with_terrain() -> Self {
        let corner = |x: i32, z: i32| {
            [Vec3::new(x as f32, terrain(x.into(), z.into()).0, z as f32), Vec3::new(0.06, 0.11, 0.02)]
        };
        let squares = (-100..100).flat_map(|x| (-100..100).map(move |z| (x * 2, z * 2)));
        Self(
            squares
                .flat_map(|(x, z)| {
                    [(0, 0), (0, 2), (2, 0), (2, 0), (0, 2), (2, 2)].map(|(dx, dz)| corner(x + dx, z + dz))
                })
                .collect(),
        )
    }

    /// An upright solid of eight sides, with these radii at its foot and its top.
    pub fn add(&mut self, foot: Vec3, height: f32, radii: [f32; 2], color: Vec3) {
        let corner = |side: u32, end: usize| {
            let (sin, cos) = (side as f32 * std::f32::consts::TAU / 8.0).sin_cos();
            [foot + Vec3::new(sin * radii[end], height * end as f32, cos * radii[end]), color]
        };
        self.0.extend((0..8).flat_map(|side| {
            [(0, 0), (1, 0), (0, 1), (0, 1), (1, 0), (1, 1)].map(|(step, end)| corner(side + step, end))
        }));
    }
}

pub struct Engine {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub shadow_map: TextureView,
    /// From the world to a view, and from that to clip space.
    pub camera: (Mat4, Mat4),
    pub sun: (Mat4, Mat4),
    color: TextureView,
    depth: TextureView,
    vertices: wgpu::Buffer,
    /// For the shadow pass, then for the main pass.
    pipelines: [(wgpu::RenderPipeline, Vec<wgpu::BindGroup>); 2],
}

impl Engine {
    pub fn new(scenery: &Scenery, eye: Vec3, target: Vec3) -> Outcome<Self> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let texture = |[width, height]: [u32; 2], depth_or_array_layers, format, usage| {
            let (size, usage) =
                (wgpu::Extent3d { width, height, depth_or_array_layers }, usage | TextureUsages::RENDER_ATTACHMENT);
            let descriptor = wgpu::TextureDescriptor {
                label: None,
                size,
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage,
                view_formats: &[],
            };
            device.create_texture(&descriptor).create_view(&Default::default())
        };
        let buffer = |contents: &[u8], usage| {
            device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
        };
        let camera = (Mat4::look_at_rh(eye, target, Vec3::Y), Mat4::perspective_rh(1.0, 16.0 / 9.0, 0.1, 900.0));
        let sun =
            (Mat4::look_to_rh(target, -SUN, Vec3::Y), Mat4::orthographic_rh(-25.0, 25.0, -25.0, 25.0, -60.0, 60.0));
        let matrices =
            [camera.1 * camera.0, sun.1 * sun.0, Mat4::from_cols(SUN.extend(0.0), Vec4::ZERO, Vec4::ZERO, Vec4::ZERO)];
        let (uniform, shadow_map) = (
            buffer(bytemuck::bytes_of(&matrices), BufferUsages::UNIFORM),
            texture([2048; 2], 2, DEPTH, TextureUsages::TEXTURE_BINDING),
        );
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(SHADER.into()),
        });
        let buffers = &[wgpu::VertexBufferLayout {
            array_stride: 24,
            step_mode: Default::default(),
            attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3],
        }];
        let pipelines = [("cast_shadow", 1), ("vertex", 2)].map(|(entry, groups)| {
            let targets = &[Some(COLOR.into())];
            let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: None,
                layout: None,
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(entry),
                    compilation_options: Default::default(),
                    buffers,
                },
                primitive: Default::default(),
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH,
                    depth_write_enabled: Some(true),
                    depth_compare: Some(wgpu::CompareFunction::Less),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: Default::default(),
                fragment: (groups == 2).then(|| wgpu::FragmentState {
                    module,
                    entry_point: None,
                    compilation_options: Default::default(),
                    targets,
                }),
                multiview_mask: None,
                cache: None,
            });
            let resources =
                (0..groups).zip([uniform.as_entire_binding(), wgpu::BindingResource::TextureView(&shadow_map)]);
            let bind = |(group, resource)| {
                device.create_bind_group(&wgpu::BindGroupDescriptor {
                    label: None,
                    layout: &pipeline.get_bind_group_layout(group),
                    entries: &[wgpu::BindGroupEntry { binding: 0, resource }],
                })
            };
            (pipeline.clone(), resources.map(bind).collect())
        });
        let (color, depth) =
            (texture(SIZE, 1, COLOR, TextureUsages::COPY_SRC), texture(SIZE, 1, DEPTH, TextureUsages::empty()));
        let vertices = buffer(bytemuck::cast_slice(&scenery.0), BufferUsages::VERTEX);
        Ok(Self { adapter, device, queue, shadow_map, camera, sun, color, depth, vertices, pipelines })
    }

    /// Begins the shadow pass, with the scenery already in it.
    pub fn shadow_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        let first = wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            array_layer_count: Some(1),
            ..Default::default()
        };
        self.pass(encoder, &[], &self.shadow_map.texture().create_view(&first))
    }

    /// Begins the main pass, with the sky and the scenery already in it.
    pub fn main_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(wgpu::Color { r: 0.42, g: 0.58, b: 0.8, a: 1.0 }),
            store: wgpu::StoreOp::Store,
        };
        self.pass(
            encoder,
            &[Some(wgpu::RenderPassColorAttachment {
                view: &self.color,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            &self.depth,
        )
    }

    fn pass<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        color_attachments: &[Option<wgpu::RenderPassColorAttachment<'_>>],
        view: &TextureView,
    ) -> wgpu::RenderPass<'a> {
        let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store });
        let depth_stencil_attachment =
            Some(wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments,
            depth_stencil_attachment,
            ..Default::default()
        });
        let (pipeline, groups) = &self.pipelines[color_attachments.len()];
        pass.set_pipeline(pipeline);
        (0..).zip(groups).for_each(|(index, group)| pass.set_bind_group(index, group, &[]));
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.draw(0..self.vertices.size() as u32 / 24, 0..1);
        pass
    }

    /// Submits the frame, and writes it to the first argument or else to `default_name`.
    pub fn present(&self, mut encoder: wgpu::CommandEncoder, default_name: &str) -> Outcome {
        let ([width, height], texture) = (SIZE, self.color.texture());
        let usage = BufferUsages::COPY_DST | BufferUsages::MAP_READ;
        let buffer = &self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (width * height * 4).into(),
            usage,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(width * 4), rows_per_image: None };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        encoder
            .map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., |mapped| mapped.expect("the picture can be read"));
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        let name = std::env::args().nth(1).unwrap_or(default_name.into());
        image::save_buffer(&name, &buffer.get_mapped_range(..), width, height, image::ColorType::Rgba8)?;
        println!("{name}");
        Ok(())
    }
}
