//! How fire spreads. A texel that catches throws a spark at each unburnt neighbour, so the work follows the front
//! and nothing is spent behind it.

use glam::{DVec2, Vec2};

use super::clock::TICK_RATE;
use super::events::reports_fire;
use super::fuel::{FuelMap, Lookup};
use super::quantity::{FULL, Quantity, to_share};
use super::roughness::Going;
use super::sparks::{HOPS, NEIGHBOURS, NO_HOP, Spark, TIME_BITS, metres, moved};
use super::store::State;
use super::tiles::Tiles;
use super::timeline::Action;
use crate::base::page::{PageKey, TEXEL, texel_at, texel_centre};
use crate::base::{Check, Result, WORLD_EDGE, set_bits};

/// A second, in the units of a spark's time.
const SECOND: f32 = (TICK_RATE << TIME_BITS) as f32;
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
/// The front's drift with the wind nears this share of its speed in a gale, and is half that at the strength below.
const MOST_DRIFT: f32 = 0.9;
const HALF_DRIFT_WIND: f32 = 0.4;
/// How many texels ahead of the front the fuel is asked for.
const PREFETCH_TEXELS: i64 = 6;

/// The time of each hop at 1 m/s.
type HopTimes = [f32; HOPS.len()];

/// Wind draws the front into an ellipse, with the same speed across it.
fn hop_times(wind: Vec2) -> HopTimes {
    let drift = wind * MOST_DRIFT / (HALF_DRIFT_WIND + wind.length());
    let across = 1.0 - drift.length_squared();
    HOPS.map(|hop| {
        let along = drift.dot(metres(hop).normalize());
        let speed = (along + (across + along * along).sqrt()) / across.sqrt();
        metres(hop).length() / speed * SECOND
    })
}

