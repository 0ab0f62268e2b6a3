//! Lighting a fire.

use glam::DVec2;

use super::paths::SECOND;
use super::sparks::{Flame, IN_PLACE, NEIGHBOURS, Spark, TIME_BITS, moved};
use crate::base::page::{texel_at, texel_centre};
use crate::base::{Check, Result, WORLD_EDGE};

/// The vigour of a fire that has just been lit.
const FIRST_VIGOUR: f32 = 0.3;

/// Where a fire is lit, how far it may spread, and how fast.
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

    pub(crate) fn texel(&self) -> [i64; 2] {
        texel_at(self.at)
    }

    /// Its sparks, if it is lit at this tick.
    pub(crate) fn sparks(self, tick: u64) -> impl Iterator<Item = Spark> {
        let Self { at, radius, rate } = self;
        let range = Flame::first_range(radius);
        // The eight texels around it are lit too, so that a fire on the very edge of the grass still starts.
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
