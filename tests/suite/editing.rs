//! Changing a world while it streams.

use std::sync::Arc;

use sward::source::{Channel, Channels, Heightmap, ImageMask, Raster, Samples, Sampling};
use sward::{Area, ChunkEvent, Frame, Grass, LayerMask, MeshMask};

use crate::common::*;

const PATCH: Area = Area { min: sward::glam::DVec2::new(5.0, -2.0), max: sward::glam::DVec2::new(9.0, 2.0) };

/// Lets an edit play out one chunk a frame: only chunks near it may change, and none may go missing.
fn assert_regrows_only_the_patch(grass: &mut Grass) {
    let (view, before) = (standing(0.0, 0.0), grass.stats().resident_chunks);
    grass.edit(Area::NOWHERE, |world| world.stream.spawn_rate = 1).unwrap();
    let mut regrown = 0;
    while grass.update(&Frame::new(DT, &[view])).pending + grass.stats().spawned > 0 {
        assert!(grass.stats().late == 0 && grass.stats().resident_chunks == before);
        for event in grass.chunk_events() {
            if let ChunkEvent::Added(id) = event {
                assert!(grass.chunk(*id).unwrap().patch().area().touches(PATCH.grown(2.0)));
                regrown += 1;
            }
        }
        grass.wait_for_workers();
    }
    assert!((1..before / 8).contains(&regrown), "{regrown} of {before}");
    assert!(drawn(grass) == drawn(&loaded(grass.world().clone(), view)));
}

#[test]
fn sculpting_regrows_only_where_it_touched() {
    let raster = Raster::new(401, 401, Channels::Grey, Samples::U16(vec![0; 401 * 401])).unwrap();
    let (ground, mut world) =
        (Arc::new(Heightmap::new(raster, Area::around([0.0, 0.0], 200.0), [0.0, 1.0]).unwrap()), reference());
    world.ground = ground.clone();
    let mut grass = loaded(world, standing(0.0, 0.0));
    grass.invalidate(ground.sculpt(PATCH, |_, height| height + 1.5));
    assert_regrows_only_the_patch(&mut grass);
    assert!(plants(grass.world(), PATCH).iter().all(|plant| plant.position.y == 1.5));
}

#[test]
fn painting_regrows_only_where_it_touched() {
    let raster = Raster::new(400, 400, Channels::Grey, Samples::U8(vec![255; 400 * 400])).unwrap();
    let (mask, mut world) =
        (Arc::new(ImageMask::new(raster, Area::around([0.0, 0.0], 200.0), Sampling::default()).unwrap()), reference());
    world.layers[0].mask = Some(LayerMask::new(mask.clone()));
    let mut grass = loaded(world, standing(0.0, 0.0));
    grass.invalidate(mask.paint(PATCH, Channel::R, |_, _| 0.0));
    assert_regrows_only_the_patch(&mut grass);
    assert!(plants(grass.world(), PATCH.grown(-0.5)).is_empty());
}

#[test]
fn a_new_road_regrows_only_where_it_lies_and_leaves_no_stale_cache() {
    let mut grass = loaded(reference(), standing(0.0, 0.0));
    let pave = |grass: &mut Grass, area| {
        grass
            .edit(area, |world| world.layers[0].mesh_masks.push(MeshMask::new(&slab(area, 0.0), Default::default())))
            .unwrap()
    };
    pave(&mut grass, PATCH);
    assert_regrows_only_the_patch(&mut grass);
    load(&mut grass, standing(5000.0, 0.0));
    pave(&mut grass, square(20.0));
    load(&mut grass, standing(0.0, 0.0));
    assert!(drawn(&grass) == drawn(&loaded(grass.world().clone(), standing(0.0, 0.0))));
}

#[test]
fn a_layers_old_blades_stay_until_all_its_new_ones_are_there() {
    let (mut grass, view) = (loaded(reference(), standing(0.0, 0.0)), standing(0.0, 0.0));
    let old = drawn(&grass);
    grass.edit(Area::NOWHERE, |world| world.layers[0].density = 20.0).unwrap();
    let (new, mut frames_of_old) = (drawn(&loaded(grass.world().clone(), view)), 0);
    for _ in 0..40 {
        grass.update(&Frame::new(DT, &[view]));
        grass.wait_for_workers();
        frames_of_old += usize::from(drawn(&grass) == old);
        assert!(drawn(&grass) == old || drawn(&grass) == new);
    }
    assert!(frames_of_old > 1 && drawn(&grass) == new);
}

#[test]
fn colours_regrow_nothing_and_a_bad_edit_changes_nothing() {
    let mut grass = loaded(reference(), standing(0.0, 0.0));
    grass
        .edit(Area::NOWHERE, |world| world.layers[0].species[0].tip_color = Some(sward::Color::hex(0xff0000)))
        .unwrap();
    let error = grass.edit(Area::EVERYWHERE, |world| world.layers[0].density = f64::NAN).unwrap_err();
    assert_eq!((error.key(), grass.world().layers[0].density), (Some("layer[0].density"), 64.0));
    assert_eq!(grass.update(&Frame::new(DT, &[standing(0.0, 0.0)])).pending, 0);
    assert!(grass.chunk_events().is_empty());
}

#[test]
fn an_edit_finds_the_pixels_of_paint_that_have_changed() {
    let mut grass = loaded(reference(), standing(0.0, 0.0));
    let mut paint = sward::Paint::new(&grass.world().layers[0].species[0].name, 0.25).unwrap();
    for level in [128, 200] {
        let is_in_patch = |pixel| (20..36).contains(&(pixel % 128)) && pixel / 128 < 8;
        let tile = std::array::from_fn(|pixel| if is_in_patch(pixel) { [level, 0, 0, 255] } else { [0; 4] });
        paint.density.set_tile([0, 0], Arc::new(tile)).unwrap();
        grass.edit(Area::NOWHERE, |world| world.layers[0].paint = vec![paint.clone()]).unwrap();
        assert_regrows_only_the_patch(&mut grass);
    }
}
