//! The interaction maps, which follow the players. `interaction.wgsl` draws them.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, I64Vec2, Vec3Swizzles};
use wgpu::{ShaderStages, TextureFormat, TextureSampleType, TextureUsages};

use super::RendererOptions;
use super::bindings::Bindings;
use super::gpu::{self, Gpu};
use super::scene_uniform::{BendWindow, TIME_PERIOD, wrapped};
use super::stamps::{Instance, Stamp, VERTEX_LAYOUTS};
use super::torus::Torus;
use super::wgsl::{Source, shader};
use crate::base::Area;
use crate::base::page::TEXEL;
use crate::grass::{Frame, Grass, windows};

/// The seconds after the last interactor by which every spring is at rest, and the maps stop being drawn.
const SETTLING: f64 = 4.0;
const STAMP_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
const SPRING_FORMAT: TextureFormat = TextureFormat::Rg32Uint;

/// The twin of `Map` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MapUniform {
    first: [i32; 2],
    moved: [i32; 2],
    ground_corner: [f32; 2],
    player_height: f32,
    extent: f32,
    dt: f32,
    time: f32,
    index: u32,
    texels: u32,
}

/// Where a map lies: its least texel, and the player in its middle.
#[derive(Clone, Copy)]
struct Window {
    first: I64Vec2,
    player: DVec3,
}

struct Map {
    uniform: wgpu::Buffer,
    instances: wgpu::Buffer,
    /// For stamping, and for the springs.
    bindings: [Bindings; 2],
    /// This frame's, then the last one's.
    windows: [Option<Window>; 2],
}

pub(super) struct Bending {
    /// This frame's maps, then the last one's.
    pub(super) springs: [wgpu::TextureView; 2],
    /// The draws of the last frame.
    pub(super) draws: usize,
    stamped: wgpu::TextureView,
    ground: Option<Torus>,
    /// For stamping, and for the springs.
    passes: [(wgpu::BindGroupLayout, wgpu::RenderPipeline); 2],
    stamps: Vec<Stamp>,
    maps: Vec<Map>,
    extent: f64,
    texels: u32,
    time: f64,
    last_touched: f64,
}

impl Bending {
    pub(super) fn new(device: &wgpu::Device, options: &RendererOptions, time: f64) -> Self {
        let (texels, fragment, floats) =
            (options.interaction_texels, ShaderStages::FRAGMENT, TextureSampleType::Float { filterable: false });
        let module =
            gpu::module(device, "sward interaction", Source::of_windows().add(&[shader!("interaction")]).finish());
        let pass = |entries: &[_], entry_points, output: wgpu::ColorTargetState, buffers| {
            let bindings = gpu::layout(
                device,
                "sward interaction",
                &[&[(0, ShaderStages::VERTEX_FRAGMENT, gpu::UNIFORM)], entries].concat(),
            );
            let (layout, outputs) = (gpu::pipeline_layout(device, [&bindings]), [Some(output)]);
            let mut descriptor = gpu::render_descriptor(&layout, &module, entry_points, &outputs);
            descriptor.vertex.buffers = buffers;
            (bindings, device.create_render_pipeline(&descriptor))
        };
        let greatest = wgpu::BlendComponent {
            src_factor: wgpu::BlendFactor::One,
            dst_factor: wgpu::BlendFactor::One,
            operation: wgpu::BlendOperation::Max,
        };
        let blended = wgpu::ColorTargetState {
            blend: Some(wgpu::BlendState { color: greatest, alpha: greatest }),
            ..STAMP_FORMAT.into()
        };
        let spring_inputs = [(2, fragment, gpu::flat(floats)), (3, fragment, gpu::layered(TextureSampleType::Uint))];
        let drawn = |format| wgpu::TextureDescriptor {
            usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
            ..gpu::descriptor("sward interaction", [texels; 2], format)
        };
        Self {
            springs: [(); 2].map(|()| gpu::texture_array(device, drawn(SPRING_FORMAT), Frame::MOST_PLAYERS as u32)),
            draws: 0,
            stamped: gpu::texture(device, &drawn(STAMP_FORMAT)),
            ground: None,
            passes: [
                pass(
                    &[(1, fragment, gpu::layered(floats))],
                    ["sward_stamp_vertex", "sward_stamp_fragment"],
                    blended,
                    &VERTEX_LAYOUTS,
                ),
                pass(&spring_inputs, ["sward_spring_vertex", "sward_spring_fragment"], SPRING_FORMAT.into(), &[]),
            ],
            stamps: Vec::new(),
            maps: Vec::new(),
            extent: options.interaction_extent.into(),
            texels,
            time,
            last_touched: f64::NEG_INFINITY,
        }
    }