/// The texels that a hop crosses, as steps from where it lands. A slanted hop passes between two, and must not
/// leap a gap in either.
fn crossed_by([x, z]: [i8; 2]) -> impl Iterator<Item = [i8; 2]> {
    let is_slanted = x != 0 && z != 0;
    let beside_diagonal = [[-x, 0], [0, -z]];
    let under_knights_move = [[-x / 2, -z / 2], [-x.signum(), -z.signum()]];
    let passed = if x.abs() == z.abs() { beside_diagonal } else { under_knights_move };
    passed.into_iter().filter(move |_| is_slanted).chain([NO_HOP])
}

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
            let spark = Spark { texel, time, hop: NO_HOP, offset, radius, rate, vigour: FIRST_VIGOUR, range };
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

    /// Lands this tick's sparks. Returns false if it has to wait for `fuel`, or has used up its budget of sparks; the
    /// next call carries on. Those that reach ground which is unavailable try again once the run to `until` is over.
    pub(super) fn spread_fire(&mut self, until: u64, fuel: &mut impl FuelMap, budget: &mut usize) -> bool {
        let _span = tracing::info_span!("fire").entered();
        let tick = self.settled.tick;
        let times = hop_times(self.settled.wind_force());
        if tick.is_multiple_of(FORGETTING_TICKS) {
            self.tiles.burnt.forget_all();
        }
        self.tiles.burnt.begin_tick(&self.settled.counters);
        loop {
            if !self.land_slot(until, &times, fuel, budget) {
                return false;
            }
            // Most sparks come after another has lit their texel.
            let Tiles { burnt, table, .. } = &mut self.tiles;
            let is_burnt = |texel| burnt.contains(texel, table, &self.settled.counters);
            let Some(dropped) = self.sparks.begin_slot(tick, is_burnt) else { return true };
            *budget = budget.saturating_sub(dropped);
        }
    }

    /// Lands what is left of one slot's sparks. Returns false if it has to stop.
    fn land_slot(&mut self, until: u64, times: &HopTimes, fuel: &mut impl FuelMap, budget: &mut usize) -> bool {
        let tick = self.settled.tick;
        while let Some(mut spark) = self.sparks.first() {
            if *budget == 0 {
                return false;
            }
            match self.landing(&spark, fuel) {
                Landing::Catches { wet } => {
                    let length = metres(spark.hop).length().max(TEXEL as f32);
                    let spent = length / QUENCHING_WIDTH * (wet - DAMP) / (1.0 - DAMP);
                    spark.vigour = (spark.vigour - spent).min(1.0);
                    if spark.vigour > 0.0 && self.catch(spark.texel, fuel) {
                        let going = Going::at(spark.texel, fuel, self.settled.fire_roughness);
                        let slowness = (1.0 + WET_SLOWING * wet) / spark.rate * going.slowness;
                        self.throw_from(&spark, times, slowness, spark.radius * going.reach);
                    }
                }
                Landing::Dies => {}
                Landing::Smoulders => {
                    // After whole seconds, so that one long run ends as many short ones do.
                    let retry_tick = tick + (until - tick).next_multiple_of(TICK_RATE.into());
                    self.sparks.push(Spark { time: retry_tick << TIME_BITS, ..spark });
                }
                Landing::Waits => return false,
            }
            self.sparks.remove_first();
            *budget -= 1;
        }
        true
    }

    /// The quantities at one texel, each from 0 to 1.
    #[inline]
    fn settled_shares<const N: usize>(&self, texel: [i64; 2], wanted: [Quantity; N]) -> [f32; N] {
        let (page, index) = PageKey::of_texel(0, texel);
        let tile = self.tiles.table.settled(page.square);
        wanted.map(|quantity| to_share(tile.read(quantity, index, &self.settled.counters)))
    }

    fn landing(&mut self, spark: &Spark, fuel: &mut impl FuelMap) -> Landing {
        if self.tiles.burnt.contains(spark.texel, &self.tiles.table, &self.settled.counters) {
            return Landing::Dies;
        }
        let lying = self.settled.lying();
        let mut wettest = lying.rain.max(lying.snow);
        for step in crossed_by(spark.hop) {
            let texel = moved(spark.texel, step);
            let [cut, wet, snow] = self.settled_shares(texel, [Quantity::Cut, Quantity::Wet, Quantity::Snow]);
            match fuel.has_fuel(texel) {
                Lookup::Found(true) if cut < FIREBREAK_CUT => {}
                Lookup::Found(_) => return Landing::Dies,
                Lookup::Coming => return Landing::Waits,
                Lookup::Unavailable => return Landing::Smoulders,
            }
            wettest = wettest.max(wet).max(snow);
        }
        Landing::Catches { wet: wettest }
    }

    /// Sets a texel alight, which also dries it. Returns false if the ceiling on memory leaves no room for that.
    fn catch(&mut self, texel: [i64; 2], fuel: &mut impl FuelMap) -> bool {
        let (PageKey { square, .. }, index) = PageKey::of_texel(0, texel);
        if !self.admits_fire(square) {
            return false;
        }
        let counters = &self.settled.counters;
        let mut moisture = [Quantity::Wet, Quantity::Snow].map(|quantity| (quantity, 0));
        self.tiles.raise(square, |tile| {
            tile.plane_mut(Quantity::Burn, counters).raise(index, FULL);
            tile.plane_mut(Quantity::Heat, counters).raise(index, FULL);
            moisture = moisture.map(|(quantity, _)| (quantity, tile.read(quantity, index, counters)));
        });
        self.tiles.burnt.insert(square, index, counters);
        for (quantity, _) in moisture.into_iter().filter(|&(_, value)| value > 0) {
            self.tiles.rewrite(square, |tile| tile.plane_mut(quantity, counters).rewrite(|values| values[index] = 0));
            self.tiles.expire(counters);
        }
        self.keep_under_ceiling();

        if reports_fire(texel)
            && let Lookup::Found(stand) = fuel.stand(texel)
        {
            self.events.report_fire(texel, stand);
            fuel.prefetch_around(texel, PREFETCH_TEXELS);
        }
        true
    }

    /// Throws sparks from a texel that has caught, as far as `radius` from the match. `slowness` is in seconds a metre.
    fn throw_from(&mut self, spark: &Spark, times: &HopTimes, slowness: f32, radius: f32) {
        const ALL_HOPS: u32 = (1 << HOPS.len()) - 1;
        let burnt = self.tiles.burnt.around(spark.texel, HOPS, &self.tiles.table, &self.settled.counters);
        let throws = set_bits((!burnt & ALL_HOPS).into()).filter_map(|index| {
            let thrown = spark.thrown(HOPS[index], spark.time + (times[index] * slowness) as u64);
            (thrown.offset.length() <= radius && thrown.range > 0.0).then_some((thrown.hop, thrown.time))
        });
        self.sparks.throw(spark, throws);
    }
}
