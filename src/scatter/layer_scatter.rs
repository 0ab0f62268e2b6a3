//! Runs the steps of scattering for one layer.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::blade::{Blade, Placement};
use super::candidates::{Candidates, Positions};
use super::clump;
use super::coding::SpeciesCoding;
use super::compaction::{Compactor, prefetch};
use super::foliage::{Foliage, Leaves};
use super::growth_rules::{Conditions, GrowthRules};
use super::patch::Patch;
use super::planting::{Crowns, Planting};
use super::sequence::Sequence;
use super::shaping::{self, Rolls, Shaper};
use super::variety::{Bank, Varieties, Variety};
use crate::base::{Area, Error, ErrorKind, Kernel, Result, hash, require};
use crate::field::{Layer, World};
use crate::settings::{Settings, all_grow_alike};
use crate::source::{HEIGHT_LIMIT, Points, SourceError};

/// [`Scatter::patches`] aims at four to this power of candidates in each.
const PATCH_CANDIDATES_LOG4: u32 = 6;

/// The arrays that one batch is worked on in.
#[derive(Default)]
struct Scratch {
    candidates: Candidates,
    positions: Positions,
    conditions: Conditions,
    rolls: Rolls,
    crowns: Crowns,
    compactor: Compactor,
}

thread_local! {
    /// Kept between patches, since clearing it would cost as much as growing a small one.
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// Grows one layer's blades, anywhere, on the calling thread.
///
/// Use it to put your own meshes where a layer's plants stand:
///
/// ```
/// use sward::{Area, Scatter, World};
///
/// let scatter = Scatter::new(&World::default(), 0)?;
/// let plants = scatter.placements(Area::new([0.0, 0.0], [4.0, 4.0])).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(plants.len(), 4 * 4 * 64);
/// # Ok::<(), sward::Error>(())
/// ```
pub struct Scatter {
    layer: Layer,
    pub(crate) sequence: Sequence,
    pub(crate) rules: GrowthRules,
    /// The heights that its ground stays between.
    pub(crate) heights: RangeInclusive<f32>,
    /// One for each species.
    codings: Vec<SpeciesCoding>,
    pub(crate) varieties: Varieties,
    shaper: Shaper,
    /// `None` without tufts or rows.
    planting: Option<Planting>,
    pub(super) leaves: Vec<Leaves>,
    pub(crate) foliage: Foliage,
    pub(super) kernel: Kernel,
}

impl Scatter {
    /// Validates the world and prepares the layer with this index.
    pub fn new(world: &World, layer: usize) -> Result<Self> {
        world.validate()?;
        let count = world.layers.len();
        require(layer < count, "layer", || format!("there is no layer {layer}; the world has {count}"))?;
        world.tiles.suggest_limit(world.stream.tile_bytes());
        Ok(Self::of_valid(world, &world.layers[layer]))
    }

    /// Prepares every layer, in order. It validates the world only once.
    pub fn of_all_layers(world: &World) -> Result<Vec<Self>> {
        world.validate()?;
        world.tiles.suggest_limit(world.stream.tile_bytes());
        Ok(world.layers.iter().map(|layer| Self::of_valid(world, layer)).collect())
    }

    /// As [`Self::new`], for a world that has been validated.
    pub(crate) fn of_valid(world: &World, layer: &Layer) -> Self {
        let seed = hash::combine(world.seed, layer.seed.unwrap_or_else(|| hash::of_text(&layer.name)));
        let planting = Planting::new(layer, seed);
        let sequence = match &planting {
            Some(planting) => planting.sequence,
            None => Sequence::new(seed, layer.step / f64::from(layer.subdivision), layer.density),
        };
        let codings: Vec<_> = layer.species.iter().map(|species| SpeciesCoding::new(layer, species)).collect();
        let varieties = Varieties::new(layer, &codings);
        let rules = GrowthRules::new(world, layer);
        let (low, high) = rules.ground.height_range().into_inner();
        // A host's ground may give any range, even a backward one or NaN.
        let heights =
            if low <= high { low.max(-HEIGHT_LIMIT)..=high.min(HEIGHT_LIMIT) } else { -HEIGHT_LIMIT..=HEIGHT_LIMIT };
        let leaves = Leaves::all_of(layer);
        Self {
            heights,
            shaper: Shaper::new(layer, &codings, !varieties.are_species()),
            foliage: Foliage::new(layer, &leaves),
            leaves,
            layer: layer.clone(),
            kernel: Kernel::default(),
            sequence,
            planting,
            rules,
            codings,
            varieties,
        }
    }

    /// Chooses the instructions that it uses.
    #[must_use]
    pub fn with_kernel(mut self, kernel: Kernel) -> Self {
        self.kernel = kernel;
        self
    }

    /// The layer that it grows.
    pub fn layer(&self) -> &Layer {
        &self.layer
    }

    /// An area that the layer does not grow beyond.
    pub fn extent(&self) -> Area {
        self.rules.extent
    }

    /// How each species' values are stored in a [`Blade`].
    pub fn codings(&self) -> &[SpeciesCoding] {
        &self.codings
    }

    /// Its species, with each of their variants, in order. Each four of them are a [bank](crate::Chunk::bank).
    pub fn varieties(&self) -> &[Variety] {
        &self.varieties.all
    }

    /// A patch of another layer may name a bank that this one lacks.
    pub(crate) fn bank_of(&self, patch: &Patch) -> &Arc<Bank> {
        self.varieties.banks.get(patch.bank as usize).unwrap_or(&self.varieties.banks[0])
    }

    /// Patches of a few thousand candidates, of every rank, that cover `area`, row by row. Each square has one for each
    /// [bank](crate::Chunk::bank).
    pub fn patches(&self, area: Area) -> impl Iterator<Item = Patch> + use<> {
        let sequence = self.sequence;
        // Each step of depth quarters the candidates in a square.
        let count_log4 = sequence.count.max(1).ilog2().div_ceil(2);
        let depth = count_log4
            .saturating_sub(PATCH_CANDIDATES_LOG4)
            .clamp(*sequence.depths().start(), *sequence.depths().end());
        let area = if area.is_empty() { Area::NOWHERE } else { area.intersection(self.extent()) };
        let banks = self.varieties.banks.len() as u32;
        area.squares(sequence.size_at(depth))
            .map(move |square| sequence.patch(depth, square, 0..sequence.count))
            .filter(move |patch| !patch.area().intersection(area).is_empty())
            .flat_map(move |patch| (0..banks).map(move |bank| Patch { bank, ..patch.clone() }))
    }

    /// Appends a patch's blades to `out`, in order of rank.
    pub fn grow(&self, patch: &Patch, out: &mut Vec<Blade>) -> Result<(), SourceError> {
        if !self.extent().touches(patch.area()) {
            return Ok(());
        }
        let Self { layer, kernel, .. } = self;
        let mut walk = self.sequence.walk(patch);
        // It is taken rather than borrowed, since a host's ground or mask may itself scatter.
        let mut scratch = SCRATCH.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let Scratch { candidates, positions, conditions, rolls, crowns, compactor } = &mut *scratch;
        let needs_positions = layer.clump > 0.0 || !self.rules.is_uniform(patch.area());
        let result = kernel.run(
            #[inline(always)]
            || {
                while walk.next_batch(candidates) {
                    if let Some(planting) = &self.planting {
                        planting.move_roots(patch, candidates, crowns);
                    }

                    // Find out how much may grow at each candidate.
                    prefetch(*kernel, out, 0);
                    if needs_positions {
                        positions.locate(patch, candidates);
                    }
                    let points = Points::inside(patch.area(), &positions.x[..candidates.len], &*positions.z, *kernel);
                    let can_grow = self.rules.assess(layer, &points, conditions)?;
                    if !can_grow {
                        continue;
                    }

                    // Shape them all, which takes no branches, and only then drop those that do not grow.
                    prefetch(*kernel, out, 1);
                    self.shaper.roll(candidates, rolls);
                    if layer.clump > 0.0 {
                        let seed = self.sequence.seed() as u32;
                        clump::apply(layer.clump, layer.clump_size, seed, &points, candidates, rolls);
                    }
                    if let Some(planting) = self.planting.as_ref().filter(|_| layer.tufts.is_some()) {
                        crowns.shape(candidates, rolls);
                        planting.drop_spares(crowns, &mut conditions.cover);
                    }
                    prefetch(*kernel, out, 2);
                    self.shaper.choose_species(candidates, &conditions.amounts, rolls);
                    if !self.varieties.are_species() {
                        self.varieties.keep_bank(patch.bank, &rolls.picked, candidates, &mut conditions.cover);
                    }
                    prefetch(*kernel, out, 3);
                    shaping::set_on_ground(candidates, self.rules.level, &conditions.ground);
                    compactor.append_survivors(*kernel, candidates, &conditions.cover, out);
                }
                Ok(())
            },
        );
        // This only fails while the thread is ending.
        _ = SCRATCH.try_with(|kept| kept.set(Some(scratch)));
        result
    }

    /// How much the layer's masks and paint allow of a species at each point, from 0 to 1. Its bounds, paths, mesh
    /// masks and rules for the ground are left out. A brush that smooths starts from these.
    pub fn mask_amounts(&self, species: usize, points: &Points<'_>) -> Result<Vec<f32>> {
        let count = self.layer.species.len();
        require(species < count, "species", || format!("there is no species {species}; the layer has {count}"))?;
        let mut conditions = Conditions::default();
        let sampled = self.rules.sample_masks(&self.layer, points, &mut conditions);
        sampled.map_err(|error| Error::new(ErrorKind::Source, error.to_string()))?;
        Ok(conditions.amounts[species][..points.len()].into())
    }

    /// Whether all its roots are at one height.
    pub(crate) fn is_level(&self) -> bool {
        self.rules.level.is_some()
    }

    /// Reads a blade that was grown in `patch`.
    pub fn decode(&self, patch: &Patch, blade: Blade) -> Placement {
        blade.decode(patch, self.bank_of(patch))
    }

    /// Every plant that is rooted in `area`, unthinned, in a fixed order.
    pub fn placements(&self, area: Area) -> impl Iterator<Item = Result<Placement>> + '_ {
        self.patches(area).flat_map(move |patch| {
            let mut blades = Vec::new();
            let grown = self.grow(&patch, &mut blades);
            let failure = grown.err().map(|error| Error::new(ErrorKind::Source, error.to_string()));
            blades.retain(|blade| area.contains(blade.ground_place(&patch)));
            let placements = blades.into_iter().map(move |blade| self.decode(&patch, blade));
            failure.into_iter().map(Err).chain(placements.map(Ok))
        })
    }

    /// Whether up to a million candidates, spread over `area`, all fail to grow.
    #[cfg(feature = "presets")]
    pub(crate) fn seems_empty(&self, area: Area) -> bool {
        const SQUARES_ACROSS: f64 = 16.0;
        const CANDIDATES_PER_SQUARE: u64 = 4096;
        /// For an area so wide that even the largest squares are more than [`SQUARES_ACROSS`] across it.
        const MAX_SQUARES: usize = 1024;

        // Take the smallest squares that span the area, and the lowest ranks in each, which are evenly spread.
        let sequence = self.sequence;
        let area = area.intersection(self.extent());
        let spans_area = |&depth: &u32| sequence.size_at(depth) * SQUARES_ACROSS >= area.size().max_element();
        let depth = sequence.depths().rev().find(spans_area).unwrap_or(*sequence.depths().start());
        let count = u64::from(sequence.count).min(CANDIDATES_PER_SQUARE << (2 * depth)) as u32;

        let mut blades = Vec::new();
        for square in area.squares(sequence.size_at(depth)).take(MAX_SQUARES) {
            for bank in 0..self.varieties.banks.len() as u32 {
                let grown = self.grow(&Patch { bank, ..sequence.patch(depth, square, 0..count) }, &mut blades);
                if grown.is_err() || !blades.is_empty() {
                    return false;
                }
            }
        }
        true
    }

    /// Whether the two would grow the same blades from the same ground and masks.
    pub(crate) fn grows_like(&self, other: &Self) -> bool {
        self.sequence == other.sequence
            && self.varieties == other.varieties
            && self.rules.grows_like(&other.rules)
            && layers_grow_alike(&self.layer, &other.layer)
    }
}

/// Compares the keys that say that they regrow plants, in the layers and in the tables inside them.
fn layers_grow_alike(one: &Layer, other: &Layer) -> bool {
    let channels = |layer: &Layer| layer.masks().map(|mask| mask.channel).collect::<Vec<_>>();
    one.grows_like(other)
        && all_grow_alike(&one.species, &other.species)
        && all_grow_alike(one.masks(), other.masks())
        && all_grow_alike(&one.tufts, &other.tufts)
        && all_grow_alike(&one.rows, &other.rows)
        && all_grow_alike(&one.atlas, &other.atlas)
        && all_grow_alike(&one.color_map, &other.color_map)
        // These fields are no keys themselves. The loader works them out from others.
        && one.area == other.area
        && channels(one) == channels(other)
        && one.ground.is_some() == other.ground.is_some()
        && one.has_map_colors() == other.has_map_colors()
}

impl std::fmt::Debug for Scatter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scatter").field("layer", &self.layer.name).finish_non_exhaustive()
    }
}
