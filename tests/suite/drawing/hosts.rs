//! The ways that real renderers are set up.

use super::render::{Diagnostic, Fog, Occluders, Shading, Shadows, Target};
use super::wgpu::{self, TextureFormat};
use sward::glam::{DVec3, Mat4, Vec2, Vec3};
use sward::{Frame, Interactor, Shape, View};

use super::rig::*;
use crate::common::*;

fn camera(eye: Vec3) -> Mat4 {
    Mat4::look_to_rh(eye, Vec3::new(1.0, -0.25, 0.0), Vec3::Y)
}

fn reversed() -> Mat4 {
    Mat4::perspective_infinite_reverse_rh(1.0, 16.0 / 9.0, 0.1)
}

#[test]
fn standard_depth_and_a_floating_origin_give_the_same_picture() {
    let (mut grass, origin) = (grass(reference(), 1), DVec3::new(5e6, 0.0, -5e6));
    let expected =
        Rig::lit().shot(&mut grass, View::from_matrices(origin, camera(Vec3::new(3.0, 2.0, 1.0)), reversed()));
    let shifted = View::from_matrices(
        origin + DVec3::new(-64.0, 8.0, 32.0),
        camera(Vec3::new(67.0, -6.0, -31.0)),
        Mat4::perspective_rh(1.0, 16.0 / 9.0, 0.1, 500.0),
    );
    let found = Rig::new(Target::color(COLOR, DEPTH), |_| {}).shot(&mut grass, shifted);
    assert!(found.changed(&expected) < 0.003 && expected.mean()[1] > 0.2);
}

#[test]
fn srgb_plain_hdr_and_multisampled_targets_agree() {
    let (mut grass, view) = (grass(reference(), 1), standing(0.0, 0.0));
    let mut on = |format, samples| {
        let mut rig = Rig::new(Target::color(format, DEPTH).reverse_z().with_samples(samples), |_| {});
        rig.format = format;
        rig.shot(&mut grass, view)
    };
    let (expected, mut hdr, smooth) = (on(COLOR, 1), on(TextureFormat::Rgba16Float, 1), on(COLOR, 4));
    assert!(on(TextureFormat::Rgba8Unorm, 1).difference(&expected) < 0.003);
    assert!((smooth.mean()[1] - expected.mean()[1]).abs() < 0.03 && smooth.changed(&expected) > 0.1);
    // Tone mapping each pixel, as a host would, is close to tone mapping each vertex.
    hdr.0.iter_mut().for_each(|light| {
        *light = f32::from(sward::Color(Vec3::splat(*light / (0.8 + *light * *light).sqrt())).to_srgb()[0]) / 255.0
    });
    assert!(hdr.difference(&expected) < 0.008);
}

#[test]
fn colour_after_a_depth_prepass_is_the_same_colour() {
    let mut world =
        world("[[layer]]\n[[layer]]\nshape = 'cross'\ndensity = 1\nspecies = [{ aspect = 1, max_height = 1 }]");
    world.layers[0].species[0].head = Some(sward::Head::new(sward::HeadShape::Plume, 0.2, sward::Color::hex(0xffffff)));
    let (mut rig, mut grass) = (Rig::lit(), grass(world, 1));
    let expected = rig.shot(&mut grass, standing(0.0, 0.0));
    let mut equal = Target::color(COLOR, DEPTH).after_prepass();
    equal.depth.depth_compare = Some(wgpu::CompareFunction::Equal);
    let [prepass, main] =
        [Target::depth_only(DEPTH).reverse_z(), equal].map(|target| rig.renderer.add_target(target).unwrap());
    let (color, depth) = (rig.texture(COLOR, 1, 1), rig.texture(DEPTH, 1, 1));
    rig.submit(&grass, |rig, encoder| {
        rig.renderer.draw_to(&mut pass(encoder, &[], &depth, Some(0.0)), 0, prepass);
        rig.renderer.draw_to(&mut pass(encoder, &[(&color, None)], &depth, None), 0, main);
    });
    assert!(rig.read(&color) == expected);
}

