//! What layers, views and frames share: dispatches, poses, uploads and the room for posed plants.

use super::render::{Diagnostic, RenderStats, Target};
use sward::glam::{DVec3, Mat4, Vec3};
use sward::{Frame, Grass, Layer, View, World};

use super::rig::*;
use crate::common::*;

const EYES_APART: f64 = 0.06;

fn sized(view: View) -> View {
    view.with_viewport(SIZE[0], SIZE[1])
}

fn picture_of(rig: &mut Rig, grass: &Grass, view: usize) -> Picture {
    rig.picture_with(grass, |renderer, pass| renderer.draw(pass, view))
}

/// A low sun's view of the square of this half width around a camera.
fn cascade(camera: &View, radius: f32) -> View {
    let projection = Mat4::orthographic_rh(-radius, radius, -radius, radius, 100.0, -100.0);
    let rotation = Mat4::look_to_rh(Vec3::ZERO, Vec3::new(1.0, -0.4, 0.5), Vec3::Y);
    View::new(camera.eye() + DVec3::new(3.0, 5.0, -2.0), projection * rotation)
        .with_focus(camera.focus())
        .casting_shadows(12.0)
}

fn layers(count: usize) -> World {
    let mut world = still(reference());
    let layer = |index: usize| {
        let mut layer: Layer = world.layers[0].clone();
        layer.name = index.to_string();
        layer.density /= 4.0;
        layer.max_distance = 40.0;

        layer
    };
    world.layers = (0..count).map(layer).collect();
    world
}

#[test]
fn dispatches_and_uploads_do_not_grow_with_layers_and_no_view_changes_anothers_picture() {
    let camera = sized(standing(0.0, 0.0));
    let mut rig = Rig::lit();
    let mut frame = |layer_count: usize, views: &[View], drawn: usize| -> (Picture, RenderStats) {
        let mut grass = grass(layers(layer_count), 1);
        grass.load(&Frame::new(0.0, views)).unwrap();
        picture_of(&mut rig, &grass, drawn);
        (picture_of(&mut rig, &grass, drawn), rig.renderer.stats())
    };
    let behind = sized(facing(camera.eye(), 180.0));
    let views = [camera, behind, cascade(&camera, 6.0), cascade(&camera, 14.0)];
    let (_, plain) = frame(1, &views[..1], 0);
    let (_, two_layers) = frame(2, &views, 0);
    let (together, crowded) = frame(3, &views, 1);
    assert_eq!([plain.dispatches, crowded.dispatches], [4, 4]);
    assert_eq!(crowded.uploads, two_layers.uploads);

    let (alone, _) = frame(3, &[behind, views[2], views[3]], 0);
    assert!(together == alone && alone.mean()[1] > 0.02);
}

#[test]
fn a_cold_start_is_a_handful_of_uploads() {
    let mut rig = Rig::showing(Diagnostic::Coverage);
    let mut grass = grass(reference(), 1);
    rig.shot(&mut grass, standing(0.0, 0.0));
    let uploads = rig.renderer.stats().uploads;
    assert!(grass.stats().resident_chunks > 200 && uploads < 16, "{uploads}");
}

#[test]
fn an_encoder_that_is_dropped_loses_no_blades() {
    let mut rig = Rig::lit();
    let mut grass = grass(still(reference()), 1);
    grass.load(&Frame::new(0.0, &[sized(standing(0.0, 0.0))])).unwrap();
    let mut dropped = rig.device.create_command_encoder(&Default::default());
    rig.renderer.prepare(&rig.device, &rig.queue, &mut dropped, &grass);
    drop(dropped);

    let recovered = rig.picture(&grass);
    assert_eq!(rig.renderer.stats().uploaded_blade_bytes, grass.stats().resident_bytes);
    assert!(recovered.mean()[1] > 0.1 && rig.picture(&grass) == recovered);
    assert_eq!(rig.renderer.stats().uploaded_blade_bytes, 0);
}

