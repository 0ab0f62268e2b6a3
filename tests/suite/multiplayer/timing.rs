//! The same bits whatever the workers' speed, and a server that has no frames.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use sward::Field;
use sward::source::SourceError;
use sward::state::Event;

use super::*;

const FAR: [f64; 2] = [1000.0, 0.0];

#[test]
fn a_road_that_was_just_laid_never_burns() {
    for workers in [0, 2] {
        let mut grass = grass(reference(), workers);
        assert_eq!(grass.standing_height([4.0, 4.0]).unwrap(), 0.6);
        pave(&mut grass, square(8.0));
        grass.ignite([4.0, 4.0], 3.0, 100.0).unwrap();
        frame(&mut grass, 1.0);
        catch_up(&mut grass);
        assert!(grass.state().tile_count() == 0 && !grass.state().is_burning());
    }
}

#[test]
fn old_ground_is_no_fuel_while_the_new_is_not_loaded() {
    let is_loaded = Arc::new(AtomicBool::new(true));
    let flag = is_loaded.clone();
    let mut grass =
        grass(on_host_ground(move |_| if flag.load(SeqCst) { Ok(0.0) } else { Err(SourceError::NotLoaded) }), 0);
    grass.standing_height([4.0, 4.0]).unwrap();
    is_loaded.store(false, SeqCst);
    grass.invalidate(square(8.0));
    grass.ignite([4.0, 4.0], 3.0, 100.0).and_then(|()| grass.advance(1.0)).unwrap();
    assert!(grass.standing_height([4.0, 4.0]).is_err() && grass.state().tile_count() == 0);
}

#[test]
fn a_spark_that_waits_stops_neither_the_clock_nor_what_players_do() {
    let play = |is_stalled: bool| {
        let gate = Gate::default();
        let mut grass = grass(gate.world(Area::around(FAR, 20.0)), 2);
        gate.set_closed(is_stalled);
        dab(&mut grass, [20.0, 0.0], Effect::Wet);
        grass.ignite(FAR, 10.0, 1.0).unwrap();
        (0..300).for_each(|_| frame(&mut grass, 0.1));
        dab(&mut grass, [0.0, 0.0], Effect::Wet);
        assert_eq!(grass.state().at([0.0, 0.0]).wet, 1.0);
        assert_near(grass.state().at([20.0, 0.0]).wet.into(), 0.75, 1e-3);
        assert!(!is_stalled || (grass.state().is_behind() && grass.state().tick() == 0));
        gate.set_closed(false);
        frame(&mut grass, 1.0);
        catch_up(&mut grass);
        assert_near(grass.state().at([0.0, 0.0]).wet.into(), 0.9917, 1e-3);
        grass.state().to_bytes()
    };
    assert!(play(true) == play(false));
}

/// Each of these comes when a fire that had kept up would have passed, so none may stop one that is behind.
#[test]
fn a_fire_that_is_behind_meets_the_world_as_it_was() {
    type Obstacle = fn(&mut Grass);
    let obstacles: [Obstacle; 5] = [
        |grass| pave(grass, Area::around([0.0, 0.0], 9.0)),
        |grass| _ = grass.apply(&Brush::circle([0.0, 0.0], 9.0), Effect::Cut, 1.0).unwrap(),
        |grass| _ = grass.apply(&Brush::circle([0.0, 0.0], 9.0), Effect::Wet, 1.0).unwrap(),
        |grass| grass.set_weather(sward::state::Weather::new(1.0, 0.0)).unwrap(),
        |grass| _ = grass.update(&Frame::new(0.0, &[]).fields(&[Field::default()])),
    ];
    for (index, obstacle) in obstacles.into_iter().enumerate() {
        let gate = Gate::default();
        let mut grass = grass(gate.world(Area::EVERYWHERE), 1);
        gate.set_closed(true);
        grass.ignite([0.0, 0.0], 4.0, 8.0).unwrap();
        frame(&mut grass, 1.0);
        obstacle(&mut grass);
        assert!(grass.state().is_behind());
        gate.set_closed(false);
        grass.advance(0.0).unwrap();
        assert!(grass.state().at([3.0, 0.0]).burn > 0.99, "obstacle {index}");
    }
}

#[test]
fn the_first_steps_on_new_ground_leave_their_track() {
    let walk = |blocks: bool| {
        let mut grass = grass(reference(), 1);
        let mut walker = walker(DVec2::ZERO);
        for step in 0..20 {
            walker.move_to(DVec3::new(f64::from(step) * 9.0, 0.3, 0.1));
            let walkers = [walker.clone()];
            let frame = Frame::new(DT, &[]).interactors(&walkers);
            if blocks { _ = grass.load(&frame).unwrap() } else { _ = grass.update(&frame) }
        }
        catch_up(&mut grass);
        assert!(grass.state().at([0.1, 0.1]).trample > 0.9);
        grass.state().to_bytes()
    };
    assert!(walk(true) == walk(false));
}

fn burns(grass: &Grass) -> usize {
    grass.events().iter().filter(|event| matches!(event, Event::Burn { .. })).count()
}

