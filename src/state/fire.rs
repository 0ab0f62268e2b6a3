//! Fire as a queue of sparks, each due to reach a texel at a known time.
//!
//! A texel that catches throws a spark at each unburnt neighbour, so the work follows the front and
//! nothing is spent behind it. Sixteen directions keep the front within 3% of a circle.

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;

use glam::{DVec2, DVec3, Vec2};

use super::store::centre_of;
use super::tiles::{FULL, Quantity};
use super::{Event, Land, Lookup, State, TICK_RATE};
use crate::base::page::{PageKey, TEXEL, texel_at};
use crate::base::{Check, Result, WORLD_EDGE};

/// A spark's time has this many bits below a tick.
pub(super) const TIME_BITS: u32 = 12;
/// Sparks within a sixteenth of a tick are taken in the order they were thrown.
const SLOT_BITS: u32 = TIME_BITS - 4;
/// Below this, wetness only slows a fire.
const DAMP: f32 = 0.25;
/// The metres of fully soaked grass that put a fire out.
const QUENCHING_WIDTH: f32 = 0.4;

#[rustfmt::skip]
pub(super) const HOPS: [[i8; 2]; 16] = [
    [1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1],
    [2, 1], [1, 2], [-1, 2], [-2, 1], [-2, -1], [-1, -2], [1, -2], [2, -1],
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Spark {
    pub(super) texel: [i64; 2],
    pub(super) time: u64,
    /// The step that brought it here, in texels.
    pub(super) hop: [i8; 2],
    /// From where the fire was lit to this texel's centre.
    pub(super) offset: Vec2,
    pub(super) radius: f32,
    pub(super) rate: f32,
    /// From 0 to 1. It is spent on drying grass and regained on dry ground.
    pub(super) vigour: f32,
    /// The metres it may still run, so that it cannot circle for ever through grass that regrows fast.
    pub(super) range: f32,
}

impl Spark {
    pub(super) const FURTHEST: f32 = 100_000.0;
    pub(super) const RATES: RangeInclusive<f32> = 0.001..=100.0;
}

#[derive(Default)]
pub(super) struct Fire {
    slots: BTreeMap<u64, VecDeque<Spark>>,
    /// Emptied queues, kept for their memory.
    spare: Vec<VecDeque<Spark>>,
}

impl Fire {
    pub(super) fn throw(&mut self, spark: Spark) {
        self.slots
            .entry(spark.time >> SLOT_BITS)
            .or_insert_with(|| self.spare.pop().unwrap_or_default())
            .push_back(spark);
    }

    pub(super) fn next_tick(&self) -> Option<u64> {
        self.slots.first_key_value().map(|(slot, _)| slot >> (TIME_BITS - SLOT_BITS))
    }

    /// In the order that they will land.
    pub(super) fn sparks(&self) -> impl Iterator<Item = &Spark> {
        self.slots.values().flatten()
    }

    fn take_due(&mut self, tick: u64) -> Option<Spark> {
        let mut first = self.slots.first_entry().filter(|slot| slot.key() >> (TIME_BITS - SLOT_BITS) <= tick)?;
        let spark = first.get_mut().pop_front();
        if first.get().is_empty() {
            self.spare.push(first.remove());
        }
        spark
    }

    fn put_back(&mut self, spark: Spark) {
        self.slots.entry(spark.time >> SLOT_BITS).or_default().push_front(spark);
    }
}

fn metres([x, z]: [i8; 2]) -> Vec2 {
    Vec2::new(x.into(), z.into()) * TEXEL as f32
}

fn moved([x, z]: [i64; 2], [dx, dz]: [i8; 2]) -> [i64; 2] {
    [x + i64::from(dx), z + i64::from(dz)]
}

/// The time of each hop at 1 m/s. Wind draws the front into an ellipse, with the same speed across it.
fn hop_times(wind: Vec2) -> [f32; 16] {
    let drift = wind * 0.9 / (0.4 + wind.length());
    let across = 1.0 - drift.length_squared();
    HOPS.map(|hop| {
        let along = drift.dot(metres(hop).normalize());
        let speed = (along + (across + along * along).sqrt()) / across.sqrt();
        metres(hop).length() / speed * (TICK_RATE << TIME_BITS) as f32
    })
}

enum Landing {
    /// On ground of this height, through grass this wet.
    Catches(f32, f32),
    Dies,
    Waits,
    Smoulders,
}

impl State {
    pub(crate) fn validate_fire(at: DVec2, radius: f32, rate: f32) -> Result<()> {
        [at.x, at.y].iter().try_for_each(|along| along.within("at", -WORLD_EDGE..=WORLD_EDGE))?;
        radius.within("radius", 0.0..=Spark::FURTHEST)?;
        rate.within("rate", Spark::RATES)
    }

    pub(crate) fn ignite(&mut self, at: DVec2, radius: f32, rate: f32) {
        // The texels around it too, so that a match on the very edge of the grass still lights it.
        for step in [[0, 0]].iter().chain(&HOPS[..8]) {
            let texel = moved(texel_at(at), *step);
            let offset = (centre_of(texel) - at).as_vec2();
            let delay = if *step == [0, 0] { 0.0 } else { offset.length() / rate * (TICK_RATE << TIME_BITS) as f32 };
            if offset.length() <= radius || *step == [0, 0] {
                let time = (self.tick << TIME_BITS) + delay as u64;
                self.fire.throw(Spark {
                    texel,
                    time,
                    hop: [0, 0],
                    offset,
                    radius,
                    rate,
                    vigour: 0.3,
                    range: 100.0 + radius * 16.0,
                });
            }
        }
    }

    /// Lands this tick's sparks. Returns false if it has to wait for `land`; the next call carries on.
    /// Those that reach ground which is unavailable try again once the run to `until` is over.
    pub(super) fn spread_fire(&mut self, until: u64, wind: Vec2, land: &mut impl Land) -> bool {
        let _span = tracing::info_span!("fire").entered();
        let times = hop_times(wind);
        while let Some(mut spark) = self.fire.take_due(self.tick) {
            match self.landing(&spark, land) {
                Landing::Catches(ground, wet) => {
                    let length = metres(spark.hop).length().max(TEXEL as f32);
                    spark.vigour = (spark.vigour - length / QUENCHING_WIDTH * (wet - DAMP) / (1.0 - DAMP)).min(1.0);
                    if spark.vigour > 0.0 {
                        self.catch(&spark, ground, land);
                        self.throw_from(&spark, &times, (1.0 + 2.0 * wet) / spark.rate);
                    }
                }
                Landing::Dies => {}
                Landing::Smoulders => {
                    self.fire.throw(Spark { time: until.max(self.tick + u64::from(TICK_RATE)) << TIME_BITS, ..spark })
                }
                Landing::Waits => {
                    self.fire.put_back(spark);
                    return false;
                }
            }
        }
        true
    }

    fn is_burnt(&self, texel: [i64; 2]) -> bool {
        let [burn, heat] = self.tiles.levels(texel, [Quantity::Burn, Quantity::Heat]);
        burn >= 0.5 || heat > 0.0
    }

    fn landing(&self, spark: &Spark, land: &mut impl Land) -> Landing {
        if self.is_burnt(spark.texel) {
            return Landing::Dies;
        }
        // A slanted hop passes between two texels, and must not leap a gap in either.
        let [x, z] = spark.hop;
        let passed =
            if x.abs() == z.abs() { [[-x, 0], [0, -z]] } else { [[-x / 2, -z / 2], [-x.signum(), -z.signum()]] };
        let path = [passed[0], passed[1], [0, 0]];
        let lying = self.lying();
        let (mut ground, mut wettest) = (0.0, lying.rain.max(lying.snow));
        for &step in &path[if x != 0 && z != 0 { 0 } else { 2 }..] {
            let texel = moved(spark.texel, step);
            let [cut, wet, snow] = self.tiles.levels(texel, [Quantity::Cut, Quantity::Wet, Quantity::Snow]);
            match land.stand(texel) {
                Lookup::Found(stand) if stand.height > 0.0 && cut < 0.8 => ground = stand.ground,
                Lookup::Found(_) => return Landing::Dies,
                Lookup::Coming => return Landing::Waits,
                Lookup::Unavailable => return Landing::Smoulders,
            }
            wettest = wettest.max(wet).max(snow);
        }
        Landing::Catches(ground, wettest)
    }

    fn catch(&mut self, spark: &Spark, ground: f32, land: &mut impl Land) {
        let (page, index) = PageKey::of_texel(0, spark.texel);
        for quantity in [Quantity::Burn, Quantity::Heat] {
            self.tiles.change_plane(page.square, quantity).set(index, FULL);
        }
        for quantity in [Quantity::Wet, Quantity::Snow] {
            if self.tiles.levels(spark.texel, [quantity]) != [0.0] {
                self.tiles.change_plane(page.square, quantity).set(index, 0);
            }
        }
        if (spark.texel[0] | spark.texel[1]) & 3 == 0 {
            let place = centre_of(spark.texel);
            self.report(Event::Burn { position: DVec3::new(place.x, ground.into(), place.y) });
            HOPS[4..8].iter().for_each(|&[x, z]| land.expect(moved(spark.texel, [x * 6, z * 6])));
        }
    }

    fn throw_from(&mut self, spark: &Spark, times: &[f32; 16], slowness: f32) {
        for (hop, time) in HOPS.into_iter().zip(times) {
            let (texel, offset) = (moved(spark.texel, hop), spark.offset + metres(hop));
            let range = spark.range - metres(hop).length();
            if offset.length() <= spark.radius && range > 0.0 && !self.is_burnt(texel) {
                self.fire.throw(Spark {
                    texel,
                    hop,
                    offset,
                    range,
                    time: spark.time + (time * slowness) as u64,
                    ..*spark
                });
            }
        }
    }
}
