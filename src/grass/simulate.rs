//! The passing of time, and what it does to the state.

use glam::Vec3Swizzles;

use super::Grass;
use super::surveyor::{OnMiss, Surveyor};
use crate::base::page::texel_at;
use crate::base::{Check, Result};
use crate::field::Interactor;
use crate::state::{Brush, Effect, FuelMap, Lookup, Stand, TICK_RATE};

/// The most seconds that can be asked for at once.
pub(super) const LONGEST_TIME: f64 = 1e9;
/// In ticks. It absorbs the rounding in a sum of frame times.
pub(super) const TICK_MARGIN: f64 = 1e-4;
/// The most ticks of fire that one update catches up on.
const MOST_FIRE_TICKS: u64 = 64;
/// How many texels to each side of a heavy interactor the ground is asked for ahead of its steps.
const PREFETCH_TEXELS: i64 = 8;
/// The width of a track, as a share of its interactor's.
const TRACK_SHARE: f64 = 0.6;

/// The tick that has been reached at `time`.
pub(super) fn tick_at(time: f64) -> u64 {
    (time * f64::from(TICK_RATE) + TICK_MARGIN) as u64
}

/// Whether an interactor reaches into the lower half of the grass, and is not wholly under the ground.
fn treads_on(walker: &Interactor, stand: Stand) -> bool {
    // Short grass and small feet count as at least this, since neither is placed more exactly.
    const LEAST_GRASS_HEIGHT: f32 = 0.2;
    const LEAST_RADIUS: f32 = 0.5;
    let above_ground = (walker.position.y - f64::from(stand.ground)) as f32;
    let reaches_down = above_ground - walker.depth() < stand.height.max(LEAST_GRASS_HEIGHT) * 0.5;
    let reaches_up = above_ground + walker.radius.max(LEAST_RADIUS) > 0.0;
    reaches_down && reaches_up
}

impl Grass {
    /// Lets any length of time pass with no frame, blocking while fires run their course.
    pub fn advance(&mut self, seconds: f64) -> Result<()> {
        seconds.within("time", 0.0..=LONGEST_TIME)?;
        self.pass_time(seconds);
        self.simulate(OnMiss::Block);
        Ok(())
    }

    pub(super) fn pass_time(&mut self, seconds: f64) {
        self.time += seconds;
        self.since_frame += seconds;
        self.wind.advance(&self.world.wind, seconds);
    }

    /// Brings the state up to the present, or as near as a frame allows if it may not block.
    pub(super) fn simulate(&mut self, on_miss: OnMiss) {
        let _span = tracing::info_span!("simulate").entered();
        let mut end = tick_at(self.time);
        if on_miss == OnMiss::Defer && self.state.is_burning() {
            end = end.min(self.state.tick() + MOST_FIRE_TICKS);
        }
        let mut surveyor = Surveyor::new(&mut self.surveys, &self.frame.fields, on_miss);
        self.state.run_until(end, self.world.wind.force(), &mut surveyor);
    }

    /// Leaves the tracks of heavy interactors that reach down into the grass.
    pub(super) fn tread(&mut self, on_miss: OnMiss) {
        let mut surveyor = Surveyor::new(&mut self.surveys, &self.frame.fields, on_miss);
        for walker in self.frame.interactors.iter().filter(|interactor| interactor.weight > 0.0) {
            let [x, z] = texel_at(walker.position.xz());
            for [side_x, side_z] in [[-1, -1], [1, -1], [-1, 1], [1, 1]] {
                surveyor.prefetch([x + side_x * PREFETCH_TEXELS, z + side_z * PREFETCH_TEXELS]);
            }
            let Lookup::Found(stand) = surveyor.stand([x, z]) else { continue };
            let track =
                Brush::stroke(walker.previous.xz(), walker.position.xz(), f64::from(walker.radius) * TRACK_SHARE);
            if treads_on(walker, stand) && track.validate().is_ok() {
                self.state.apply(&track, Effect::Trample, walker.weight.min(1.0), &mut surveyor);
            }
        }
    }
}
