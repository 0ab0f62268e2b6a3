//! Runs the steps of scattering for one layer.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;

use super::arrangement::{Arrangement, Supply};
use super::avoidance::{Clearings, Grid, Obstacle, Rooted};
use super::blade::Blade;
use super::candidates::{Candidates, Positions};
use super::clump;
use super::coding::SpeciesCoding;
use super::compaction::{Compactor, prefetch};
use super::growth_rules::{Conditions, GrowthRules};
use super::layout::{X, Z};
use super::patch::Patch;
use super::placed::Placed;
use super::planting::Crowns;
use super::sapling::{Footing, Sapling};
use super::shaping::{self, Rolls, Shaper};
use super::sites::Sites;
use super::turning::{Fields, Turn};
use super::variety::Varieties;
use crate::base::{Area, BATCH, Kernel, Lanes, hash};
use crate::field::{Layer, OutlineMask, PlacedPlant, World};
use crate::source::{Points, SourceError};

/// A plant is removed if it is within this many metres of a listed place, which may have been rounded.
const REMOVAL_RADIUS: f32 = 0.02;
/// Starting on a patch takes about as long as so many of its candidates.
const PATCH_OVERHEAD: f64 = 100.0;
/// A turn can bring a patch the candidates of up to this many others, and a few more at their edges.
const MOST_TURNED_IN: [usize; 2] = [4, 64];

/// The arrays that one batch is worked on in.
#[derive(Default)]
struct Scratch {
    candidates: Candidates,
    positions: Positions,
    conditions: Conditions,
    rolls: Rolls,
    crowns: Crowns,
    outside: Lanes<bool>,
    compactor: Compactor,
    /// One for each obstacle, or more.
    clearings: Vec<Clearings>,
}

thread_local! {
    /// Kept between patches, since clearing one would cost as much as growing a small patch. There are several, since a
    /// layer grows those that it avoids, and a host's ground or mask may itself scatter.
    #[allow(clippy::vec_box, reason = "each is too large to move")]
    static SCRATCH: RefCell<Vec<Box<Scratch>>> = const { RefCell::new(Vec::new()) };
}

/// What is asked of a patch.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Blades,
    /// Only the X and Z of each blade mean anything, and those of every bank are given.
    Roots,
}

/// One run of candidates on its way through the steps.
struct Run<'a> {
    patch: &'a Patch,
    supply: Supply,
    /// Where fields turn the rows: those fields, and the turn that this run is for.
    turn: Option<(&'a Fields<'a>, f64)>,
}

/// All that growing one layer needs.
pub(crate) struct Grower {
    pub(super) layer: Layer,
    pub(crate) arrangement: Arrangement,
    pub(crate) rules: GrowthRules,
    /// One for each species.
    pub(super) codings: Vec<SpeciesCoding>,
    pub(crate) varieties: Varieties,
    shaper: Shaper,
    pub(crate) placed: Option<Placed>,
    /// The layers that it avoids, in the order of its settings.
    pub(crate) avoided: Vec<Arc<Grower>>,
    /// Those, and its own placed and removed plants.
    pub(super) obstacles: Vec<Obstacle>,
    /// The outlines that turn its rows.
    fields: Vec<OutlineMask>,
    /// Nothing grows outside it.
    pub(super) extent: Area,
}