#[test]
fn two_eyes_share_one_set_of_poses_and_each_sees_all_that_it_would_alone() {
    let mut world = still(reference());
    world.stream.memory_mb = 8.0;
    let mut grass = grass(world, 1);
    let mut rig = Rig::showing(Diagnostic::Coverage);
    // They are turned apart, as the screens of some headsets are.
    let left = sized(facing(DVec3::new(0.0, 1.7, 0.0), -5.0));
    let right = sized(facing(left.eye() + DVec3::Z * EYES_APART, 5.0));

    let mut alone = |view: View| {
        let picture = rig.shot(&mut grass, view.with_focus(left.focus()));
        (picture, rig.renderer.stats())
    };
    let [(left_alone, _), (right_alone, one_eye)] = [left, right].map(&mut alone);
    grass.load(&Frame::new(0.0, &[left, right])).unwrap();
    let [first, second] = grass.draw_lists() else { panic!("there are two views") };
    assert_eq!(second.stereo_pair().unwrap().views, [0, 1]);
    assert_eq!(first.draws(), second.draws());
    assert_eq!(grass.stats().density_scale, 1.0);

    let mut rig = Rig::showing(Diagnostic::Coverage);
    let [left_shared, right_shared] = [0, 1].map(|eye| picture_of(&mut rig, &grass, eye));
    let both = rig.renderer.stats();
    assert!(both.dispatches == 4 && both.frame_bytes < one_eye.frame_bytes * 4 / 3, "{both:?}, {one_eye:?}");
    assert!(left_shared == left_alone);
    // Blades turn a little toward the first eye.
    let changed = right_shared.changed(&right_alone);
    assert!(changed < 0.01 && right_shared.changed(&left_shared) > 0.05, "{changed}");
}

#[test]
fn views_that_are_far_apart_or_face_apart_are_no_pair() {
    let mut grass = grass(layers(1), 1);
    let first = standing(0.0, 0.0);
    let beside = first.eye() + DVec3::Z * EYES_APART;
    for second in [standing(0.0, 1.0), facing(beside, 90.0), facing(beside, 0.0).with_density(0.5), first] {
        grass.update(&Frame::new(0.0, &[first, second]));
        assert!(grass.draw_lists().iter().all(|list| list.stereo_pair().is_none()), "{second:?}");
    }
}

#[test]
fn there_is_room_for_every_pose_however_suddenly_more_plants_survive() {
    let mut rig = Rig::showing(Diagnostic::Coverage);
    let mut grass = grass(still(reference()), 1);
    rig.renderer.view_setup(0).rows = SIZE[1];
    rig.shot(&mut grass, standing(0.0, 0.0));
    for _ in 0..40 {
        rig.submit(&grass, |_, _| {});
    }
    let settled = rig.renderer.stats();

    // The same blades are listed, and the camera has not moved, but none is merged or falls between pixels.
    rig.renderer.view_setup(0).rows = ROWS_WITHOUT_MERGING;
    rig.renderer.view_setup(0).samples = Some(4);
    rig.picture(&grass);
    let sharper = rig.renderer.stats();
    assert!(sharper.overflow == 0 && sharper.blades_drawn > settled.blades_drawn * 2, "{sharper:?}, {settled:?}");
    assert_eq!(sharper.frame_bytes, settled.frame_bytes);

    rig.shot(&mut grass, from_above(DVec3::X * 500.0, 9.0));
    assert!(rig.renderer.stats().overflow == 0 && rig.renderer.stats().blades_drawn > settled.blades_drawn * 2);
}

#[test]
fn a_light_with_a_receiver_leaves_out_only_plants_whose_shadows_it_cannot_see() {
    let camera = sized(standing(0.0, 0.0));
    let light = cascade(&camera, 14.0);
    let mut grass = grass(still(reference()), 1);
    grass.load(&Frame::new(0.0, &[camera, light])).unwrap();
    let mut rig = Rig::lit();
    let casting = rig.renderer.add_target(Target::depth_only(DEPTH).reverse_z()).unwrap();
    let map = rig.texture(DEPTH, 1, 2);
    let layer = map.texture().create_view(&super::wgpu::TextureViewDescriptor {
        dimension: Some(super::wgpu::TextureViewDimension::D2),
        array_layer_count: Some(1),
        ..Default::default()
    });
    let unshadowed = rig.picture(&grass);
    let mut shadows = super::render::Shadows::new(map, vec![light]);
    shadows.reverse_z = true;
    rig.renderer.view_setup(0).shadows = Some(shadows);

    let mut with_receiver = |receiver| {
        rig.renderer.view_setup(1).receiver = receiver;
        rig.submit(&grass, |rig, encoder| rig.renderer.draw_to(&mut pass(encoder, &[], &layer, Some(0.0)), 1, casting));
        (rig.picture(&grass), rig.renderer.stats().blades_drawn)
    };
    let [(all, many), (some, few)] = [None, Some(0)].map(&mut with_receiver);
    assert!(all == some && all.changed(&unshadowed) > 0.02);
    assert!(few * 4 < many * 3, "{few}, {many}");
}
