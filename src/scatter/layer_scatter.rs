use std::cell::Cell;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::habitat::{Conditions, Habitat};
use super::harvest::{Harvest, prefetch};
use super::sequence::{Candidates, Places};
use super::shaping::{self, Rolls, Shaper};
use super::{Blade, Patch, Placement, Sequence, SpeciesCoding, clump};
use crate::base::{Area, Error, ErrorKind, Kernel, Result, hash, require};
use crate::field::{Layer, World};
use crate::source::{HEIGHT_LIMIT, Points, SourceError};

#[derive(Default)]
struct Arrays {
    candidates: Candidates,
    places: Places,
    conditions: Conditions,
    rolls: Rolls,
    harvest: Harvest,
}

thread_local! {
    /// Kept between patches, since clearing them would cost as much as growing a small one.
    static ARRAYS: Cell<Option<Box<Arrays>>> = const { Cell::new(None) };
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
    pub(super) habitat: Habitat,
    pub(crate) heights: RangeInclusive<f32>,
    pub(crate) codings: Arc<[SpeciesCoding; 4]>,
    shaper: Shaper,
    pub(super) far_colors: Vec<glam::Vec3>,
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

    pub(crate) fn of_valid(world: &World, layer: &Layer) -> Self {
        let seed = hash::combine(world.seed, layer.seed.unwrap_or_else(|| hash::of_text(&layer.name)));
        let sequence = Sequence::new(seed, layer.step / f64::from(layer.subdivision), layer.density);
        let codings = std::array::from_fn(|index| layer.species.get(index).map(SpeciesCoding::new).unwrap_or_default());
        let habitat = Habitat::new(world, layer);
        let (low, high) = habitat.ground.height_range().into_inner();
        Self {
            heights: if low <= high {
                low.max(-HEIGHT_LIMIT)..=high.min(HEIGHT_LIMIT)
            } else {
                -HEIGHT_LIMIT..=HEIGHT_LIMIT
            },
            shaper: Shaper::new(layer, &codings),
            far_colors: super::survey::far_colors(layer),
            layer: layer.clone(),
            kernel: Kernel::default(),
            sequence,
            habitat,
            codings: Arc::new(codings),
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
        self.habitat.extent
    }

    /// How each species' values are stored in a [`Blade`].
    pub fn codings(&self) -> &[SpeciesCoding] {
        &self.codings[..self.layer.species.len()]
    }

    /// Patches of a few thousand candidates, of every rank, that cover `area`, row by row.
    pub fn patches(&self, area: Area) -> impl Iterator<Item = Patch> + use<> {
        let sequence = self.sequence;
        let depth = (sequence.count.max(1).ilog2().div_ceil(2)).saturating_sub(6).max(*Sequence::DEPTHS.start());
        let area = if area.is_empty() { Area::NOWHERE } else { area.intersection(self.extent()) };
        area.squares(sequence.size_at(depth))
            .map(move |square| sequence.patch(depth, square, 0..sequence.count))
            .filter(move |patch| !patch.area().intersection(area).is_empty())
    }

    /// Appends a patch's blades to `out`, in order of rank.
    pub fn grow(&self, patch: &Patch, out: &mut Vec<Blade>) -> Result<(), SourceError> {
        if !self.extent().touches(patch.area()) {
            return Ok(());
        }
        let Self { layer, kernel, .. } = self;
        let mut walk = self.sequence.walk(patch);
        let mut arrays = ARRAYS.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let Arrays { candidates, places, conditions, rolls, harvest } = &mut *arrays;
        let needs_places = layer.clump > 0.0 || !self.habitat.is_even(layer, patch.area());
        let result = kernel.run(
            #[inline(always)]
            || {
                while walk.next_batch(candidates) {
                    prefetch(*kernel, out, 0);
                    if needs_places {
                        places.locate(patch, candidates);
                    }
                    let points = Points::inside(patch.area(), &places.x[..candidates.len], &*places.z, *kernel);
                    if self.habitat.assess(layer, &points, conditions)? {
                        prefetch(*kernel, out, 1);
                        self.shaper.roll(candidates, rolls);
                        if layer.clump > 0.0 {
                            let seed = self.sequence.seed() as u32;
                            clump::gather(layer.clump, layer.clump_size, seed, &points, candidates, rolls);
                        }
                        prefetch(*kernel, out, 2);
                        self.shaper.choose_species(candidates, &conditions.amounts, rolls);
                        prefetch(*kernel, out, 3);
                        shaping::root(candidates, self.habitat.level, &conditions.ground);
                        harvest.gather(*kernel, candidates, &conditions.cover, out);
                    }
                }
                Ok(())
            },
        );
        let _ = ARRAYS.try_with(|held| held.set(Some(arrays)));
        result
    }

    /// Whether all its roots are at one height.
    pub(crate) fn is_level(&self) -> bool {
        self.habitat.level.is_some()
    }

    /// Reads a blade that was grown in `patch`.
    pub fn decode(&self, patch: &Patch, blade: Blade) -> Placement {
        blade.decode(patch, &self.codings)
    }

    /// Every plant that is rooted in `area`, unthinned, in a fixed order.
    pub fn placements(&self, area: Area) -> impl Iterator<Item = Result<Placement>> + '_ {
        self.patches(area).flat_map(move |patch| {
            let mut blades = Vec::new();
            let failure = self.grow(&patch, &mut blades).err();
            blades.retain(|blade| area.contains(blade.ground_place(&patch)));
            let failure = failure.map(|error| Err(Error::new(ErrorKind::Source, error.to_string())));
            failure.into_iter().chain(blades.into_iter().map(move |blade| Ok(self.decode(&patch, blade))))
        })
    }

    /// Whether up to a million candidates, spread over `area`, all fail to grow.
    #[cfg(feature = "files")]
    pub(crate) fn seems_empty(&self, area: Area) -> bool {
        let (sequence, area) = (self.sequence, area.intersection(self.extent()));
        let depth = Sequence::DEPTHS.rev().find(|&depth| sequence.size_at(depth) * 16.0 >= area.size().max_element());
        let depth = depth.unwrap_or(*Sequence::DEPTHS.start());
        let numbers = 0..u64::from(sequence.count).min(4096 << (2 * depth)) as u32;
        let mut blades = Vec::new();
        area.squares(sequence.size_at(depth)).take(1024).all(|square| {
            self.grow(&sequence.patch(depth, square, numbers.clone()), &mut blades).is_ok() && blades.is_empty()
        })
    }

    /// Whether the two would grow the same blades from the same ground and masks.
    pub(crate) fn grows_like(&self, other: &Self) -> bool {
        fn recipe(layer: &Layer) -> impl PartialEq + use<> {
            let species = layer.species.iter().map(|species| {
                let sizes = [species.min_height, species.max_height, species.min_bend, species.max_bend];
                (species.channel, species.probability, sizes)
            });
            (
                species.collect::<Vec<_>>(),
                layer.mask.as_ref().map(|mask| (mask.invert, mask.range, mask.threshold)),
                layer.atlas.as_ref().map(|atlas| (atlas.rows, atlas.variation)),
                (layer.area, layer.max_slope, layer.intersection, layer.elevation, layer.clump, layer.clump_size),
            )
        }
        self.sequence == other.sequence && self.codings == other.codings && recipe(&self.layer) == recipe(&other.layer)
    }
}

impl std::fmt::Debug for Scatter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scatter").field("layer", &self.layer.name).finish_non_exhaustive()
    }
}
