//! One stroke of a brush, from the press to the release.

use glam::DVec2;

use super::brush::{Brush, BrushMode};
use super::sheet::{Kind, Sheet};
use super::writing::require_index;
use crate::base::{Area, Check, Result, WORLD_EDGE};
use crate::field::{Layer, Paint, World};
use crate::grass::Grass;
use crate::scatter::{Blade, MapColor, Patch, Scatter};

/// Moves shorter than this share of the radius are left until they add up.
const SHORTEST_MOVE: f64 = 0.1;
/// A move of more than this many radii, and this many metres, is a jump over a ridge, and paints nothing on its way.
const JUMP_RADII: f64 = 8.0;
const JUMP_METRES: f64 = 60.0;
/// New paint has pixels about as far apart as the plants, within these metres.
const PIXEL_SIZES: [f64; 2] = [0.25, 2.0];

/// What a [`Stroke`] came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StrokeOutcome {
    /// The paint was already so. There is no step to undo.
    Nothing,
    /// The paint has changed, but no plant has: as when erasing bare ground, or adding on a road.
    PaintOnly,
    /// Plants have come, gone or changed.
    Plants,
}

/// What a stroke does to one layer.
pub(super) struct LayerStroke {
    pub(super) layer: usize,
    pub(super) sheets: Vec<Sheet>,
    /// The layer before the stroke.
    pub(super) scatter: Scatter,
}

impl LayerStroke {
    fn new(world: &World, layer: usize, species: Option<usize>, mode: BrushMode) -> Result<Self> {
        let scatter = Scatter::new(world, layer)?;
        let settings = scatter.layer();
        require_index("species", species.unwrap_or(0), settings.species.len())?;
        let kinds: &[Kind] = match mode {
            BrushMode::Add | BrushMode::Erase | BrushMode::Smooth => &[Kind::Density],
            BrushMode::Color => &[Kind::Color],
            BrushMode::Restore => &[Kind::Density, Kind::Color],
        };
        let mut sheets = Vec::new();
        for (index, name) in painted_names(settings, species, mode) {
            let paint = settings.paint_named(name).or(settings.paint_named(Paint::EVERY_SPECIES));
            let mut paint = paint.cloned().map_or_else(|| blank(settings, name), Ok)?;
            sheets.extend(kinds.iter().map(|&kind| Sheet::new(index, name, kind, kind.of(&mut paint).clone())));
        }
        Ok(Self { layer, sheets, scatter })
    }

    fn apply(&self, world: &mut World) {
        let Some(Layer { paint: paints, .. }) = world.layers.get_mut(self.layer) else { return };
        for sheet in self.sheets.iter().filter(|sheet| !sheet.changed.is_empty()) {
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

    /// Whether any plant under it differs in a world that has it. Where the ground fails, it takes one to.
    fn changes_plants(&self, painted: &World) -> bool {
        let Ok(after) = Scatter::new(painted, self.layer) else { return true };
        let differ = |area: Area| {
            let [old, new] = [&self.scatter, &after].map(|scatter| {
                // Paint may have widened the layer's extent.
                let patches = after.patches(area).chain(self.scatter.patches(area));
                patches.map(|patch| plants_of(scatter, &patch))
            });
            old.zip(new).any(|(old, new)| old.is_none() || old != new)
        };
        // A pixel's paint fades out over its neighbours.
        let mut areas =
            self.sheets.iter().flat_map(|sheet| sheet.changed.values().map(|area| area.grown(sheet.now.pixel_size())));
        areas.any(differ)
    }
}

/// With the colours of those that have any. `None` if a source fails.
fn plants_of(scatter: &Scatter, patch: &Patch) -> Option<(Vec<Blade>, Vec<MapColor>)> {
    let mut blades = Vec::new();
    scatter.grow(patch, &mut blades).ok()?;
    let mut colors = scatter.map_colors(patch, &blades).ok()?;
    colors.retain(|&[.., amount]| amount > 0);
    Some((blades, colors))
}

/// One stroke of a [`Brush`], from [`Project::begin_stroke`](super::Project::begin_stroke) to
/// [`Project::end_stroke`](super::Project::end_stroke).
///
/// Each pixel takes the most that any part of the stroke gives it, over what it was before the stroke. So the result
/// depends on where the brush went, and not on its speed or the frame rate.
#[must_use = "a stroke is part of the world only after `Project::end_stroke`"]
pub struct Stroke {
    pub(super) layers: Vec<LayerStroke>,
    /// The world file before the stroke.
    pub(super) text: String,
    brush: Brush,
    last: Option<DVec2>,
}

impl Stroke {
    /// A layer that is listed twice is painted once.
    pub(super) fn new(
        world: &World,
        text: &str,
        layers: &[usize],
        species: Option<usize>,
        brush: Brush,
    ) -> Result<Self> {
        brush.validate()?;
        let distinct = std::collections::BTreeSet::from_iter(layers);
        let layers = distinct.into_iter().map(|&layer| LayerStroke::new(world, layer, species, brush.mode));
        Ok(Self { layers: layers.collect::<Result<_>>()?, text: text.into(), brush, last: None })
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
            for LayerStroke { sheets, scatter, .. } in &mut self.layers {
                sheets.iter_mut().try_for_each(|sheet| sheet.paint(ends, &self.brush, scatter))?;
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
        self.layers.iter().for_each(|layer| layer.apply(world));
    }

    pub(super) fn changes_plants(&self, painted: &World) -> bool {
        self.layers.iter().any(|layer| layer.changes_plants(painted))
    }
}

impl std::fmt::Debug for Stroke {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let layers: Vec<_> = self.layers.iter().map(|painted| painted.layer).collect();
        f.debug_struct("Stroke").field("layers", &layers).field("brush", &self.brush).finish_non_exhaustive()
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

fn blank(layer: &Layer, species: &str) -> Result<Paint> {
    let spacing = layer.density.sqrt().recip();
    Paint::new(species, spacing.log2().floor().exp2().clamp(PIXEL_SIZES[0], PIXEL_SIZES[1]))
}
