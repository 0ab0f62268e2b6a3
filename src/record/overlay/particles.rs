//! Lists the particles that one view can see, from far to near.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use super::gpu::wgsl_struct;
use super::sources::{CELLS_ACROSS, CUT_SECONDS, EffectSources, FLARE_SECONDS, FireTile, Source};
use super::view_setup::ViewSetup;
use crate::snapshot::PageKey;
use crate::state::BURN_SECONDS;
use crate::{DrawList, Snapshot, View};

/// The texels in a row of the texture, and in a particle.
pub(super) const PARTICLE_WIDTH: u32 = 128 * PARTICLE_TEXELS;
pub(super) const PARTICLE_TEXELS: u32 = (size_of::<Particle>() / size_of::<[u32; 4]>()) as u32;
/// Past this many in a view, the furthest are left out. Clippings may take only the first so many.
const MOST_PARTICLES: usize = 16_384;
const MOST_CLIPPINGS: usize = MOST_PARTICLES / 4;
/// A particle that thinning is about to drop fades over this much of a count.
const FADING_COUNT: f32 = 0.25;
/// Flares are thinned and enlarged until a cell is this many pixels wide.
const LEAST_CELL_PIXELS: f32 = 5.0;
const CELL_SIZE: f32 = PageKey::size_at(0) as f32 / CELLS_ACROSS as f32;
/// The most times that they are enlarged.
const MOST_SCALE: f32 = 6.0;

