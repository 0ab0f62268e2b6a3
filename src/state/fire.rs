//! How fire spreads. A texel that catches throws a spark at each unburnt neighbour, so the work follows the front
//! and nothing is spent behind it.

use glam::DVec2;

use super::burnt::BurntSource;
use super::events::reports_fire;
use super::fuel::{FuelMap, Lookup};
use super::moment::TICK_RATE;
use super::page_cache::{CachedPage, FIRE_QUANTITIES, MOISTURE};
use super::paths::{Path, Paths, SECOND, paths_in};
use super::quantity::{FULL, Quantity, to_share};
use super::roughness::Flammability;
use super::spark_queue::Arrival;
use super::sparks::{DIRECTIONS, Flame, IN_PLACE, NEIGHBOURS, Spark, TIME_BITS, moved};
use super::store::State;
use super::texel_ids::{Neighbourhood, TexelId};
use super::timeline::Action;
use crate::base::page::{texel_at, texel_centre};
use crate::base::{Check, Result, WORLD_EDGE, set_bits};

/// Below this, wetness only slows a fire.
const DAMP: f32 = 0.25;
/// Soaked grass takes this many more times as long to catch.
const WET_SLOWING: f32 = 2.0;
/// The metres of fully soaked grass that put a fire out.
const QUENCHING_WIDTH: f32 = 0.4;
/// The vigour of a fire that has just been lit.
const FIRST_VIGOUR: f32 = 0.3;
/// A fire's path may be this many radii long, and [`SPARE_RANGE`] metres more.
const RANGE_PER_RADIUS: f32 = 16.0;
const SPARE_RANGE: f32 = 100.0;
/// Grass that is cut this far is a firebreak.
const FIREBREAK_CUT: f32 = 0.8;
/// The tiles that fire has left behind are dropped from its map once in this many ticks.
const FORGETTING_TICKS: u64 = 512;
/// In metres. It is more than any path, whatever the rounding.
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

/// A match that is put to the grass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ignition {
    pub(crate) at: DVec2,
    pub(crate) radius: f32,
    pub(crate) rate: f32,
}

impl Ignition {
    pub(crate) fn validate(&self) -> Result<()> {
        for along in self.at.to_array() {
            along.within("at", -WORLD_EDGE..=WORLD_EDGE)?;
        }
        self.radius.within("radius", Spark::RADII)?;
        self.rate.within("rate", Spark::RATES)
    }

    pub(super) fn texel(&self) -> [i64; 2] {
        texel_at(self.at)
    }

    /// Its sparks, if it is lit at this tick.
    pub(super) fn sparks(self, tick: u64) -> impl Iterator<Item = Spark> {
        let Self { at, radius, rate } = self;
        let range = SPARE_RANGE + radius * RANGE_PER_RADIUS;
        // The eight texels around it too, so that a match on the very edge of the grass still lights it.
        [IN_PLACE].iter().chain(NEIGHBOURS).filter_map(move |&step| {
            let texel = moved(self.texel(), step);
            let offset = (texel_centre(texel) - at).as_vec2();
            let delay = if step == IN_PLACE { 0.0 } else { offset.length() / rate * SECOND };
            let time = (tick << TIME_BITS) + delay as u64;
            let flame = Flame { offset, radius, rate, vigour: FIRST_VIGOUR, range };
            let spark = Spark { texel, time, direction: IN_PLACE, flame };
            (step == IN_PLACE || offset.length() <= radius).then_some(spark)
        })
    }
}

impl State {
    pub(crate) fn ignite(&mut self, ignition: Ignition) {
        if self.is_behind() {
            self.postpone(Action::Ignite(ignition));
        } else {
            self.sparks.extend(ignition.sparks(self.now.tick));
        }
    }

    /// Drops every spark, and the memory of the longest front.
    pub(super) fn drop_fire(&mut self) {
        self.sparks = Default::default();
        self.cache = Default::default();
        self.tiles.burnt.forget_all();
    }

