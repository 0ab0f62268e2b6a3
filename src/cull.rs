//! From a view to its draw list.

use crate::base::hash;
use crate::stream::{ChunkId, Chunks};
use crate::view::{Frustum, Thinning, View};

/// The seconds that a late chunk takes to reach its full height.
const GROW_IN: f64 = 0.4;

/// The first blades of one chunk.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Draw {
    /// The chunk.
    pub chunk: ChunkId,
    /// The index of its layer.
    pub layer: usize,
    /// How many of its blades may show. Hide each beyond its [`Thinning::cut_off`].
    pub count: u32,
    /// The distances from the view's focus to the nearest and the furthest root that it could hold.
    pub distances: [f32; 2],
    /// The detail level of its nearest part, from 0, the finest, to 2.
    pub detail: u8,
    /// Scales its blades: below 1 while a late chunk grows in.
    pub growth: f32,
    /// Distance, then place, so that the order does not depend on the order of arrival.
    order: u64,
}

/// What one view should draw, front to back.
#[derive(Clone, Debug)]
pub struct DrawList {
    view: View,
    draws: Vec<Draw>,
}

impl DrawList {
    pub(crate) fn new(view: View) -> Self {
        Self { view, draws: Vec::new() }
    }

    /// The view that it was made for.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The chunks in view, nearest first.
    pub fn draws(&self) -> &[Draw] {
        &self.draws
    }

    /// The blades in all its draws.
    pub fn blades(&self) -> usize {
        self.draws.iter().map(|draw| draw.count as usize).sum()
    }

    /// `thinning` has one entry for each layer; `clock` is the streamer's.
    pub(crate) fn fill(&mut self, view: View, chunks: &Chunks, thinning: &[Thinning], clock: f64) {
        self.view = view;
        self.draws.clear();
        if !view.is_valid() {
            return;
        }
        let frustum = Frustum::new(&view);
        for chunk in chunks.iter().filter(|chunk| chunk.shown) {
            let thinning = &thinning[chunk.layer()];
            let [near, far] = chunk.bounds.distances(view.focus());
            let in_range = near < thinning.range[1] && far > thinning.range[0];
            if view.culls() && !(in_range && frustum.sees(&chunk.bounds, thinning.margin(far))) {
                continue;
            }
            let count = chunk.count_under(if view.culls() { thinning.root_limit(near) } else { 2.0 });
            if count > 0 {
                let age = ((clock - chunk.born) / GROW_IN).min(1.0) as f32;
                let [x, z] = chunk.patch().square.map(|along| along as u32);
                let place = hash::of_grid_point(x, z, chunk.patch().numbers.end ^ chunk.layer() as u32);
                self.draws.push(Draw {
                    chunk: chunk.id(),
                    layer: chunk.layer(),
                    count,
                    distances: [near, far],
                    detail: thinning.detail_level(near),
                    growth: age * age * (3.0 - 2.0 * age),
                    order: u64::from(near.to_bits()) << 32 | u64::from(place),
                });
            }
        }
        self.draws.sort_unstable_by_key(|draw| draw.order);
    }
}