impl Grower {
    /// For a layer of a valid world.
    pub(super) fn new(world: &World, layer: &Layer, avoided: Vec<Arc<Self>>) -> Self {
        let seed = hash::combine(world.seed, layer.seed.unwrap_or_else(|| hash::of_text(&layer.name)));
        let arrangement = Arrangement::new(world, layer, seed);
        let codings: Vec<_> = (0..layer.species.len()).map(|species| SpeciesCoding::new(layer, species)).collect();
        let varieties = Varieties::new(layer, &codings);
        let rules = GrowthRules::new(world, layer);
        let placed = Placed::new(layer, &varieties, seed);

        let lined =
            layer.along.as_ref().map(|_| arrangement.lining.as_ref().map_or(Area::NOWHERE, |sites| sites.bounds));
        let own = Some(rules.extent.intersection(lined.unwrap_or(Area::EVERYWHERE))).filter(|area| !area.is_empty());
        let extent = own.into_iter().chain(placed.as_ref().map(|placed| placed.sites.bounds));

        let of_regions = rules.regions.iter().flat_map(|rules| rules.own()).flat_map(|own| &own.region.outlines);
        let outlines = of_regions.chain(&rules.shapes.shapes.outlines);
        Self {
            fields: outlines.filter(|outline| layer.rows.is_some() && Fields::turns_rows(outline)).cloned().collect(),
            extent: extent.fold(Area::NOWHERE, |all, area| all.union(area)),
            obstacles: obstacles_of(layer, &avoided, placed.as_ref()),
            shaper: Shaper::new(layer, &codings, !varieties.are_species()),
            layer: layer.clone(),
            arrangement,
            rules,
            codings,
            varieties,
            placed,
            avoided,
        }
    }

    /// One band of ranks of one bank, in one square of its sequence.
    pub(super) fn patch(&self, depth: u32, square: [i64; 2], numbers: Range<u32>, bank: u32) -> Patch {
        let patch = Patch { bank, ..self.arrangement.sequence.patch(depth, square, numbers) };
        let lists = self.arrangement.lining.iter().chain(self.placed.as_ref().map(|placed| &*placed.sites));
        let listed: usize = lists.map(|sites| sites.within(&patch).len()).sum();
        let [others, more] = if self.fields.is_empty() { [0; 2] } else { MOST_TURNED_IN };
        Patch { extra: listed + patch.capacity() * others + more, ..patch }
    }

    /// For a valid plant.
    pub(crate) fn sapling_of(&self, plant: &PlacedPlant) -> Sapling {
        Sapling::new(plant, &self.layer, &self.varieties, self.arrangement.sequence.seed())
    }

    /// `None` where there is no ground.
    pub(crate) fn footing_at(&self, place: DVec2) -> Result<Option<Footing>, SourceError> {
        Footing::at(place, &*self.rules.ground)
    }

    /// A patch that a sapling belongs to.
    pub(crate) fn patch_of(&self, sapling: &Sapling) -> Patch {
        let sequence = self.arrangement.sequence;
        let depth = *sequence.depths().end();
        let steps = (sapling.place / sequence.unit()).floor().as_i64vec2();
        let square = steps >> sequence.patch(depth, [0; 2], 0..0).step_bits();
        Patch { bank: sapling.bank(), ..sequence.patch(depth, square.into(), 0..0) }
    }

    /// `None` if it belongs to another patch.
    pub(crate) fn blade_of(&self, sapling: &Sapling, footing: Footing, patch: &Patch) -> Option<Blade> {
        let codes =
            patch.codes_at(sapling.place).filter(|_| patch.has_first_ranks() && patch.bank == sapling.bank())?;
        Some(sapling.blade(codes, footing, &self.layer, &self.varieties))
    }

    /// Appends a patch's blades to `out`, in order of rank.
    pub(super) fn grow(
        &self,
        patch: &Patch,
        wanted: Wanted,
        kernel: Kernel,
        out: &mut Vec<Blade>,
    ) -> Result<(), SourceError> {
        if let Some(placed) = &self.placed {
            let bank = (wanted == Wanted::Blades).then_some(patch.bank);
            placed.grow(patch, bank, &self.layer, &self.varieties, &*self.rules.ground, out)?;
        }
        if !self.rules.extent.touches(patch.area()) {
            return Ok(());
        }
        let mut scratch = SCRATCH.try_with(|kept| kept.borrow_mut().pop()).ok().flatten().unwrap_or_default();
        scratch.clearings.resize_with(scratch.clearings.len().max(self.obstacles.len()), Clearings::default);
        scratch.clearings.iter_mut().for_each(Clearings::forget);
        let result = self.scatter(patch, wanted, kernel, &mut scratch, out);
        // This only fails while the thread is ending.
        _ = SCRATCH.try_with(|kept| kept.borrow_mut().push(scratch));
        result
    }