    /// Lands this tick's sparks. Returns false if it has to wait for `fuel`, or has used up its budget of sparks; the
    /// next call carries on. Those that reach ground which is unavailable try again once the run to `until` is over.
    pub(super) fn spread_fire(&mut self, until: u64, fuel: &mut impl FuelMap, budget: &mut usize) -> bool {
        let _span = tracing::info_span!("fire").entered();
        if self.committed.tick.is_multiple_of(FORGETTING_TICKS) {
            self.sparks.renumber_pages();
            self.tiles.burnt.forget_all();
        }
        self.tiles.burnt.begin_tick(&self.committed.counters);
        let is_done = self.land_buckets(until, fuel, budget);
        self.flush_cache();
        if self.sparks.next_tick().is_none() {
            self.drop_fire();
        }
        is_done
    }

    fn land_buckets(&mut self, until: u64, fuel: &mut impl FuelMap, budget: &mut usize) -> bool {
        let paths = paths_in(self.committed.wind_force());
        loop {
            while let Some((arrival, flame)) = self.sparks.first() {
                if *budget == 0 || !self.land(arrival, flame, until, &paths, fuel) {
                    return false;
                }
                self.sparks.remove_first();
                *budget -= 1;
            }
            // Most sparks come after another has lit their texel.
            let burnt = &mut self.tiles.burnt;
            let table = &*self.tiles.table;
            let counters = &self.committed.counters;
            let dropped = self.sparks.begin_bucket(self.committed.tick, |id, pages| {
                burnt.contains(id, BurntSource { pages, table, counters })
            });
            let Some(dropped) = dropped else { return true };
            *budget = budget.saturating_sub(dropped);
        }
    }

    /// Returns false if the spark has to wait.
    #[inline]
    fn land(&mut self, arrival: Arrival, mut flame: Flame, until: u64, paths: &Paths, fuel: &mut impl FuelMap) -> bool {
        let source =
            BurntSource { pages: &self.sparks.pages, table: &self.tiles.table, counters: &self.committed.counters };
        if self.tiles.burnt.contains(arrival.id, source) {
            return true;
        }
        let path = &paths[usize::from(arrival.direction)];
        let around = self.sparks.pages.around(arrival.id);
        match self.outcome(path, &around, fuel) {
            Outcome::Catches { wet } => {
                let spent = path.length / QUENCHING_WIDTH * (wet - DAMP) / (1.0 - DAMP);
                flame.vigour = (flame.vigour - spent).min(1.0);
                if flame.vigour > 0.0 && self.catch(arrival.id, fuel) {
                    let flammability =
                        Flammability::at(self.sparks.pages.texel(arrival.id), fuel, self.committed.fire_roughness);
                    let slowness = (1.0 + WET_SLOWING * wet) / flame.rate * flammability.slowness;
                    self.throw_from(arrival.time, flame, &around, paths, slowness, flame.radius * flammability.reach);
                }
            }
            Outcome::Dies => {}
            Outcome::Smoulders => {
                // After whole seconds, so that one long run ends as many short ones do.
                let tick = self.committed.tick;
                let retry_tick = tick + (until - tick).next_multiple_of(TICK_RATE.into());
                self.sparks.push(Arrival { time: retry_tick << TIME_BITS, ..arrival }, flame);
            }
            Outcome::Waits => return false,
        }
        true
    }

    #[inline(always)]
    fn page(&mut self, id: TexelId, fuel: &mut impl FuelMap) -> &mut CachedPage {
        self.cache.get(id.page, &self.sparks.pages, &self.tiles.table, fuel)
    }

    fn flush_cache(&mut self) {
        self.cache.flush(&self.sparks.pages, &mut self.tiles, &self.committed.counters);
    }

    /// What a path meets on its way to the middle of some neighbourhood.
    #[inline]
    fn outcome(&mut self, path: &Path, around: &Neighbourhood, fuel: &mut impl FuelMap) -> Outcome {
        let lying = self.committed.lying();
        let mut wettest = lying.rain.max(lying.snow);
        for step in path.crossed {
            let id = around.id(step);
            if id.is_in(&self.page(id, fuel).dry_fuel) {
                continue;
            }
            match self.crossing(id, fuel) {
                Outcome::Catches { wet } => wettest = wettest.max(wet),
                stopped => return stopped,
            }
        }
        Outcome::Catches { wet: wettest }
    }