#[test]
fn motion_vectors_hold_the_camera_the_wind_and_bending_but_not_jitter() {
    let format = TextureFormat::Rgba16Float;
    let mut rig = Rig::new(Target::motion(format, DEPTH).reverse_z(), |options| options.motion_vectors = true);
    rig.format = format;
    let above = from_above(DVec3::ZERO, 4.5);
    let mut moved = |world, second: View, interactors: &[Interactor]| {
        let mut grass = grass(world, 1);
        rig.shot(&mut grass, above);
        grass.load(&Frame::new(0.1, &[second]).interactors(interactors)).unwrap();
        rig.picture(&grass)
    };
    let largest = |picture: &Picture| picture.0.pixels().map(|pixel| pixel[0].hypot(pixel[1])).fold(0.0, f32::max);
    let jittered =
        View::new(DVec3::ZERO, Mat4::from_translation(Vec3::new(0.004, -0.002, 0.0)) * above.clip_from_eye())
            .with_jitter(Vec2::new(0.004, -0.002));
    assert!(largest(&moved(still(reference()), jittered, &[])) < 1e-4);
    let panned = moved(still(reference()), from_above(DVec3::new(0.16, 0.0, 0.18), 4.5), &[]);
    assert!(
        panned
            .0
            .pixels()
            .filter(|pixel| pixel[3] > 0.0)
            .all(|pixel| (pixel[0] + 0.01).abs() < 2e-4 && (pixel[1] + 0.02).abs() < 2e-4)
    );
    assert!(largest(&moved(reference(), above, &[])) > 0.001);
    let pushed = moved(still(reference()), above, &[Interactor::sphere(DVec3::ZERO, 2.0)]);
    assert!(pushed.mean_in([0.55, 0.45, 0.6, 0.55])[0] > 0.003 && pushed.mean_in([0.4, 0.45, 0.45, 0.55])[0] < -0.003);
    assert!(Rig::lit().renderer.add_target(Target::motion(format, DEPTH)).is_err());
}

#[test]
fn still_grass_has_no_motion_under_multisampling() {
    let format = TextureFormat::Rgba16Float;
    let target = Target::motion(format, DEPTH).reverse_z().with_samples(4);
    let mut rig = Rig::new(target, |options| options.motion_vectors = true);
    rig.format = format;
    let picture = rig.shot(&mut grass(still(reference()), 1), standing(0.0, 0.0));
    assert!(picture.0.pixels().filter(|pixel| pixel[3] > 0.0).count() > 20_000);
    let largest = picture.0.pixels().map(|pixel| pixel[0].hypot(pixel[1])).fold(0.0, f32::max);
    assert!(largest < 1e-4, "{largest}");
}

#[test]
fn split_screen_gives_two_distant_players_their_own_grass_bending_and_state() {
    let players = [DVec3::ZERO, DVec3::new(8e5, 0.0, -3e5)];
    let (views, feet) = (
        players.map(|player| from_above(player, 4.0)),
        [0, 1].map(|index| Interactor::sphere(players[index] + DVec3::X * index as f64, 1.5)),
    );
    let mut rig = Rig::showing(Diagnostic::Bending);
    let mut seen = |who: std::ops::Range<usize>, view: usize| {
        let mut grass = grass(reference(), 1);
        players.iter().for_each(|at| {
            _ = grass.apply(&sward::state::Brush::circle([at.x - 4.0, at.z], 1.0), sward::state::Effect::Cut, 0.8)
        });
        grass
            .load(&Frame::new(DT, &views[who.clone()]).players(&players[who.clone()]).interactors(&feet[who]))
            .unwrap();
        rig.picture_with(&grass, |renderer, pass| renderer.draw(pass, view))
    };
    for player in 0..2 {
        let alone = seen(player..player + 1, 0);
        assert!(seen(0..2, player) == alone && alone.mean_in([0.52, 0.45, 0.56, 0.55])[0] > 0.1);
    }
    assert_eq!(seen(0..2, 7).mean(), [0.0; 3]);
}

