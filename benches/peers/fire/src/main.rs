//! A tick of fire on a front of 1 km, against the release. The two take turns, and must end with the same ground.

#[path = "../../../speed/race.rs"]
mod race;

use race::{medians, timed};

const ROUNDS: usize = 21;
const TICKS: u32 = 8;
const FRONT_METRES: f64 = 1000.0;
const TICK: f64 = 1.0 / sward::state::TICK_RATE as f64;

/// A fire in still air at 1 m/s, whose front has its length halfway through the rounds.
macro_rules! burning {
    ($library:ident) => {{
        let mut world = $library::World::default();
        world.wind.strength = 0.0;
        let mut grass = $library::Grass::with_options(world, $library::Options::with_workers(0)).unwrap();
        let head_start = FRONT_METRES / std::f64::consts::TAU - ROUNDS as f64 * f64::from(TICKS) * TICK / 2.0;
        grass.ignite([0.0, 0.0], 1000.0, 1.0).and_then(|()| grass.advance(head_start)).unwrap();
        grass
    }};
}

/// The seconds of a tick. They come one at a time, as in a game.
fn time_ticks(mut tick: impl FnMut()) -> f64 {
    timed(|| (0..TICKS).for_each(|_| tick())) / f64::from(TICKS)
}

fn main() {
    let (mut then, mut now) = (burning!(released), burning!(sward));
    let [before, after] = medians(
        ROUNDS,
        [&mut || time_ticks(|| then.advance(TICK).unwrap()), &mut || time_ticks(|| now.advance(TICK).unwrap())],
    );
    for point in (-700..700).map(|step| [f64::from(step) * 0.25, f64::from(step) * 0.1]) {
        assert_eq!(then.state().at(point).heat, now.state().at(point).heat);
    }
    println!("| A tick of fire, in µs | {:.0} | {:.0} | {:.2}× |", before * 1e6, after * 1e6, before / after);
}