    /// What a spark meets on one texel, apart from the weather.
    fn crossing(&self, id: TexelId, fuel: &mut impl FuelMap) -> Outcome {
        let tile = self.tiles.table.committed(self.sparks.pages.square(id.page));
        let share = |quantity| to_share(tile.read(quantity, id.index.into(), &self.committed.counters));
        match fuel.has_fuel(self.sparks.pages.texel(id)) {
            Lookup::Found(true) if share(Quantity::Cut) < FIREBREAK_CUT => {
                Outcome::Catches { wet: share(Quantity::Wet).max(share(Quantity::Snow)) }
            }
            Lookup::Found(_) => Outcome::Dies,
            Lookup::Coming => Outcome::Waits,
            Lookup::Unavailable => Outcome::Smoulders,
        }
    }

    /// Sets a texel alight, which also dries it. Returns false if the ceiling on memory leaves no room for that.
    #[inline]
    fn catch(&mut self, id: TexelId, fuel: &mut impl FuelMap) -> bool {
        let page = self.page(id, fuel);
        let may_be_moist = page.may_be_moist;
        if page.is_alight {
            page.catch(id);
        } else if self.catch_first_of_tile(id) {
            self.page(id, fuel).is_alight = true;
        } else {
            return false;
        }
        self.tiles.burnt.insert(id, &self.committed.counters);
        if may_be_moist {
            self.dry(id);
        }
        if self.is_over_ceiling() {
            // Which marks are the faintest depends on all that has caught.
            self.flush_cache();
            self.keep_under_ceiling();
        }

        let texel = self.sparks.pages.texel(id);
        if reports_fire(texel)
            && let Lookup::Found(vegetation) = fuel.vegetation(texel)
        {
            self.events.report_fire(texel, vegetation);
            fuel.prefetch_around(texel, PREFETCH_TEXELS);
        }
        true
    }

    /// This one is written at once, since the ceiling has to count its planes. Returns false if they do not fit.
    #[cold]
    fn catch_first_of_tile(&mut self, id: TexelId) -> bool {
        let square = self.sparks.pages.square(id.page);
        if !self.admits_fire(square) {
            return false;
        }
        self.tiles.raise(square, |tile| {
            for quantity in FIRE_QUANTITIES {
                tile.plane_mut(quantity, &self.committed.counters).raise(id.index.into(), FULL);
            }
        });
        true
    }

    fn dry(&mut self, id: TexelId) {
        let square = self.sparks.pages.square(id.page);
        let index = usize::from(id.index);
        let counters = &self.committed.counters;
        for quantity in MOISTURE {
            if self.tiles.table.committed(square).read(quantity, index, counters) > 0 {
                self.tiles.rewrite_keeping_fire(square, |tile| tile.plane_mut(quantity, counters).clear(index));
                self.tiles.expire(counters);
            }
        }
    }

    /// Throws sparks from a texel that has caught, as far as `radius` from the match. `slowness` is in seconds a metre.
    #[inline]
    fn throw_from(
        &mut self,
        time: u64,
        flame: Flame,
        around: &Neighbourhood,
        paths: &Paths,
        slowness: f32,
        radius: f32,
    ) {
        let source =
            BurntSource { pages: &self.sparks.pages, table: &self.tiles.table, counters: &self.committed.counters };
        let mut open_directions = !self.tiles.burnt.burnt_directions(around, source);
        if !flame.can_travel(BEYOND_ANY_PATH, radius) {
            for index in set_bits(open_directions.into())
                .filter(|&index| !flame.after(DIRECTIONS[index]).can_travel(0.0, radius))
            {
                open_directions &= !(1 << index);
            }
        }
        let arrivals = set_bits(open_directions.into()).map(|index| Arrival {
            id: around.id(DIRECTIONS[index]),
            // A signed integer is quicker to convert to.
            time: time + (paths[index].time * slowness) as i64 as u64,
            direction: index as u8,
        });
        self.sparks.throw(flame, arrivals);
    }
}