#[test]
fn a_host_fills_its_own_g_buffer_with_its_own_bindings() {
    let mut rig = Rig::lit();
    let (layout, group) = rig.uniform([1.0, 0.0, 1.0, 1.0]);
    // `scene` is also a name inside Sward's own shaders.
    let wgsl = "@group(2) @binding(0) var<uniform> scene: vec4f;
        struct ShadeOutput { @location(0) color: vec4f, @location(1) normal: vec4f }
        fn shade(s: SwardSurface) -> ShadeOutput { return ShadeOutput(vec4(sward_shade(s), 1.0) * scene, vec4(s.normal, 1.0)); }";
    let mut shading = Shading::new(wgsl, &[COLOR, TextureFormat::Rgba16Float]);
    shading.bind_group_layouts.push(layout);
    let mistake = rig
        .renderer
        .add_target(Target::shaded(Shading::new(wgsl.replace("s.normal", "s.nromal"), &[COLOR]), DEPTH))
        .unwrap_err();
    assert!(mistake.to_string().contains("nromal"), "{mistake}");
    let target = rig.renderer.add_target(Target::shaded(shading, DEPTH).reverse_z()).unwrap();
    let [color, normal, depth] = [COLOR, TextureFormat::Rgba16Float, DEPTH].map(|format| rig.texture(format, 1, 1));
    rig.submit(&loaded(reference(), standing(0.0, 0.0)), |rig, encoder| {
        let mut pass = pass(encoder, &[(&color, None), (&normal, None)], &depth, Some(0.0));
        pass.set_bind_group(2, &group, &[]);
        rig.renderer.draw_to(&mut pass, 0, target);
    });
    let ([red, green, _], [toward, up, _]) = (rig.read(&color).mean(), rig.read(&normal).mean());
    assert!(red > 0.1 && green == 0.0 && up > 0.2 && toward < -0.05);
}

#[test]
fn a_new_device_picks_up_from_the_same_grass() {
    let (mut first, mut grass) = (Rig::lit(), grass(reference(), 1));
    grass.ignite([8.0, 0.0], 3.0, 5.0).and_then(|()| grass.advance(1.0)).unwrap();
    let before = first.shot(&mut grass, standing(0.0, 0.0));
    // Lost with a frame in flight. A host's handler then hears of every object that could not be made.
    let mut encoder = first.device.create_command_encoder(&Default::default());
    first.renderer.prepare(&first.device, &first.queue, &mut encoder, &grass);
    first.queue.submit([encoder.finish()]);
    first.device.destroy();
    first.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    first.device.on_uncaptured_error(std::sync::Arc::new(drop));
    // It may learn of the loss late, perhaps in a frame that needs new buffers and pipelines.
    let mut other = loaded(world("[[layer]]\nshape = 'cross'\ndensity = 1"), standing(0.0, 0.0));
    other.update(&Frame::new(DT, &[standing(0.0, 0.0)]).interactors(&[Interactor::sphere(DVec3::X, 1.0)]));
    let mut encoder = first.device.create_command_encoder(&Default::default());
    let (color, depth) = (first.texture(COLOR, 1, 1), first.texture(DEPTH, 1, 1));
    first.renderer.prepare(&first.device, &first.queue, &mut encoder, &other);
    first.renderer.draw(&mut pass(&mut encoder, &[(&color, None)], &depth, Some(0.0)), 0);
    drop(first);
    assert_eq!(grass.update(&Frame::new(0.0, &[standing(0.0, 0.0)])).spawned, 0);
    assert!(Rig::lit().picture(&grass) == before);
}

