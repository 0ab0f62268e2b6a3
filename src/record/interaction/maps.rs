//! Keeps a map over each player, and draws it every frame while anything moves in it.

use bytemuck::Zeroable;
use glam::{DVec2, DVec3, I64Vec2, IVec2, Vec2, Vec3Swizzles};

use super::command::{BufferUsage, Command, DrawCall, Format, TextureDescriptor, TextureUsage};
use super::gpu::{Buffer, CachedBindGroup, Gpu, Texture, wgsl_struct};
use super::options::RendererOptions;
use super::pipelines::{self, MapPipelines, SPRING_FORMAT, SPRING_LAYOUT, STAMP_FORMAT, STAMP_LAYOUT, SURVEY_TEXEL};
use super::resident::Clipmap;
use super::scene::{MapWindow, MapWindows, wrap};
use super::stamps::{StampInstance, Stamps};
use crate::snapshot::clipmap::{self, FINEST_SURVEY_LEVEL};
use crate::{Area, Frame, Snapshot};

/// The seconds after the last interactor by which every spring is at rest, and the maps stop being drawn.
const SETTLING: f64 = 4.0;
/// The ground's height over a hole, since shaders cannot be trusted with NaN.
const HOLE_HEIGHT: f32 = -1e6;

wgsl_struct! {
    pub(crate) struct MapUniform as Map {
        first_texel: IVec2,
        moved: IVec2,
        ground_corner: Vec2,
        player_height: f32,
        extent: f32,
        dt: f32,
        time: f32,
        index: i32,
        texels: i32,
    }
}

/// The size of every map. Their texels lie on one grid through the origin.
#[derive(Clone, Copy)]
struct MapGrid {
    extent: f64,
    texels: u32,
}

/// Where a map lies: its least texel on the grid, and the player in its middle.
#[derive(Clone, Copy)]
struct Placement {
    first: I64Vec2,
    player: DVec3,
}

impl MapGrid {
    fn texel_size(self) -> f64 {
        self.extent / f64::from(self.texels)
    }

    fn around(self, player: DVec3) -> Placement {
        let middle = (player.xz() / self.texel_size()).round().as_i64vec2();
        Placement { first: middle - i64::from(self.texels / 2), player }
    }

    fn corner(self, placement: Placement) -> DVec2 {
        placement.first.as_dvec2() * self.texel_size()
    }

    /// The texel of the springs that holds the corner.
    fn first_texel(self, placement: Placement) -> IVec2 {
        placement.first.rem_euclid(I64Vec2::splat(self.texels.into())).as_ivec2()
    }

    /// The texels that a map has moved by. A new one counts as having moved by its whole width.
    fn moved(self, last: Option<Placement>, now: Placement) -> IVec2 {
        let width = I64Vec2::splat(self.texels.into());
        last.map_or(width, |last| (now.first - last.first).clamp(-width, width)).as_ivec2()
    }

    fn window_from(self, eye: DVec3, placement: Placement) -> MapWindow {
        MapWindow {
            corner: (self.corner(placement) - eye.xz()).as_vec2(),
            player: (placement.player - eye).xz().as_vec2(),
            first_texel: self.first_texel(placement),
            texels_per_metre: self.texel_size().recip() as f32,
            half_extent: self.extent as f32 / 2.0,
        }
    }
}

/// What one player's map has of its own.
struct Map {
    uniform: Buffer,
    instances: Buffer,
    stamp_bindings: CachedBindGroup,
    spring_bindings: CachedBindGroup,
    /// `None` while it is not drawn.
    placement: Option<Placement>,
    last_placement: Option<Placement>,
}

impl Map {
    fn new(gpu: &mut Gpu<'_>) -> Self {
        Self {
            uniform: gpu.buffer_for::<MapUniform>("sward interaction", BufferUsage::UNIFORM),
            instances: gpu.buffer_for::<StampInstance>("sward interactors", BufferUsage::VERTEX),
            stamp_bindings: CachedBindGroup::default(),
            spring_bindings: CachedBindGroup::default(),
            placement: None,
            last_placement: None,
        }
    }
}

pub(crate) struct InteractionMaps {
    /// A layer for each map, as this frame leaves it and as the last one did.
    pub(crate) springs: Texture,
    pub(crate) last_springs: Texture,
    /// The draws of the last step.
    pub(crate) draw_calls: usize,
    grid: MapGrid,
    maps: Vec<Map>,
    stamps: Stamps,
    /// What the interactors push, for one map after another.
    stamped: Texture,
    /// A window for each map, of the height of the ground and of the grass on it.
    ground: Option<Clipmap>,
    pipelines: MapPipelines,
    /// The wind's clock at the last step, since a replica's own jumps about with each packet.
    time: f64,
    /// When there was last an interactor.
    last_touched: f64,
}

