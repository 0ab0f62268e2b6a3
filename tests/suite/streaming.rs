//! What is resident, when, and at what cost.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use sward::flight::{Flight, Invariants, Route};
use sward::glam::{DVec3, Vec3Swizzles};
use sward::source::{Channel, Channels, Mask, Points, Raster, Samples, SourceError, TiledHeightmap};
use sward::{Area, ChunkEvent, Frame, Governor, Grass, LayerMask, View, World};

use crate::common::*;

/// Flies in lockstep from a loaded start, checking the invariants and then `each` in every frame.
fn fly(grass: &mut Grass, route: Route, speed: f64, frames: usize, mut each: impl FnMut(&Grass)) -> View {
    let (mut flight, mut invariants) = (Flight::new(route, [0.0, 0.0], speed), Invariants::default());
    let mut view = flight.start(grass);
    load(grass, view);
    for _ in 0..frames {
        view = flight.advance(grass, DT).unwrap();
        grass.update(&Frame::new(DT, &[view]));
        invariants.check(grass).unwrap();
        each(grass);
        grass.wait_for_workers();
    }
    view
}

#[test]
fn blades_are_the_same_for_any_workers_and_after_evict_and_return() {
    let view = standing(40.0, 40.0);
    let expected = drawn(&loaded(varied(), view));
    assert!(expected.len() > 10_000);
    for (workers, memory_mb) in [(0, 128.0), (1, 6.0), (4, 128.0)] {
        let mut world = varied();
        world.stream.memory_mb = memory_mb;
        let mut grass = grass(world, workers);
        for place in [view, standing(9000.0, 0.0), standing(-9000.0, 0.0), view] {
            settle(&mut grass, place);
        }
        load(&mut grass, view);
        assert!(drawn(&grass) == expected, "{workers} workers");
    }
}

#[test]
fn streamed_plants_are_exactly_those_that_scatter_lists() {
    let (world, near) = (varied(), Area::around([40.0, 40.0], 4.0));
    let eye = DVec3::new(40.0, f64::from(world.ground.height_at(near.centre()).unwrap().unwrap()), 40.0);
    let resident = resident(&loaded(world.clone(), facing(eye, 0.0)));
    let listed = plants(&world, near);
    assert!(listed.len() > 500 && listed.iter().all(|plant| resident.get(&root_of(plant)) == Some(plant)));
}

#[test]
fn the_reference_scene_is_small_and_never_late() {
    for (range, speed, most_blades) in [(100.0, 50.0, 400_000), (1000.0, 300.0, 1_200_000)] {
        let mut world = reference();
        world.layers[0].max_distance = range;
        fly(&mut grass(world, 1), Route::Straight, speed, 120, |grass| {
            assert!(grass.stats().late == 0 && grass.stats().resident_blades <= most_blades, "{:?}", grass.stats());
        });
    }
}

#[test]
fn every_route_keeps_the_invariants_under_tight_budgets() {
    for (index, &(_, route)) in Route::NAMED.iter().enumerate() {
        let mut world = varied();
        (world.stream.spawn_rate, world.stream.upload_mb, world.stream.memory_mb) = (9, 0.05, 4.0);
        let mut seen = 0;
        fly(&mut grass(world, index % 3), route, 60.0, 400, |grass| seen += grass.stats().listed_blades);
        assert!(seen > 0, "{route:?}");
    }
}

#[test]
fn turning_and_pacing_on_a_border_load_nothing() {
    for route in [Route::Spin, Route::Zigzag] {
        let mut spawned = Vec::new();
        fly(&mut grass(reference(), 1), route, 10.0, 60, |grass| {
            assert_eq!(grass.stats().late, 0);
            spawned.push(grass.stats().spawned);
        });
        assert!(spawned[10..].iter().all(|&chunks| chunks == 0), "{route:?}: {spawned:?}");
    }
}

