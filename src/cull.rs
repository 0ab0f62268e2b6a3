//! From a view to its draw list.

use glam::{DVec3, Vec3};

use crate::base::Kernel;
use crate::scatter::Blade;
use crate::stream::{ChunkId, Chunks, Shelf};
use crate::view::{Bounds, Frustum, Thinning, View};

/// The seconds that a late chunk takes to reach its full height.
const GROW_IN: f64 = 0.4;
/// The chunks that are tested at a time: one for each bit of a word.
const RUN: usize = 64;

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
}

/// What one view should draw, front to back.
#[derive(Clone, Debug)]
pub struct DrawList {
    view: View,
    draws: Vec<Draw>,
    /// The draws before sorting, and each one's distance and place with its index there.
    found: Vec<Draw>,
    order: Vec<(u64, u32)>,
}

impl DrawList {
    pub(crate) fn new(view: View) -> Self {
        Self { view, draws: Vec::new(), found: Vec::new(), order: Vec::new() }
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
        self.found.clear();
        self.order.clear();
        for (layer, (shelf, thinning)) in chunks.shelves.iter().zip(thinning).enumerate() {
            Kernel::Vector.run(
                #[inline(always)]
                || self.find(layer, shelf, *thinning, clock),
            );
        }
        self.order.sort_unstable_by_key(|&(key, _)| key);
        self.draws.extend(self.order.iter().map(|&(_, index)| self.found[index as usize]));
    }

    #[inline(always)]
    fn find(&mut self, layer: usize, shelf: &Shelf, thinning: Thinning, clock: f64) {
        let (frustum, focus, culls) = (Frustum::new(&self.view), self.view.focus(), self.view.culls());
        let [mut nears, mut fars, mut limits] = [[0.0; RUN]; 3];
        for first in (0..shelf.labels.len()).step_by(RUN) {
            let len = (shelf.labels.len() - first).min(RUN);
            let (x, y, z) = (&shelf.x[first..][..len], &shelf.y[first..][..len], &shelf.z[first..][..len]);
            let (width, height) = (&shelf.half_width[first..][..len], &shelf.half_height[first..][..len]);
            let mut seen = 0u64;
            for i in 0..len {
                let bounds = Bounds {
                    centre: DVec3::new(x[i], y[i].into(), z[i]),
                    half: Vec3::new(width[i], height[i], width[i]),
                };
                let [near, far] = bounds.distances(focus);
                let in_range = (near < thinning.range[1]) & (far > thinning.range[0]);
                seen |= u64::from(!culls | (in_range & frustum.sees(&bounds, thinning.margin(far)))) << i;
                (nears[i], fars[i], limits[i]) = (near, far, if culls { thinning.root_limit(near) } else { 2.0 });
            }
            while seen != 0 {
                let i = seen.trailing_zeros() as usize % RUN;
                seen &= seen - 1;
                let (label, near) = (&shelf.labels[first + i], nears[i]);
                let count = shelf.count_under(first + i, Blade::rank_code_above(limits[i]));
                if count > 0 {
                    let age = ((clock - label.born) / GROW_IN).min(1.0) as f32;
                    self.order
                        .push((u64::from(near.to_bits()) << 32 | u64::from(label.place), self.found.len() as u32));
                    self.found.push(Draw {
                        chunk: label.id,
                        layer,
                        count,
                        distances: [near, fars[i]],
                        detail: thinning.detail_level(near),
                        growth: age * age * (3.0 - 2.0 * age),
                    });
                }
            }
        }
    }
}
