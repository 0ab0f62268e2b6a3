//! Mipmaps for cut-out pictures that keep their coverage and have no dark fringes.

use glam::{Vec3, Vec4};

use crate::field::Color;

/// Linear colour multiplied by alpha.
struct Level {
    size: [usize; 2],
    pixels: Vec<Vec4>,
}

impl Level {
    fn halved(&self) -> Self {
        let size = self.size.map(|pixels| (pixels / 2).max(1));
        let span = |axis: usize, index: usize| {
            index * self.size[axis] / size[axis]..(index + 1) * self.size[axis] / size[axis]
        };
        let pixels = (0..size[0] * size[1]).map(|index| {
            let (columns, rows) = (span(0, index % size[0]), span(1, index / size[0]));
            let count = (columns.len() * rows.len()) as f32;
            rows.flat_map(|row| &self.pixels[row * self.size[0]..][columns.clone()]).sum::<Vec4>() / count
        });
        Self { size, pixels: pixels.collect() }
    }

    /// The cell of a grid that a pixel is in, row by row.
    fn cell_of(&self, index: usize, [columns, rows]: [usize; 2]) -> usize {
        index / self.size[0] * rows / self.size[1] * columns + index % self.size[0] * columns / self.size[0]
    }

    /// Each cell's alphas, highest first.
    fn alphas(&self, grid: [usize; 2]) -> Vec<Vec<f32>> {
        let mut cells = vec![Vec::new(); grid[0] * grid[1]];
        self.pixels.iter().enumerate().for_each(|(index, pixel)| cells[self.cell_of(index, grid)].push(pixel.w));
        cells.iter_mut().for_each(|alphas| alphas.sort_unstable_by(|a, b| b.total_cmp(a)));
        cells
    }
}

/// Each level's size and sRGB pixels, largest first, until a cell of the grid is a few pixels wide.
///
/// In every level, as much of each cell is above `threshold` as in the first.
pub(super) fn build(size: [u32; 2], rgba: &[u8], grid: [usize; 2], threshold: f32) -> Vec<([u32; 2], Vec<[u8; 4]>)> {
    let linear: [f32; 256] = std::array::from_fn(|byte| Color::from_srgb([byte as u8; 3]).0.x);
    let premultiplied = |&[r, g, b, a]: &[u8; 4]| {
        Vec3::from([r, g, b].map(|byte| linear[usize::from(byte)])).extend(1.0) * (f32::from(a) / 255.0)
    };
    let mut levels = vec![Level {
        size: size.map(|pixels| pixels as usize),
        pixels: rgba.as_chunks().0.iter().map(premultiplied).collect(),
    }];
    while let Some(last) = levels.last().filter(|last| last.pixels.len() > 1) {
        levels.push(last.halved());
    }
    let share_above =
        |alphas: &Vec<f32>| alphas.partition_point(|&alpha| alpha > threshold) as f32 / alphas.len().max(1) as f32;
    let coverage: Vec<_> = levels[0].alphas(grid).iter().map(share_above).collect();
    let kept =
        levels.iter().take_while(|level| level.size[0] >= 4 * grid[0] && level.size[1] >= 4 * grid[1]).count().max(1);
    let finish = |depth: usize| {
        let level = &levels[depth];
        let scale_of = |(alphas, share): (&Vec<f32>, &f32)| {
            let passing = (share * alphas.len() as f32).round() as usize;
            let Some(last) = passing.checked_sub(1).filter(|_| depth > 0) else { return 1.0 };
            threshold.max(0.01) / ((alphas[last] + alphas.get(passing).unwrap_or(&0.0)) / 2.0).max(0.01)
        };
        let scales: Vec<_> = level.alphas(grid).iter().zip(&coverage).map(scale_of).collect();
        let pixels = level.pixels.iter().enumerate().map(|(index, pixel)| {
            // A clear pixel takes the colour of what is nearest, so that filtering blends in no black.
            let around = levels[depth..].iter().map(|coarser| {
                let (column, row) = (
                    index % level.size[0] * coarser.size[0] / level.size[0],
                    index / level.size[0] * coarser.size[1] / level.size[1],
                );
                coarser.pixels[row * coarser.size[0] + column]
            });
            let color = around
                .into_iter()
                .find(|around| around.w > 0.02)
                .map_or(Vec3::ONE, |around| around.truncate() / around.w);
            let [r, g, b] =
                color.to_array().map(|part| linear.partition_point(|&step| step < part * 0.999).min(255) as u8);
            // Rounded away from the threshold, so that no pixel changes sides.
            let alpha = pixel.w * scales[level.cell_of(index, grid)];
            [
                r,
                g,
                b,
                if alpha >= threshold { (alpha * 255.0 - 1e-3).ceil() } else { (alpha * 255.0 + 1e-3).floor() } as u8,
            ]
        });
        (level.size.map(|pixels| pixels as u32), pixels.collect())
    };
    (0..kept).map(finish).collect()
}

#[cfg(test)]
mod tests {
    /// Thin red stalks of varying strength on clear black.
    fn stalks() -> Vec<u8> {
        let opaque = |x: u32, y: u32| crate::base::hash::of_grid_point(x, y / 16, 7).is_multiple_of(4);
        (0..128 * 128)
            .flat_map(
                |index| if opaque(index % 128, index / 128) { [200, 0, 0, 255 - (index % 61) as u8] } else { [0; 4] },
            )
            .collect()
    }

    #[test]
    fn every_level_keeps_its_coverage_and_has_no_dark_pixels() {
        let levels = super::build([128; 2], &stalks(), [1, 1], 0.5);
        let coverage =
            |pixels: &[[u8; 4]]| pixels.iter().filter(|pixel| pixel[3] > 127).count() as f32 / pixels.len() as f32;
        assert_eq!(levels.len(), 6);
        for (size, pixels) in &levels {
            assert!((coverage(pixels) - coverage(&levels[0].1)).abs() < 0.04, "{size:?} covers {}", coverage(pixels));
            assert!(pixels.iter().all(|pixel| pixel[..3] == [200, 0, 0]), "{size:?} has a fringe");
        }
    }
}
