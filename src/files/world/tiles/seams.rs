//! Whether neighbouring tiles fit together, and if not, which way of laying them would.

use std::collections::BTreeMap;

use super::numbering::Numbering;
use crate::files::image::Grid;

/// Two edges are next to each other in one picture if they differ by at most this many times the steps beside them.
const ADJACENT_STEPS: f32 = 2.5;
/// With less than this share of those steps between them, they were meant to be the same.
const SHARED_STEPS: f32 = 0.25;
/// The offsets of the next tile along X and along Z.
const AS_THEY_LIE: [[i64; 2]; 2] = [[1, 0], [0, 1]];

/// One side of a tile.
struct Edge {
    /// NaN for a void.
    samples: Vec<f32>,
    /// Their mean difference from those one step further in.
    step: f32,
}

struct Borders {
    name: String,
    /// For X and for Z: the least side, and the greatest.
    edges: [[Edge; 2]; 2],
}

/// How two edges meet, from best to worst.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Fit {
    /// Both are flat, which shows nothing.
    Featureless,
    /// They repeat each other.
    Shared,
    /// They are as alike as neighbouring rows.
    Adjacent,
    Broken,
}

struct Seam<'a> {
    fit: Fit,
    mean_gap: f32,
    widest_gap: f32,
    /// The mean of those of its two edges.
    step: f32,
    names: [&'a str; 2],
}

/// The edges of a set's tiles.
#[derive(Default)]
pub(crate) struct Seams {
    tiles: BTreeMap<[i64; 2], Borders>,
}

/// The mean and the greatest difference between two rows, which may be of different lengths. Voids are left out.
fn gaps(one: &[f32], other: &[f32]) -> [f32; 2] {
    let (fewer, more) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    let stretch = (more.len() - 1) as f64 / (fewer.len() - 1).max(1) as f64;
    let gaps =
        fewer.iter().enumerate().map(|(index, value)| (value - more[(index as f64 * stretch).round() as usize]).abs());
    let gaps: Vec<_> = gaps.filter(|gap| gap.is_finite()).collect();
    [gaps.iter().sum::<f32>() / gaps.len().max(1) as f32, gaps.iter().copied().fold(0.0, f32::max)]
}

impl Seams {
    /// Adds a tile, whose grid is as it lies in the world.
    pub(crate) fn add(&mut self, index: [i64; 2], name: String, grid: &Grid<impl Fn(usize, usize) -> Option<f32>>) {
        let line = |axis: usize, at: usize| -> Vec<f32> {
            grid.line(1 - axis, at).map(|value| value.unwrap_or(f32::NAN)).collect()
        };
        let edges = [0, 1].map(|axis| {
            let last = grid.size[axis] - 1;
            [(0, last.min(1)), (last, last.saturating_sub(1))].map(|(outer, inner)| {
                let samples = line(axis, outer);
                let [step, _] = gaps(&samples, &line(axis, inner));
                Edge { samples, step }
            })
        });
        self.tiles.insert(index, Borders { name, edges });
    }

