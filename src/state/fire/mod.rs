//! How fire spreads.
//!
//! Fire is an event queue of *sparks*. A spark is fire on its way to one texel, where it lands at a known time. A texel
//! that catches fire throws a spark at each unburnt neighbour, so only the front costs any time.

mod bucket_queue;
mod burnt;
mod crops;
mod flame_pool;
mod ignition;
mod page_cache;
mod paths;
mod roughness;
mod spark_queue;
mod sparks;
mod texel_ids;

use burnt::{BurntMap, BurntSource};
use crops::{FIREBREAK_CUT, burn_layers, driest_fuel};
pub(crate) use ignition::Ignition;
use page_cache::{CachedPage, FIRE_QUANTITIES, MOISTURE, PageCache};
use paths::{Path, Paths, paths_in};
use roughness::Flammability;
use spark_queue::{Arrival, SparkQueue};
pub(crate) use sparks::{DIRECTIONS, Flame, IN_PLACE, Spark, TIME_BITS};
use texel_ids::{Neighbourhood, PageIds, TexelId};

use super::basics::{FULL, FuelMap, Lookup, Moment, Quantity, RecoveryCounters, TICK_RATE, to_share};
use super::marks::{Marks, reports_fire};
use crate::base::set_bits;

/// Below this, wetness only slows a fire.
const DAMP: f32 = 0.25;
/// Soaked grass takes this many more times as long to catch.
const WET_SLOWING: f32 = 2.0;
/// The metres of fully soaked grass that put a fire out.
const QUENCHING_WIDTH: f32 = 0.4;
/// Once in this many ticks, fire forgets the pages that it has left behind.
const FORGETTING_TICKS: u64 = 512;
/// In metres. It is longer than any path, whatever the rounding.
const BEYOND_ANY_PATH: f32 = 1.0;
/// How many texels ahead of the front the fuel is asked for.
const PREFETCH_TEXELS: i64 = 6;

/// What becomes of a spark when it is due.
enum Outcome {
    /// It reaches fuel, through grass this wet.
    Catches { wet: f32 },
    /// There is nothing to burn.
    Dies,
    /// The fuel is a moment away, and the committed clock waits for it.
    Waits,
    /// The fuel cannot be had, so it tries again later.
    Smoulders,
}

/// What fire borrows for one tick.
struct Tick<'a, F> {
    moment: Moment,
    /// The tick at which this run of the simulation ends.
    until: u64,
    marks: &'a mut Marks,
    fuel: &'a mut F,
}

impl<F> Tick<'_, F> {
    #[inline(always)]
    fn burnt_source<'a>(&'a self, pages: &'a PageIds) -> BurntSource<'a> {
        BurntSource { pages, table: self.marks.table(), counters: &self.moment.counters }
    }
}

/// All the fires that are spreading.
#[derive(Default)]
pub(crate) struct Fire {
    /// The other fields know pages by these numbers.
    pages: PageIds,
    sparks: SparkQueue,
    burnt: BurntMap,
    /// It is empty between ticks, and is kept for its memory.
    cache: PageCache,
}

impl Fire {
    /// A copy of the sparks, without the caches.
    pub(crate) fn fork(&self) -> Self {
        Self { pages: self.pages.clone(), sparks: self.sparks.clone(), ..Self::default() }
    }

    /// The tick in which the next spark lands. `None` if no fire is spreading.
    pub(crate) fn next_tick(&self) -> Option<u64> {
        self.sparks.next_tick()
    }

    /// In the order that they will land.
    pub(crate) fn sparks(&self) -> impl Iterator<Item = Spark> {
        self.sparks.iter(&self.pages)
    }

    pub(crate) fn add_sparks(&mut self, sparks: impl IntoIterator<Item = Spark>) {
        self.sparks.extend(sparks, &mut self.pages);
    }

    /// Drops every spark, and frees the memory that the fires have taken.
    pub(crate) fn extinguish(&mut self, marks: &mut Marks) {
        *self = Self::default();
        marks.take_dropped_scars();
        marks.tiles_mut().stop_watching_rewrites();
    }

    /// Lands the sparks of a moment's tick. Returns false if it has to wait for `fuel`, or has used up its budget of
    /// sparks; the next call carries on. A spark whose ground is unavailable tries again at or after the tick `until`.
    pub(crate) fn spread(
        &mut self,
        moment: &Moment,
        until: u64,
        marks: &mut Marks,
        fuel: &mut impl FuelMap,
        budget: &mut usize,
    ) -> bool {
        let _span = tracing::info_span!("fire").entered();
        if moment.tick.is_multiple_of(FORGETTING_TICKS) {
            self.pages.keep_only(self.sparks.pages_mut());
            self.burnt.forget_all();
        }
        self.forget_rewritten(marks);
        self.burnt.begin_tick(&moment.counters);

        let mut tick = Tick { moment: *moment, until, marks, fuel };
        let is_done = self.land_all(&mut tick, budget);
        self.flush_cache(&mut tick);
        if is_done {
            self.keep_off_dropped_scars(marks);
        }
        if self.next_tick().is_none() {
            self.extinguish(marks);
        }
        is_done
    }