#[test]
fn turning_changes_no_chunks_count_or_detail() {
    let (eye, mut seen) = (DVec3::new(5.0, 1.7, 3.0), HashMap::new());
    let mut grass = loaded(reference(), facing(eye, 0.0));
    for degrees in (0..360).step_by(15) {
        grass.update(&Frame::new(DT, &[facing(eye, degrees.into())]));
        for draw in grass.draw_lists()[0].draws() {
            assert_eq!(*seen.entry(draw.chunk).or_insert((draw.count, draw.detail)), (draw.count, draw.detail));
        }
    }
    assert!(seen.len() > 300);
}

#[test]
fn what_is_near_and_in_view_comes_first_and_grows_in() {
    let mut world = reference();
    world.stream.spawn_rate = 4;
    let (mut grass, view, mut furthest) = (grass(world, 0), standing(1.0, 1.0), 0f32);
    while grass.update(&Frame::new(DT, &[view])).late > 0 {
        let draws = grass.draw_lists()[0].draws();
        assert!(draws.len() + 2 >= grass.stats().resident_chunks * 9 / 10, "chunks out of view came first");
        for draw in draws.iter().filter(|draw| grass.chunk_events().contains(&ChunkEvent::Added(draw.chunk))) {
            assert!(draw.growth == 0.0 && draw.distances[0] >= furthest - 0.01);
        }
        furthest = draws.last().unwrap().distances[0];
    }
    (0..30).for_each(|_| _ = grass.update(&Frame::new(DT, &[view])));
    assert!(furthest > 60.0 && grass.draw_lists()[0].draws().iter().all(|draw| draw.growth == 1.0));
}

/// A mask of one value that counts how often it is asked.
struct Counted(f32, AtomicUsize);

impl Mask for Counted {
    fn sample(&self, _: &Points<'_>, _: Channel, out: &mut [f32]) -> Result<(), SourceError> {
        self.1.fetch_add(1, Relaxed);
        out.fill(self.0);
        Ok(())
    }
}

#[test]
fn neither_empty_nor_cached_chunks_are_grown_twice() {
    for value in [0.0, 255.0] {
        let (mask, mut world) = (Arc::new(Counted(value, 0.into())), reference());
        world.layers[0].mask = Some(LayerMask::new(mask.clone()));
        let mut grass = loaded(world, standing(0.0, 0.0));
        load(&mut grass, standing(5000.0, 0.0));
        let asked = mask.1.load(Relaxed);
        load(&mut grass, standing(0.0, 0.0));
        assert!(asked > 0 && mask.1.load(Relaxed) == asked && (grass.stats().resident_blades > 0) == (value > 0.0));
    }
}

#[test]
fn a_teleport_cancels_the_jobs_that_are_queued() {
    let (gate, stale) = (Arc::new(std::sync::RwLock::new(())), Arc::new(AtomicUsize::new(0)));
    let (passed, counted, closed) = (gate.clone(), stale.clone(), gate.write().unwrap());
    let mut grass = grass(
        on_host_ground(move |point| {
            Ok(passed.read().map(|_| counted.fetch_add(usize::from(point.x < 500.0), Relaxed)).map_or(0.0, |_| 0.0))
        }),
        1,
    );
    assert!(grass.update(&Frame::new(DT, &[standing(0.0, 0.0)])).in_flight > 100);
    grass.update(&Frame::new(DT, &[standing(9000.0, 0.0)]));
    drop(closed);
    settle(&mut grass, standing(9000.0, 0.0));
    assert!(stale.load(Relaxed) <= 2048, "more than the one job in hand was grown");
}

