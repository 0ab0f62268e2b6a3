//! Mipmaps for cut-out pictures that keep their coverage and have no dark fringes.

use glam::{Vec3, Vec4};

use super::command::{Format, TextureDescriptor};
use super::gpu::{Gpu, Texture};
use crate::Color;

/// Levels are made until a cell of the grid would be narrower than this many pixels.
const LEAST_CELL_PIXELS: usize = 4;
/// A pixel with no more alpha than this has no colour of its own.
const CLEAR: f32 = 0.02;

/// One finished level, in sRGB with straight alpha.
pub(super) struct Mipmap {
    pub(super) size: [u32; 2],
    pub(super) pixels: Vec<[u8; 4]>,
}

impl Mipmap {
    /// The levels of no picture.
    pub(super) fn white() -> Vec<Self> {
        vec![Self { size: [1, 1], pixels: vec![[u8::MAX; 4]] }]
    }
}

/// An array texture of pictures that have the same levels. Those that are too large for the device are left out.
pub(super) fn upload(gpu: &mut Gpu<'_>, label: &'static str, layers: &[Vec<Mipmap>]) -> Texture {
    let most_texels = gpu.device.most_texels;
    let fits = |mipmap: &&Mipmap| mipmap.size.iter().all(|&texels| texels <= most_texels);
    let size = layers[0].iter().find(fits).map_or([1, 1], |largest| largest.size);
    let mut descriptor = TextureDescriptor::new(label, size, Format::Rgba8UnormSrgb).with_layers(layers.len() as u32);
    descriptor.mip_levels = layers[0].iter().filter(fits).count().max(1) as u32;
    let texture = gpu.texture(descriptor);
    for (layer, mipmaps) in (0..).zip(layers) {
        for (level, mipmap) in (0..).zip(mipmaps.iter().filter(fits)) {
            gpu.write_texels(&texture, level, [0, 0, layer], mipmap.size[0], &mipmap.pixels);
        }
    }
    texture
}

/// What a picture's alpha means.
#[derive(Clone, Copy)]
pub(super) enum Alpha {
    /// It is cut out at this threshold.
    CutOutAt(f32),
    /// How much of the pixel is covered. It is scaled so that as much is left when it is cut out at this threshold.
    Coverage(f32),
}

/// The levels of a picture that holds a `grid` of columns and rows of cells, largest first.
///
/// Every level leaves as much of each cell when it is cut out.
pub(super) fn build(size: [u32; 2], rgba: &[u8], grid: [usize; 2], alpha: Alpha) -> Vec<Mipmap> {
    let srgb = SrgbTable::new();
    let pixels = rgba.as_chunks().0.iter().map(|&pixel| srgb.premultiplied(pixel)).collect();
    let largest = Level { size: size.map(|pixels| pixels as usize), pixels };
    let (threshold, coverages, unscaled_levels) = match alpha {
        Alpha::CutOutAt(threshold) => (threshold, largest.cell_means(grid, |alpha| f32::from(alpha > threshold)), 1),
        Alpha::Coverage(threshold) => (threshold, largest.cell_means(grid, |alpha| alpha), 0),
    };
    let is_opaque = largest.pixels.iter().all(|pixel| pixel.w == 1.0);
    let levels: Vec<_> = std::iter::successors(Some(largest), Level::halved).collect();

    let is_large_enough = |level: &&Level| (0..2).all(|axis| level.size[axis] >= LEAST_CELL_PIXELS * grid[axis]);
    let kept = levels.iter().take_while(is_large_enough).count().max(1);
    let finish = |depth: usize| {
        let level = &levels[depth];
        let scales = match depth < unscaled_levels || is_opaque {
            true => vec![1.0; coverages.len()],
            false => level.alpha_scales(grid, &coverages, threshold),
        };
        let pixels = level.pixels.iter().enumerate().map(|(index, pixel)| {
            let [red, green, blue] = srgb.encode(nearest_color(&levels[depth..], index));
            [red, green, blue, encode_alpha(pixel.w * scales[level.cell_of(index, grid)], threshold)]
        });
        Mipmap { size: level.size.map(|pixels| pixels as u32), pixels: pixels.collect() }
    };
    (0..kept).map(finish).collect()
}

/// The linear value of each sRGB byte.
struct SrgbTable([f32; 256]);

impl SrgbTable {
    fn new() -> Self {
        Self(std::array::from_fn(|byte| Color::from_srgb([byte as u8; 3]).0.x))
    }

    fn premultiplied(&self, [red, green, blue, alpha]: [u8; 4]) -> Vec4 {
        let color = Vec3::from([red, green, blue].map(|byte| self.0[usize::from(byte)]));
        color.extend(1.0) * (f32::from(alpha) / 255.0)
    }

    /// The slack keeps a colour that went through a division from rounding up.
    fn encode(&self, color: Vec3) -> [u8; 3] {
        color.to_array().map(|linear| self.0.partition_point(|&step| step < linear * 0.999).min(255) as u8)
    }
}

/// Linear colour multiplied by alpha.
struct Level {
    size: [usize; 2],
    pixels: Vec<Vec4>,
}