    /// Every seam, if a step along X and one along Z lead to the tiles at these offsets.
    fn seams(&self, offsets: [[i64; 2]; 2], tolerance: f32) -> Vec<Seam<'_>> {
        let mut seams = Vec::new();
        for (&[x, z], tile) in &self.tiles {
            for (axis, [dx, dz]) in offsets.into_iter().enumerate() {
                let Some(next) = self.tiles.get(&[x + dx, z + dz]) else { continue };
                let [_, own] = &tile.edges[axis];
                let [other, _] = &next.edges[axis];
                let [mean_gap, widest_gap] = gaps(&own.samples, &other.samples);
                let step = own.step.midpoint(other.step);
                let fit = if widest_gap <= tolerance {
                    if step <= tolerance { Fit::Featureless } else { Fit::Shared }
                } else if (SHARED_STEPS * step..=ADJACENT_STEPS * step + tolerance).contains(&mean_gap) {
                    Fit::Adjacent
                } else {
                    Fit::Broken
                };
                seams.push(Seam { fit, mean_gap, widest_gap, step, names: [&tile.name, &next.name] });
            }
        }
        seams
    }

    /// The cure, if the seams as they lie are no fit, and laying the tiles another way is a far better one.
    fn better_numbering(&self, numbering: Numbering, tolerance: f32) -> Option<String> {
        let [x, z] = numbering.reversed().map(|is_reversed| !is_reversed);
        let mirrored = |key: &str| format!("; {key} would join them too, but mirrored");
        let ways = [
            (
                [[1, 0], [0, -1]],
                format!("their rows run the other way, so set reverse_tile_z = {z}{}", mirrored("flip_z")),
            ),
            (
                [[-1, 0], [0, 1]],
                format!("their columns run the other way, so set reverse_tile_x = {x}{}", mirrored("flip_x")),
            ),
            ([[-1, 0], [0, -1]], format!("set reverse_tile_x = {x} and reverse_tile_z = {z}")),
            ([[0, 1], [1, 0]], "swap {x} and {z} in their name".into()),
        ];
        // The mean gap and the mean step beside it, over all seams; `None` if they show nothing.
        let means = |offsets| {
            let seams = self.seams(offsets, tolerance);
            let mean = |of: fn(&Seam<'_>) -> f32| seams.iter().map(of).sum::<f32>() / seams.len() as f32;
            seams
                .iter()
                .any(|seam| seam.fit != Fit::Featureless)
                .then(|| [mean(|seam| seam.mean_gap), mean(|seam| seam.step)])
        };
        let is_fit = |[gap, step]: [f32; 2]| gap <= ADJACENT_STEPS * step + tolerance;
        let [own_gap, _] = means(AS_THEY_LIE).filter(|&own| !is_fit(own))?;
        let others = ways
            .into_iter()
            .filter_map(|(offsets, cure)| Some((means(offsets).filter(|&other| is_fit(other))?[0], cure)));
        let (gap, cure) = others.reduce(|best, next| if next.0 < best.0 { next } else { best })?;
        (gap * ADJACENT_STEPS < own_gap).then_some(cure)
    }

    /// A warning for heights that do not meet. Metres within `tolerance` count as equal.
    pub(crate) fn fault_in_heights(&self, numbering: Numbering, shared_edges: bool, tolerance: f32) -> Option<String> {
        let seams = self.seams(AS_THEY_LIE, tolerance);
        let worst_allowed = if shared_edges { Fit::Shared } else { Fit::Adjacent };
        let faulty: Vec<_> = seams.iter().filter(|seam| seam.fit > worst_allowed).collect();
        let Some(worst) = faulty.iter().max_by(|a, b| a.widest_gap.total_cmp(&b.widest_gap)) else {
            let message =
                "neighbours repeat their edge samples, which leaves a flat strip; remove shared_edges = false";
            return (!shared_edges && are_all_shared(&seams)).then(|| message.into());
        };
        let is_broken = faulty.iter().any(|seam| seam.fit == Fit::Broken);
        let cure = if !is_broken && seams.iter().all(|seam| seam.fit != Fit::Shared) {
            "they do not repeat their edge samples, so set shared_edges = false".into()
        } else {
            let otherwise = "export them together, with one range of heights and no overlap beyond their edge";
            self.better_numbering(numbering, tolerance).unwrap_or(otherwise.into())
        };
        let Seam { widest_gap, names: [one, other], .. } = worst;
        let (count, all) = (faulty.len(), seams.len());
        Some(format!(
            "neighbours' edges disagree at {count} of {all} seams, by up to {widest_gap:.2} m between {one} and {other}; {cure}"
        ))
    }

    /// The same for a mask or a picture. Those may change sharply anywhere, so there is a warning only with a cure.
    pub(crate) fn fault_in_image(&self, numbering: Numbering, shared_edges: bool, tolerance: f32) -> Option<String> {
        let seams = self.seams(AS_THEY_LIE, tolerance);
        if seams.iter().any(|seam| seam.fit == Fit::Broken) {
            Some(format!("neighbours' edges disagree; {}", self.better_numbering(numbering, tolerance)?))
        } else {
            (!shared_edges && are_all_shared(&seams))
                .then(|| "neighbours repeat their edge pixels; set shared_edges = true".into())
        }
    }
}

fn are_all_shared(seams: &[Seam<'_>]) -> bool {
    seams.iter().all(|seam| seam.fit <= Fit::Shared) && seams.iter().any(|seam| seam.fit == Fit::Shared)
}
