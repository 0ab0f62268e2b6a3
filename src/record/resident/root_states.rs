//! The state at the root of each large mesh.
//!
//! A clipmap's far texels are metres wide, so it would miss the cut that felled one tree, or show it on the next. A chunk
//! of such plants gets pages of its own in the pool instead, once anything has been done to one of them.

use bytemuck::Zeroable;
use glam::{DVec2, Vec3Swizzles};

use super::gpu::Gpu;
use super::living::Living;
use super::pool::{PAGE_BLADES, Pool};
use super::state_texel::{QUANTITIES, Recoveries, Texel};
use crate::snapshot::PageKey;
use crate::state::{Revision, StateSnapshot};
use crate::{Area, Chunk, ChunkId, Layer, Placement, Shape, Snapshot};

/// Meshes of any size are seen one by one if there are fewer than this on a square metre. Of more than that, only the
/// mean shows, and every footstep would look through thousands.
const MOST_SPARSE_DENSITY: f64 = 0.5;

/// An individual is scorched by a fire under the edge of its crown too, since little may grow at its root. That edge is
/// taken to be within these metres.
const SCORCHING_REACH: [f64; 2] = [0.5, 4.0];

/// The roots of a layer that has marks of its own are read again once those may have drifted by this share.
const MOST_DRIFT: f32 = 1.0 / 128.0;

/// Any more tiles that change in one frame are taken as one area.
const MOST_CHANGED_AREAS: usize = 256;

pub(crate) fn has_root_states(layer: &Layer) -> bool {
    layer.shape == Shape::Mesh
        && (layer.individual || layer.has_large_plants() || layer.scattered_density() < MOST_SPARSE_DENSITY)
}

/// What has been uploaded for one chunk.
#[derive(Default)]
struct Uploaded {
    chunk: Option<ChunkId>,
    /// One for each plant, or none while all are untouched.
    texels: Vec<Texel>,
    /// As [`Recoveries::texel_of`] gives it, for all of them.
    content: u64,
    /// The tick at which all were last read, and the greatest [pace](crate::state::StateTile::extra_pace) among them.
    tick: u64,
    pace: f32,
}

#[derive(Default)]
pub(crate) struct RootStates {
    /// By the chunks' slots.
    uploaded: Vec<Uploaded>,
    revision: Revision,
    recoveries: Recoveries,
    layout: u64,
    /// The tiles that have changed since the last frame.
    changed: Vec<Area>,
}

impl RootStates {
    pub(crate) fn sync(
        &mut self,
        gpu: &mut Gpu<'_>,
        snapshot: &Snapshot,
        (living, recoveries): (&Living, &Recoveries),
        pool: &mut Pool,
    ) {
        let state = snapshot.state();
        let is_untouched = self.uploaded.is_empty() && state.tile_count() == 0;
        if is_untouched || !snapshot.layers().iter().any(|layer| has_root_states(layer.settings())) {
            // A layer that comes to have them later then looks at every root.
            self.revision = Revision(u64::MAX);
            return;
        }
        let restarted = self.recoveries.catch_up(recoveries);
        let is_laid_out_anew = std::mem::replace(&mut self.layout, living.layout()) != living.layout();
        self.changed.clear();
        self.changed.reserve(MOST_CHANGED_AREAS);
        if state.revision() < self.revision || !state.remembers(self.revision) {
            self.changed.push(Area::EVERYWHERE);
        } else {
            for area in state.changed_tiles_unsorted(self.revision).map(|page| page.area()) {
                // The list never grows, so that a frame allocates nothing.
                let is_full = self.changed.len() == MOST_CHANGED_AREAS;
                match self.changed.last_mut().filter(|_| is_full) {
                    Some(last) => *last = last.union(area),
                    None => self.changed.push(area),
                }
            }
        }
        self.revision = state.revision();

        for chunk in snapshot.chunks() {
            let Some(layer) = snapshot.layers().get(chunk.layer()).map(|layer| layer.settings()) else { continue };
            let slot = chunk.id().slot();
            self.uploaded.resize_with(self.uploaded.len().max(slot + 1), Uploaded::default);
            let uploaded = &mut self.uploaded[slot];
            if !has_root_states(layer) || pool.pages_of(chunk.id()).is_empty() {
                uploaded.chunk = None;
                continue;
            }
            let is_new = uploaded.chunk != Some(chunk.id());
            if is_new {
                *uploaded = Uploaded { chunk: Some(chunk.id()), ..Uploaded::default() };
            }
            let near = chunk.patch().area().grown(PageKey::size_at(0));
            let changed =
                self.changed.iter().filter(|area| area.touches(near)).fold(Area::NOWHERE, |all, &area| all.union(area));
            let has_drifted = uploaded.pace * state.tick().abs_diff(uploaded.tick) as f32 > MOST_DRIFT;
            let is_whole = is_new || uploaded.content & restarted != 0 || has_drifted || is_laid_out_anew;
            if is_whole {
                (uploaded.tick, uploaded.pace) = (state.tick(), 0.0);
            }
            let changed = if is_whole { Area::EVERYWHERE } else { changed.grown(SCORCHING_REACH[1]) };
            if !changed.is_empty() {
                let apart = living.is_apart(chunk.layer()).then_some(layer);
                let mut reader =
                    Reader { state, recoveries, apart, is_individual: layer.individual, pace: uploaded.pace };
                uploaded.refresh(gpu, chunk, changed, &mut reader, pool);
                uploaded.pace = reader.pace;
            }
        }
    }
}

