//! Sources that misbehave, and numbers that make no sense.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, RwLock};
use std::time::Duration;

use sward::glam::{DVec2, DVec3, Mat4};
use sward::source::SourceError;
use sward::state::{Brush, Effect};
use sward::{Area, Field, Frame, Grass, Interactor, Options, View, WORLD_EDGE, World};

use crate::common::*;

const BAD: Area = Area { min: DVec2::new(4.0, 0.0), max: DVec2::new(5.0, 1.0) };

/// A world whose ground does `fault` inside `BAD` until the flag is cleared.
fn failing(fault: impl Fn() -> Result<f32, SourceError> + Send + Sync + 'static) -> (World, Arc<AtomicBool>) {
    let broken = Arc::new(AtomicBool::new(true));
    let flag = broken.clone();
    (on_host_ground(move |point| if BAD.contains(point) && flag.load(SeqCst) { fault() } else { Ok(0.0) }), broken)
}

fn assert_reports_then_recovers(mut grass: Grass, mend: impl FnOnce(), cause: &str) {
    let (view, whole) = (standing(0.0, 0.0), loaded(reference(), standing(0.0, 0.0)));
    settle(&mut grass, view);
    let faults: Vec<_> = grass.faults().collect();
    assert!(!faults.is_empty() && faults.len() == grass.stats().failed);
    assert!(faults.iter().all(|fault| fault.area.touches(BAD) && fault.message.contains(cause)), "{faults:?}");
    assert!(grass.stats().resident_blades > whole.stats().resident_blades * 9 / 10);
    assert!(grass.load(&Frame::new(0.0, &[view])).unwrap_err().to_string().contains(cause));
    mend();
    grass.retry();
    load(&mut grass, view);
    assert!(drawn(&grass) == drawn(&whole));
}

#[test]
fn ground_that_panics_fails_or_gives_nan_is_reported_and_can_be_retried() {
    type Fault = fn() -> Result<f32, SourceError>;
    let faults: [(Fault, _); 4] = [
        (|| std::panic::resume_unwind(Box::new("out of cheese")), "out of cheese"),
        (|| Err(SourceError::Failed("disk gone".into())), "disk gone"),
        (|| Ok(f32::NAN), "NaN"),
        (|| Ok(1e9), "1000000000"),
    ];
    for (workers, (fault, cause)) in faults.into_iter().enumerate() {
        let (world, broken) = failing(fault);
        assert_reports_then_recovers(grass(world, workers), || broken.store(false, SeqCst), cause);
    }
}

#[test]
fn ground_that_stalls_blocks_neither_the_update_nor_the_rest() {
    let gate = Arc::new(RwLock::new(()));
    let (passed, closed) = (gate.clone(), gate.write().unwrap());
    let mut options = Options::with_workers(1);
    options.source_timeout = Duration::from_secs(2);
    let grass = Grass::with_options(failing(move || Ok(passed.read().map_or(0.0, |_| 0.0))).0, options).unwrap();
    assert_reports_then_recovers(grass, || drop(closed), "no answer");
}

#[test]
fn ground_that_is_not_loaded_is_asked_again_by_itself() {
    let (world, missing) = failing(|| Err(SourceError::NotLoaded));
    let (mut grass, view) = (loaded(world, standing(0.0, 0.0)), standing(0.0, 0.0));
    assert!(grass.stats().pending > 0 && grass.faults().next().is_none());
    missing.store(false, SeqCst);
    settle(&mut grass, view);
    assert!(drawn(&grass) == drawn(&loaded(reference(), view)));
}

#[test]
fn a_tile_that_is_corrupt_is_reported_and_one_that_vanishes_is_bare() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    write("w.toml", b"[terrain]\nheightmap = 'h_{x}_{z}.r16'\nsize = [64, 64]\nheight_range = [0, 1]\n[[layer]]");
    ["h_0_0.r16", "h_-1_0.r16", "h_0_-1.r16"].iter().for_each(|name| write(name, &[0; 8]));
    let mut grass = grass(sward::files::load_world(folder.path().join("w.toml")).unwrap().world, 1);
    write("h_-1_0.r16", &[0; 7]);
    std::fs::remove_file(folder.path().join("h_0_-1.r16")).unwrap();
    let quarters = |grass: &Grass| {
        [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0)].map(|(x, z)| {
            resident(grass).values().any(|plant| plant.position.x * x > 0.0 && plant.position.z * z > 0.0)
        })
    };
    let error = grass.load(&Frame::new(0.0, &[standing(0.0, 0.0)])).unwrap_err();
    assert!(error.to_string().contains("h_-1_0.r16"), "{error}");
    assert_eq!(quarters(&grass), [true, false, false]);
    write("h_-1_0.r16", &[0; 8]);
    grass.retry();
    load(&mut grass, standing(0.0, 0.0));
    assert_eq!(quarters(&grass), [true, true, false]);
}