    fn texel(&self) -> f64 {
        self.extent / f64::from(self.texels)
    }

    fn wrap(&self, texel: I64Vec2) -> [i32; 2] {
        texel.rem_euclid(I64Vec2::splat(self.texels.into())).as_ivec2().into()
    }

    /// The maps as a view from `eye` needs them: this frame's, then the last one's.
    pub(super) fn windows_from(&self, eye: DVec3) -> [[BendWindow; 4]; 2] {
        let describe = |window: Window| BendWindow {
            corner: (window.first.as_dvec2() * self.texel() - eye.xz()).as_vec2().into(),
            player: (window.player - eye).xz().as_vec2().into(),
            first: self.wrap(window.first),
            per_metre: self.texel().recip() as f32,
            half_extent: self.extent as f32 / 2.0,
        };
        [0, 1].map(|age| {
            std::array::from_fn(|index| {
                self.maps.get(index).and_then(|map| map.windows[age]).map_or(BendWindow::zeroed(), describe)
            })
        })
    }

    pub(super) fn step(&mut self, gpu: &mut Gpu<'_>, grass: &Grass) {
        let _span = tracing::info_span!("interaction map").entered();
        // The wind's clock, since a replica's own jumps about with each packet.
        let dt = grass.wind.time - std::mem::replace(&mut self.time, grass.wind.time);
        if !grass.interactors.is_empty() || dt < 0.0 {
            self.last_touched = self.time;
        }
        let players = if self.time - self.last_touched < SETTLING && dt >= 0.0 { &grass.players[..] } else { &[] };
        self.maps.resize_with(self.maps.len().max(players.len()), || Map {
            uniform: gpu::uniform::<MapUniform>(gpu.device, "sward interaction"),
            instances: gpu::buffer(
                gpu.device,
                "sward interactors",
                size_of::<Instance>() as u64,
                wgpu::BufferUsages::VERTEX,
            ),
            bindings: Default::default(),
            windows: [None; 2],
        });
        self.springs.swap(0, 1);
        self.stamps.retain(|stamp| !stamp.is_orphaned());
        self.draws = 0;
        for index in 0..self.maps.len() {
            let centred = |&player: &DVec3| Window {
                first: (player.xz() / self.texel()).round().as_i64vec2() - i64::from(self.texels / 2),
                player,
            };
            self.maps[index].windows = [players.get(index).map(centred), self.maps[index].windows[0]];
            if let Some(window) = self.maps[index].windows[0] {
                self.describe(gpu, index, window, dt);
                self.stamp(gpu, grass, index, window);
                self.spring(gpu, index);
            }
        }
    }

    fn describe(&self, gpu: &mut Gpu<'_>, index: usize, window: Window, dt: f64) {
        let everything = I64Vec2::splat(self.texels.into());
        let moved = self.maps[index].windows[1]
            .map_or(everything, |last| (window.first - last.first).clamp(-everything, everything));
        let uniform = MapUniform {
            first: self.wrap(window.first),
            moved: moved.as_ivec2().into(),
            ground_corner: wrapped(
                window.first.as_dvec2() * self.texel() / (TEXEL * f64::from(1 << windows::SURVEY_LEVEL)),
            ),
            player_height: window.player.y as f32,
            extent: self.extent as f32,
            dt: dt.min(SETTLING) as f32,
            time: self.time.rem_euclid(TIME_PERIOD) as f32,
            index: index as u32,
            texels: self.texels,
        };
        gpu.write_buffer(&self.maps[index].uniform, 0, bytemuck::bytes_of(&uniform));
    }

