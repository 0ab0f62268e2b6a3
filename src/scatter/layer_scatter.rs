//! [`Scatter`], the public face of this module.

use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, OnceLock};

use super::blade::{Blade, Placement};
use super::coding::SpeciesCoding;
use super::foliage::{Foliage, Leaves};
use super::grower::{Grower, Wanted};
use super::growth_rules::Conditions;
use super::patch::Patch;
use super::sequence::Sequence;
use super::silhouette::Silhouette;
use super::variety::{Bank, Variety};
use crate::base::{Area, Kernel, Result, require};
use crate::field::{Appearance, Layer, LayerRules, Maturity, World};
use crate::settings::{Settings, all_grow_alike};
use crate::source::{HEIGHT_LIMIT, Points, SourceError, source_failure};

/// [`Scatter::patches`] aims at four to this power of candidates in each.
const PATCH_CANDIDATES_LOG4: u32 = 6;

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
    pub(crate) grower: Arc<Grower>,
    /// The heights that its ground stays between.
    pub(crate) heights: RangeInclusive<f32>,
    /// How many times as tall its plants are as the world's lowest.
    pub(crate) relative_stature: f32,
    pub(super) leaves: Vec<Leaves>,
    pub(crate) foliage: Foliage,
    /// One for each species, once a line of sight has asked.
    silhouettes: OnceLock<Vec<Silhouette>>,
    pub(crate) rules: LayerRules,
    /// As [`Layer::is_plain_when_untouched`].
    pub(crate) is_plain: bool,
    pub(crate) kernel: Kernel,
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
        Ok(Self::all_of_valid(world).collect())
    }

    /// As [`Self::new`], for a world that has been validated. The layer need not be one of its own.
    pub(crate) fn of_valid(world: &World, layer: &Layer) -> Self {
        Self::of_grower(Growers::new(world).for_layer(layer), least_stature(world))
    }

    /// The same for every layer. Those that avoid one share it.
    pub(crate) fn all_of_valid(world: &World) -> impl Iterator<Item = Self> {
        let mut growers = Growers::new(world);
        let least_stature = least_stature(world);
        (0..world.layers.len()).map(move |index| Self::of_grower(growers.at(index), least_stature))
    }

    fn of_grower(grower: Arc<Grower>, least_stature: f32) -> Self {
        let (low, high) = grower.rules.ground.height_range().into_inner();
        // A host's ground may give any range, even a backward one or NaN.
        let heights =
            if low <= high { low.max(-HEIGHT_LIMIT)..=high.min(HEIGHT_LIMIT) } else { -HEIGHT_LIMIT..=HEIGHT_LIMIT };
        let leaves = Leaves::all_of(&grower.layer);
        let relative_stature = grower.layer.stature() / least_stature;
        Self {
            heights,
            relative_stature,
            foliage: Foliage::new(&grower.layer, &leaves, |_| Appearance::PLAIN),
            is_plain: grower.layer.is_plain_when_untouched(),
            silhouettes: OnceLock::new(),
            rules: LayerRules::of(&grower.layer),
            leaves,
            kernel: Kernel::default(),
            grower,
        }
    }

    /// In a season, where nothing has been done to it. A layer that has to be sown is taken to be.
    pub(crate) fn foliage_in(&self, season: Option<f32>) -> Foliage {
        let layer = self.layer();
        if season.is_none() && self.is_plain {
            return self.foliage;
        }
        Foliage::new(layer, &self.leaves, |species| layer.life_cycle(species).appearance(Maturity::Untouched, season))
    }

    pub(crate) fn silhouettes(&self) -> &[Silhouette] {
        let species = self.leaves.iter().enumerate();
        self.silhouettes
            .get_or_init(|| species.map(|(index, leaves)| Silhouette::new(self.layer(), index, leaves)).collect())
    }

    pub(crate) fn sequence(&self) -> Sequence {
        self.grower.arrangement.sequence
    }

    /// How many [banks](crate::Chunk::bank) it has.
    pub(crate) fn banks(&self) -> u32 {
        self.grower.varieties.banks.len() as u32
    }

    /// Chooses the instructions that it uses.
    #[must_use]
    pub fn with_kernel(mut self, kernel: Kernel) -> Self {
        self.kernel = kernel;
        self
    }

    /// The layer that it grows.
    pub fn layer(&self) -> &Layer {
        &self.grower.layer
    }

    /// An area that the layer does not grow beyond.
    pub fn extent(&self) -> Area {
        self.grower.extent
    }

    /// Where it is streamed. A game may add individuals anywhere.
    pub(crate) fn streamed_area(&self) -> Area {
        if self.layer().individual && !self.layer().hidden { Area::EVERYWHERE } else { self.extent() }
    }

    /// How each species' values are stored in a [`Blade`].
    pub fn codings(&self) -> &[SpeciesCoding] {
        &self.grower.codings
    }

    /// Its species, with each of their variants, in order. Each four of them are a [bank](crate::Chunk::bank).
    pub fn varieties(&self) -> &[Variety] {
        &self.grower.varieties.all
    }

    pub(crate) fn bank_of(&self, patch: &Patch) -> &Arc<Bank> {
        self.grower.varieties.bank(patch.bank)
    }

    /// Patches of a few thousand candidates, of every rank, that cover `area`, row by row. Each square has one for each
    /// [bank](crate::Chunk::bank).
    pub fn patches(&self, area: Area) -> impl Iterator<Item = Patch> + use<> {
        let sequence = self.sequence();
        // Each step of depth quarters the candidates in a square.
        let count_log4 = sequence.count.max(1).ilog2().div_ceil(2);
        let depth = count_log4
            .saturating_sub(PATCH_CANDIDATES_LOG4)
            .clamp(*sequence.depths().start(), *sequence.depths().end());
        let area = if area.is_empty() { Area::NOWHERE } else { area.intersection(self.extent()) };
        let (size, banks, grower) = (sequence.size_at(depth), self.banks(), self.grower.clone());
        let squares =
            area.squares(size).filter(move |&square| !Area::square(square, size).intersection(area).is_empty());
        let with_banks = squares.flat_map(move |square| (0..banks).map(move |bank| (square, bank)));
        with_banks.map(move |(square, bank)| grower.patch(depth, square, 0..sequence.count, bank))
    }

    /// One band of ranks of one bank, in one square of its sequence.
    pub(crate) fn patch(&self, depth: u32, square: [i64; 2], numbers: Range<u32>, bank: u32) -> Patch {
        self.grower.patch(depth, square, numbers, bank)
    }

    /// Appends a patch's blades to `out`, in order of rank.
    pub fn grow(&self, patch: &Patch, out: &mut Vec<Blade>) -> Result<(), SourceError> {
        self.grower.grow(patch, Wanted::Blades, self.kernel, out)
    }

    /// How much the layer's masks and paint allow of a species at each point, from 0 to 1. Its bounds, paths, mesh
    /// masks and rules for the ground are left out. A brush that smooths starts from these.
    pub fn mask_amounts(&self, species: usize, points: &Points<'_>) -> Result<Vec<f32>> {
        let count = self.layer().species.len();
        require(species < count, "species", || format!("there is no species {species}; the layer has {count}"))?;
        let mut conditions = Conditions::default();
        let sampled = self.grower.rules.sample_masks(self.layer(), points, &mut conditions);
        sampled.map_err(source_failure)?;
        Ok(conditions.amounts[species][..points.len()].into())
    }

    /// Whether all its roots are at one height.
    pub(crate) fn is_level(&self) -> bool {
        self.grower.rules.level.is_some()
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
            let failure = grown.err().map(source_failure);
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
        /// For a layer that has to grow a much thicker one around each of its candidates.
        const FEW_CANDIDATES: u64 = 16;
        const MUCH_THICKER: f64 = 16.0;
        /// For an area so wide that even the largest squares are more than [`SQUARES_ACROSS`] across it.
        const MAX_SQUARES: usize = 1024;

        // Take the smallest squares that span the area, and the lowest ranks in each, which are evenly spread.
        let sequence = self.sequence();
        let area = area.intersection(self.extent());
        let spans_area = |&depth: &u32| sequence.size_at(depth) * SQUARES_ACROSS >= area.size().max_element();
        let depth = sequence.depths().rev().find(spans_area).unwrap_or(*sequence.depths().start());
        let thickest = self.grower.avoided.iter().map(|other| other.layer.scattered_density()).fold(0.0, f64::max);
        let is_slow = thickest > self.layer().scattered_density() * MUCH_THICKER;
        let candidates = if is_slow { FEW_CANDIDATES } else { CANDIDATES_PER_SQUARE };
        let count = u64::from(sequence.count).min(candidates << (2 * depth)) as u32;

        let mut blades = Vec::new();
        for square in area.squares(sequence.size_at(depth)).take(MAX_SQUARES) {
            for bank in 0..self.banks() {
                let grown = self.grow(&self.patch(depth, square, 0..count, bank), &mut blades);
                if grown.is_err() || !blades.is_empty() {
                    return false;
                }
            }
        }
        true
    }

    /// Whether the two would grow the same blades from the same ground and masks.
    pub(crate) fn grows_like(&self, other: &Self) -> bool {
        growers_are_alike(&self.grower, &other.grower)
    }
}