    /// Shortens the range of each spark that could reach ground whose burn the ceiling has dropped, so that it cannot.
    ///
    /// Call it after anything that may drop some. The sparks then hold all that matters, and a save has that.
    pub(crate) fn keep_off_dropped_scars(&mut self, marks: &mut Marks) {
        let scars = marks.take_dropped_scars();
        if scars.is_empty() {
            return;
        }
        let kept_off = |spark: Spark| scars.iter().try_fold(spark, Spark::kept_off);
        if self.sparks().any(|spark| kept_off(spark) != Some(spark)) {
            let sparks: Vec<_> = self.sparks().filter_map(kept_off).collect();
            self.sparks = SparkQueue::default();
            self.add_sparks(sparks);
        }
    }

    /// Drops the cached bits of the tiles whose burn or heat may have fallen, other than by recovery.
    fn forget_rewritten(&mut self, marks: &mut Marks) {
        for square in marks.tiles_mut().watch_rewrites() {
            self.burnt.forget(square);
        }
    }

    fn land_all(&mut self, tick: &mut Tick<'_, impl FuelMap>, budget: &mut usize) -> bool {
        let paths = paths_in(tick.moment.wind_force());
        loop {
            while let Some((arrival, flame)) = self.sparks.first() {
                if *budget == 0 || !self.land(arrival, flame, &paths, tick) {
                    return false;
                }
                self.sparks.remove_first();
                *budget -= 1;
            }
            // Most sparks come after another has lit their texel.
            let source = tick.burnt_source(&self.pages);
            let dropped = self.sparks.begin_bucket(tick.moment.tick, |id| self.burnt.contains(id, source));
            let Some(dropped) = dropped else { return true };
            *budget = budget.saturating_sub(dropped);
        }
    }

    /// Returns false if the spark has to wait.
    #[inline]
    fn land(&mut self, arrival: Arrival, mut flame: Flame, paths: &Paths, tick: &mut Tick<'_, impl FuelMap>) -> bool {
        if self.burnt.contains(arrival.id, tick.burnt_source(&self.pages)) {
            return true;
        }
        let path = &paths[usize::from(arrival.direction)];
        let around = self.pages.around(arrival.id);
        match self.outcome(path, &around, tick) {
            Outcome::Catches { wet } => {
                let spent = path.length / QUENCHING_WIDTH * (wet - DAMP) / (1.0 - DAMP);
                flame.vigour = (flame.vigour - spent).min(1.0);
                if flame.vigour > 0.0 && self.catch(arrival.id, tick) {
                    let grass = Flammability::at(self.pages.texel(arrival.id), tick.fuel, tick.moment.fire_roughness);
                    let seconds_per_metre = (1.0 + WET_SLOWING * wet) / flame.rate * grass.slowness;
                    let burnt = self.burnt.burnt_directions(&around, tick.burnt_source(&self.pages));
                    let directions = within_reach(!burnt, flame, flame.radius * grass.reach);
                    let arrivals = set_bits(directions.into()).map(|index| Arrival {
                        id: around.id(DIRECTIONS[index]),
                        // A signed integer is quicker to convert to.
                        time: arrival.time + (paths[index].time * seconds_per_metre) as i64 as u64,
                        direction: index as u8,
                    });
                    self.sparks.throw(flame, arrivals);
                }
            }
            Outcome::Dies => {}
            Outcome::Smoulders => {
                // It waits for whole seconds, so that one long run gives the same result as many short ones.
                let now = tick.moment.tick;
                let retry_tick = now + (tick.until - now).next_multiple_of(TICK_RATE.into());
                self.sparks.push(Arrival { time: retry_tick << TIME_BITS, ..arrival }, flame);
            }
            Outcome::Waits => return false,
        }
        true
    }

    #[inline(always)]
    fn page(&mut self, id: TexelId, tick: &mut Tick<'_, impl FuelMap>) -> &mut CachedPage {
        self.cache.get(id.page, &self.pages, tick.marks.table(), tick.fuel)
    }

    fn flush_cache(&mut self, tick: &mut Tick<'_, impl FuelMap>) {
        self.cache.flush(&self.pages, tick.marks.tiles_mut(), &tick.moment.counters);
    }