    fn scatter(
        &self,
        patch: &Patch,
        wanted: Wanted,
        kernel: Kernel,
        scratch: &mut Scratch,
        out: &mut Vec<Blade>,
    ) -> Result<(), SourceError> {
        let fields = Fields::near(&self.fields, self.layer.rows.map_or(0.0, |rows| rows.rotation), patch.area());
        if fields.is_empty() {
            return self.run(
                Run { patch, supply: self.arrangement.supply(patch), turn: None },
                wanted,
                kernel,
                scratch,
                out,
            );
        }
        let first = out.len();
        for degrees in fields.turns_in(patch.area()) {
            let mut run =
                |supply| self.run(Run { patch, supply, turn: Some((&fields, degrees)) }, wanted, kernel, scratch, out);
            if degrees == 0.0 {
                run(self.arrangement.supply(patch))?;
            } else {
                self.arrangement.turned_supplies(patch, Turn::by(degrees)).try_for_each(run)?;
            }
        }
        out[first..].sort_unstable_by_key(|blade| blade.order());
        Ok(())
    }

    #[inline(never)]
    fn run(
        &self,
        run: Run<'_>,
        wanted: Wanted,
        kernel: Kernel,
        scratch: &mut Scratch,
        out: &mut Vec<Blade>,
    ) -> Result<(), SourceError> {
        let Self { layer, arrangement, .. } = self;
        let Run { patch, mut supply, turn } = run;
        let Scratch { candidates, positions, conditions, rolls, crowns, outside, compactor, clearings } = scratch;
        let has_looks = wanted == Wanted::Blades;
        let needs_positions = (has_looks && layer.clump > 0.0) || !self.rules.is_uniform(patch.area());
        kernel.run(
            #[inline(always)]
            || {
                while arrangement.next_batch(&mut supply, patch, candidates, crowns, outside) {
                    // Find out how much may grow at each candidate.
                    prefetch(kernel, out, 0);
                    if needs_positions {
                        positions.locate(patch, candidates);
                    }
                    let points = Points::inside(patch.area(), &positions.x[..candidates.len], &*positions.z, kernel);
                    let can_grow = self.rules.assess(layer, &points, conditions)?;
                    if !can_grow {
                        continue;
                    }
                    if let Some((fields, degrees)) = turn {
                        fields.keep(degrees, &points, outside, &mut conditions.cover);
                    }
                    for (obstacle, clearings) in self.obstacles.iter().zip(&mut *clearings) {
                        let steps = [&candidates.words[X.word], &candidates.words[Z.word]];
                        let counts = [candidates.len, patch.capacity()];
                        if clearings.find_shares(obstacle, Grid::of(patch), steps, counts, conditions)? {
                            conditions.scale(layer.species.len(), candidates.len);
                        }
                    }

                    // Shape them all, which takes no branches, and only then drop those that do not grow.
                    prefetch(kernel, out, 1);
                    if has_looks {
                        self.shaper.roll(candidates, rolls);
                    }
                    if has_looks && layer.clump > 0.0 {
                        let seed = arrangement.sequence.seed() as u32;
                        clump::apply(layer.clump, layer.clump_size, seed, &points, candidates, rolls);
                    }
                    if let Some(planting) = arrangement.planting().filter(|_| layer.tufts.is_some()) {
                        crowns.shape(candidates, rolls);
                        planting.drop_spares(crowns, &mut conditions.cover);
                    }
                    if has_looks {
                        prefetch(kernel, out, 2);
                        self.shaper.choose_species(
                            self.varieties.species_in(patch.bank),
                            candidates,
                            &conditions.amounts,
                            rolls,
                        );
                        if !self.varieties.are_species() {
                            self.varieties.keep_bank(patch.bank, &rolls.picked, candidates, &mut conditions.cover);
                        }
                        prefetch(kernel, out, 3);
                        shaping::set_on_ground(candidates, self.rules.level, &conditions.ground);
                    }
                    compactor.append_survivors(kernel, candidates, &conditions.cover, out);
                }
                Ok(())
            },
        )
    }

