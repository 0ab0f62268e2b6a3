//! Flies over hills with no GPU, checking the streamer's invariants in every frame.
//!
//! `flythrough [ROUTE] [FRAMES] [SPEED]`. It exits with an error if one breaks.

use std::sync::Arc;
use std::time::Instant;

use sward::flight::{Flight, Invariants, Route};
use sward::source::NoiseGround;
use sward::{Frame, Grass, World};

const DT: f64 = 1.0 / 60.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let route: Route = arguments.next().map_or(Ok(Route::Straight), |text| text.parse())?;
    let frames: u32 = arguments.next().map_or(Ok(600), |text| text.parse())?;
    let speed: f64 = arguments.next().map_or(Ok(50.0), |text| text.parse())?;

    let mut world = World::default();
    world.ground = Arc::new(NoiseGround::new(30.0, 400.0, 5, 0)?);
    let mut grass = Grass::new(world)?;
    let (mut flight, mut invariants) = (Flight::new(route, [0.0, 0.0], speed), Invariants::default());
    let start = flight.start(&grass);
    grass.load(&Frame::new(0.0, &[start]))?;

    let (mut seconds, mut late, mut spawned) = (0.0, 0, 0);
    for _ in 0..frames {
        let view = flight.advance(&mut grass, DT)?;
        let began = Instant::now();
        let stats = *grass.update(&Frame::new(DT, &[view]));
        seconds += began.elapsed().as_secs_f64();
        late += u32::from(stats.late > 0);
        spawned += stats.spawned;
        invariants.check(&grass)?;
        grass.wait_for_workers();
    }
    let microseconds = seconds * 1e6 / f64::from(frames.max(1));
    println!("{route:?}: {frames} frames, {late} late, {spawned} chunks spawned, {microseconds:.0} µs an update");
    Ok(())
}