#[test]
fn grass_behind_the_camera_casts_into_the_hosts_shadow_map() {
    let mut world = still(reference());
    let mut hedge = sward::Layer::new("hedge");
    (hedge.area, hedge.shape, hedge.density) = (Some(sward::Area::new([-2.0, -9.0], [1.0, 18.0])), Shape::Cross, 10.0);
    hedge.species[0].set_height(4.0);
    hedge.species[0].aspect = 0.3.into();
    world.look.sun_direction = Vec3::new(-1.0, 0.4, 0.0);
    let camera = standing(0.0, 0.0);
    let light = Mat4::orthographic_rh(-12.0, 12.0, -12.0, 12.0, -30.0, 30.0)
        * Mat4::look_to_rh(Vec3::ZERO, -world.look.sun_direction, Vec3::Y);
    let views = [camera, View::new(DVec3::ZERO, light).with_focus(camera.eye())];
    let mut rig = Rig::lit();
    let (casting, map) = (rig.renderer.add_target(Target::depth_only(DEPTH)).unwrap(), rig.texture(DEPTH, 1, 2));
    let layer = map.texture().create_view(&wgpu::TextureViewDescriptor {
        dimension: Some(wgpu::TextureViewDimension::D2),
        array_layer_count: Some(1),
        ..Default::default()
    });
    let mut shadows = Shadows::new(map, vec![views[1]]);
    shadows.bias = 1.5;
    rig.renderer.view_setup(0).shadows = Some(shadows);
    let [open, shaded] = [None, Some(hedge)].map(|hedge| {
        world.layers.extend(hedge);
        let mut grass = grass(world.clone(), 1);
        grass.load(&Frame::new(0.0, &views)).unwrap();
        rig.submit(&grass, |rig, encoder| rig.renderer.draw_to(&mut pass(encoder, &[], &layer, Some(1.0)), 1, casting));
        rig.picture(&grass)
    });
    let (near, far) = ([0.3, 0.75, 0.7, 1.0], [0.3, 0.37, 0.7, 0.4]);
    let [near, far] = [near, far].map(|part| shaded.mean_in(part)[1] / open.mean_in(part)[1]);
    assert!(near < 0.85 && far == 1.0, "{near}, {far}");
}

#[test]
fn grass_behind_the_hosts_depth_is_skipped_and_the_picture_is_the_same() {
    for (target, projection) in [
        (Target::color(COLOR, DEPTH).reverse_z(), reversed()),
        (Target::color(COLOR, DEPTH), Mat4::perspective_rh(1.0, 16.0 / 9.0, 0.1, 500.0)),
    ] {
        let mut rig = Rig::new(target, |_| {});
        rig.renderer.view_setup(0).rows = ROWS_WITHOUT_MERGING;
        let grass = loaded(reference(), View::from_matrices(DVec3::ZERO, camera(Vec3::Y * 2.0), projection));
        let wall = projection.project_point3(Vec3::NEG_Z * 8.0).z;
        let [(plain, all), (culled, fewer)] = [false, true].map(|occludes| {
            let (color, depth, mut encoder) = (
                rig.texture(COLOR, 1, 1),
                rig.texture(DEPTH, 1, 1),
                rig.device.create_command_encoder(&Default::default()),
            );
            drop(pass(&mut encoder, &[], &depth, Some(wall)));
            rig.finish(encoder);
            rig.renderer.view_setup(0).occluders = occludes.then(|| Occluders::new(depth.clone(), rig.far == 0.0));
            rig.submit(&grass, |rig, encoder| {
                rig.renderer.draw(&mut pass(encoder, &[(&color, None)], &depth, None), 0)
            });
            (rig.read(&color), rig.renderer.stats().blades_drawn)
        });
        assert!(plain == culled && plain.mean()[1] > 0.1 && fewer * 5 < all, "{fewer} of {all}");
    }
}

#[test]
fn a_view_takes_its_own_fog_and_an_unusable_one_draws_nothing() {
    let (mut rig, mut grass) = (Rig::lit(), grass(reference(), 1));
    let clear = rig.shot(&mut grass, standing(0.0, 0.0));
    rig.renderer.view_setup(0).fog = Some(Fog::Linear(8.0, 12.0));
    let (foggy, near, far) = (rig.shot(&mut grass, standing(0.0, 0.0)), [0.4, 0.9, 0.6, 1.0], [0.0, 0.38, 1.0, 0.41]);
    assert!(
        foggy.mean_in(far)[2] > clear.mean_in(far)[2] + 0.3
            && (foggy.mean_in(near)[2] - clear.mean_in(near)[2]).abs() < 0.01
    );
    rig.renderer.view_setup(0).look.insert(grass.world().look).patch_size = 0.0;
    assert!(rig.shot(&mut grass, standing(0.0, 0.0)) == foggy);
    assert_eq!(rig.shot(&mut grass, standing(f64::NAN, 0.0)).mean(), [0.0; 3]);
    assert!(rig.renderer.far_field(0).is_none());
}

