//! One picture of paint, as a stroke changes it.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DVec2, I64Vec2, Vec3};

use super::brush::{Brush, BrushMode};
use crate::base::{Area, Result};
use crate::field::Paint;
use crate::scatter::Scatter;
use crate::source::{Canvas, CanvasTile, Points, source_failure};

const EDGE: i64 = Canvas::TILE_PIXELS as i64;
const FULL: f32 = u8::MAX as f32;
/// A brush's radius is kept between these many pixels: it always covers one, and never takes long.
const RADIUS_PIXELS: [f64; 2] = [0.75, 256.0];
/// Smoothing takes the mean within this share of the radius.
const BLUR_SHARE: f64 = 0.4;

/// One of a species' two pictures.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Density,
    Color,
}

/// A picture that the stroke changes.
pub(super) struct Sheet {
    /// The index of a species that shows it, and the name that it is listed under.
    species: usize,
    pub(super) name: String,
    pub(super) kind: Kind,
    pub(super) before: Canvas,
    pub(super) now: Canvas,
    /// For each tile, the most that the stroke has given each pixel.
    given: HashMap<[i64; 2], Vec<u8>>,
    /// For each tile, the box around the pixels that have changed.
    pub(super) changed: HashMap<[i64; 2], Area>,
}

pub(super) fn tile_of(canvas: &Canvas, index: [i64; 2]) -> Result<Option<Arc<CanvasTile>>> {
    canvas.load_tile(index).map_err(source_failure)
}

impl Kind {
    pub(super) fn of(self, paint: &mut Paint) -> &mut Canvas {
        match self {
            Self::Density => &mut paint.density,
            Self::Color => &mut paint.color,
        }
    }
}

/// The pixels from `first` to `last`, both included, row by row.
fn pixels(first: I64Vec2, last: I64Vec2) -> impl Iterator<Item = I64Vec2> {
    (first.y..=last.y).flat_map(move |z| (first.x..=last.x).map(move |x| I64Vec2::new(x, z)))
}

impl Sheet {
    pub(super) fn new(species: usize, name: &str, kind: Kind, before: Canvas) -> Self {
        let (given, changed) = Default::default();
        Self { species, name: name.into(), kind, now: before.clone(), before, given, changed }
    }

    /// The tiles that the brush has been over.
    pub(super) fn touched_tiles(&self) -> impl Iterator<Item = [i64; 2]> {
        self.given.keys().copied()
    }

    /// Paints a straight piece of the stroke.
    pub(super) fn paint(&mut self, ends: [DVec2; 2], brush: &Brush, scatter: &Scatter) -> Result<()> {
        let pixel_size = self.now.pixel_size();
        let radius = (brush.size / 2.0 / pixel_size).clamp(RADIUS_PIXELS[0], RADIUS_PIXELS[1]);
        let [from, to] = ends.map(|end| end / pixel_size - 0.5);
        let first = (from.min(to) - radius).ceil().as_i64vec2();
        let last = (from.max(to) + radius).floor().as_i64vec2();
        let blur_radius = (radius * BLUR_SHARE).ceil() as i64;
        let blurred =
            (brush.mode == BrushMode::Smooth).then(|| self.blurred(first, last, blur_radius, scatter)).transpose()?;
        let color = brush.color.to_srgb();
        let weight_at = |pixel: I64Vec2| {
            let offset = pixel.as_dvec2() - from;
            let along = (offset.dot(to - from) / (to - from).length_squared().max(f64::EPSILON)).clamp(0.0, 1.0);
            (brush.weight_at((offset.distance((to - from) * along) / radius) as f32) * FULL).round() as u8
        };

        for index in pixels(first.div_euclid(I64Vec2::splat(EDGE)), last.div_euclid(I64Vec2::splat(EDGE))) {
            let corner = index * EDGE;
            let before = tile_of(&self.before, index.into())?;
            let mut tile = tile_of(&self.now, index.into())?.unwrap_or_else(|| Arc::new([[0; 4]; _]));
            let given = self.given.entry(index.into()).or_insert_with(|| vec![0; tile.len()]);
            let mut changed = Area::NOWHERE;
            for pixel in pixels(first.max(corner), last.min(corner + (EDGE - 1))) {
                let place = ((pixel.y - corner.y) * EDGE + pixel.x - corner.x) as usize;
                let weight = weight_at(pixel);
                if weight <= given[place] {
                    continue;
                }
                given[place] = weight;
                let below = before.as_ref().map_or([0; 4], |tile| tile[place]);
                let painted = match brush.mode {
                    BrushMode::Add => laid_over(below, [u8::MAX; 3], weight),
                    BrushMode::Erase => laid_over(below, [0; 3], weight),
                    BrushMode::Color => laid_over(below, color, weight),
                    BrushMode::Restore => faded(below, weight),
                    BrushMode::Smooth => {
                        let place = ((pixel.y - first.y) * (last.x - first.x + 1) + pixel.x - first.x) as usize;
                        let level = blurred.as_ref().and_then(|levels| levels[place]);
                        level.map_or(below, |level| laid_over(below, [level; 3], weight))
                    }
                };
                if painted != tile[place] {
                    Arc::make_mut(&mut tile)[place] = painted;
                    changed = changed.union(Area::square(pixel.into(), pixel_size));
                }
            }
            self.now.set_tile(index.into(), tile)?;
            if !changed.is_empty() {
                let all = self.changed.entry(index.into()).or_insert(changed);
                *all = all.union(changed);
            }
        }
        Ok(())
    }

