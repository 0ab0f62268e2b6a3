//! The state around one place, for `shaders/scene/state.wgsl` to read.

use bytemuck::Zeroable;
use glam::DVec2;

use super::clipmap::Clipmap;
use super::command::Format;
use super::gpu::Gpu;
use super::state_texel::{QUANTITIES, Recoveries, Texel};
use crate::snapshot::{PageKey, clipmap};
use crate::state::{Revision, StateSnapshot, StateTile};

#[derive(Default)]
pub(crate) struct StateClipmap {
    /// Made when the first tile appears.
    pub(crate) clipmap: Option<Clipmap>,
    revision: Revision,
    recoveries: Recoveries,
}

impl StateClipmap {
    /// What the shader takes off each uploaded quantity, where 1 is a full value.
    pub(crate) fn recovered(&self) -> [f32; 6] {
        self.recoveries.recovered()
    }

    /// In place of [`Self::sync`], for a caller that fills so many windows itself.
    pub(super) fn lay_out_sets(&mut self, gpu: &mut Gpu<'_>, recoveries: &Recoveries, windows: u32) {
        self.recoveries = *recoveries;
        Clipmap::ensure(&mut self.clipmap, gpu, Format::Rgba32Uint, windows);
    }

    pub(super) fn sync(
        &mut self,
        gpu: &mut Gpu<'_>,
        state: &StateSnapshot,
        recoveries: &Recoveries,
        centre: DVec2,
        levels: u32,
    ) {
        let restarted = self.recoveries.catch_up(recoveries);
        if self.clipmap.is_none() && state.tile_count() == 0 {
            return;
        }
        let clipmap = Clipmap::ensure(&mut self.clipmap, gpu, Format::Rgba32Uint, levels);
        clipmap.slots().filter(|slot| slot.content & restarted != 0).for_each(|slot| slot.square = None);
        forget_changed(clipmap, state, self.revision);
        self.revision = state.revision();

        for page in (0..levels).flat_map(|level| clipmap::pages(level, centre)) {
            if clipmap.slot(page.level, page.square).square != Some(page.square) {
                let mut texels = [Texel::zeroed(); PageKey::TEXELS];
                let content = encode(state, page, &self.recoveries, &mut texels);
                clipmap.store(gpu, page.level, page.square, content, &texels);
            }
        }
    }
}

/// Forgets the pages whose tiles are not as they were at the revision `uploaded`.
fn forget_changed(clipmap: &mut Clipmap, state: &StateSnapshot, uploaded: Revision) {
    // An older snapshot cannot say what changed after it.
    if state.revision() < uploaded || !state.remembers(uploaded) {
        clipmap.slots().for_each(|slot| slot.square = None);
    }
    for changed in state.changed_tiles_unsorted(uploaded) {
        for level in 0..clipmap.window_count() {
            let square = changed.square.map(|along| along >> level);
            let slot = clipmap.slot(level, square);
            if slot.square == Some(square) {
                slot.square = None;
            }
        }
    }
}

/// One texel of a page, and the texel of state that it takes.
pub(super) struct Spot<'a> {
    pub(super) texel: usize,
    pub(super) tile_page: PageKey,
    pub(super) tile: StateTile<'a>,
    pub(super) index: usize,
}

/// The texels of a page that have a tile under them. Each takes the one texel of state at its middle, since the thinned
/// blades that read it are samples too.
#[inline]
pub(super) fn tiles_under(state: &StateSnapshot, page: PageKey) -> impl Iterator<Item = Spot<'_>> {
    let scale = 1 << page.level;
    // Neighbours mostly share a tile, so the last one is remembered.
    let mut last: Option<(PageKey, Option<StateTile<'_>>)> = None;
    (0..PageKey::TEXELS).filter_map(move |texel| {
        let middle = page.texel(texel).map(|along| along * scale + scale / 2);
        let (tile_page, index) = PageKey::of_texel(0, middle);
        last.take_if(|(last_page, _)| *last_page != tile_page);
        let (_, tile) = last.get_or_insert_with(|| (tile_page, state.tile(tile_page)));
        Some(Spot { texel, tile_page, tile: (*tile)?, index })
    })
}

/// Fills a page, and returns its content.
fn encode(state: &StateSnapshot, page: PageKey, recoveries: &Recoveries, texels: &mut [Texel]) -> u64 {
    let mut content = 0;
    for Spot { texel, tile, index, .. } in tiles_under(state, page) {
        let values = QUANTITIES.map(|quantity| tile.value(quantity, index));
        let held;
        (texels[texel], held) = recoveries.texel_of(values, tile.paint().map_or([0; 4], |paint| paint[index]));
        content |= held;
    }
    content
}
