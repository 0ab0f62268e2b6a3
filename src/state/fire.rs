//! How fire spreads. A texel that catches throws a spark at each unburnt neighbour, so the work follows the front
//! and nothing is spent behind it.

use glam::DVec2;

use super::burnt::Scars;
use super::clock::TICK_RATE;
use super::events::reports_fire;
use super::fuel::{FuelMap, Lookup};
use super::hops::{Hop, Hops, SECOND, hops_in};
use super::quantity::{FULL, Quantity, to_share};
use super::roughness::Going;
use super::sites::{Site, Surroundings};
use super::spark_queue::Course;
use super::sparks::{Flame, HOPS, NEIGHBOURS, NO_HOP, Spark, TIME_BITS, moved};
use super::store::State;
use super::timeline::Action;
use super::visits::{FIRE_QUANTITIES, MOISTURE, Visit};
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
/// In metres. It is more than any hop, whatever the rounding.
const BEYOND_ANY_HOP: f32 = 1.0;
/// How many texels ahead of the front the fuel is asked for.
const PREFETCH_TEXELS: i64 = 6;

/// What becomes of a spark when it is due.
enum Landing {
    /// It reaches fuel, through grass this wet.
    Catches { wet: f32 },
    /// There is nothing to burn.
    Dies,
    /// The fuel is a moment away, and the settled clock waits for it.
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
        [NO_HOP].iter().chain(NEIGHBOURS).filter_map(move |&step| {
            let texel = moved(self.texel(), step);
            let offset = (texel_centre(texel) - at).as_vec2();
            let delay = if step == NO_HOP { 0.0 } else { offset.length() / rate * SECOND };
            let time = (tick << TIME_BITS) + delay as u64;
            let flame = Flame { offset, radius, rate, vigour: FIRST_VIGOUR, range };
            let spark = Spark { texel, time, hop: NO_HOP, flame };
            (step == NO_HOP || offset.length() <= radius).then_some(spark)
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
        self.visits = Default::default();
        self.tiles.burnt.forget_all();
    }

    /// Lands this tick's sparks. Returns false if it has to wait for `fuel`, or has used up its budget of sparks; the
    /// next call carries on. Those that reach ground which is unavailable try again once the run to `until` is over.
    pub(super) fn spread_fire(&mut self, until: u64, fuel: &mut impl FuelMap, budget: &mut usize) -> bool {
        let _span = tracing::info_span!("fire").entered();
        if self.settled.tick.is_multiple_of(FORGETTING_TICKS) {
            self.sparks.renumber_pages();
            self.tiles.burnt.forget_all();
        }
        self.tiles.burnt.begin_tick(&self.settled.counters);
        let is_done = self.land_slots(until, fuel, budget);
        self.end_visits();
        if self.sparks.next_tick().is_none() {
            self.drop_fire();
        }
        is_done
    }

    fn land_slots(&mut self, until: u64, fuel: &mut impl FuelMap, budget: &mut usize) -> bool {
        let hops = hops_in(self.settled.wind_force());
        loop {
            while let Some((course, flame)) = self.sparks.first() {
                if *budget == 0 || !self.land(course, flame, until, &hops, fuel) {
                    return false;
                }
                self.sparks.remove_first();
                *budget -= 1;
            }
            // Most sparks come after another has lit their texel.
            let burnt = &mut self.tiles.burnt;
            let table = &*self.tiles.table;
            let counters = &self.settled.counters;
            let dropped = self
                .sparks
                .begin_slot(self.settled.tick, |site, pages| burnt.contains(site, Scars { pages, table, counters }));
            let Some(dropped) = dropped else { return true };
            *budget = budget.saturating_sub(dropped);
        }
    }

    /// Returns false if the spark has to wait.
    #[inline]
    fn land(&mut self, course: Course, mut flame: Flame, until: u64, hops: &Hops, fuel: &mut impl FuelMap) -> bool {
        let scars = Scars { pages: &self.sparks.pages, table: &self.tiles.table, counters: &self.settled.counters };
        if self.tiles.burnt.contains(course.site, scars) {
            return true;
        }
        let hop = &hops[usize::from(course.hop)];
        let around = self.sparks.pages.around(course.site);
        match self.landing(hop, &around, fuel) {
            Landing::Catches { wet } => {
                let spent = hop.length / QUENCHING_WIDTH * (wet - DAMP) / (1.0 - DAMP);
                flame.vigour = (flame.vigour - spent).min(1.0);
                if flame.vigour > 0.0 && self.catch(course.site, fuel) {
                    let going = Going::at(self.sparks.pages.texel(course.site), fuel, self.settled.fire_roughness);
                    let slowness = (1.0 + WET_SLOWING * wet) / flame.rate * going.slowness;
                    self.throw_from(course.time, flame, &around, hops, slowness, flame.radius * going.reach);
                }
            }
            Landing::Dies => {}
            Landing::Smoulders => {
                // After whole seconds, so that one long run ends as many short ones do.
                let tick = self.settled.tick;
                let retry_tick = tick + (until - tick).next_multiple_of(TICK_RATE.into());
                self.sparks.push(Course { time: retry_tick << TIME_BITS, ..course }, flame);
            }
            Landing::Waits => return false,
        }
        true
    }

    #[inline(always)]
    fn visit(&mut self, site: Site, fuel: &mut impl FuelMap) -> &mut Visit {
        self.visits.to(site.page, &self.sparks.pages, &self.tiles.table, fuel)
    }

    fn end_visits(&mut self) {
        self.visits.end(&self.sparks.pages, &mut self.tiles, &self.settled.counters);
    }

    /// What a hop meets on its way to the middle of some surroundings.
    #[inline]
    fn landing(&mut self, hop: &Hop, around: &Surroundings, fuel: &mut impl FuelMap) -> Landing {
        let lying = self.settled.lying();
        let mut wettest = lying.rain.max(lying.snow);
        for step in hop.crossed {
            let site = around.site(step);
            if site.is_in(&self.visit(site, fuel).tinder) {
                continue;
            }
            match self.crossing(site, fuel) {
                Landing::Catches { wet } => wettest = wettest.max(wet),
                stopped => return stopped,
            }
        }
        Landing::Catches { wet: wettest }
    }

    /// What a spark meets on one texel, apart from the weather.
    fn crossing(&self, site: Site, fuel: &mut impl FuelMap) -> Landing {
        let tile = self.tiles.table.settled(self.sparks.pages.square(site.page));
        let share = |quantity| to_share(tile.read(quantity, site.index.into(), &self.settled.counters));
        match fuel.has_fuel(self.sparks.pages.texel(site)) {
            Lookup::Found(true) if share(Quantity::Cut) < FIREBREAK_CUT => {
                Landing::Catches { wet: share(Quantity::Wet).max(share(Quantity::Snow)) }
            }
            Lookup::Found(_) => Landing::Dies,
            Lookup::Coming => Landing::Waits,
            Lookup::Unavailable => Landing::Smoulders,
        }
    }

    /// Sets a texel alight, which also dries it. Returns false if the ceiling on memory leaves no room for that.
    #[inline]
    fn catch(&mut self, site: Site, fuel: &mut impl FuelMap) -> bool {
        let visit = self.visit(site, fuel);
        let may_be_moist = visit.may_be_moist;
        if visit.is_alight {
            visit.catch(site);
        } else if self.catch_first_of_tile(site) {
            self.visit(site, fuel).is_alight = true;
        } else {
            return false;
        }
        self.tiles.burnt.insert(site, &self.settled.counters);
        if may_be_moist {
            self.dry(site);
        }
        if self.is_over_ceiling() {
            // Which marks are the faintest depends on all that has caught.
            self.end_visits();
            self.keep_under_ceiling();
        }

        let texel = self.sparks.pages.texel(site);
        if reports_fire(texel)
            && let Lookup::Found(stand) = fuel.stand(texel)
        {
            self.events.report_fire(texel, stand);
            fuel.prefetch_around(texel, PREFETCH_TEXELS);
        }
        true
    }

    /// This one is written at once, since the ceiling has to count its planes. Returns false if they do not fit.
    #[cold]
    fn catch_first_of_tile(&mut self, site: Site) -> bool {
        let square = self.sparks.pages.square(site.page);
        if !self.admits_fire(square) {
            return false;
        }
        self.tiles.raise(square, |tile| {
            for quantity in FIRE_QUANTITIES {
                tile.plane_mut(quantity, &self.settled.counters).raise(site.index.into(), FULL);
            }
        });
        true
    }

    fn dry(&mut self, site: Site) {
        let square = self.sparks.pages.square(site.page);
        let index = usize::from(site.index);
        let counters = &self.settled.counters;
        for quantity in MOISTURE {
            if self.tiles.table.settled(square).read(quantity, index, counters) > 0 {
                self.tiles.rewrite_beside_fire(square, |tile| tile.plane_mut(quantity, counters).clear(index));
                self.tiles.expire(counters);
            }
        }
    }

    /// Throws sparks from a texel that has caught, as far as `radius` from the match. `slowness` is in seconds a metre.
    #[inline]
    fn throw_from(&mut self, time: u64, flame: Flame, around: &Surroundings, hops: &Hops, slowness: f32, radius: f32) {
        let scars = Scars { pages: &self.sparks.pages, table: &self.tiles.table, counters: &self.settled.counters };
        let mut open_hops = !self.tiles.burnt.hops_onto_burnt(around, scars);
        if !flame.has_room(BEYOND_ANY_HOP, radius) {
            for index in set_bits(open_hops.into()).filter(|&index| !flame.after(HOPS[index]).has_room(0.0, radius)) {
                open_hops &= !(1 << index);
            }
        }
        let courses = set_bits(open_hops.into()).map(|index| Course {
            site: around.site(HOPS[index]),
            // A signed integer is quicker to convert to.
            time: time + (hops[index].time * slowness) as i64 as u64,
            hop: index as u8,
        });
        self.sparks.throw(flame, courses);
    }
}
