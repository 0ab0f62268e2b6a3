//! One stroke of a brush, from the press to the release.
//!
//! Each pixel takes the most that any part of the stroke gives it, over what it was before the stroke. So the result
//! depends on where the brush went, and not on its speed or the frame rate.

use std::collections::HashMap;
use std::sync::Arc;

use sward::glam::{DVec2, I64Vec2, Vec3};
use sward::source::{Canvas, Points};
use sward::{Layer, Paint, Scatter, World};

const EDGE: i64 = Canvas::TILE_PIXELS as i64;
const FULL: f32 = u8::MAX as f32;
/// A brush's radius is kept between these many pixels: it always covers one, and never takes long.
const RADIUS_PIXELS: [f64; 2] = [0.75, 256.0];
/// Moves shorter than this share of the radius are left until they add up.
const SHORTEST_MOVE: f64 = 0.1;
/// A move of more than this many radii, and this many metres, is a jump over a ridge, and paints nothing on its way.
const JUMP_RADII: f64 = 8.0;
const JUMP_METRES: f64 = 60.0;
/// Smoothing takes the mean within this share of the radius.
const BLUR_SHARE: f64 = 0.4;
/// New paint has pixels about as far apart as the plants, within these metres.
const PIXEL_SIZES: [f64; 2] = [0.25, 2.0];

/// What a stroke does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Add,
    Erase,
    Smooth,
    Color,
    /// Takes paint off, so that the masks and the species' own colours show again.
    Restore,
}

#[derive(Clone, Copy, Debug)]
pub struct Brush {
    /// From edge to edge, in metres.
    pub size: f64,
    /// How far one stroke goes toward its effect, from 0 to 1.
    pub strength: f32,
    /// The share of the radius over which it fades out, from 0 to 1.
    pub falloff: f32,
    /// In sRGB.
    pub color: [u8; 3],
}

impl Default for Brush {
    fn default() -> Self {
        Self { size: 4.0, strength: 1.0, falloff: 0.5, color: [0xbf, 0xa2, 0x4e] }
    }
}

impl Brush {
    /// What it gives at this share of its radius from its centre.
    fn weight_at(&self, share: f32) -> f32 {
        let inward = ((1.0 - share) / self.falloff.max(f32::EPSILON)).clamp(0.0, 1.0);
        self.strength * inward * inward * (3.0 - 2.0 * inward)
    }
}

/// One of a species' two pictures.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Density,
    Color,
}

/// A picture that the stroke changes.
pub(super) struct Sheet {
    /// The index of its species, and that one's name.
    species: usize,
    pub(super) name: String,
    pub(super) kind: Kind,
    pub(super) before: Canvas,
    pub(super) now: Canvas,
    /// For each tile, the most that the stroke has given each pixel.
    given: HashMap<[i64; 2], Vec<u8>>,
}

pub struct Stroke {
    pub(super) layer: usize,
    pub(super) sheets: Vec<Sheet>,
    effect: Effect,
    brush: Brush,
    /// The layer before the stroke.
    scatter: Scatter,
    last: Option<DVec2>,
}

impl Stroke {
    /// A stroke on one species of a layer, or on all of them.
    pub fn new(
        world: &World,
        layer: usize,
        species: Option<usize>,
        effect: Effect,
        brush: Brush,
    ) -> sward::Result<Self> {
        let scatter = Scatter::new(world, layer)?;
        let settings = scatter.layer();
        let kinds: &[Kind] = match effect {
            Effect::Add | Effect::Erase | Effect::Smooth => &[Kind::Density],
            Effect::Color => &[Kind::Color],
            Effect::Restore => &[Kind::Density, Kind::Color],
        };
        let mut sheets = Vec::new();
        for (index, own) in
            settings.species.iter().enumerate().filter(|(index, _)| species.is_none_or(|one| one == *index))
        {
            let mut paint = settings.paint_of(own).cloned().map_or_else(|| blank(settings, &own.name), Ok)?;
            for &kind in kinds {
                let before = kind.of(&mut paint).clone();
                let name = own.name.clone();
                sheets.push(Sheet { species: index, name, kind, now: before.clone(), before, given: HashMap::new() });
            }
        }
        Ok(Self { layer, sheets, effect, brush, scatter, last: None })
    }

    pub fn effect(&self) -> Effect {
        self.effect
    }

