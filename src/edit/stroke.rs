//! One stroke of a brush, from the press to the release.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::{DVec2, I64Vec2, Vec3};

use crate::base::{Area, Check, Color, Error, ErrorKind, Result, WORLD_EDGE, require};
use crate::field::{Layer, Paint, World};
use crate::grass::Grass;
use crate::scatter::Scatter;
use crate::source::{Canvas, CanvasTile, Points};

const EDGE: i64 = Canvas::TILE_PIXELS as i64;
const FULL: f32 = u8::MAX as f32;
/// Metres.
const BRUSH_SIZES: RangeInclusive<f64> = 0.01..=1000.0;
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

/// What a [`Brush`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BrushMode {
    /// Makes plants grow, whatever the masks say.
    Add,
    /// Thins plants out, or clears them.
    Erase,
    /// Softens the edges of paint and of masks.
    Smooth,
    /// Gives plants the brush's colour.
    Color,
    /// Takes paint off, so that the masks and the species' own colours show again.
    Restore,
}

/// A round brush that paints where species grow, and their colours.
///
/// Its paint is part of the world. The marks that a game leaves are made with [`state::Brush`](crate::state::Brush).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Brush {
    /// What it does.
    pub mode: BrushMode,
    /// From edge to edge, from 0.01 to 1,000 metres. It covers at least one pixel of paint, and at most 512 across.
    pub size: f64,
    /// How far one stroke goes toward its effect, from 0 to 1.
    pub strength: f32,
    /// The share of the radius over which it fades out, from 0 to 1.
    pub falloff: f32,
    /// For [`BrushMode::Color`]. Paint keeps it as sRGB bytes.
    pub color: Color,
}

impl Brush {
    /// A brush of 4 m at full strength, which fades over half its radius. Its colour is that of straw.
    pub fn new(mode: BrushMode) -> Self {
        Self { mode, size: 4.0, strength: 1.0, falloff: 0.5, color: Color::hex(0xbfa24e) }
    }

    fn validate(&self) -> Result<()> {
        self.size.within("size", BRUSH_SIZES)?;
        self.strength.within("strength", 0.0..=1.0)?;
        self.color.validate("color")?;
        self.falloff.within("falloff", 0.0..=1.0)
    }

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
    /// The index of a species that shows it, and the name that it is listed under.
    species: usize,
    pub(super) name: String,
    pub(super) kind: Kind,
    pub(super) before: Canvas,
    pub(super) now: Canvas,
    /// For each tile, the most that the stroke has given each pixel.
    given: HashMap<[i64; 2], Vec<u8>>,
    has_changed: bool,
}

/// One stroke of a [`Brush`], from [`Project::begin_stroke`](super::Project::begin_stroke) to
/// [`Project::end_stroke`](super::Project::end_stroke).
///
/// Each pixel takes the most that any part of the stroke gives it, over what it was before the stroke. So the result
/// depends on where the brush went, and not on its speed or the frame rate.
#[must_use = "a stroke is part of the world only after `Project::end_stroke`"]
pub struct Stroke {
    pub(super) layer: usize,
    pub(super) sheets: Vec<Sheet>,
    /// The layer and the world file before the stroke.
    pub(super) scatter: Scatter,
    pub(super) text: String,
    brush: Brush,
    last: Option<DVec2>,
}

impl Stroke {
    pub(super) fn new(world: &World, text: &str, layer: usize, species: Option<usize>, brush: Brush) -> Result<Self> {
        brush.validate()?;
        let scatter = Scatter::new(world, layer)?;
        let settings = scatter.layer();
        if let Some(species) = species {
            let count = settings.species.len();
            require(species < count, "species", || format!("there is no species {species}; the layer has {count}"))?;
        }
        let kinds: &[Kind] = match brush.mode {
            BrushMode::Add | BrushMode::Erase | BrushMode::Smooth => &[Kind::Density],
            BrushMode::Color => &[Kind::Color],
            BrushMode::Restore => &[Kind::Density, Kind::Color],
        };
        let mut sheets = Vec::new();
        for (index, name) in painted_names(settings, species, brush.mode) {
            let paint = settings.paint_named(name).or(settings.paint_named(Paint::EVERY_SPECIES));
            let mut paint = paint.cloned().map_or_else(|| blank(settings, name), Ok)?;
            for &kind in kinds {
                let before = kind.of(&mut paint).clone();
                let name = name.into();
                sheets.push(Sheet {
                    species: index,
                    name,
                    kind,
                    now: before.clone(),
                    before,
                    given: HashMap::new(),
                    has_changed: false,
                });
            }
        }
        Ok(Self { layer, sheets, scatter, text: text.into(), brush, last: None })
    }

