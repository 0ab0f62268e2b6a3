//! The reference scene on a device. The comparison with the peers uses it too.

use sward::flight::{Flight, Route};
use sward::render::{Renderer, RendererOptions, Target};
use sward::{Frame, Grass, Interactor, View, World};
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

pub const DT: f64 = 1.0 / 60.0;
pub const COLOR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;

pub fn reference(range: f32) -> World {
    let mut world =
        sward::files::load_world_with("reference", |_| Ok(include_bytes!("../../world/reference.toml").into()))
            .unwrap()
            .world;
    world.layers[0].max_distance = range;
    world
}

fn attachment(device: &wgpu::Device, size: wgpu::Extent3d, format: TextureFormat, samples: u32) -> wgpu::TextureView {
    let is_readable = samples == 1 && format == COLOR;
    let reading = if is_readable { TextureUsages::COPY_SRC } else { TextureUsages::TEXTURE_BINDING };
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count: samples,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | reading,
        view_formats: &[],
    };
    device.create_texture(&descriptor).create_view(&Default::default())
}

#[derive(Clone)]
pub struct Screen {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub color: wgpu::TextureView,
    depth: wgpu::TextureView,
}

impl Screen {
    pub fn new() -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default())).expect("an adapter");
        let required_features =
            adapter.features() & (wgpu::Features::PIPELINE_STATISTICS_QUERY | wgpu::Features::VERTEX_WRITABLE_STORAGE);
        let (device, queue) = pollster::block_on(
            adapter.request_device(&wgpu::DeviceDescriptor { required_features, ..Default::default() }),
        )
        .unwrap();
        let size = wgpu::Extent3d { width: 1280, height: 720, depth_or_array_layers: 1 };
        let [color, depth] = [COLOR, DEPTH].map(|format| attachment(&device, size, format, 1));
        println!("  on {} ({:?})", adapter.get_info().name, adapter.get_info().device_type);
        Self { adapter, device, queue, color, depth }
    }

    pub fn attachment(&self, size: wgpu::Extent3d, format: TextureFormat, samples: u32) -> wgpu::TextureView {
        attachment(&self.device, size, format, samples)
    }

    /// The same device with a picture that is so many times smaller.
    pub fn shrunk(&self, factor: u32, samples: u32) -> Self {
        let full = self.color.texture().size();
        let size = wgpu::Extent3d { width: full.width / factor, height: full.height / factor, ..full };
        let [color, depth] = [COLOR, DEPTH].map(|format| self.attachment(size, format, samples));
        Self { color, depth, ..self.clone() }
    }

    pub fn buffer(&self, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    }

    /// Submits, and waits for the GPU.
    pub fn finish(&self, encoder: wgpu::CommandEncoder) {
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    }

    /// What a buffer holds once the encoder has run.
    pub fn read(&self, mut encoder: wgpu::CommandEncoder, buffer: &wgpu::Buffer) -> Vec<u8> {
        let mapped = self.buffer(buffer.size(), BufferUsages::COPY_DST | BufferUsages::MAP_READ);
        encoder.copy_buffer_to_buffer(buffer, 0, &mapped, 0, buffer.size());
        encoder.map_buffer_on_submit(&mapped, wgpu::MapMode::Read, .., Result::unwrap);
        self.finish(encoder);
        mapped.get_mapped_range(..).to_vec()
    }

    /// Clears the picture, and the depth to 0.
    pub fn begin_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.color,
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(Default::default()),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    /// The last picture, as RGBA.
    pub fn pixels(&self) -> Vec<u8> {
        let texture = self.color.texture();
        let bytes_per_row = texture.width() * 4;
        let size = (bytes_per_row * texture.height()).into();
        let buffer = &self.buffer(size, BufferUsages::COPY_DST | BufferUsages::COPY_SRC);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(bytes_per_row), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        self.read(encoder, buffer)
    }

    pub fn scene_on(&self, world: World, target: Target, compute: bool) -> Scene {
        let (mut grass, mut options) = (Grass::new(world).unwrap(), RendererOptions::for_adapter(&self.adapter));
        options.compute &= compute;
        let view = Flight::new(Route::Spin, [0.0, 0.0], 0.0).start(&grass);
        grass.load(&Frame::new(0.0, &[view])).unwrap();
        let mut renderer = Renderer::new(&self.device, &options, target.reverse_z()).unwrap();
        renderer.view_setup(0).rows = self.color.texture().height();
        Scene { renderer, screen: self.clone(), interactors: Vec::new(), grass, view }
    }

    pub fn scene(&self, world: World) -> Scene {
        self.scene_on(world, Target::color(COLOR, DEPTH), true)
    }
}

pub struct Scene {
    pub grass: Grass,
    pub renderer: Renderer,
    pub interactors: Vec<Interactor>,
    pub view: View,
    screen: Screen,
}

impl Scene {
    /// Updates, draws and waits for the GPU. Gives the seconds that all that took.
    pub fn frame(&mut self) -> f64 {
        self.frame_counting(None)
    }

    /// The fragment shader's runs in a frame, if the adapter can count them.
    pub fn fragments(&mut self) -> Option<u64> {
        let device = self.screen.device.clone();
        device.features().contains(wgpu::Features::PIPELINE_STATISTICS_QUERY).then_some(())?;
        let ty = wgpu::QueryType::PipelineStatistics(wgpu::PipelineStatisticsTypes::FRAGMENT_SHADER_INVOCATIONS);
        let query = device.create_query_set(&wgpu::QuerySetDescriptor { label: None, ty, count: 1 });
        self.frame_counting(Some(&query));
        let resolved = self.screen.buffer(8, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC);
        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.resolve_query_set(&query, 0..1, &resolved, 0);
        self.screen.read(encoder, &resolved).first_chunk().copied().map(u64::from_le_bytes)
    }

    fn frame_counting(&mut self, query: Option<&wgpu::QuerySet>) -> f64 {
        let (began, Screen { device, queue, .. }) = (std::time::Instant::now(), &self.screen);
        self.grass.update(&Frame::new(DT, &[self.view]).interactors(&self.interactors));
        let mut encoder = device.create_command_encoder(&Default::default());
        self.renderer.prepare(device, queue, &mut encoder, &self.grass);
        let mut pass = self.screen.begin_pass(&mut encoder);
        query.iter().for_each(|query| pass.begin_pipeline_statistics_query(query, 0));
        self.renderer.draw(&mut pass, 0);
        query.iter().for_each(|_| pass.end_pipeline_statistics_query());
        drop(pass);
        self.screen.finish(encoder);
        began.elapsed().as_secs_f64()
    }
}