#[test]
fn a_hitch_is_caught_up_on_within_the_budget_and_ends_the_same() {
    let fire = |fire_budget| {
        let mut grass = grass(still(reference()), 0);
        grass.set_fire_budget(fire_budget).unwrap();
        grass.ignite([0.0, 0.0], 100.0, 4.0).and_then(|()| grass.advance(3.0)).unwrap();
        grass.apply(&Brush::circle([0.0, 0.0], 30.0), Effect::Cut, 0.01).unwrap();
        frame(&mut grass, 0.0);
        frame(&mut grass, 1.0);
        grass
    };
    let (whole, mut budgeted) = (fire(usize::MAX), fire(4000));
    assert!(!whole.state().is_behind() && burns(&budgeted) * 8 < burns(&whole), "{}", burns(&budgeted));
    assert!(catch_up(&mut budgeted) > 5);
    assert!(budgeted.state().to_bytes() == whole.state().to_bytes());
}

#[test]
fn a_fire_that_needs_more_than_the_budget_does_not_fall_ever_further_behind() {
    let mut grass = grass(still(reference()), 0);
    assert!(grass.set_fire_budget(99).is_err());
    grass.set_fire_budget(100).unwrap();
    grass.ignite([0.0, 0.0], 100.0, 3.0).unwrap();
    (0..180).for_each(|_| frame(&mut grass, 1.0 / 30.0));
    assert!(grass.state().tick() >= 175, "{}", grass.state().tick());
}

#[test]
fn a_server_with_no_frames_gets_each_event_once_and_piles_nothing_up() {
    let mut grass = grass(reference(), 0);
    frame(&mut grass, 0.0);
    let mut cuts = 0;
    for step in 0..600 {
        grass
            .apply(
                &Brush::outline(sward::source::Outline::new(&slab(
                    Area::new([f64::from(step) * 3.0, 0.0], [3.0, 3.0]),
                    0.0,
                ))),
                Effect::Cut,
                1.0,
            )
            .unwrap();
        grass.advance(0.1).unwrap();
        cuts += grass.events().len();
    }
    assert_eq!(cuts, 600 * 9);

    let used = allocation_counter::measure(|| {
        for _ in 0..5000 {
            grass.blast(DVec3::ZERO, 5.0, 0.5).unwrap();
            grass.invalidate(square(1.0));
            grass.advance(0.1).unwrap();
        }
    });
    assert!(used.bytes_current < 64 << 10, "{used:?}");
}

#[test]
fn an_advance_between_frames_takes_no_event_from_them() {
    let mut grass = grass(reference(), 0);
    dab(&mut grass, [0.0, 0.0], Effect::Cut);
    grass.advance(0.1).and_then(|()| grass.advance(0.1)).unwrap();
    frame(&mut grass, 0.0);
    let of_the_frame = grass.events().to_vec();
    grass.advance(0.1).unwrap();
    assert!(of_the_frame.len() > 9 && grass.events() == of_the_frame);
}

#[test]
fn a_probe_never_waits_and_answers_once_the_ground_has() {
    let gate = Gate::default();
    let mut world = gate.world(Area::EVERYWHERE);
    let ground = world.ground.clone();
    let caller = std::thread::current().id();
    world.ground = Arc::new(HostGround(move |point| {
        assert_ne!(std::thread::current().id(), caller);
        ground.height_at(point).map(Option::unwrap)
    }));
    let mut grass = grass(world, 2);
    let agents: Vec<_> = (0..300).map(|agent| [f64::from(agent) * 5.0, 1.0]).chain([[f64::NAN, 0.0]]).collect();
    let mut readings = Vec::new();

    gate.set_closed(true);
    let removed = grass.apply_without_blocking(&Brush::circle([0.0, 1.0], 2.0), Effect::Cut, 0.5).unwrap();
    assert!(removed.blades == 0.0 && removed.uncounted_area > 9.0);
    grass.probe(agents.iter().copied(), &mut readings);
    assert!(readings.len() == 301 && readings[0].standing_height.is_none() && readings[0].condition.cut > 0.49);

    gate.set_closed(false);
    for _ in 0..8 {
        grass.advance(0.0).unwrap();
        grass.wait_for_workers();
        grass.probe(agents.iter().copied(), &mut readings);
    }
    let heights: Vec<_> = readings.iter().map(|reading| (reading.standing_height.unwrap() * 100.0).round()).collect();
    assert!(heights[0] == 30.0 && heights[1..300].iter().all(|&height| height == 60.0) && heights[300] == 0.0);
    assert!(grass.faults().next().is_none());
}

#[test]
fn a_crowd_that_outruns_the_workers_holds_fire_back_only_so_far() {
    let gate = Gate::default();
    let mut grass = grass(gate.world(Area::around(FAR, 200.0)), 1);
    grass.ignite([4.0, 4.0], 1.0, 0.1).and_then(|()| grass.advance(0.1)).unwrap();
    gate.set_closed(true);
    let crowd: Vec<_> = (0..200).map(|index| walker(DVec2::from(FAR) + DVec2::Y * f64::from(index))).collect();
    for _ in 0..60 {
        grass.update(&Frame::new(1.0 / 30.0, &[]).interactors(&crowd));
    }
    let lag = grass.time() - grass.state().time();
    gate.set_closed(false);
    assert!(lag > 0.5 && lag < 0.8, "{lag}");
}