const FLOWERS: &str = "[[layer]]\ndensity = 6\nspecies = [{ head = { shape = 'flower', size = 0.2 } }]";

#[test]
fn multisampled_heads_and_cards_are_opaque_and_never_extrapolated() {
    let format = TextureFormat::Rgba16Float;
    let mut rig = Rig::new(Target::color(format, DEPTH).reverse_z().with_samples(4), |_| {});
    rig.format = format;
    let plumes = "[[layer]]\nname = 'b'\nspecies = [{ head = { shape = 'plume', size = 0.05 } }]";
    for text in [format!("{FLOWERS}\n{plumes}"), "[[layer]]\nshape = 'cross'\nspecies = [{ aspect = 1 }]".into()] {
        let picture = rig.shot(&mut grass(world(&text), 1), standing(0.0, 0.0));
        assert!(picture.0.iter().all(|light| (0.0..6.0).contains(light)));
        assert!(picture.0.pixels().all(|pixel| (pixel[1] > 0.0) == (pixel[3] > 0.0)) && picture.mean()[1] > 0.01);
    }
}

#[test]
fn a_head_moves_as_a_whole_in_motion_vectors() {
    let format = TextureFormat::Rgba16Float;
    let mut rig = Rig::new(Target::motion(format, DEPTH).reverse_z(), |options| options.motion_vectors = true);
    rig.format = format;
    let species = "species = [{ aspect = 1e-4, stiffness = 0, head = { shape = 'flower', size = 0.3 } }]";
    let mut grass = grass(world(&format!("[[layer]]\ndensity = 1\norigin = [0, 0]\nsize = [1, 1]\n{species}")), 1);
    let above = from_above(DVec3::new(0.5, 0.0, 0.5), 2.0);
    rig.shot(&mut grass, above);
    assert_eq!(grass.update(&Frame::new(0.5, &[above])).resident_blades, 1);
    let motions: Vec<_> = rig.picture(&grass).0.pixels().filter(|pixel| pixel[3] > 0.0).map(|pixel| pixel[0]).collect();
    assert!(motions.len() > 20 && motions[0].abs() > 1e-4, "{motions:?}");
    assert!(motions.iter().all(|motion| (motion / motions[0] - 1.0).abs() < 0.01), "{motions:?}");
}

#[test]
fn after_warming_up_no_frame_compiles() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    use tracing_subscriber::layer::{Context, SubscriberExt};

    static COMPILES: AtomicUsize = AtomicUsize::new(0);
    struct Counter;
    impl<S: tracing::Subscriber> tracing_subscriber::Layer<S> for Counter {
        fn on_new_span(&self, span: &tracing::span::Attributes<'_>, _: &tracing::Id, _: Context<'_, S>) {
            let is_ours = std::thread::current().name().is_some_and(|name| name.ends_with("no_frame_compiles"));
            COMPILES.fetch_add(usize::from(is_ours && span.metadata().name() == "compile"), Relaxed);
        }
    }
    // Global, since tests on other threads would otherwise switch the span off for all.
    tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Counter)).unwrap();
    let (mut rig, mut grass) = (Rig::lit(), grass(world(FLOWERS), 1));
    rig.renderer.warm_up(&rig.device, &grass);
    assert!(COMPILES.swap(0, Relaxed) > 0);
    assert!(rig.shot(&mut grass, standing(0.0, 0.0)).mean()[1] > 0.02);
    assert_eq!(COMPILES.load(Relaxed), 0);
}