wgsl_struct! {
    pub(crate) struct Particle as Particle {
        origin: Vec3,
        age: f32,
        life: f32,
        height: f32,
        scale: f32,
        presence: f32,
        kind: u32,
        seed: u32,
        _padding: [u32; 2],
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ParticleKind {
    Flame,
    Ember,
    Smoke,
    Glow,
    Clipping,
}

/// What one source gives off of one kind.
struct Emission {
    kind: ParticleKind,
    /// The mean number from one source.
    count: f32,
    /// The seconds after the source's time between which each shows.
    shown: Range<f64>,
    /// How far it can get from its source in still air, and how much further in a wind of strength 1, in metres.
    reach: [f32; 2],
    /// It is left out where a pixel spans more metres than this.
    coarsest_pixel: f32,
}

const FLARE: [Emission; 4] = [
    Emission { kind: ParticleKind::Glow, count: 0.1, shown: 0.0..BURN_SECONDS, reach: [3.0, 0.0], coarsest_pixel: 2.0 },
    Emission {
        kind: ParticleKind::Smoke,
        count: 0.16,
        shown: 0.4..FLARE_SECONDS,
        reach: [12.0, 35.0],
        coarsest_pixel: 4.0,
    },
    Emission { kind: ParticleKind::Flame, count: 2.0, shown: 0.0..2.2, reach: [3.0, 1.5], coarsest_pixel: 4.0 },
    Emission { kind: ParticleKind::Ember, count: 1.0, shown: 0.3..3.4, reach: [6.0, 16.0], coarsest_pixel: 0.06 },
];

const CLIPPINGS: Emission = Emission {
    kind: ParticleKind::Clipping,
    count: 48.0,
    shown: 0.0..CUT_SECONDS,
    reach: [3.0, 4.0],
    coarsest_pixel: 0.06,
};

/// Made afresh for each view, in memory that is kept.
#[derive(Default)]
pub(super) struct ParticleList {
    pub(super) particles: Vec<Particle>,
    /// The tiles that may show, each with its distance.
    tiles: Vec<(f32, PageKey)>,
    cuts: Vec<Source>,
}

/// What listing needs to know of the view and the frame.
struct Viewer<'a> {
    view: &'a View,
    /// The four sides of the frustum, with unit normals.
    sides: [Vec4; 4],
    pixel_size: Vec2,
    now: f64,
    wind_strength: f32,
}

impl<'a> Viewer<'a> {
    fn new(view: &'a View, setup: &ViewSetup, snapshot: &Snapshot) -> Self {
        // With multiview, the first eye's particles are drawn for the second too.
        let lists = snapshot.draw_lists();
        let pair = lists.iter().filter_map(DrawList::stereo_pair).find(|pair| lists[pair.views[0]].view() == view);
        let clip_from_eye = pair.map_or(view.clip_from_eye(), |pair| pair.clip_from_eye);
        let [x, y, w] = [0, 1, 3].map(|row| clip_from_eye.row(row));
        Self {
            view,
            sides: [w + x, w - x, w + y, w - y].map(|side| side / side.xyz().length()),
            pixel_size: setup.pixel_size(view),
            now: snapshot.wind().time,
            wind_strength: snapshot.wind().force.length(),
        }
    }

    fn offset_of(&self, position: DVec3) -> Vec3 {
        (position - self.view.eye()).as_vec3()
    }

    fn sees(&self, offset: Vec3, radius: f32) -> bool {
        self.sides.iter().all(|side| side.dot(offset.extend(1.0)) > -radius)
    }

    fn reach_of(&self, emission: &Emission) -> f32 {
        emission.reach[0] + emission.reach[1] * self.wind_strength
    }

    fn pixel_size_at(&self, offset: Vec3) -> f32 {
        self.pixel_size.dot(Vec2::new(1.0, offset.length()))
    }
}

/// A number in 0..1 for one use of a seed.
fn roll(seed: u32, salt: u32) -> f32 {
    let mixed = (seed ^ salt.wrapping_mul(0x9e37_79b9)).wrapping_mul(0x85eb_ca6b);
    ((mixed ^ (mixed >> 15)).wrapping_mul(0xc2b2_ae35) >> 8) as f32 / (1 << 24) as f32
}

impl ParticleList {
    pub(super) fn fill(&mut self, sources: &EffectSources, snapshot: &Snapshot, view: &View, setup: &ViewSetup) {
        let viewer = Viewer::new(view, setup, snapshot);
        self.particles.clear();
        self.emit_clippings(&viewer, &sources.cuts);

        let furthest_reach = FLARE.iter().map(|emission| viewer.reach_of(emission)).fold(0.0, f32::max);
        let tile_radius = furthest_reach + 2.0 * PageKey::size_at(0) as f32;
        let mut tiles = std::mem::take(&mut self.tiles);
        tiles.clear();
        for (&page, fire) in &sources.fires {
            let offset = viewer.offset_of(page.area().centre().extend(fire.latest.position.y).xzy());
            if viewer.sees(offset, tile_radius) {
                tiles.push((offset.length(), page));
            }
        }
        tiles.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.square.cmp(&b.1.square)));
        for (_, page) in &tiles {
            self.emit_tile(&viewer, snapshot, &sources.fires[page]);
        }
        self.tiles = tiles;

        // A source's flames go over its smoke and its glow.
        let forward = view.forward();
        let order = |particle: &Particle| (-particle.origin.dot(forward), particle.kind == ParticleKind::Flame as u32);
        self.particles.sort_unstable_by(|a, b| {
            let ((a_depth, a_is_flame), (b_depth, b_is_flame)) = (order(a), order(b));
            a_depth.total_cmp(&b_depth).then(a_is_flame.cmp(&b_is_flame)).then(a.seed.cmp(&b.seed))
        });
    }

    fn emit_clippings(&mut self, viewer: &Viewer<'_>, all: &[Source]) {
        let mut cuts = std::mem::take(&mut self.cuts);
        all.clone_into(&mut cuts);
        let distance = |cut: &Source| viewer.offset_of(cut.position).length_squared();
        cuts.sort_unstable_by(|a, b| distance(a).total_cmp(&distance(b)).then(a.time.total_cmp(&b.time)));
        for cut in &cuts {
            if self.particles.len() < MOST_CLIPPINGS {
                self.emit(viewer, cut, &CLIPPINGS, 1.0);
            }
        }
        self.cuts = cuts;
    }

    fn emit_tile(&mut self, viewer: &Viewer<'_>, snapshot: &Snapshot, fire: &FireTile) {
        for flare in fire.flares.iter().flatten() {
            let age = viewer.now - flare.time;
            if !(0.0..FLARE_SECONDS).contains(&age) {
                continue;
            }
            let pixel = viewer.pixel_size_at(viewer.offset_of(flare.position));
            let scale = (pixel * LEAST_CELL_PIXELS / CELL_SIZE).clamp(1.0, MOST_SCALE);
            // Water puts out the flames, and leaves the smoke.
            let is_alight = age < BURN_SECONDS && snapshot.state().at(flare.position.xz()).heat > 0.0;
            for emission in &FLARE {
                if is_alight || matches!(emission.kind, ParticleKind::Smoke | ParticleKind::Ember) {
                    self.emit(viewer, flare, emission, scale);
                }
            }
        }
    }

    /// Adds what a source gives off, with fewer particles that are `scale` times as large.
    fn emit(&mut self, viewer: &Viewer<'_>, source: &Source, emission: &Emission, scale: f32) {
        let age = viewer.now - source.time;
        let origin = viewer.offset_of(source.position);
        let shows = emission.shown.contains(&age)
            && viewer.pixel_size_at(origin) < emission.coarsest_pixel
            && viewer.sees(origin, viewer.reach_of(emission) * scale.sqrt() + source.height);
        if !shows {
            return;
        }
        let kind = emission.kind as u32;
        let wanted = emission.count / scale - roll(source.seed, kind);
        let count = wanted.ceil() as usize;
        let fading = FADING_COUNT * emission.count.min(1.0) / scale;
        let free_slots = MOST_PARTICLES - self.particles.len();
        self.particles.extend((0..count.min(free_slots) as u32).map(|index| Particle {
            origin,
            age: (age - emission.shown.start) as f32,
            life: (emission.shown.end - emission.shown.start) as f32,
            height: source.height,
            scale,
            presence: ((wanted - index as f32) / fading).min(1.0),
            kind,
            _padding: [0; 2],
            seed: roll(source.seed, (index + 1) << 8 | kind).to_bits(),
        }));
    }
}