    /// The patches of every rank that cover an area with the least work.
    fn patches_over(&self, area: Area) -> impl Iterator<Item = Patch> {
        let sequence = self.arrangement.sequence;
        let work_at = |depth: u32| {
            let size = sequence.size_at(depth);
            let squares = ((area.max / size).floor() - (area.min / size).floor() + 1.0).element_product();
            squares * (PATCH_OVERHEAD + self.most_density() * size * size)
        };
        // Of equals it takes the smallest, which have the fewest listed plants.
        let depth = sequence.depths().rev().min_by(|&one, &other| work_at(one).total_cmp(&work_at(other)));
        let depth = depth.unwrap_or(*sequence.depths().end());
        area.squares(sequence.size_at(depth)).map(move |square| sequence.patch(depth, square, 0..sequence.count))
    }

    /// Calls `visit` with the blades of patches that cover an area, of every rank and bank.
    pub(crate) fn visit_blades(
        &self,
        area: Area,
        kernel: Kernel,
        visit: &mut dyn FnMut(&Patch, &[Blade]),
    ) -> Result<(), SourceError> {
        let area = area.intersection(self.extent);
        let mut blades = Vec::new();
        for patch in self.patches_over(area).take_while(|_| !area.is_empty()) {
            for bank in 0..self.varieties.banks.len() as u32 {
                let patch = Patch { bank, ..patch.clone() };
                blades.clear();
                self.grow(&patch, Wanted::Blades, kernel, &mut blades)?;
                visit(&patch, &blades);
            }
        }
        Ok(())
    }

    /// The metres by which a change to any layer spreads to this one.
    pub(crate) fn spread(&self) -> f64 {
        let through_others = self.avoided.iter().map(|other| other.spread()).chain(std::iter::repeat(0.0));
        let unit = self.arrangement.sequence.unit();
        self.obstacles
            .iter()
            .zip(through_others)
            .map(|(obstacle, more)| obstacle.reach(unit) + more)
            .fold(0.0, f64::max)
    }
}

fn obstacles_of(layer: &Layer, avoided: &[Arc<Grower>], placed: Option<&Placed>) -> Vec<Obstacle> {
    let of_layers = layer.avoid.iter().zip(avoided).map(|(avoid, other)| Obstacle {
        plants: other.clone(),
        distance: avoid.distance,
        feather: avoid.feather,
    });
    let hard = |plants: Arc<Sites>, distance| Obstacle { plants, distance, feather: 0.0 };
    let of_placed =
        placed.filter(|_| layer.spacing > 0.0).map(|placed| hard(placed.sites.clone(), layer.spacing as f32));
    let of_removed = Sites::new(layer.removed.clone()).map(|sites| hard(sites.into(), REMOVAL_RADIUS));
    of_layers.chain(of_placed).chain(of_removed).collect()
}

impl Rooted for Grower {
    fn visit_roots(&self, area: Area, visit: &mut dyn FnMut(&[DVec2])) -> Result<(), SourceError> {
        let area = area.intersection(self.extent);
        if area.is_empty() {
            return Ok(());
        }
        let mut blades = Vec::new();
        let mut roots = [DVec2::ZERO; BATCH];
        for patch in self.patches_over(area) {
            blades.clear();
            self.grow(&patch, Wanted::Roots, Kernel::default(), &mut blades)?;
            let locate = patch.locator();
            for batch in blades.chunks(BATCH) {
                for (root, blade) in roots.iter_mut().zip(batch) {
                    *root = locate(X.unpack(blade.0[X.word]), Z.unpack(blade.0[Z.word]));
                }
                visit(&roots[..batch.len()]);
            }
        }
        Ok(())
    }

    fn most_density(&self) -> f64 {
        self.layer.scattered_density()
    }

    fn densities(&self, points: &Points<'_>) -> Result<Lanes<f32>, SourceError> {
        let mut conditions = Box::<Conditions>::default();
        if !self.rules.extent.touches(points.area()) || !self.rules.assess(&self.layer, points, &mut conditions)? {
            return Ok(Lanes::default());
        }
        conditions.cover.iter_mut().for_each(|cover| *cover *= self.most_density() as f32);
        Ok(conditions.cover)
    }
}
