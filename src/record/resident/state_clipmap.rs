//! The state around one place, for `shaders/scene/state.wgsl` to read.
//!
//! A value is uploaded with what had recovered by then added on, and the shader takes off what has recovered by now.
//! So recovery needs no uploads.

use bytemuck::{Pod, Zeroable};
use glam::DVec2;

use super::clipmap::Clipmap;
use super::command::Format;
use super::gpu::Gpu;
use crate::snapshot::{PageKey, clipmap};
use crate::state::{Quantity, Revision, StateSnapshot, StateTile};

/// An uploaded value covers this many times the range from 0 to 1, to leave room for what has recovered.
pub(crate) const STATE_SPAN: u64 = 16;
/// When this much has recovered, a full value would soon not fit, so the counting starts again.
const MOST_RECOVERED: u64 = (STATE_SPAN - 2) * StateSnapshot::FULL as u64;

/// In the order that a texel holds them.
const QUANTITIES: [Quantity; 6] =
    [Quantity::Cut, Quantity::Wet, Quantity::Burn, Quantity::Snow, Quantity::Trample, Quantity::Heat];
/// A page's content has a bit for each quantity that it holds, and then this one.
const HOLDS_PAINT: u64 = 1 << QUANTITIES.len();

/// One `Rgba32Uint` texel, which these fill.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Texel {
    values: [u16; QUANTITIES.len()],
    paint: [u8; 4],
}

/// Two readings of one quantity's [`StateSnapshot::recovered`].
#[derive(Clone, Copy, Default)]
struct Recovery {
    /// What uploaded values count from.
    start: u64,
    now: u64,
}

impl Recovery {
    fn since_start(self) -> u64 {
        self.now - self.start
    }
}

#[derive(Default)]
pub(crate) struct StateClipmap {
    /// Made when the first tile appears.
    pub(crate) clipmap: Option<Clipmap>,
    revision: Revision,
    recoveries: [Recovery; QUANTITIES.len()],
}

impl StateClipmap {
    /// What the shader takes off each uploaded quantity, where 1 is a full value.
    pub(crate) fn recovered(&self) -> [f32; QUANTITIES.len()] {
        self.recoveries.map(|recovery| recovery.since_start() as f32 / f32::from(StateSnapshot::FULL))
    }

    pub(super) fn sync(&mut self, gpu: &mut Gpu<'_>, state: &StateSnapshot, centre: DVec2, levels: u32) {
        if self.clipmap.is_none() && state.tile_count() == 0 {
            return;
        }
        let clipmap = Clipmap::ensure(&mut self.clipmap, gpu, Format::Rgba32Uint, levels);
        follow_recovery(&mut self.recoveries, state, clipmap);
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

/// Where a quantity's counting has to start again, the pages that hold it are forgotten.
fn follow_recovery(recoveries: &mut [Recovery], state: &StateSnapshot, clipmap: &mut Clipmap) {
    for (index, (recovery, quantity)) in recoveries.iter_mut().zip(QUANTITIES).enumerate() {
        let now = state.recovered(quantity);
        if now < recovery.now || now - recovery.start > MOST_RECOVERED {
            recovery.start = now;
            for slot in clipmap.slots().filter(|slot| slot.content & (1 << index) != 0) {
                slot.square = None;
            }
        }
        recovery.now = now;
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

/// Fills a page, and returns its content. Each texel takes the one texel of state at its middle, since the thinned
/// blades that read it are samples too.
fn encode(state: &StateSnapshot, page: PageKey, recoveries: &[Recovery], texels: &mut [Texel]) -> u64 {
    let scale = 1 << page.level;
    let mut content = 0;
    // Neighbours mostly share a tile, so the last one is remembered.
    let mut last: Option<(PageKey, Option<StateTile<'_>>)> = None;
    for (index, texel) in texels.iter_mut().enumerate() {
        let middle = page.texel(index).map(|along| along * scale + scale / 2);
        let (tile_page, tile_index) = PageKey::of_texel(0, middle);
        if last.as_ref().is_some_and(|(last_page, _)| *last_page != tile_page) {
            last = None;
        }
        let (_, tile) = last.get_or_insert_with(|| (tile_page, state.tile(tile_page)));
        if let Some(tile) = tile {
            content |= encode_texel(tile, tile_index, recoveries, texel);
        }
    }
    content
}

fn encode_texel(tile: &StateTile<'_>, index: usize, recoveries: &[Recovery], texel: &mut Texel) -> u64 {
    let mut content = 0;
    for (place, (quantity, recovery)) in QUANTITIES.into_iter().zip(recoveries).enumerate() {
        let value = u64::from(tile.value(quantity, index));
        if value > 0 {
            texel.values[place] = (value + recovery.since_start()).div_ceil(STATE_SPAN) as u16;
            content |= 1 << place;
        }
    }
    if let Some(paint) = tile.paint() {
        texel.paint = paint[index];
        content |= HOLDS_PAINT;
    }
    content
}