fn least_stature(world: &World) -> f32 {
    let grown = world.layers.iter().filter(|layer| !layer.hidden && layer.scattered_density() > 0.0);
    grown.map(Layer::stature).fold(f32::INFINITY, f32::min)
}

/// Prepares each layer of a world once, after those that it avoids.
struct Growers<'a> {
    world: &'a World,
    made: Vec<Option<Arc<Grower>>>,
}

impl<'a> Growers<'a> {
    fn new(world: &'a World) -> Self {
        Self { world, made: vec![None; world.layers.len()] }
    }

    fn at(&mut self, index: usize) -> Arc<Grower> {
        let grower = self.made[index].clone().unwrap_or_else(|| self.for_layer(&self.world.layers[index]));
        self.made[index].insert(grower).clone()
    }

    fn for_layer(&mut self, layer: &Layer) -> Arc<Grower> {
        let layers = &self.world.layers;
        let indices = layer.avoid.iter().filter_map(|avoid| layers.iter().position(|other| other.name == avoid.layer));
        let avoided = indices.map(|index| self.at(index)).collect();
        Arc::new(Grower::new(self.world, layer, avoided))
    }
}

fn growers_are_alike(one: &Grower, other: &Grower) -> bool {
    one.arrangement.sequence == other.arrangement.sequence
        && one.varieties == other.varieties
        && one.rules.grows_like(&other.rules)
        && layers_grow_alike(&one.layer, &other.layer)
        && one.avoided.iter().zip(&other.avoided).all(|(one, other)| growers_are_alike(one, other))
}

/// Compares the keys that say that they regrow plants, in the layers and in the tables inside them.
fn layers_grow_alike(one: &Layer, other: &Layer) -> bool {
    let channels = |layer: &Layer| layer.masks().map(|mask| mask.channel).collect::<Vec<_>>();
    one.grows_like(other)
        && all_grow_alike(&one.species, &other.species)
        && all_grow_alike(one.masks(), other.masks())
        && all_grow_alike(&one.tufts, &other.tufts)
        && all_grow_alike(&one.rows, &other.rows)
        && all_grow_alike(&one.along, &other.along)
        && all_grow_alike(&one.avoid, &other.avoid)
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
        f.debug_struct("Scatter").field("layer", &self.layer().name).finish_non_exhaustive()
    }
}