    /// For each pixel, the species' mean amount around it before the stroke. It is `None` where that is the pixel's own,
    /// so that even ground goes on following its masks.
    fn blurred(&self, first: I64Vec2, last: I64Vec2, radius: i64, scatter: &Scatter) -> Result<Vec<Option<u8>>> {
        let centres =
            pixels(first - radius, last + radius).map(|pixel| (pixel.as_dvec2() + 0.5) * self.now.pixel_size());
        let (x, z): (Vec<_>, Vec<_>) = centres.map(|centre| (centre.x, centre.y)).unzip();
        let mut amounts = Vec::with_capacity(x.len());
        for (x, z) in x.chunks(Points::MAX).zip(z.chunks(Points::MAX)) {
            amounts.extend(scatter.mask_amounts(self.species, &Points::new(x, z))?);
        }

        // Each sum is of the amounts above and to the left of a pixel's corner, so four give that of any box.
        let [columns, rows] = (last - first + 2 * radius + 1).to_array().map(|count| count as usize);
        let mut sums = vec![vec![0.0; columns + 1]; rows + 1];
        for (row, amounts) in amounts.chunks(columns).enumerate() {
            let mut of_row = 0.0;
            for (column, &amount) in amounts.iter().enumerate() {
                of_row += f64::from(amount);
                sums[row + 1][column + 1] = sums[row][column + 1] + of_row;
            }
        }
        let (radius, width) = (radius as usize, 2 * radius as usize + 1);
        let level_of = |amount: f64| (amount * f64::from(FULL)).round() as u8;
        let levels = pixels(I64Vec2::ZERO, last - first).map(|pixel| {
            let [x, z] = pixel.to_array().map(|along| along as usize);
            let sum = sums[z + width][x + width] - sums[z][x + width] - sums[z + width][x] + sums[z][x];
            let own = amounts[(z + radius) * columns + x + radius];
            Some(level_of(sum / (width * width) as f64)).filter(|&mean| mean != level_of(own.into()))
        });
        Ok(levels.collect())
    }
}

/// A colour with this opacity, over a pixel.
fn laid_over([red, green, blue, alpha]: [u8; 4], color: [u8; 3], opacity: u8) -> [u8; 4] {
    let above = f32::from(opacity) / FULL;
    let below = f32::from(alpha) / FULL * (1.0 - above);
    let [old, new] = [[red, green, blue], color].map(|color| Vec3::from(color.map(f32::from)));
    let blend = (old * below + new * above) / (below + above);
    blend.extend((below + above) * FULL).round().to_array().map(|level| level as u8)
}

fn faded([red, green, blue, alpha]: [u8; 4], by: u8) -> [u8; 4] {
    match (f32::from(alpha) * (1.0 - f32::from(by) / FULL)) as u8 {
        0 => [0; 4],
        alpha => [red, green, blue, alpha],
    }
}
