//! The rules in a world that streams, burns and is edited.

use std::collections::BTreeSet;

use sward::glam::Vec3Swizzles;
use sward::source::{Curvature, Filter, MeshGround};
use sward::{ColorMap, Frame, Grass, Kernel, PathMask};

use super::*;
use crate::pinned::ruled;

#[test]
fn every_rule_gives_the_same_bits_with_any_kernel_and_in_any_chunk() {
    let (world, area) = (ruled(), Area::around([0.0, 0.0], 30.0));
    let all = plants(&world, area);
    let scalar = Scatter::new(&world, 0).unwrap().with_kernel(Kernel::Scalar);
    assert!(all.len() > 5000 && scalar.placements(area).map(Result::unwrap).eq(all.iter().copied()));

    // Streaming grows the rarer plants in far larger squares.
    let streamed = resident(&loaded(world, standing(0.0, 0.0)));
    let by_root: std::collections::BTreeMap<_, _> = all.iter().map(|plant| (root_of(plant), *plant)).collect();
    assert!(streamed.len() > 3000 && streamed.iter().all(|(root, plant)| by_root.get(root) == Some(plant)));
}

#[test]
fn standing_height_and_fire_obey_every_rule() {
    // Each leaves the ground bare from 4 to 8 along X.
    let bump = |x: f64| if (4.0..8.0).contains(&x) { [5.0, 0.0] } else { [0.0, 1.0] };
    let mut on_own_ground = layer("");
    on_own_ground.layers[0].ground =
        Some(Arc::new(MeshGround::new(&joined(&[long_slab(-9.0, 4.0, 9.0), long_slab(8.0, 20.0, 9.0)])).unwrap()));
    let worlds = [
        on_profile("altitude = [-1, 1]", bump),
        on_profile("min_slope = 10", bump),
        layer("path = [{ points = [[6, -99], [6, 99]], width = 4 }]"),
        with_masks([
            even(255, Area::around([0.0, 0.0], 99.0), Combine::Max),
            even(255, Area::new([4.0, -99.0], [4.0, 198.0]), Combine::Subtract),
        ]),
        with_mesh_masks([mesh_mask(
            &joined(&[long_slab(4.0, 8.0, 0.0), long_slab(0.0, 4.0, 9.0)]),
            MeshMaskMode::Exclude,
            0.0,
            2.0,
        )]),
        on_own_ground,
    ];
    for (index, world) in worlds.into_iter().enumerate() {
        let mut grass = grass(still(world), 0);
        let heights = [2.0, 6.0, 10.0].map(|x| grass.standing_height([x, 0.0]).unwrap());
        assert_eq!(heights, [0.6, 0.0, 0.6], "world {index}");
        grass.ignite([0.0, 0.0], 12.0, 5.0).unwrap();
        grass.advance(8.0).unwrap();
        assert_eq!(
            [3.0, 6.0, 10.0].map(|x| grass.state().at([x, 0.0]).burn > 0.0),
            [true, false, false],
            "world {index}"
        );
    }
    let mut on_verge = grass(layer("path = [{ points = [[0, -9], [0, 9]], width = 0.25, feather = 4 }]"), 0);
    assert_near(on_verge.standing_height([2.1, 0.0]).unwrap().into(), 0.45, 0.01);
}

/// Edits a loaded world. Returns the share of its chunks that stayed, once it is as a fresh load would be.
fn share_kept(before: World, changed: Area, change: impl FnOnce(&mut World)) -> f64 {
    let view = standing(0.0, 0.0);
    let ids = |grass: &Grass| grass.chunks().map(|chunk| chunk.id()).collect::<BTreeSet<_>>();
    let mut grass = loaded(before, view);
    let (old_ids, old_plants) = (ids(&grass), resident(&grass));
    grass.edit(changed, change).unwrap();
    grass.load(&Frame::new(0.0, &[view])).unwrap();
    let fresh = resident(&loaded(grass.world().clone(), view));
    assert!(resident(&grass) == fresh && fresh != old_plants);
    ids(&grass).intersection(&old_ids).count() as f64 / old_ids.len() as f64
}

#[test]
fn an_edit_regrows_what_it_touches_and_no_more() {
    let track = |bend: f64| {
        PathMask::new((-10..=10).map(|step| [f64::from(step) * 4.0, if step == 3 { bend } else { 0.0 }]), 2.0).unwrap()
    };
    let mut plain = world("[[layer]]\ndensity = 30\nmax_distance = 50\nthinning = false");
    let added = share_kept(plain.clone(), Area::NOWHERE, |world| world.layers[0].paths.push(track(0.0)));
    plain.layers[0].paths.push(track(0.0));
    let bent = share_kept(plain.clone(), Area::NOWHERE, |world| world.layers[0].paths[0] = track(3.0));
    assert!(added > 0.6 && bent > added, "{added}, {bent}");
    assert!(share_kept(plain.clone(), Area::NOWHERE, |world| world.layers[0].paths[0].feather = 2.0) > 0.6);
    assert_eq!(
        share_kept(plain.clone(), Area::NOWHERE, |world| world.layers[0].paths[0].mode = MeshMaskMode::Include),
        0.0
    );
    assert_eq!(
        share_kept(plain.clone(), Area::NOWHERE, |world| {
            world.layers[0].altitude = Some([-1.0, 1.0]);
            world.layers[0].altitude_fade = [2.0; 2];
        }),
        0.0
    );

    // A feather reaches beyond the area that the host gives, and so do hollows.
    let spot = Area::new([1.0, 17.0], [2.0, 2.0]);
    let rock = mesh_mask(&slab(spot, 0.0), MeshMaskMode::Exclude, 9.0, f32::INFINITY);
    assert!(share_kept(plain.clone(), spot, |world| world.layers[0].mesh_masks.push(rock)) > 0.7);
    let mut crests = LayerMask::new(Arc::new(Curvature::hollows(12.0, 0.1).unwrap()));
    crests.invert = true;
    plain.layers[0].add_mask(crests);
    let with_mound = |height: f32| {
        Arc::new(FnGround(move |x, z| Some((height * f32::from(spot.contains([x, z].into())), [0.0; 2]))))
    };
    plain.ground = with_mound(0.0);
    assert!(share_kept(plain, spot, |world| world.ground = with_mound(3.0)) > 0.6);
}

#[test]
fn a_colour_map_is_read_at_each_root_and_counts_against_the_budget() {
    let mut world = world("[[layer]]\ndensity = 10\nmax_distance = 20");
    let bare = *loaded(world.clone(), standing(0.0, 0.0)).stats();
    let mut sampling = Sampling::default();
    sampling.filter = Filter::Nearest;
    let picture = image_mask(2, Channels::Rgba, &[200, 10, 20, 255, 1, 2, 3, 100], square(8.0), sampling);
    let mut map = ColorMap::new(picture.source);
    map.amount = 0.5;
    world.layers[0].color_map = Some(map);

    let grass = loaded(world, standing(0.0, 0.0));
    assert_eq!(
        [grass.stats().resident_blades, grass.stats().resident_bytes],
        [bare.resident_blades, bare.resident_blades * 20]
    );
    for chunk in grass.chunks() {
        assert_eq!(chunk.map_colors().len(), chunk.blades().len());
        for (plant, &color) in chunk.placements().zip(chunk.map_colors()) {
            match plant.position.xz() {
                place if !square(8.0).contains(place) => assert_eq!(color[3], 0),
                place => assert_eq!(color, if place.x < 4.0 { [200, 10, 20, 128] } else { [1, 2, 3, 50] }),
            }
        }
    }
}
