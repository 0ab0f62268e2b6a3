//! Seasons, ages, leans, and the marks of single layers.
//!
//! The CPU works all of these out for the clipmaps' pages, as they are at present, so the shaders have next to nothing to
//! do. A world that uses none of them never comes here.
//!
//! - The far field's *cover* is composed again from the species in each survey.
//! - A layer whose state differs from the rest is *apart*. It gets a *set* of windows of its own, one for each level.
//!   The first set is then the ground's, which blends the layers', and the second is for the layers that are not apart.
//! - Each set also has *life* windows, in the cover's texture, with a lean and a column of the `looks` in each texel.

mod cover;
mod looks;
mod page;
mod windows;

pub(crate) use looks::{LOOK_ROWS, MOST_CARD_TINT, turned_colors};
pub(super) use windows::{LivingWindows, Textures};

use looks::Looks;

use crate::snapshot::{LayerSnapshot, clipmap};
use crate::{Layer, Snapshot};

/// Every device has this many layers in a texture.
const MOST_WINDOWS: u32 = 256;
/// The sets before those of the layers that are apart.
const GROUND_SET: u32 = 0;
const SHARED_SET: u32 = 1;
/// Blades near a window's edge may read the next one, so the state has to reach this many times their range.
const STATE_MARGIN: f32 = 1.25;

/// The levels of state that plants read within a range.
fn levels_to(range: f32) -> u32 {
    clipmap::level_reaching(range * STATE_MARGIN) + 1
}

/// What the clipmaps of every focus have to hold. Whatever has once been needed is kept, so that textures seldom change.
#[derive(Default)]
pub(crate) struct Living {
    /// Those of the last snapshot, which keeps their addresses from being used again.
    layers: Vec<LayerSnapshot>,
    /// Whether the cover has to be composed, and whether there are life windows too.
    is_on: bool,
    has_life_windows: bool,
    /// The indices of the layers that are apart, in the order of their sets.
    apart: Vec<usize>,
    /// The windows in a set.
    pub(crate) levels: u32,
    layout: u64,
    pub(crate) looks: Looks,
}

fn live_alike(one: &Layer, other: &Layer) -> bool {
    let numbers_of = |layer: &Layer| (layer.growth, layer.regrow, layer.shape, levels_to(layer.max_distance));
    one.name == other.name
        && one.species == other.species
        && one.atlas == other.atlas
        && numbers_of(one) == numbers_of(other)
}

impl Living {
    pub(crate) fn follow(&mut self, snapshot: &Snapshot) {
        self.follow_layers(snapshot.layers());
        let state = snapshot.state();
        let levels = snapshot
            .layers()
            .iter()
            .map(|layer| levels_to(layer.thinning().range()[1]))
            .fold(clipmap::level_reaching(snapshot.far_field()) + 1, u32::max);
        let before = (self.apart.len(), self.has_life_windows, std::mem::replace(&mut self.levels, levels));

        // Beside the sets, the cover's texture has its own levels and the looks.
        let most_apart = ((MOST_WINDOWS - (clipmap::COARSEST_LEVEL + 2)) / levels - (SHARED_SET + 1)) as usize;
        for (index, layer) in self.layers.iter().map(LayerSnapshot::settings).enumerate() {
            let ignores_shared_cuts = layer.regrow.is_some() && !layer.is_sown() && state.tile_count() > 0;
            if !self.apart.contains(&index) && (ignores_shared_cuts || state.has_marks_of(layer)) {
                self.apart.push(index);
            }
        }
        self.apart.truncate(most_apart);
        self.has_life_windows |= !self.apart.is_empty() || state.has_lean();
        self.is_on |= self.has_life_windows || state.season().is_some();
        self.layout += u64::from(before != (self.apart.len(), self.has_life_windows, levels));
        if self.is_on {
            self.looks.follow(&self.layers, &self.apart, state.season(), self.layout);
        }
    }

    fn follow_layers(&mut self, layers: &[LayerSnapshot]) {
        let pairs = || self.layers.iter().zip(layers).map(|(old, new)| (old.settings(), new.settings()));
        let is_as_long = self.layers.len() == layers.len();
        if is_as_long && pairs().all(|(old, new)| std::ptr::eq(old, new)) {
            return;
        }
        if !(is_as_long && pairs().all(|(old, new)| live_alike(old, new))) {
            self.apart.clear();
            self.layout += 1;
            let needs_composing = |layer: &Layer| !layer.is_sown() && !layer.is_plain_when_untouched();
            self.is_on |= layers.iter().map(LayerSnapshot::settings).any(needs_composing);
        }
        self.layers = layers.to_vec();
    }

    fn set_count(&self) -> u32 {
        if self.apart.is_empty() { 1 } else { SHARED_SET + 1 + self.apart.len() as u32 }
    }

    /// The set of the layers that are not apart.
    fn shared_set(&self) -> u32 {
        if self.apart.is_empty() { GROUND_SET } else { SHARED_SET }
    }

    /// Where the set of the layer with this index begins, among the windows of state and among those of life.
    pub(crate) fn first_window(&self, layer: usize) -> u32 {
        let own = self.apart.iter().position(|&apart| apart == layer);
        own.map_or(self.shared_set(), |place| SHARED_SET + 1 + place as u32) * self.levels
    }

    /// Counts the changes after which all that was read of the state has to be read again.
    pub(super) fn layout(&self) -> u64 {
        self.layout
    }

    pub(super) fn is_on(&self) -> bool {
        self.is_on
    }

    pub(super) fn is_apart(&self, layer: usize) -> bool {
        self.apart.contains(&layer)
    }
}