    /// What a spark meets on its path to the middle of a neighbourhood.
    #[inline]
    fn outcome(&mut self, path: &Path, around: &Neighbourhood, tick: &mut Tick<'_, impl FuelMap>) -> Outcome {
        let lying = tick.moment.lying();
        let mut wettest = lying.rain.max(lying.snow);
        for &step in &path.crossed {
            let id = around.id(step);
            if id.is_in(&self.page(id, tick).dry_fuel) {
                continue;
            }
            match self.crossing(id, tick) {
                Outcome::Catches { wet } => wettest = wettest.max(wet),
                stopped => return stopped,
            }
        }
        Outcome::Catches { wet: wettest }
    }

    /// What a spark meets on one texel, apart from the weather.
    fn crossing(&mut self, id: TexelId, tick: &mut Tick<'_, impl FuelMap>) -> Outcome {
        let tile = tick.marks.table().committed(self.pages.square(id.page));
        let share = |quantity| to_share(tile.read(quantity, id.index.into(), &tick.moment.counters));
        let wet = share(Quantity::Wet).max(share(Quantity::Snow));
        let texel = self.pages.texel(id);
        let layers_differ = !tile.extras.is_empty() || !tick.fuel.layers_with_own_cuts().is_empty();
        match tick.fuel.has_fuel(texel) {
            Lookup::Found(true) if !layers_differ && share(Quantity::Cut) < FIREBREAK_CUT => Outcome::Catches { wet },
            // What has just burnt was fuel, and does not stop a spark that passes it at a slant.
            Lookup::Found(_) if layers_differ && self.burnt.contains(id, tick.burnt_source(&self.pages)) => {
                Outcome::Catches { wet }
            }
            Lookup::Found(has_wild_fuel) if layers_differ => {
                let driest = driest_fuel(texel, tile, has_wild_fuel, &tick.moment, tick.fuel);
                driest.map_or(Outcome::Dies, |wet| Outcome::Catches { wet })
            }
            Lookup::Found(_) => Outcome::Dies,
            Lookup::Coming => Outcome::Waits,
            Lookup::Unavailable => Outcome::Smoulders,
        }
    }

    /// Sets a texel alight, which also dries it. Returns false if the memory ceiling refuses that.
    #[inline]
    fn catch(&mut self, id: TexelId, tick: &mut Tick<'_, impl FuelMap>) -> bool {
        let page = self.page(id, tick);
        let may_be_moist = page.may_be_moist;
        if page.is_alight {
            page.catch(id);
        } else if self.catch_first_of_tile(id, tick.marks, &tick.moment) {
            self.page(id, tick).is_alight = true;
        } else {
            return false;
        }
        self.burnt.insert(id, &tick.moment.counters);
        if may_be_moist {
            self.dry(id, tick.marks, &tick.moment.counters);
        }
        if !tick.fuel.layers_with_own_cuts().is_empty() {
            burn_layers(self.pages.texel(id), tick.marks, &tick.moment, tick.fuel);
        }
        if tick.marks.is_over_ceiling(&tick.moment) {
            // Which marks are the faintest depends on every texel that has caught fire.
            self.flush_cache(tick);
            tick.marks.keep_under_ceiling(&tick.moment);
            self.forget_rewritten(tick.marks);
        }

        let texel = self.pages.texel(id);
        if reports_fire(texel)
            && let Lookup::Found(vegetation) = tick.fuel.vegetation(texel)
        {
            tick.marks.events_mut().report_fire(texel, vegetation);
            tick.fuel.prefetch_around(texel, PREFETCH_TEXELS);
        }
        true
    }

    /// Writes a tile's first fire at once, so that the ceiling counts the new planes. Returns false if they do not fit.
    #[cold]
    fn catch_first_of_tile(&self, id: TexelId, marks: &mut Marks, moment: &Moment) -> bool {
        let square = self.pages.square(id.page);
        if !marks.admit_fire(square, moment) {
            return false;
        }
        marks.tiles_mut().raise(square, |tile| {
            for quantity in FIRE_QUANTITIES {
                tile.plane_mut(quantity, &moment.counters).raise(id.index.into(), FULL);
            }
        });
        true
    }

    fn dry(&self, id: TexelId, marks: &mut Marks, counters: &RecoveryCounters) {
        let tiles = marks.tiles_mut();
        let square = self.pages.square(id.page);
        let index = usize::from(id.index);
        for quantity in MOISTURE {
            if tiles.table().committed(square).read(quantity, index, counters) > 0 {
                tiles.rewrite_keeping_fire(square, |tile| tile.plane_mut(quantity, counters).clear(index));
                tiles.expire(counters);
            }
        }
    }
}

/// Keeps those of a set of [`DIRECTIONS`] in which a flame stays in range, and within `radius` of where it was lit.
#[inline]
fn within_reach(mut directions: u16, flame: Flame, radius: f32) -> u16 {
    if !flame.can_travel(BEYOND_ANY_PATH, radius) {
        for index in set_bits(directions.into()) {
            if !flame.after(DIRECTIONS[index]).can_travel(0.0, radius) {
                directions &= !(1 << index);
            }
        }
    }
    directions
}
