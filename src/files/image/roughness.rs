//! How much a grid of samples looks like noise. Data that is read in the wrong way nearly always does.

/// A grid with a greater [roughness](Grid::roughness) is no picture of anything.
pub(crate) const NOISY: f32 = 0.9;
/// The roughness of pure noise.
pub(super) const WHITE_NOISE: f32 = 4.0 / 3.0;
/// About the most columns, and rows, that are looked at. More would only take longer.
const MEASURED_ACROSS: usize = 96;
/// The magnitudes that a sample other than 0 may have. A float that is misread tends to leave them.
const PLAUSIBLE_MAGNITUDES: std::ops::Range<f32> = 1e-12..1e6;

/// Samples by their column and row. `None` is a void.
pub(crate) struct Grid<F> {
    pub(crate) size: [usize; 2],
    pub(crate) at: F,
}

/// Some of so many columns or rows, but never the last. An odd stride does not fall in step with interleaved channels.
fn places(count: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count.saturating_sub(1)).step_by((count / MEASURED_ACROSS) | 1)
}

impl<F: Fn(usize, usize) -> Option<f32>> Grid<F> {
    /// The samples along one row, or for axis 1 along one column.
    pub(crate) fn line(&self, axis: usize, across: usize) -> impl Iterator<Item = Option<f32>> {
        (0..self.size[axis])
            .map(move |along| if axis == 0 { (self.at)(along, across) } else { (self.at)(across, along) })
    }

    /// Whole rows and columns from all over it.
    pub(super) fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = Option<f32>>> {
        (0..2).flat_map(move |axis| places(self.size[1 - axis]).map(move |across| self.line(axis, across)))
    }

    /// Pairs of neighbours from all over it, each with the axis that they lie along.
    pub(crate) fn neighbours(&self) -> impl Iterator<Item = (usize, [f32; 2])> + Clone {
        let [columns, rows] = self.size;
        places(rows).flat_map(move |row| {
            places(columns).flat_map(move |column| {
                let pair = |axis, other: Option<f32>| Some((axis, [(self.at)(column, row)?, other?]));
                pair(0, (self.at)(column + 1, row)).into_iter().chain(pair(1, (self.at)(column, row + 1)))
            })
        })
    }

    /// The mean step between neighbours, as a share of the samples' mean distance from their mean. Hills have about a
    /// tenth. Nonsense counts as pure noise. `None` if all its samples are alike.
    pub(crate) fn roughness(&self) -> Option<f32> {
        let is_plausible = |value: &f32| *value == 0.0 || PLAUSIBLE_MAGNITUDES.contains(&value.abs());
        let (pairs, nonsense): (Vec<_>, Vec<_>) =
            self.neighbours().map(|(_, pair)| pair).partition(|pair| pair.iter().all(is_plausible));
        let values = || pairs.as_flattened().iter().map(|&value| f64::from(value));
        let mean = values().sum::<f64>() / values().len().max(1) as f64;
        let deviations: f64 = values().map(|value| (value - mean).abs()).sum::<f64>() / 2.0;
        let steps: f64 = pairs.iter().map(|[one, other]| f64::from((one - other).abs())).sum();
        if steps == 0.0 && nonsense.is_empty() {
            return None;
        }
        let of_plausible = if steps > 0.0 { (steps / deviations) as f32 } else { 0.0 };
        let nonsense_share = nonsense.len() as f32 / (pairs.len() + nonsense.len()) as f32;
        Some(of_plausible + (WHITE_NOISE - of_plausible) * nonsense_share)
    }
}
