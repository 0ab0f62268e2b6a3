//! What the example's `engine.c` does, on wgpu's OpenGL. The constants are that file's.

use sward::glam::{DVec3, Vec3, Vec4};
use sward::source::{GroundSamples, Points};
use sward::{Look, View, World};
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

pub const COLOR: TextureFormat = TextureFormat::Rgba8Unorm;
pub const DEPTH: TextureFormat = TextureFormat::Depth24Plus;
pub const SHADOW_DEPTH: TextureFormat = TextureFormat::Depth32Float;
const SHADOW_TEXELS: u32 = 2048;
const GRID: u16 = 129;
const TERRAIN_REACH: f64 = 600.0;
const FIGURE_SIDES: u16 = 12;
const FIGURE_OUTLINE: [[f32; 2]; 6] = [[0.12, 0.0], [0.26, 1.3], [0.06, 1.5], [0.14, 1.62], [0.11, 1.76], [0.0, 1.8]];
const FIGURE_COLOR: Vec3 = Vec3::new(0.5, 0.06, 0.04);
const GAMMA: f32 = 2.2;

const SHADER: &str = "
struct Object { clip_from_eye: mat4x4f, offset: vec3f, albedo: vec3f, toward_sun: vec3f, sun: vec3f, sky: vec3f, fog: vec4f }
@group(0) @binding(0) var<uniform> object: Object;
struct Point { @builtin(position) clip: vec4f, @location(0) from_eye: vec3f, @location(1) facing: vec3f }
@vertex fn vertex(@location(0) position: vec3f, @location(1) normal: vec3f) -> Point {
    return Point(object.clip_from_eye * vec4(position + object.offset, 1.0), position + object.offset, normal);
}
@fragment fn fragment(in: Point) -> @location(0) vec4f {
    let lit = object.albedo * (object.sky + object.sun * max(dot(normalize(in.facing), normalize(object.toward_sun)), 0.0));
    return vec4(pow(mix(object.fog.rgb, lit, exp(-object.fog.a * length(in.from_eye))), vec3(1.0 / 2.2)), 1.0);
}";

/// The height and the slopes.
pub fn ground_at(world: &World, x: f64, z: f64) -> (f32, [f32; 2]) {
    let mut samples = GroundSamples::default();
    world.ground.sample(&Points::new(&[x], &[z]), &mut samples).unwrap();
    samples.get(0).unwrap_or_default()
}

fn buffer(device: &wgpu::Device, contents: &[impl bytemuck::Pod], usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer_init(&BufferInitDescriptor { label: None, contents: bytemuck::cast_slice(contents), usage })
}

/// Rows of vertices, each a position and a normal.
struct Grid {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
}

impl Grid {
    fn new(device: &wgpu::Device, [columns, rows]: [u16; 2], vertex: impl Fn(u16, u16) -> [Vec3; 2]) -> Self {
        let vertices: Vec<_> = (0..columns * rows).map(|at| vertex(at % columns, at / columns)).collect();
        let squares = (0..columns * (rows - 1)).filter(|at| at % columns + 1 < columns);
        let indices: Vec<_> =
            squares.map(|at| [at, at + columns, at + 1, at + 1, at + columns, at + columns + 1]).collect();
        Self {
            vertices: buffer(device, &vertices, BufferUsages::VERTEX),
            indices: buffer(device, &indices, BufferUsages::INDEX),
        }
    }

    fn terrain(device: &wgpu::Device, world: &World) -> Self {
        Self::new(device, [GRID; 2], |column, row| {
            let shares = [column, row].map(|index| 2.0 * f64::from(index) / f64::from(GRID - 1) - 1.0);
            let [x, z] = shares.map(|share| share * share.abs() * TERRAIN_REACH);
            let (height, slope) = ground_at(world, x, z);
            [Vec3::new(x as f32, height, z as f32), Vec3::new(-slope[0], 1.0, -slope[1])]
        })
    }

    fn figure(device: &wgpu::Device) -> Self {
        Self::new(device, [FIGURE_SIDES + 1, FIGURE_OUTLINE.len() as u16], |side, ring| {
            let (sin, cos) = (std::f32::consts::TAU * f32::from(side) / f32::from(FIGURE_SIDES)).sin_cos();
            let [radius, height] = FIGURE_OUTLINE[usize::from(ring)];
            [Vec3::new(sin * radius, height, cos * radius), Vec3::new(sin, 0.3, cos)]
        })
    }
}

fn attachment(device: &wgpu::Device, [width, height]: [u32; 2], layers: u32, format: TextureFormat) -> wgpu::Texture {
    let reading = if format == COLOR { TextureUsages::COPY_SRC } else { TextureUsages::TEXTURE_BINDING };
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | reading,
        view_formats: &[],
    })
}

fn pipeline(device: &wgpu::Device, color: Option<TextureFormat>, depth: TextureFormat) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(SHADER.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let attributes = &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3];
    let array_stride = size_of::<[Vec3; 2]>() as u64;
    let buffers = &[wgpu::VertexBufferLayout { array_stride, step_mode: Default::default(), attributes }];
    let targets = &[color.map(Into::into)];
    let fragment = wgpu::FragmentState { module, entry_point: None, compilation_options: Default::default(), targets };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers },
        primitive: Default::default(),
        depth_stencil: Some(sward::render::Target::depth_only(depth).depth),
        multisample: Default::default(),
        fragment: color.map(|_| fragment),
        multiview_mask: None,
        cache: None,
    })
}

fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    color: Option<wgpu::RenderPassColorAttachment<'_>>,
    depth: &wgpu::TextureView,
) -> wgpu::RenderPass<'a> {
    let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: color.map(Some).as_slice(),
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: depth,
            depth_ops,
            stencil_ops: None,
        }),
        ..Default::default()
    })
}

pub struct Engine {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub size: [u32; 2],
    pub shadow_map: wgpu::TextureView,
    shadow_layer: wgpu::TextureView,
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
    casting: wgpu::RenderPipeline,
    lit: wgpu::RenderPipeline,
    terrain: Grid,
    figure: Grid,
    look: Look,
}

impl Engine {
    pub fn new(size: [u32; 2], world: &World) -> Self {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.backends = wgpu::Backends::GL;
        // Debugging and the checking of indirect draws would handicap wgpu.
        descriptor.flags = wgpu::InstanceFlags::empty();
        let adapter = pollster::block_on(wgpu::Instance::new(descriptor).request_adapter(&Default::default()));
        let adapter = adapter.expect("an adapter on OpenGL");
        let descriptor = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
        // On OpenGL, wgpu makes an array only of two layers or more.
        let shadows = attachment(&device, [SHADOW_TEXELS; 2], 2, SHADOW_DEPTH);
        let first_layer = wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            array_layer_count: Some(1),
            ..Default::default()
        };
        Self {
            shadow_map: shadows.create_view(&Default::default()),
            shadow_layer: shadows.create_view(&first_layer),
            color: attachment(&device, size, 1, COLOR).create_view(&Default::default()),
            depth: attachment(&device, size, 1, DEPTH).create_view(&Default::default()),
            casting: pipeline(&device, None, SHADOW_DEPTH),
            lit: pipeline(&device, Some(COLOR), DEPTH),
            terrain: Grid::terrain(&device, world),
            figure: Grid::figure(&device),
            look: world.look,
            device,
            queue,
            size,
        }
    }

    /// `object` is a mesh, its place and its albedo.
    fn draw(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        pipeline: &wgpu::RenderPipeline,
        view: &View,
        object: (&Grid, DVec3, Vec3),
    ) {
        let ((grid, place, albedo), look) = (object, &self.look);
        let sun = look.sun_color.0 * look.sun_intensity * look.exposure;
        let sky = look.sky_color.0 * look.sky_intensity * look.exposure;
        let mut rows = view.clip_from_eye().to_cols_array_2d().map(Vec4::from).to_vec();
        rows.extend([(place - view.eye()).as_vec3(), albedo, look.sun_direction, sun, sky].map(|row| row.extend(0.0)));
        rows.push(look.fog_color.0.extend(look.fog_density));
        let uniform = buffer(&self.device, &rows, BufferUsages::UNIFORM);
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: uniform.as_entire_binding() }];
        let descriptor = wgpu::BindGroupDescriptor { label: None, layout: &pipeline.get_bind_group_layout(0), entries };
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.device.create_bind_group(&descriptor), &[]);
        pass.set_vertex_buffer(0, grid.vertices.slice(..));
        pass.set_index_buffer(grid.indices.slice(..), wgpu::IndexFormat::Uint16);
        pass.draw_indexed(0..grid.indices.size() as u32 / 2, 0, 0..1);
    }

    pub fn shadow_pass<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        sun: &View,
        walker: DVec3,
    ) -> wgpu::RenderPass<'a> {
        let mut pass = begin_pass(encoder, None, &self.shadow_layer);
        self.draw(&mut pass, &self.casting, sun, (&self.figure, walker, FIGURE_COLOR));
        pass
    }

    pub fn main_pass<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        camera: &View,
        walker: DVec3,
    ) -> wgpu::RenderPass<'a> {
        let [r, g, b] = self.look.sky_color.0.powf(1.0 / GAMMA).as_dvec3().into();
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 }),
            store: wgpu::StoreOp::Store,
        };
        let color = wgpu::RenderPassColorAttachment { view: &self.color, depth_slice: None, resolve_target: None, ops };
        let mut pass = begin_pass(encoder, Some(color), &self.depth);
        self.draw(&mut pass, &self.lit, camera, (&self.figure, walker, FIGURE_COLOR));
        self.draw(&mut pass, &self.lit, camera, (&self.terrain, DVec3::ZERO, self.look.soil_color.0));
        pass
    }

    /// Submits, and waits for the GPU.
    pub fn finish(&self, encoder: wgpu::CommandEncoder) {
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    }

    pub fn picture(&self) -> image::RgbImage {
        let [width, height] = self.size;
        let row = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer =
            &buffer(&self.device, &vec![0u8; (row * height) as usize], BufferUsages::COPY_DST | BufferUsages::MAP_READ);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
        let (texture, mut encoder) = (self.color.texture(), self.device.create_command_encoder(&Default::default()));
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., Result::unwrap);
        self.finish(encoder);
        let bytes = buffer.get_mapped_range(..);
        image::RgbImage::from_fn(width, height, |x, y| {
            image::Rgb([0, 1, 2].map(|channel| bytes[(y * row + 4 * x + channel) as usize]))
        })
    }
}