impl InteractionMaps {
    pub(crate) fn new(gpu: &mut Gpu<'_>, options: &RendererOptions, pipelines: MapPipelines, time: f64) -> Self {
        let grid = MapGrid { extent: options.interaction_extent.into(), texels: options.interaction_texels };
        let descriptor = |format| {
            TextureDescriptor::new("sward interaction", [grid.texels; 2], format).with_usage(TextureUsage::DRAWN)
        };
        let springs = descriptor(SPRING_FORMAT).with_layers(Frame::MOST_PLAYERS as u32);
        Self {
            springs: gpu.texture(springs),
            last_springs: gpu.texture(springs),
            draw_calls: 0,
            grid,
            maps: Vec::new(),
            stamps: Stamps::default(),
            stamped: gpu.texture(descriptor(STAMP_FORMAT)),
            ground: None,
            pipelines,
            time,
            last_touched: f64::NEG_INFINITY,
        }
    }

    /// Where the maps lie for a view from `eye`.
    pub(crate) fn windows_from(&self, eye: DVec3) -> MapWindows {
        let window = |placement| self.grid.window_from(eye, placement);
        let mut windows = MapWindows::zeroed();
        for (index, map) in self.maps.iter().enumerate() {
            windows.now[index] = map.placement.map_or(MapWindow::zeroed(), window);
            windows.last[index] = map.last_placement.map_or(MapWindow::zeroed(), window);
        }
        windows
    }

    /// Moves the maps on to the snapshot's moment, however long after the last one that is.
    pub(crate) fn step(&mut self, gpu: &mut Gpu<'_>, snapshot: &Snapshot) {
        let _span = tracing::info_span!("interaction map").entered();
        let dt = snapshot.wind().time - self.time;
        self.time = snapshot.wind().time;
        let went_back = dt < 0.0;
        if went_back || !snapshot.interactors().is_empty() {
            self.last_touched = self.time;
        }
        // A map that is left out of one step starts at rest in the next.
        let is_moving = !went_back && self.time - self.last_touched < SETTLING;
        let players = if is_moving { snapshot.players() } else { &[] };

        self.maps.resize_with(self.maps.len().max(players.len()), || Map::new(gpu));
        std::mem::swap(&mut self.springs, &mut self.last_springs);
        self.stamps.drop_orphans();
        self.draw_calls = 0;
        for index in 0..self.maps.len() {
            let map = &mut self.maps[index];
            map.last_placement = map.placement;
            map.placement = players.get(index).map(|&player| self.grid.around(player));
            if let Some(placement) = map.placement {
                self.write_uniform(gpu, index, placement, dt);
                self.draw_stamps(gpu, snapshot, index, placement);
                self.draw_springs(gpu, index);
            }
        }
    }

    fn write_uniform(&self, gpu: &mut Gpu<'_>, index: usize, placement: Placement, dt: f64) {
        let map = &self.maps[index];
        let uniform = MapUniform {
            first_texel: self.grid.first_texel(placement),
            moved: self.grid.moved(map.last_placement, placement),
            ground_corner: wrap::window(self.grid.corner(placement) / SURVEY_TEXEL),
            player_height: placement.player.y as f32,
            extent: self.grid.extent as f32,
            dt: dt.min(SETTLING) as f32,
            time: wrap::time(self.time),
            index: index as i32,
            texels: self.grid.texels as i32,
        };
        gpu.write(&map.uniform, &uniform);
    }

    fn draw_stamps(&mut self, gpu: &mut Gpu<'_>, snapshot: &Snapshot, index: usize, placement: Placement) {
        let windows = Frame::MOST_PLAYERS as u32;
        let ground = Clipmap::ensure(&mut self.ground, gpu, Format::Rg32Float, windows);
        let pages = clipmap::pages(FINEST_SURVEY_LEVEL, placement.player.xz());
        ground.sync_surveys(gpu, index as u32, pages, snapshot, |survey, texel| {
            [survey.ground()[texel].max(HOLE_HEIGHT), survey.standing()[texel]]
        });

        let map = &mut self.maps[index];
        let area = Area::new(self.grid.corner(placement), [self.grid.extent; 2]);
        self.stamps.place(gpu, snapshot.interactors(), area, placement.player.y);
        self.stamps.upload(gpu, &mut map.instances);

        let entries = [pipelines::MAP.to(&map.uniform), pipelines::GROUND.to(&ground.texture)];
        map.stamp_bindings.update(gpu, &STAMP_LAYOUT, &entries);
        gpu.push(Command::BeginPass { texture: self.stamped.id(), layer: 0, clears: true });
        for call in self.stamps.draws(&map.instances, [map.stamp_bindings.at(0), None]) {
            gpu.push(Command::Draw { pipeline: self.pipelines.stamp, call });
            self.draw_calls += 1;
        }
        gpu.push(Command::EndPass);
    }

    fn draw_springs(&mut self, gpu: &mut Gpu<'_>, index: usize) {
        let map = &mut self.maps[index];
        let entries = [
            pipelines::MAP.to(&map.uniform),
            pipelines::STAMPS.to(&self.stamped),
            pipelines::LAST_SPRINGS.to(&self.last_springs),
        ];
        map.spring_bindings.update(gpu, &SPRING_LAYOUT, &entries);
        gpu.push(Command::BeginPass { texture: self.springs.id(), layer: index as u32, clears: true });
        // One triangle covers the map.
        let call = DrawCall::new([map.spring_bindings.at(0), None], 3);
        gpu.push(Command::Draw { pipeline: self.pipelines.spring, call });
        gpu.push(Command::EndPass);
        self.draw_calls += 1;
    }
}