struct Reader<'a> {
    state: &'a StateSnapshot,
    recoveries: &'a Recoveries,
    /// The layer, if it has marks of its own.
    apart: Option<&'a Layer>,
    is_individual: bool,
    /// The greatest of the tiles that it has read.
    pace: f32,
}

impl Reader<'_> {
    /// With its content.
    fn texel_at(&mut self, place: DVec2) -> (Texel, u64) {
        let (page, index) = PageKey::of_texel(0, (place / PageKey::texel_size(0)).floor().as_i64vec2().into());
        let Some(tile) = self.state.tile(page) else { return (Texel::zeroed(), 0) };
        self.pace = self.pace.max(self.apart.map_or(0.0, |_| tile.extra_pace()));
        let tile = tile.of_layer(self.apart);
        self.recoveries.texel_of(QUANTITIES.map(|quantity| tile.value(quantity, index)), tile.paint(index))
    }

    fn texel_of(&mut self, plant: &Placement) -> (Texel, u64) {
        let root = plant.position.xz();
        let (mut texel, mut content) = self.texel_at(root);
        if self.is_individual {
            let reach = f64::from(plant.width / 2.0).clamp(SCORCHING_REACH[0], SCORCHING_REACH[1]);
            for way in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
                let (beside, more_content) = self.texel_at(root + way * reach);
                texel.take_worse_fire(beside);
                content |= more_content;
            }
        }
        (texel, content)
    }
}

impl Uploaded {
    /// Reads the roots in an area again, and uploads the pages that differ.
    fn refresh(&mut self, gpu: &mut Gpu<'_>, chunk: &Chunk, area: Area, reader: &mut Reader<'_>, pool: &mut Pool) {
        const PAGE: usize = PAGE_BLADES as usize;
        let was_untouched = self.texels.is_empty();
        let mut differing = [usize::MAX, 0];
        for (index, plant) in chunk.placements().enumerate().filter(|(_, plant)| area.contains(plant.position.xz())) {
            let (texel, content) = reader.texel_of(&plant);
            if texel != self.texels.get(index).copied().unwrap_or(Texel::zeroed()) {
                self.texels.resize(chunk.blades().len(), Texel::zeroed());
                self.texels[index] = texel;
                self.content |= content;
                differing = [differing[0].min(index / PAGE), index / PAGE];
            }
        }
        // New pages hold whatever was there before.
        for (page, texels) in self.texels.chunks(PAGE).enumerate() {
            if was_untouched || (differing[0]..=differing[1]).contains(&page) {
                pool.write_root_states(gpu, chunk.id(), page, bytemuck::cast_slice(texels));
            }
        }
    }
}