    fn stamp(&mut self, gpu: &mut Gpu<'_>, grass: &Grass, index: usize, window: Window) {
        let area = Area::new(window.first.as_dvec2() * self.texel(), [self.extent; 2]);
        self.stamps.iter_mut().for_each(|stamp| stamp.instances.clear());
        for interactor in &grass.interactors {
            let kind = self.stamps.iter().position(|stamp| stamp.is_for(&interactor.shape)).unwrap_or_else(|| {
                self.stamps.push(Stamp::new(gpu, &interactor.shape));
                self.stamps.len() - 1
            });
            self.stamps[kind].place(interactor, area, DVec3::new(area.min.x, window.player.y, area.min.y));
        }
        let ground = Torus::ensure(&mut self.ground, gpu.device, TextureFormat::Rg32Float, Frame::MOST_PLAYERS as u32);
        let pages = windows::pages(windows::SURVEY_LEVEL, window.player.xz());
        // A hole is put far below, since shaders cannot be trusted with NaN.
        ground.sync_surveys(gpu, index as u32, pages, &grass.pages, |survey, texel| {
            [survey.ground[texel].max(-1e6), survey.standing[texel]]
        });

        let (map, (layout, pipeline)) = (&mut self.maps[index], &self.passes[0]);
        let used = || self.stamps.iter().filter(|stamp| !stamp.instances.is_empty());
        let most = gpu.device.limits().max_buffer_size;
        let bytes_of = |stamp: &Stamp| size_of_val(&*stamp.instances) as u64;
        gpu::grow(gpu.device, &mut map.instances, "sward interactors", used().map(bytes_of).sum(), most);
        let placed = || {
            used()
                .scan(0, |end, stamp| Some((std::mem::replace(end, *end + bytes_of(stamp)), stamp)))
                .filter(|(offset, stamp)| offset + bytes_of(stamp) <= most)
        };
        placed().for_each(|(offset, stamp)| {
            gpu.write_buffer(&map.instances, offset, bytemuck::cast_slice(&stamp.instances))
        });
        map.bindings[0].update(gpu.device, layout, &[(0, (&map.uniform).into()), (1, (&ground.view).into())]);
        let mut pass = begin(gpu.encoder, &self.stamped, pipeline, &map.bindings[0]);
        for (offset, stamp) in placed() {
            pass.set_vertex_buffer(0, stamp.vertices.slice(..));
            pass.set_vertex_buffer(1, map.instances.slice(offset..));
            pass.draw(0..stamp.vertex_count, 0..stamp.instances.len() as u32);
            self.draws += 1;
        }
    }

    fn spring(&mut self, gpu: &mut Gpu<'_>, index: usize) {
        let (map, (layout, pipeline)) = (&mut self.maps[index], &self.passes[1]);
        map.bindings[1].update(
            gpu.device,
            layout,
            &[(0, (&map.uniform).into()), (2, (&self.stamped).into()), (3, (&self.springs[1]).into())],
        );
        let layer = self.springs[0].texture().create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            base_array_layer: index as u32,
            array_layer_count: Some(1),
            ..Default::default()
        });
        begin(gpu.encoder, &layer, pipeline, &map.bindings[1]).draw(0..3, 0..1);
        self.draws += 1;
    }
}

fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    pipeline: &wgpu::RenderPipeline,
    bindings: &Bindings,
) -> wgpu::RenderPass<'a> {
    let attachment =
        wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: Default::default() };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("sward interaction"),
        color_attachments: &[Some(attachment)],
        ..Default::default()
    });
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, bindings.get(), &[]);
    pass
}