#[test]
fn dropping_the_grass_with_work_in_flight_ends_its_threads() {
    thread_local!(static WITNESS: std::cell::OnceCell<Arc<()>> = const { std::cell::OnceCell::new() });
    let witness = Arc::new(());
    let handed = witness.clone();
    let mut grass = grass(
        on_host_ground(move |_| Ok(WITNESS.with(|held| _ = held.get_or_init(|| handed.clone()))).map(|()| 0.0)),
        3,
    );
    while Arc::strong_count(&witness) < 3 {
        grass.update(&Frame::new(DT, &[standing(0.0, 0.0)]));
    }
    assert!(grass.update(&Frame::new(DT, &[standing(9000.0, 0.0)])).in_flight > 0);
    drop(grass);
    assert_eq!(Arc::strong_count(&witness), 1, "a thread still holds its copy");
}

#[test]
fn an_edit_that_races_with_a_job_wins() {
    let (height, gate, entered) =
        (Arc::new(AtomicU32::new(0)), Arc::new(RwLock::new(())), Arc::new(AtomicBool::new(false)));
    let (read, passed, told, closed) = (height.clone(), gate.clone(), entered.clone(), gate.write().unwrap());
    let ground = move |_| {
        let stale = read.load(SeqCst) as f32;
        told.store(true, SeqCst);
        Ok(passed.read().map_or(stale, |_| stale))
    };
    let (mut grass, view) = (grass(on_host_ground(ground), 2), standing(0.0, 0.0));
    while !entered.load(SeqCst) {
        grass.update(&Frame::new(DT, &[view]));
    }
    height.store(1, SeqCst);
    grass.invalidate(Area::EVERYWHERE);
    grass.update(&Frame::new(DT, &[view]));
    drop(closed);
    settle(&mut grass, view);
    assert!(resident(&grass).values().all(|plant| plant.position.y == 1.0) && grass.stats().resident_blades > 100_000);
}

#[test]
fn unusable_views_draw_nothing_and_unload_nothing() {
    let good = standing(0.0, 0.0);
    let mut grass = loaded(reference(), good);
    let before = drawn(&grass);
    let bad = [
        standing(f64::NAN, 0.0),
        standing(WORLD_EDGE * 1.01, 0.0),
        View::new(DVec3::ZERO, Mat4::ZERO),
        View::looking_at(DVec3::ZERO, DVec3::ZERO, 60.0, 1.0),
        View::looking_at(DVec3::ZERO, DVec3::X, 60.0, f32::NAN),
        View::from_matrices(DVec3::ZERO, Mat4::ZERO, Mat4::IDENTITY),
        good.with_viewport(0, 0),
        good.with_focus(DVec3::INFINITY),
    ];
    for view in bad {
        let stats = *grass.update(&Frame::new(DT, &[view]));
        assert_eq!((stats.ignored, stats.listed_blades, grass.chunk_events().len()), (1, 0, 0), "{view:?}");
    }
    let mut field = Field::default();
    field.size.x = f32::NAN;
    let (views, interactors, fields) =
        ([good.with_velocity(DVec3::NAN)], [Interactor::sphere(DVec3::NAN, 1.0)], [field]);
    assert_eq!(
        grass.update(&Frame::new(DT, &views).players(&[DVec3::NAN]).interactors(&interactors).fields(&fields)).ignored,
        3
    );
    assert!(drawn(&grass) == before);
}

#[test]
fn grass_grows_up_to_the_edge_of_the_world_and_no_further() {
    let held = resident(&loaded(reference(), standing(WORLD_EDGE - 1.0, -WORLD_EDGE + 1.0)));
    assert!(
        held.len() > 50_000
            && held.values().all(|plant| plant.position.x < WORLD_EDGE && plant.position.z >= -WORLD_EDGE)
    );
}

