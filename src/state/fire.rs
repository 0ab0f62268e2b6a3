//! How fire spreads. A texel that catches throws a spark at each unburnt neighbour, so the work follows the front
//! and nothing is spent behind it.

use glam::{DVec2, DVec3, Vec2};

use super::condition::Event;
use super::fuel::{FuelMap, Lookup, Stand};
use super::quantity::{FULL, Quantity};
use super::roughness::Going;
use super::sparks::{DIAGONALS, HOPS, NEIGHBOURS, NO_HOP, Spark, TIME_BITS};
use super::store::{State, TICK_RATE};
use crate::base::page::{PageKey, TEXEL, texel_at, texel_centre};
use crate::base::{Check, Result, WORLD_EDGE};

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
/// Burnt grass is fuel again once its `burn` has fallen below this.
const REGROWN_BURN: f32 = 0.5;
/// The front's drift with the wind nears this share of its speed in a gale, and is half that at the strength below.
const MOST_DRIFT: f32 = 0.9;
const HALF_DRIFT_WIND: f32 = 0.4;
/// One texel in this many along each axis reports its catching: one on each square metre.
const REPORT_SPACING: i64 = 4;
/// How many texels ahead of the front the fuel is asked for.
const PREFETCH_TEXELS: i8 = 6;

fn metres([x, z]: [i8; 2]) -> Vec2 {
    Vec2::new(x.into(), z.into()) * TEXEL as f32
}

fn moved([x, z]: [i64; 2], [dx, dz]: [i8; 2]) -> [i64; 2] {
    [x + i64::from(dx), z + i64::from(dz)]
}

/// The time of each hop at 1 m/s. Wind draws the front into an ellipse, with the same speed across it.
fn hop_times(wind: Vec2) -> [f32; HOPS.len()] {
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
    /// It reaches this fuel, through grass this wet.
    Catches { stand: Stand, wet: f32 },
    /// There is nothing to burn.
    Dies,
    /// The fuel is a moment away, and the whole simulation waits for it.
    Waits,
    /// The fuel cannot be had, so it tries again later.
    Smoulders,
}

impl State {
    pub(crate) fn validate_fire(at: DVec2, radius: f32, rate: f32) -> Result<()> {
        for along in at.to_array() {
            along.within("at", -WORLD_EDGE..=WORLD_EDGE)?;
        }
        radius.within("radius", Spark::RADII)?;
        rate.within("rate", Spark::RATES)
    }

    pub(crate) fn ignite(&mut self, at: DVec2, radius: f32, rate: f32) {
        let range = SPARE_RANGE + radius * RANGE_PER_RADIUS;
        // The eight texels around it too, so that a match on the very edge of the grass still lights it.
        for &step in [NO_HOP].iter().chain(NEIGHBOURS) {
            let texel = moved(texel_at(at), step);
            let offset = (texel_centre(texel) - at).as_vec2();
            if step != NO_HOP && offset.length() > radius {
                continue;
            }
            let delay = if step == NO_HOP { 0.0 } else { offset.length() / rate * SECOND };
            let time = (self.tick << TIME_BITS) + delay as u64;
            self.sparks.push(Spark { texel, time, hop: NO_HOP, offset, radius, rate, vigour: FIRST_VIGOUR, range });
        }
    }

    /// Lands this tick's sparks. Returns false if it has to wait for `fuel`; the next call carries on.
    /// Those that reach ground which is unavailable try again once the run to `until` is over.
    pub(super) fn spread_fire(&mut self, until: u64, wind: Vec2, fuel: &mut impl FuelMap) -> bool {
        let _span = tracing::info_span!("fire").entered();
        let times = hop_times(wind);
        while let Some(mut spark) = self.sparks.pop_due(self.tick) {
            match self.landing(&spark, fuel) {
                Landing::Catches { stand, wet } => {
                    let length = metres(spark.hop).length().max(TEXEL as f32);
                    let spent = length / QUENCHING_WIDTH * (wet - DAMP) / (1.0 - DAMP);
                    spark.vigour = (spark.vigour - spent).min(1.0);
                    if spark.vigour > 0.0 {
                        self.catch(spark.texel, stand.ground, fuel);
                        let going = Going::at(spark.texel, stand, self.fire_roughness);
                        let slowness = (1.0 + WET_SLOWING * wet) / spark.rate * going.slowness;
                        self.throw_from(&spark, &times, slowness, spark.radius * going.reach);
                    }
                }
                Landing::Dies => {}
                Landing::Smoulders => {
                    let retry_tick = until.max(self.tick + u64::from(TICK_RATE));
                    self.sparks.push(Spark { time: retry_tick << TIME_BITS, ..spark });
                }
                Landing::Waits => {
                    self.sparks.put_back(spark);
                    return false;
                }
            }
        }
        true
    }

    fn is_burnt(&self, texel: [i64; 2]) -> bool {
        let [burn, heat] = self.tiles.shares(texel, [Quantity::Burn, Quantity::Heat]);
        burn >= REGROWN_BURN || heat > 0.0
    }

    fn landing(&self, spark: &Spark, fuel: &mut impl FuelMap) -> Landing {
        if self.is_burnt(spark.texel) {
            return Landing::Dies;
        }
        let lying = self.lying();
        let mut wettest = lying.rain.max(lying.snow);
        let mut reached = Stand::default();
        for step in crossed_by(spark.hop) {
            let texel = moved(spark.texel, step);
            let [cut, wet, snow] = self.tiles.shares(texel, [Quantity::Cut, Quantity::Wet, Quantity::Snow]);
            match fuel.stand(texel) {
                Lookup::Found(stand) if stand.height > 0.0 && cut < FIREBREAK_CUT => reached = stand,
                Lookup::Found(_) => return Landing::Dies,
                Lookup::Coming => return Landing::Waits,
                Lookup::Unavailable => return Landing::Smoulders,
            }
            wettest = wettest.max(wet).max(snow);
        }
        Landing::Catches { stand: reached, wet: wettest }
    }

    /// Sets a texel alight, which also dries it.
    fn catch(&mut self, texel: [i64; 2], ground: f32, fuel: &mut impl FuelMap) {
        let (page, index) = PageKey::of_texel(0, texel);
        for quantity in [Quantity::Burn, Quantity::Heat] {
            self.tiles.change_plane(page.square, quantity).set(index, FULL);
        }
        for quantity in [Quantity::Wet, Quantity::Snow] {
            if self.tiles.shares(texel, [quantity]) != [0.0] {
                self.tiles.change_plane(page.square, quantity).set(index, 0);
            }
        }
        if texel.iter().all(|along| along % REPORT_SPACING == 0) {
            let place = texel_centre(texel);
            self.report(Event::Burn { position: DVec3::new(place.x, ground.into(), place.y) });
            for diagonal in DIAGONALS {
                fuel.prefetch(moved(texel, diagonal.map(|step| step * PREFETCH_TEXELS)));
            }
        }
    }

    /// Throws sparks from a texel that has caught, as far as `radius` from the match. `slowness` is in seconds a metre.
    fn throw_from(&mut self, spark: &Spark, times: &[f32; HOPS.len()], slowness: f32, radius: f32) {
        for (hop, hop_time) in HOPS.into_iter().zip(times) {
            let texel = moved(spark.texel, hop);
            let offset = spark.offset + metres(hop);
            let range = spark.range - metres(hop).length();
            if offset.length() <= radius && range > 0.0 && !self.is_burnt(texel) {
                let time = spark.time + (hop_time * slowness) as u64;
                self.sparks.push(Spark { texel, time, hop, offset, range, ..*spark });
            }
        }
    }
}