#[test]
fn too_little_memory_thins_the_whole_field_evenly_and_says_so() {
    for thinning in [true, false] {
        let mut world = reference();
        (world.stream.memory_mb, world.layers[0].thinning) = (2.0, thinning);
        let mut grass = loaded(world, standing(0.0, 0.0));
        let (stats, held) = (*grass.stats(), resident(&grass));
        assert!(
            (0.02..0.5).contains(&stats.density_scale) && stats.pending == 0 && stats.memory_bytes <= 2 << 20,
            "{stats:?}"
        );
        for centre in [[0.0, 0.0], [-40.0, 9.0], [0.0, 90.0]] {
            let shown = |plant: &sward::Placement| {
                grass.thinning()[0].cut_off(plant.rank) > plant.position.distance(DVec3::Y * 1.7) as f32
            };
            let wanted: Vec<_> = plants(grass.world(), Area::around(centre, 5.0)).into_iter().filter(shown).collect();
            assert!(!wanted.is_empty() && wanted.iter().all(|plant| held.contains_key(&root_of(plant))));
        }
        grass.edit(Area::NOWHERE, |world| world.stream.memory_mb = 128.0).unwrap();
        load(&mut grass, standing(0.0, 0.0));
        assert_eq!(grass.stats().density_scale, 1.0);
    }
}

#[test]
fn a_sparse_mask_is_not_thinned_for_blades_that_it_never_grows() {
    let mut world = reference();
    (world.stream.memory_mb, world.layers[0].mask) = (2.0, Some(LayerMask::new(Arc::new(Counted(25.0, 0.into())))));
    assert_eq!(loaded(world, standing(0.0, 0.0)).stats().density_scale, 1.0);
}

#[test]
fn distant_views_each_get_their_own_grass() {
    let views = [standing(0.0, 0.0), standing(-7e6, 3e6), standing(0.0, 0.0).with_focus(DVec3::new(0.0, 5000.0, 0.0))];
    let mut grass = grass(reference(), 1);
    grass.load(&Frame::new(0.0, &views)).unwrap();
    let alone = views.map(|view| loaded(reference(), view).draw_lists()[0].blades());
    assert_eq!(grass.draw_lists().iter().map(|list| list.blades()).collect::<Vec<_>>(), alone);
    assert!(alone[0] > 50_000 && alone[1] > 50_000 && alone[2] == 0);
}

#[test]
fn a_steady_update_allocates_nothing() {
    let mut grass = loaded(reference(), standing(0.0, 0.0));
    let mut run = |frames: std::ops::Range<i32>, speed: f64| {
        let each = frames.map(|frame| {
            let views = [standing(f64::from(frame) * speed * DT, 0.0)];
            let allocations = allocation_counter::measure(|| _ = grass.update(&Frame::new(DT, &views))).count_total;
            grass.wait_for_workers();
            allocations
        });
        each.sum::<u64>()
    };
    run(0..3, 0.0);
    assert_eq!(run(0..50, 0.0), 0);
    run(0..2000, 50.0);
    assert_eq!(run(2000..2300, 50.0), 0);
}

#[test]
fn a_world_of_sixteen_kilometres_streams_its_tiles_in_a_small_budget_with_no_seams() {
    const TILE: f64 = 512.0;
    let height = |x: f64, z: f64| 30.0 * (x / 300.0).sin() * (z / 170.0).cos();
    let (mut world, loads) = (World::default(), Arc::new(AtomicUsize::new(0)));
    let counted = loads.clone();
    let tile = move |[x, z]: [i64; 2]| {
        let sample = |index: usize| {
            height(x as f64 * TILE + (index % 257) as f64 * 2.0, z as f64 * TILE + (index / 257) as f64 * 2.0) as f32
        };
        counted.fetch_add(1, Relaxed);
        Ok([x, z].iter().all(|along| (0..32).contains(along)).then(|| {
            Raster::new(257, 257, Channels::Grey, Samples::F32((0..257 * 257).map(sample).collect())).unwrap()
        }))
    };
    world.ground = Arc::new(TiledHeightmap::new(&world.tiles, square(TILE), None, tile).unwrap());
    world.stream.memory_mb = 14.0;
    let mut grass = grass(world, 2);
    for corner in (0..=32).map(|tiles| f64::from(tiles) * TILE) {
        load(&mut grass, facing(DVec3::new(corner, height(corner, corner) + 2.0, corner), 45.0));
        assert!(grass.stats().memory_bytes <= 14 << 20 && grass.stats().resident_blades > 50_000);
        for root in grass.chunks().flat_map(|chunk| chunk.placements()).map(|plant| plant.position) {
            assert!((root.y - height(root.x, root.z)).abs() < 0.01 && square(32.0 * TILE).contains(root.xz()));
        }
    }
    assert!(loads.load(Relaxed) < 250 && grass.stats().tile_bytes <= 7 << 20);
}

