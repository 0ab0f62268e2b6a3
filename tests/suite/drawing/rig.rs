//! A host that draws grass offscreen, on a device with only wgpu's downlevel limits.

use super::render::{Diagnostic, Renderer, RendererOptions, Target};
use super::version::{MappedRange, base_texture_descriptor};
use super::wgpu::{self, TextureFormat, TextureUsages};
use image::{Rgba, Rgba32FImage};
use sward::glam::DVec3;
use sward::{Frame, Grass, View};

pub const COLOR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;
pub const SIZE: [u32; 2] = [320, 180];
/// A view that says it has this many rows draws every blade of the reference scene that thinning leaves.
pub const ROWS_WITHOUT_MERGING: u32 = 2160;

pub struct Rig {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub renderer: Renderer,
    pub size: [u32; 2],
    pub format: TextureFormat,
    pub samples: u32,
    /// What depth is cleared to.
    pub far: f32,
}

impl Rig {
    pub fn lit() -> Self {
        Self::new(Target::color(COLOR, DEPTH).reverse_z(), |_| {})
    }

    pub fn showing(diagnostic: Diagnostic) -> Self {
        Self::new(Target::diagnostic(diagnostic, COLOR, DEPTH).reverse_z(), |_| {})
    }

    pub fn new(target: Target, choose: impl FnOnce(&mut RendererOptions)) -> Self {
        Self::with_features(wgpu::Features::empty(), target, choose)
    }

    pub fn with_features(
        required_features: wgpu::Features,
        target: Target,
        choose: impl FnOnce(&mut RendererOptions),
    ) -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let fastest = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&fastest))
            .expect("these tests need an adapter; scripts/test installs one");
        let mut options = RendererOptions::for_adapter(&adapter);
        choose(&mut options);
        let mut required_limits = if options.compute {
            wgpu::Limits::downlevel_defaults()
        } else {
            wgpu::Limits::downlevel_webgl2_defaults()
        };
        required_limits.max_multiview_view_count = adapter.limits().max_multiview_view_count;
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            required_features,
            required_limits,
            ..Default::default()
        }))
        .unwrap();
        let (samples, far) =
            (target.samples, f32::from(target.depth.depth_compare == Some(wgpu::CompareFunction::LessEqual)));
        Self {
            renderer: Renderer::new(&device, &options, target).unwrap(),
            device,
            queue,
            size: SIZE,
            format: COLOR,
            samples,
            far,
        }
    }

    pub fn texture(&self, format: TextureFormat, samples: u32, layers: u32) -> wgpu::TextureView {
        let readable = if samples == 1 && format != DEPTH { TextureUsages::COPY_SRC } else { TextureUsages::empty() };
        let descriptor = wgpu::TextureDescriptor {
            size: wgpu::Extent3d { width: self.size[0], height: self.size[1], depth_or_array_layers: layers },
            sample_count: samples,
            usage: TextureUsages::RENDER_ATTACHMENT
                | readable
                | if samples == 1 { TextureUsages::TEXTURE_BINDING } else { TextureUsages::empty() },
            ..base_texture_descriptor(format)
        };
        self.device.create_texture(&descriptor).create_view(&Default::default())
    }

    /// A bind group with one `vec4f` for the fragment stage, and its layout.
    pub fn uniform(&self, value: [f32; 4]) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
        let ty =
            wgpu::BindingType::Buffer { ty: Default::default(), has_dynamic_offset: false, min_binding_size: None };
        let entries =
            &[wgpu::BindGroupLayoutEntry { binding: 0, visibility: wgpu::ShaderStages::FRAGMENT, ty, count: None }];
        let layout = self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
        let contents = &value.map(f32::to_le_bytes).concat();
        let descriptor = wgpu::util::BufferInitDescriptor { label: None, contents, usage: wgpu::BufferUsages::UNIFORM };
        let buffer = wgpu::util::DeviceExt::create_buffer_init(&self.device, &descriptor);
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }];
        let group = self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &layout, entries });
        (layout, group)
    }

    /// Prepares the last update, records `draw`, and waits for the GPU.
    pub fn submit(&mut self, grass: &Grass, draw: impl FnOnce(&Self, &mut wgpu::CommandEncoder)) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        self.renderer.prepare(&self.device, &self.queue, &mut encoder, grass);
        draw(self, &mut encoder);
        self.finish(encoder);
    }

    pub fn finish(&self, encoder: wgpu::CommandEncoder) {
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    }

    /// The last update, drawn by `draw` into a new picture.
    pub fn picture_with(&mut self, grass: &Grass, draw: impl FnOnce(&Renderer, &mut wgpu::RenderPass<'_>)) -> Picture {
        let (picture, depth) = (self.texture(self.format, 1, 1), self.texture(DEPTH, self.samples, 1));
        let multisampled = (self.samples > 1).then(|| self.texture(self.format, self.samples, 1));
        let colors = [multisampled.as_ref().map_or((&picture, None), |view| (view, Some(&picture)))];
        self.submit(grass, |rig, encoder| draw(&rig.renderer, &mut pass(encoder, &colors, &depth, Some(rig.far))));
        self.read(&picture)
    }

    pub fn picture(&mut self, grass: &Grass) -> Picture {
        self.picture_with(grass, |renderer, pass| renderer.draw(pass, 0))
    }

    /// Loads the view and draws it.
    pub fn shot(&mut self, grass: &mut Grass, view: View) -> Picture {
        grass.load(&Frame::new(0.0, &[view.with_viewport(self.size[0], self.size[1])])).unwrap();
        self.picture(grass)
    }

    pub fn read(&self, view: &wgpu::TextureView) -> Picture {
        self.read_layer(view, 0)
    }

    pub fn read_layer(&self, view: &wgpu::TextureView, layer: u32) -> Picture {
        let texture = view.texture();
        let pixel = texture.format().block_copy_size(None).unwrap() as usize;
        let row = (texture.width() as usize * pixel).next_multiple_of(256);
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: row as u64 * u64::from(texture.height()),
            usage,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row as u32), rows_per_image: None };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y: 0, z: layer }, ..texture.as_image_copy() },
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            wgpu::Extent3d { depth_or_array_layers: 1, ..texture.size() },
        );
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., Result::unwrap);
        self.finish(encoder);
        let bytes = buffer.get_mapped_range(..).into_view().unwrap();
        Picture(Rgba32FImage::from_fn(texture.width(), texture.height(), |x, y| {
            Rgba(std::array::from_fn(|channel| {
                match bytes[y as usize * row + x as usize * pixel + channel * pixel / 4..][..pixel / 4] {
                    [low, high] => exr::prelude::f16::from_le_bytes([low, high]).to_f32(),
                    ref byte => f32::from(byte[0]) / 255.0,
                }
            }))
        }))
    }
}

