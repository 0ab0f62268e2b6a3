//! The passing of time: recovery, drying and melting, with fire at each tick that has any.

use glam::Vec2;

use super::fuel::FuelMap;
use super::quantity::{FULL, Quantity, RecoveryCounters};
use super::store::{LAST_TICK, State, TICK_RATE};
use crate::field::{Recovery, World};

/// The seconds for which grass burns: its heat falls from 1 to 0 in this time.
pub const BURN_SECONDS: f64 = 3.0;

/// The seconds in which a quantity falls from 1 to 0, or 0 if it never does.
fn seconds_to_recover(quantity: Quantity, recovery: &Recovery) -> f64 {
    match quantity {
        Quantity::Cut | Quantity::Burn => recovery.regrow,
        Quantity::Wet => recovery.dry,
        Quantity::Snow => recovery.melt,
        Quantity::Trample => recovery.recover,
        Quantity::Heat => BURN_SECONDS,
    }
}

impl State {
    /// Takes over a world's rates.
    pub(crate) fn configure(&mut self, world: &World) {
        let recovery = &world.recovery;
        self.fire_roughness = world.fire_roughness;
        let full = (u64::from(FULL) << RecoveryCounters::FRACTION_BITS) as f64;
        self.recovery_rates = Quantity::ALL.map(|quantity| {
            let ticks = seconds_to_recover(quantity, recovery) * f64::from(TICK_RATE);
            if ticks > 0.0 { (full / ticks.max(1.0)).ceil() as u64 } else { 0 }
        });
    }

    /// Simulates up to `end`, or until `fuel` has to be waited for. Ticks without fire cost nothing.
    pub(crate) fn run_until(&mut self, end: u64, wind: Vec2, fuel: &mut impl FuelMap) {
        let end = end.min(LAST_TICK);
        while self.tick < end {
            let next_spark = self.sparks.next_tick().unwrap_or(end);
            if next_spark <= self.tick && !self.spread_fire(end, wind, fuel) {
                break;
            }
            self.recover_for(next_spark.clamp(self.tick + 1, end) - self.tick);
        }
        self.tiles.expire();
    }

    fn recover_for(&mut self, ticks: u64) {
        let before = self.tiles.counters;
        self.tick += ticks;
        for (counter, rate) in self.tiles.counters.0.iter_mut().zip(self.recovery_rates) {
            *counter = counter.saturating_add(rate.saturating_mul(ticks));
        }
        for (precipitation, quantity) in [(&mut self.rain, Quantity::Wet), (&mut self.snow, Quantity::Snow)] {
            let recovered = self.tiles.counters.steps(quantity) - before.steps(quantity);
            let loss = recovered.min(FULL.into()) as u16;
            precipitation.lying = precipitation.lying.saturating_sub(loss).max(precipitation.falling);
        }
    }
}
