//! From a view to its draw list.

use glam::{DVec3, Vec3};

use crate::base::Kernel;
use crate::scatter::Blade;
use crate::stream::{ChunkId, CullTable, ResidentChunks};
use crate::view::{Bounds, Frustum, Lens, StereoPair, Thinning, View};

/// The seconds that a late chunk takes to reach its full height.
const GROW_IN: f64 = 0.4;
/// The chunks that are tested at a time: one for each bit of a word.
const RUN: usize = 64;
/// Ranks, and so their square roots, run from 0 to 1.
const ABOVE_ALL_RANKS: f32 = 2.0;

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
    lens: Lens,
    pair: Option<StereoPair>,
    draws: Vec<Draw>,
    unsorted: Vec<Draw>,
    order: Vec<SortEntry>,
}

/// Stands for a draw while they are sorted, since it is quicker to move.
#[derive(Clone, Copy, Debug)]
struct SortEntry {
    /// The bits of its distance, then its chunk's tie-break.
    key: u64,
    /// Its place among the unsorted.
    index: u32,
}

impl DrawList {
    fn new(view: View) -> Self {
        Self { view, lens: Lens::PLAIN, pair: None, draws: Vec::new(), unsorted: Vec::new(), order: Vec::new() }
    }

    /// The view that it was made for.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The lens that it was made with. That follows the view's projection, as far as the budgets allow.
    pub fn lens(&self) -> Lens {
        self.lens
    }

    /// A layer's [`thinning`](crate::Grass::thinning) in this list: through its lens, and with its view's own limits.
    pub fn thinning(&self, layer: &Thinning) -> Thinning {
        layer.in_view(&self.view).through(self.lens)
    }

    /// The pair that its view is one eye of, if any. Both eyes' lists then have the same draws.
    pub fn stereo_pair(&self) -> Option<StereoPair> {
        self.pair
    }

    /// The chunks in view, nearest first.
    pub fn draws(&self) -> &[Draw] {
        &self.draws
    }

    /// The blades in all its draws.
    pub fn blades(&self) -> usize {
        self.draws.iter().map(|draw| draw.count as usize).sum()
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&Draw) -> bool) {
        self.draws.retain(keep);
    }

    /// Makes a list for each view, through the lens that `lens_of` gives for its index. `thinning` has one entry for
    /// each layer; `clock` is the streamer's.
    pub(crate) fn fill_all(
        lists: &mut Vec<Self>,
        views: &[View],
        lens_of: impl Fn(usize) -> Lens,
        chunks: &ResidentChunks,
        thinning: &[Thinning],
        clock: f64,
    ) {
        lists.truncate(views.len());
        lists.extend(views[lists.len()..].iter().map(|&view| Self::new(view)));
        for (index, &view) in views.iter().enumerate() {
            let (earlier, [list, ..]) = lists.split_at_mut(index) else { break };
            list.view = view;
            list.lens = lens_of(index);
            let is_free = |&other: &usize| earlier[other].pair.is_none() && earlier[other].lens.is_like(&list.lens);
            list.pair = (0..index).filter(is_free).find_map(|other| StereoPair::of([other, index], views));
            if let Some(StereoPair { views: [first, _], .. }) = list.pair {
                earlier[first].pair = list.pair;
                list.lens = earlier[first].lens;
            }
        }
        for index in 0..lists.len() {
            let (earlier, [list, ..]) = lists.split_at_mut(index) else { break };
            match list.pair.and_then(|pair| earlier.get(pair.views[0])) {
                Some(first_eye) => list.draws.clone_from(&first_eye.draws),
                None => list.fill(chunks, thinning, clock),
            }
        }
    }

    fn fill(&mut self, chunks: &ResidentChunks, thinning: &[Thinning], clock: f64) {
        self.draws.clear();
        if !self.view.is_valid() {
            return;
        }
        self.unsorted.clear();
        self.order.clear();
        for (layer, (table, thinning)) in chunks.cull_tables.iter().zip(thinning).enumerate() {
            let thinning = self.thinning(thinning);
            Kernel::Vector.run(
                #[inline(always)]
                || self.find(layer, table, thinning, clock),
            );
        }
        self.order.sort_unstable_by_key(|entry| entry.key);
        self.draws.extend(self.order.iter().map(|entry| self.unsorted[entry.index as usize]));
    }

    /// Adds a draw for each of a layer's chunks that is in view.
    #[inline(always)]
    fn find(&mut self, layer: usize, table: &CullTable, thinning: Thinning, clock: f64) {
        let frustum = match self.pair {
            Some(pair) => Frustum::through(&self.view, self.view.eye(), pair.clip_from_eye),
            None => Frustum::new(&self.view),
        };
        let focus = self.view.focus();
        let culls = self.view.culls();
        let mut nears = [0.0; RUN];
        let mut fars = [0.0; RUN];
        let mut sqrt_rank_limits = [0.0; RUN];
        for first in (0..table.entries.len()).step_by(RUN) {
            // Test a run of boxes with no branch, so that it becomes vector code.
            let len = (table.entries.len() - first).min(RUN);
            let (x, y, z) = (&table.x[first..][..len], &table.y[first..][..len], &table.z[first..][..len]);
            let half_width = &table.half_width[first..][..len];
            let half_height = &table.half_height[first..][..len];
            let mut seen = 0u64;
            for i in 0..len {
                let bounds = Bounds {
                    centre: DVec3::new(x[i], y[i].into(), z[i]),
                    half: Vec3::new(half_width[i], half_height[i], half_width[i]),
                };
                let [near, far] = bounds.distances(focus);
                let in_range = (near < thinning.max_distance) & (far > thinning.min_distance);
                seen |= u64::from(!culls | (in_range & frustum.sees(&bounds, thinning.margin(far)))) << i;
                nears[i] = near;
                fars[i] = far;
                sqrt_rank_limits[i] = if culls { thinning.sqrt_rank_limit(near) } else { ABOVE_ALL_RANKS };
            }

            // Thin each chunk that was seen to the ranks that reach its nearest part.
            while seen != 0 {
                let i = seen.trailing_zeros() as usize % RUN;
                seen &= seen - 1;
                let count = table.count_under(first + i, Blade::rank_code_above(sqrt_rank_limits[i]));
                if count == 0 {
                    continue;
                }
                let entry = &table.entries[first + i];
                let key = u64::from(nears[i].to_bits()) << 32 | u64::from(entry.tie_break);
                self.order.push(SortEntry { key, index: self.unsorted.len() as u32 });
                let age = ((clock - entry.born) / GROW_IN).min(1.0) as f32;
                self.unsorted.push(Draw {
                    chunk: entry.id,
                    layer,
                    count,
                    distances: [nears[i], fars[i]],
                    detail: thinning.detail_level(nears[i]),
                    growth: age * age * (3.0 - 2.0 * age),
                });
            }
        }
    }
}