    /// Paints from where the brush was to `place`. `None` lifts it.
    pub fn move_to(&mut self, place: Option<DVec2>) -> sward::Result<()> {
        let radius = self.brush.size / 2.0;
        let Some(to) = place else {
            self.last = None;
            return Ok(());
        };
        if self.last.is_some_and(|last| last.distance(to) < radius * SHORTEST_MOVE) {
            return Ok(());
        }
        let is_near = |last: &DVec2| last.distance(to) <= JUMP_METRES.max(radius * JUMP_RADII);
        let from = self.last.replace(to).filter(is_near).unwrap_or(to);

        // In pieces, since the box around a long slanting line is mostly empty.
        let pieces = (from.distance(to) / self.brush.size.max(1.0)).ceil().max(1.0);
        for piece in 0..pieces as u32 {
            let ends = [piece, piece + 1].map(|end| from.lerp(to, f64::from(end) / pieces));
            for sheet in &mut self.sheets {
                sheet.paint(ends, self.effect, &self.brush, &self.scatter)?;
            }
        }
        Ok(())
    }

    /// Gives a world the stroke as far as it has got.
    pub fn apply(&self, world: &mut World) {
        let paints = &mut world.layers[self.layer].paint;
        for sheet in &self.sheets {
            if paints.iter().all(|paint| paint.species != sheet.name) {
                paints.extend(Paint::new(&sheet.name, sheet.now.pixel_size()));
            }
            for paint in paints.iter_mut().filter(|paint| paint.species == sheet.name) {
                *sheet.kind.of(paint) = sheet.now.clone();
            }
        }
    }
}

fn blank(layer: &Layer, species: &str) -> sward::Result<Paint> {
    let spacing = layer.density.sqrt().recip();
    Paint::new(species, spacing.log2().floor().exp2().clamp(PIXEL_SIZES[0], PIXEL_SIZES[1]))
}

impl Kind {
    fn of(self, paint: &mut Paint) -> &mut Canvas {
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
    /// Paints a straight piece of the stroke.
    fn paint(&mut self, ends: [DVec2; 2], effect: Effect, brush: &Brush, scatter: &Scatter) -> sward::Result<()> {
        let pixel_size = self.now.pixel_size();
        let radius = (brush.size / 2.0 / pixel_size).clamp(RADIUS_PIXELS[0], RADIUS_PIXELS[1]);
        let [from, to] = ends.map(|end| end / pixel_size - 0.5);
        let first = (from.min(to) - radius).ceil().as_i64vec2();
        let last = (from.max(to) + radius).floor().as_i64vec2();
        let blur_radius = (radius * BLUR_SHARE).ceil() as i64;
        let blurred =
            (effect == Effect::Smooth).then(|| self.blurred(first, last, blur_radius, scatter)).transpose()?;
        let weight_at = |pixel: I64Vec2| {
            let offset = pixel.as_dvec2() - from;
            let along = (offset.dot(to - from) / (to - from).length_squared().max(f64::EPSILON)).clamp(0.0, 1.0);
            (brush.weight_at((offset.distance((to - from) * along) / radius) as f32) * FULL).round() as u8
        };

        for index in pixels(first.div_euclid(I64Vec2::splat(EDGE)), last.div_euclid(I64Vec2::splat(EDGE))) {
            let corner = index * EDGE;
            let before = self.before.tile(index.into());
            let mut tile = self.now.tile(index.into()).cloned().unwrap_or_else(|| Arc::new([[0; 4]; _]));
            let given = self.given.entry(index.into()).or_insert_with(|| vec![0; tile.len()]);
            for pixel in pixels(first.max(corner), last.min(corner + (EDGE - 1))) {
                let place = ((pixel.y - corner.y) * EDGE + pixel.x - corner.x) as usize;
                let weight = weight_at(pixel);
                if weight <= given[place] {
                    continue;
                }
                given[place] = weight;
                let below = before.map_or([0; 4], |tile| tile[place]);
                let painted = match effect {
                    Effect::Add => laid_over(below, [u8::MAX; 3], weight),
                    Effect::Erase => laid_over(below, [0; 3], weight),
                    Effect::Color => laid_over(below, brush.color, weight),
                    Effect::Restore => faded(below, weight),
                    Effect::Smooth => {
                        let place = ((pixel.y - first.y) * (last.x - first.x + 1) + pixel.x - first.x) as usize;
                        let level = blurred.as_ref().and_then(|levels| levels[place]);
                        level.map_or(below, |level| laid_over(below, [level; 3], weight))
                    }
                };
                if painted != tile[place] {
                    Arc::make_mut(&mut tile)[place] = painted;
                }
            }
            self.now.set_tile(index.into(), tile)?;
        }
        Ok(())
    }

    /// For each pixel, the species' mean amount around it before the stroke. It is `None` where that is the pixel's own,
    /// so that even ground goes on following its masks.
    fn blurred(&self, first: I64Vec2, last: I64Vec2, radius: i64, scatter: &Scatter) -> sward::Result<Vec<Option<u8>>> {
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