impl Level {
    /// `None` for a single pixel.
    fn halved(&self) -> Option<Self> {
        let size = self.size.map(|pixels| (pixels / 2).max(1));
        let span = |axis: usize, at: usize| at * self.size[axis] / size[axis]..(at + 1) * self.size[axis] / size[axis];
        let mean_under = |index: usize| {
            let columns = span(0, index % size[0]);
            let rows = span(1, index / size[0]);
            let count = (columns.len() * rows.len()) as f32;
            rows.flat_map(|row| &self.pixels[row * self.size[0]..][columns.clone()]).sum::<Vec4>() / count
        };
        (self.pixels.len() > 1).then(|| Self { size, pixels: (0..size[0] * size[1]).map(mean_under).collect() })
    }

    /// The index, row by row, of the cell that a pixel is in when the level is cut into a grid.
    fn cell_of(&self, index: usize, [columns, rows]: [usize; 2]) -> usize {
        let column = index % self.size[0] * columns / self.size[0];
        let row = index / self.size[0] * rows / self.size[1];
        row * columns + column
    }

    /// Each cell's alphas, highest first.
    fn alphas(&self, grid: [usize; 2]) -> Vec<Vec<f32>> {
        let mut cells = vec![Vec::new(); grid[0] * grid[1]];
        for (index, pixel) in self.pixels.iter().enumerate() {
            cells[self.cell_of(index, grid)].push(pixel.w);
        }
        for alphas in &mut cells {
            alphas.sort_unstable_by(|a, b| b.total_cmp(a));
        }
        cells
    }

    /// For each cell, the mean of what `value_of` makes of its alphas.
    fn cell_means(&self, grid: [usize; 2], value_of: impl Fn(f32) -> f32) -> Vec<f32> {
        let mut sums = vec![(0.0, 0usize); grid[0] * grid[1]];
        for (index, pixel) in self.pixels.iter().enumerate() {
            let (sum, count) = &mut sums[self.cell_of(index, grid)];
            *sum += f64::from(value_of(pixel.w));
            *count += 1;
        }
        sums.iter().map(|&(sum, count)| sum as f32 / count.max(1) as f32).collect()
    }

    /// What to multiply each cell's alphas by, for it to have its coverage.
    fn alpha_scales(&self, grid: [usize; 2], coverages: &[f32], threshold: f32) -> Vec<f32> {
        const LEAST_ALPHA: f32 = 0.01;
        let scale = |(alphas, coverage): (&Vec<f32>, &f32)| {
            let passing = (coverage * alphas.len() as f32).round() as usize;
            if passing == 0 {
                return 1.0;
            }
            // The threshold is to fall between the last pixel that passes and the first that does not.
            let between = (alphas[passing - 1] + alphas.get(passing).unwrap_or(&0.0)) / 2.0;
            threshold.max(LEAST_ALPHA) / between.max(LEAST_ALPHA)
        };
        self.alphas(grid).iter().zip(coverages).map(scale).collect()
    }
}

/// The colour of a pixel of the first level. A clear one takes that of the first coarser level to have any there, so
/// that filtering blends in no black.
fn nearest_color(levels: &[Level], index: usize) -> Vec3 {
    let mut above = levels.iter().map(|coarser| coarser.pixels[levels[0].cell_of(index, coarser.size)]);
    above.find(|pixel| pixel.w > CLEAR).map_or(Vec3::ONE, |pixel| pixel.truncate() / pixel.w)
}

/// Rounded away from the threshold, so that no pixel changes sides.
fn encode_alpha(alpha: f32, threshold: f32) -> u8 {
    const SLACK: f32 = 1e-3;
    let rounded = if alpha >= threshold { (alpha * 255.0 - SLACK).ceil() } else { (alpha * 255.0 + SLACK).floor() };
    rounded as u8
}

#[cfg(test)]
mod tests {
    /// Thin red stalks of varying strength on clear black.
    fn stalks() -> Vec<u8> {
        let is_opaque = |x: u32, y: u32| crc32fast::hash(&[x as u8, (y / 16) as u8]).is_multiple_of(4);
        let pixel = |index: u32| {
            if is_opaque(index % 128, index / 128) { [200, 0, 0, 255 - (index % 61) as u8] } else { [0; 4] }
        };
        (0..128 * 128).flat_map(pixel).collect()
    }

    #[test]
    fn every_level_keeps_its_coverage_and_has_no_dark_pixels() {
        let levels = super::build([128; 2], &stalks(), [1, 1], super::Alpha::CutOutAt(0.5));
        let coverage =
            |pixels: &[[u8; 4]]| pixels.iter().filter(|pixel| pixel[3] > 127).count() as f32 / pixels.len() as f32;
        assert_eq!(levels.len(), 6);
        for super::Mipmap { size, pixels } in &levels {
            let found = coverage(pixels);
            assert!((found - coverage(&levels[0].pixels)).abs() < 0.04, "{size:?} covers {found}");
            assert!(pixels.iter().all(|pixel| pixel[..3] == [200, 0, 0]), "{size:?} has a fringe");
        }
    }
}