#[test]
fn any_frame_time_moves_the_clock_by_at_most_a_second() {
    let mut grass = grass(reference(), 1);
    grass.ignite([0.0, 0.0], 50.0, 5.0).unwrap();
    for (dt, expected) in [(0.0, 0.0), (-5.0, 0.0), (f64::NAN, 0.0), (1e300, 1.0), (f64::INFINITY, 2.0)] {
        grass.update(&Frame::new(dt, &[standing(expected * 10.0, 0.0)]));
        assert_eq!(grass.time(), expected);
    }
}

#[test]
fn a_budget_of_almost_nothing_is_kept() {
    for memory_mb in [0.0, 0.001, 0.02, 0.1] {
        let mut world = reference();
        (world.stream.memory_mb, world.stream.upload_mb, world.stream.spawn_rate) = (memory_mb, 0.0, 1);
        let stats = *loaded(world, standing(0.0, 0.0)).stats();
        assert!(stats.memory_bytes as f64 <= memory_mb * 1_048_576.0 && stats.density_scale < 0.05, "{stats:?}");
    }
}

#[test]
fn settings_that_could_never_fit_are_thinned_rather_than_tried() {
    let stats = *loaded(
        world("[stream]\nmemory_mb = 8\n[[layer]]\nthinning = false\nmax_distance = 20000"),
        standing(0.0, 0.0),
    )
    .stats();
    assert!(stats.density_scale < 1e-4 && stats.resident_blades > 10_000, "{stats:?}");
}

#[test]
fn senseless_actions_are_refused() {
    let mut grass = grass(reference(), 0);
    let brushes = [
        Brush::circle([f64::NAN, 0.0], 1.0),
        Brush::circle([0.0, 0.0], -1.0),
        Brush::circle([0.0, 0.0], 1e6),
        Brush::arc([0.0, 0.0], 1.0, [0.0, 0.0], 90.0),
    ];
    assert!(brushes.iter().all(|brush| grass.apply(brush, Effect::Cut, 1.0).is_err()));
    assert!(grass.apply(&Brush::circle([0.0, 0.0], 1.0), Effect::Wet, 2.0).is_err());
    assert!(
        grass.ignite([0.0, 0.0], 1.0, 0.0).is_err()
            && grass.ignite([1e18, 0.0], 1.0, 1.0).is_err()
            && grass.advance(-1.0).is_err()
    );
    assert_eq!((grass.state().tile_count(), grass.standing_height([f64::NAN, 0.0]).unwrap()), (0, 0.0));
}

#[test]
fn a_server_with_no_frames_asks_again_and_keeps_few_surveys() {
    let (world, missing) = failing(|| Err(SourceError::NotLoaded));
    let mut grass = grass(world, 0);
    grass.ignite([-3.0, 3.0], 9.0, 1.0).and_then(|()| grass.advance(1e8)).unwrap();
    assert!(grass.standing_height(BAD.centre()).is_err() && grass.state().is_burning());
    missing.store(false, SeqCst);
    assert_eq!(grass.standing_height(BAD.centre()).unwrap(), 0.6);
    grass.advance(30.0).unwrap();
    assert!(grass.state().at([2.0, 3.0]).burn > 0.9);
    (0..3500).for_each(|page| _ = grass.standing_height([f64::from(page) * 8.0, 99.0]).unwrap());
    assert!(grass.update(&Frame::new(0.0, &[])).survey_bytes < 36 << 20);
}

#[test]
fn a_corrupt_first_tile_is_a_warning_unless_it_is_the_only_one() {
    let text = b"[terrain]\nheightmap = 'h_{x}_{z}.r16'\nheight_range = [0, 1]\n[[layer]]";
    let files: [(&str, &[u8]); 3] = [("w.toml", text), ("h_0_0.r16", &[0; 7]), ("h_1_0.r16", &[0; 8])];
    assert!(crate::world_files::open(&files).0.unwrap().warnings[0].message.contains("h_0_0.r16"));
    assert!(crate::world_files::open(&files[..2]).0.unwrap_err().to_string().contains("raw_size"));
}