#[test]
fn the_governor_moves_smoothly_to_its_budget() {
    let (mut grass, mut governor, mut scales) =
        (loaded(reference(), standing(0.0, 0.0)), Governor::new(30_000.0), vec![1.0]);
    for _ in 0..400 {
        let blades = grass.update(&Frame::new(DT, &[standing(0.0, 0.0)])).listed_blades;
        scales.push(governor.update(blades as f64, DT));
        grass.set_density_scale(scales[scales.len() - 1]).unwrap();
    }
    assert_near(grass.stats().listed_blades as f64, 30_000.0, 0.05);
    assert!(scales.windows(2).all(|pair| (pair[1] / pair[0] - 1.0).abs() < 0.025));
}

#[test]
fn a_view_can_draw_fewer_plants_less_far_or_only_those_that_cast() {
    let layers =
        ["off", "near", "full"].map(|shadows| format!("[[layer]]\nname = '{shadows}'\nshadows = '{shadows}'\n"));
    let mut grass = grass(world(&layers.concat()), 1);
    let camera = standing(0.0, 0.0);
    let views = [camera, camera.with_density(0.25), camera.with_range(0.3), camera.casting_shadows(15.0)];
    grass.load(&Frame::new(0.0, &views)).unwrap();
    let [whole, sparse, short, casting] = grass.draw_lists() else { panic!("a list for each view") };
    let reach = |list: &sward::DrawList, layer| {
        list.draws().iter().filter(|draw| draw.layer == layer).map(|draw| draw.distances[0]).reduce(f32::max)
    };
    let sparse_blades = sparse.blades();
    assert!(sparse_blades * 2 < whole.blades());
    assert!(reach(whole, 0) > Some(60.0) && (Some(20.0)..Some(30.0)).contains(&reach(short, 0)));
    assert_eq!((reach(casting, 0), reach(casting, 2)), (None, reach(whole, 2)));
    assert!((Some(5.0)..Some(15.0)).contains(&reach(casting, 1)));
    assert_eq!(grass.draw_lists()[3].thinning(&grass.thinning()[1]).range(), [0.0, 15.0]);
    grass.set_density_scale(0.25).unwrap();
    assert_eq!(grass.update(&Frame::new(0.0, &[camera])).listed_blades, sparse_blades);
}

#[test]
fn two_eyes_need_the_memory_of_one_and_two_players_that_of_two() {
    let mut world = reference();
    world.stream.memory_mb = 8.0;
    let density = |apart: f64| {
        let views = [standing(0.0, 0.0), standing(0.0, apart)];
        let stats = *grass(world.clone(), 0).load(&Frame::new(0.0, &views)).unwrap();
        assert!(stats.memory_bytes <= 8 << 20 && stats.pending == 0);
        stats.density_scale
    };
    assert!(density(0.06) == 1.0 && density(1000.0) < 0.8);
}

#[test]
fn travel_leaves_little_behind() {
    let mut grass = grass(reference(), 0);
    fly(&mut grass, Route::Straight, 50.0, 600, |grass| assert!(grass.stats().memory_bytes < 10_000_000));
}

#[test]
fn with_no_threads_growing_stops_when_the_time_is_up_and_still_gets_there() {
    let views = [standing(0.0, 0.0)];
    let frame = Frame::new(DT, &views);
    let mut grass = grass(reference(), 0);
    assert_eq!(grass.update_while(&frame, || false).spawned, 1);
    let asked = std::cell::Cell::new(0);
    assert_eq!(grass.update_while(&frame, || asked.replace(asked.get() + 1) < 4).spawned, 5);
    while grass.update_while(&frame, || false).pending > 0 {}
    settle(&mut grass, views[0]);
    assert!(drawn(&grass) == drawn(&loaded(reference(), views[0])));
}
