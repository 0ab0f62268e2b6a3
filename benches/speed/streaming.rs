//! The update, the workers and the simulation, with no GPU.

use sward::flight::{Flight, Route};
use sward::state::TICK_RATE;
use sward::{Frame, Grass, Options, World};

use crate::race::{medians, percentile, timed, times};
use crate::screen::{DT, reference};

pub fn workers() {
    let mut world = crate::scatter::mapped_world();
    (world.layers[0].thinning, world.layers[0].max_distance, world.stream.memory_mb) = (false, 150.0, 1024.0);
    let load = |workers| {
        let mut grass = Grass::with_options(world.clone(), Options::with_workers(workers)).unwrap();
        let view = Flight::new(Route::Spin, [0.0, 0.0], 0.0).start(&grass);
        timed(|| grass.load(&Frame::new(0.0, &[view])).unwrap().resident_blades)
    };
    let [one, two] = medians(21, [&mut || load(1), &mut || load(2)]);
    println!(
        "  a cold load of 150 m, unthinned: one worker {:.1} ms, two {:.1} ms: {:.2}×",
        one * 1e3,
        two * 1e3,
        one / two
    );
}

/// Each call flies a frame in lockstep, and gives the update's seconds.
fn flier(world: World, speed: f64) -> impl FnMut() -> f64 {
    flier_with(world, speed, |_| {})
}

/// The same, with `after` run on each frame, outside the time.
fn flier_with(world: World, speed: f64, mut after: impl FnMut(&Grass)) -> impl FnMut() -> f64 {
    let (mut grass, mut flight) = (
        Grass::with_options(world, Options::with_workers(1)).unwrap(),
        Flight::new(Route::Straight, [0.0, 0.0], speed),
    );
    let start = flight.start(&grass);
    grass.load(&Frame::new(0.0, &[start])).unwrap();
    move || {
        let views = [flight.advance(&mut grass, DT).unwrap()];
        let seconds = timed(|| grass.update(&Frame::new(DT, &views)).late);
        after(&grass);
        grass.wait_for_workers();
        seconds
    }
}

pub fn updates() {
    let (source, mut copy) = (vec![1u8; 4 << 20], vec![0u8; 4 << 20]);
    let mut memcpy = || timed(|| std::hint::black_box(&mut copy).copy_from_slice(&source));
    let mut all = times(3000, [&mut flier(reference(100.0), 50.0), &mut flier(reference(1000.0), 50.0), &mut memcpy]);
    let [near, far, memcpy] = all.each_mut().map(|seconds| [50, 99].map(|percent| percentile(seconds, percent) * 1e6));
    println!("  at 50 m/s, median and p99 in µs: 100 m {near:.0?}, 1,000 m {far:.0?}; a 4 MiB memcpy {:.0}", memcpy[0]);
    println!(
        "  median, 1,000 m / 100 m: {:.2}×; p99 at 1,000 m / memcpy: {:.2}×",
        far[0] / near[0],
        far[1] / memcpy[0]
    );

    let mut flying = flier(reference(1000.0), 50.0);
    // Tables stop growing once the cache is full and has turned over.
    (0..12_000).for_each(|_| _ = flying());
    println!(
        "  heap allocations on the caller's thread in 600 frames of steady flight: {}",
        allocation_counter::measure(|| (0..600).for_each(|_| _ = flying())).count_total
    );

    // Each span or counter that nobody listens to costs one check of a static.
    let silent =
        timed(|| (0..1_000_000).for_each(|_| drop(std::hint::black_box(tracing::info_span!("silent").entered()))))
            / 1e6;
    println!(
        "  a span with no subscriber: {:.1} ns; 100 of them are {:.2}% of the median update",
        silent * 1e9,
        silent * 1e10 / near[0]
    );
}

pub fn snapshots() {
    for range in [100.0, 1000.0] {
        // A render thread holds each snapshot through the next update, which then has to write somewhere else.
        let mut held = None;
        let mut takings = Vec::new();
        let mut holding = flier_with(reference(range), 50.0, |grass| {
            takings.push(timed(|| held.replace(grass.snapshot()).is_some()))
        });
        let [alone, with_held] = medians(3000, [&mut flier(reference(range), 50.0), &mut holding]);
        drop(holding);
        let taking = percentile(&mut takings, 50);
        println!(
            "  {range} m at 50 m/s: taking one and dropping the last is {:.0} ns, {:.1}% of an update of {:.0} µs",
            taking * 1e9,
            100.0 * taking / alone,
            alone * 1e6
        );
        println!("    an update while the last is held: {:.2}×", with_held / alone);
    }
}

pub fn fire() {
    const ROUNDS: usize = 21;
    const TICKS: u32 = 8;
    let tick = 1.0 / f64::from(TICK_RATE);
    // The ticks come one at a time, as in a game, and the front has this length halfway through the rounds.
    let front = |metres: f64| {
        let mut world = World::default();
        world.wind.strength = 0.0;
        let mut grass = Grass::with_options(world, Options::with_workers(0)).unwrap();
        let head_start = metres / std::f64::consts::TAU - ROUNDS as f64 * f64::from(TICKS) * tick / 2.0;
        grass.ignite([0.0, 0.0], 1000.0, 1.0).and_then(|()| grass.advance(head_start)).unwrap();
        move || timed(|| (0..TICKS).for_each(|_| grass.advance(tick).unwrap())) / f64::from(TICKS)
    };
    let [short, long] = medians(ROUNDS, [&mut front(100.0), &mut front(1000.0)]);
    println!(
        "  a tick with a front of 100 m: {:.0} µs; of 1 km: {:.0} µs: {:.1}×",
        short * 1e6,
        long * 1e6,
        long / short
    );
}