/// A pass that clears its colours, each with its resolve target, and clears depth if it is told to what.
pub fn pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    colors: &[(&wgpu::TextureView, Option<&wgpu::TextureView>)],
    depth: &wgpu::TextureView,
    far: Option<f32>,
) -> wgpu::RenderPass<'a> {
    let attachments: Vec<_> = colors
        .iter()
        .map(|&(view, resolve_target)| {
            Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops: Default::default() })
        })
        .collect();
    let depth_ops = Some(wgpu::Operations {
        load: far.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
        store: wgpu::StoreOp::Store,
    });
    let depth_stencil_attachment =
        Some(wgpu::RenderPassDepthStencilAttachment { view: depth, depth_ops, stencil_ops: None });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &attachments,
        depth_stencil_attachment,
        ..Default::default()
    })
}

/// Straight down on `centre`, with +X to the right, `half` metres to the top and bottom, at full detail.
pub fn from_above(centre: DVec3, half: f32) -> View {
    use sward::glam::{Mat4, Vec3};
    let projection = Mat4::orthographic_rh(-half * 16.0 / 9.0, half * 16.0 / 9.0, -half, half, 50.0, -50.0);
    View::new(centre, projection * Mat4::look_to_rh(Vec3::ZERO, Vec3::NEG_Y, Vec3::NEG_Z))
}

#[derive(Clone, PartialEq)]
pub struct Picture(pub Rgba32FImage);

impl Picture {
    /// The mean colour of a rectangle, given as shares of the picture: left, top, right, bottom.
    pub fn mean_in(&self, [left, top, right, bottom]: [f32; 4]) -> [f32; 3] {
        let span = |from: f32, to: f32, pixels: u32| {
            (from * pixels as f32).round() as u32..(to * pixels as f32).round() as u32
        };
        let (columns, rows) = (span(left, right, self.0.width()), span(top, bottom, self.0.height()));
        let pixels = || rows.clone().flat_map(|y| columns.clone().map(move |x| self.0[(x, y)]));
        [0, 1, 2].map(|channel| pixels().map(|pixel| pixel[channel]).sum::<f32>() / pixels().count() as f32)
    }

    pub fn mean(&self) -> [f32; 3] {
        self.mean_in([0.0, 0.0, 1.0, 1.0])
    }

    fn gaps<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = f32> + 'a {
        self.0
            .pixels()
            .zip(other.0.pixels())
            .map(|(a, b)| (0..3).map(|channel| (a[channel] - b[channel]).abs()).fold(0.0, f32::max))
    }

    /// The mean over the pixels of their greatest difference in a channel.
    pub fn difference(&self, other: &Self) -> f32 {
        self.gaps(other).sum::<f32>() / self.0.pixels().len() as f32
    }

    /// The share of pixels that are plainly different.
    pub fn changed(&self, other: &Self) -> f32 {
        self.gaps(other).filter(|&gap| gap > 0.05).count() as f32 / self.0.pixels().len() as f32
    }
}