    /// Paints from where the brush was to this place on the ground.
    ///
    /// A move of more than 60 m and four brushes' widths is taken for a jump over a ridge, and paints only its end.
    pub fn move_to(&mut self, place: impl Into<DVec2>) -> Result<()> {
        let to = place.into();
        to.to_array().into_iter().try_for_each(|along| along.within("place", -WORLD_EDGE..=WORLD_EDGE))?;
        let radius = self.brush.size / 2.0;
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
                sheet.paint(ends, &self.brush, &self.scatter)?;
            }
        }
        Ok(())
    }

    /// Lifts the brush, as when the cursor leaves the ground, so that the next move paints nothing on its way.
    pub fn lift(&mut self) {
        self.last = None;
    }

    /// Shows the stroke in the grass as far as it has got. Call it once a frame, however often the brush has moved.
    ///
    /// A stroke that has been shown has to be ended. To cancel it, end it, and undo if that returns `true`.
    pub fn show(&self, grass: &mut Grass) -> Result<()> {
        grass.edit(Area::NOWHERE, |world| self.apply(world))
    }

    pub(super) fn apply(&self, world: &mut World) {
        let Some(Layer { paint: paints, .. }) = world.layers.get_mut(self.layer) else { return };
        for sheet in self.sheets.iter().filter(|sheet| sheet.has_changed) {
            if paints.iter().all(|paint| paint.species != sheet.name) {
                let shared = self.scatter.layer().paint_named(Paint::EVERY_SPECIES);
                let copy = shared.map(|shared| Paint { species: sheet.name.clone(), ..shared.clone() });
                paints.extend(copy.or_else(|| Paint::new(&sheet.name, sheet.now.pixel_size()).ok()));
            }
            for paint in paints.iter_mut().filter(|paint| paint.species == sheet.name) {
                *sheet.kind.of(paint) = sheet.now.clone();
            }
        }
    }
}

impl std::fmt::Debug for Stroke {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Stroke").field("layer", &self.layer).field("brush", &self.brush).finish_non_exhaustive()
    }
}

/// The names of the paint that a stroke changes, each with the index of a species that shows it.
///
/// A stroke on all species goes to the paint that they share, so that it holds for those that are added later too.
fn painted_names(layer: &Layer, species: Option<usize>, mode: BrushMode) -> Vec<(usize, &str)> {
    let names = layer.species.iter().map(|species| species.name.as_str()).enumerate();
    if let Some(one) = species.filter(|_| layer.species.len() > 1) {
        return names.filter(|&(index, _)| index == one).collect();
    }
    // Smoothing starts from a species' own channel of the masks.
    let differ = mode == BrushMode::Smooth && layer.species.len() > 1 && layer.masks().next().is_some();
    let (mut own, sharing): (Vec<_>, Vec<_>) = names.partition(|(_, name)| layer.paint_named(name).is_some());
    if !sharing.is_empty() || layer.paint_named(Paint::EVERY_SPECIES).is_some() {
        let first = sharing.first().map_or(0, |&(index, _)| index);
        own.extend(sharing.into_iter().filter(|_| differ));
        own.push((first, Paint::EVERY_SPECIES));
    }
    own
}

pub(super) fn tile_of(canvas: &Canvas, index: [i64; 2]) -> Result<Option<Arc<CanvasTile>>> {
    canvas.load_tile(index).map_err(|error| Error::new(ErrorKind::Source, error.to_string()))
}

fn blank(layer: &Layer, species: &str) -> Result<Paint> {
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
    /// The tiles that the brush has been over.
    pub(super) fn touched_tiles(&self) -> impl Iterator<Item = [i64; 2]> {
        self.given.keys().copied()
    }

    /// Paints a straight piece of the stroke.
    fn paint(&mut self, ends: [DVec2; 2], brush: &Brush, scatter: &Scatter) -> Result<()> {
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
                    self.has_changed = true;
                }
            }
            self.now.set_tile(index.into(), tile)?;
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
