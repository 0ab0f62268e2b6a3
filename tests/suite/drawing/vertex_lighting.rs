//! A host's shading at the vertices of far blades.

use sward::glam::DVec3;
use sward::{Frame, Grass, World};

use super::render::{Shading, Target, TargetId};
use super::rig::*;
use crate::common::*;

const FAR: [f32; 4] = [0.0, 0.37, 1.0, 0.43];
const NEAR: [f32; 4] = [0.0, 0.8, 1.0, 1.0];

fn shading(color: &str) -> Shading {
    let wgsl = format!(
        "struct ShadeOutput {{ @location(0) color: vec4f }}
        fn shade(surface: SwardSurface) -> ShadeOutput {{ return ShadeOutput(vec4({color}, 1.0)); }}"
    );
    Shading::new(wgsl, &[COLOR])
}

/// A rig with these two colours for vertices and for pixels, and its target of vertex lighting.
fn rig_with([of_vertices, of_pixels]: [&str; 2], compute: bool) -> (Rig, TargetId) {
    let target = Target::shaded(shading(of_pixels), DEPTH).reverse_z().after_vertex_lighting();
    let mut rig = Rig::new(target, |options| options.compute &= compute);
    let lighting = rig.renderer.add_target(Target::vertex_lighting(shading(of_vertices))).unwrap();
    (rig, lighting)
}

fn picture_of((rig, lighting): &mut (Rig, TargetId), grass: &Grass, view: usize, is_wanted: bool) -> Picture {
    rig.renderer.view_setup(view).vertex_lighting = is_wanted;
    let (color, depth) = (rig.texture(COLOR, 1, 1), rig.texture(DEPTH, 1, 1));
    rig.submit(grass, |rig, encoder| {
        if let Some(mut pass) = rig.renderer.begin_vertex_lighting(encoder, view) {
            rig.renderer.draw_to(&mut pass, view, *lighting);
        }
        rig.renderer.draw(&mut pass(encoder, &[(&color, None)], &depth, Some(rig.far)), view);
    });
    rig.read(&color)
}

#[test]
fn far_blades_take_the_light_of_their_vertices_and_without_compute_or_being_asked_none_does() {
    let grass = loaded(still(reference()), standing(0.0, 0.0));
    for (compute, is_wanted) in [(true, true), (true, false), (false, true)] {
        let mut rig = rig_with(["1.0, 0.0, 0.0", "0.0, 1.0, 0.0"], compute);
        let picture = picture_of(&mut rig, &grass, 0, is_wanted);
        let [far_red, far_green, _] = picture.mean_in(FAR);
        let (lit, unlit) = if compute && is_wanted { (far_red, far_green) } else { (far_green, far_red) };
        assert!(lit > 0.8 && unlit < 0.02 && picture.mean_in(NEAR)[0] == 0.0, "{compute}, {is_wanted}: {lit}, {unlit}");
    }
}

#[test]
fn diamonds_are_lit_at_their_vertices_only_with_less_detail_than_usual() {
    // From 6 to 9 m.
    const DIAMONDS: [f32; 4] = [0.3, 0.47, 0.7, 0.5];
    let grass = loaded(still(reference()), standing(0.0, 0.0));
    let mut rig = rig_with(["1.0, 0.0, 0.0", "0.0, 1.0, 0.0"], true);
    let [usual, less] = [1.0, 0.99].map(|detail| {
        rig.0.renderer.view_setup(0).detail = detail;
        picture_of(&mut rig, &grass, 0, true).mean_in(DIAMONDS)[0]
    });
    assert!(usual < 0.05 && less > 0.7, "{usual}, {less}");
}

fn mixed() -> World {
    world(
        "wind.strength = 0
        [[layer]]
        density = 30
        species = [{ tip_color = '#e02020' }, { head = { shape = 'plume', size = 0.1 } }]
        [[layer]]
        name = 'cards'
        shape = 'card'
        density = 1
        [[layer]]
        name = 'blue'
        density = 20
        species = [{ tip_color = '#2020e0' }]",
    )
}

#[test]
fn every_layer_and_eye_looks_as_it_does_when_each_pixel_is_lit() {
    let mut grass = grass(mixed(), 1);
    let left = standing(0.0, 0.0);
    grass
        .load(&Frame::new(0.0, &[left, facing(left.eye() + DVec3::Z * 0.06, 4.0), facing(left.eye(), 140.0)]))
        .unwrap();
    let mut rig = rig_with(["sward_shade(surface)"; 2], true);
    // With less detail, diamonds are lit at their vertices too.
    rig.0.renderer.view_setup(2).detail = 0.9;
    for view in 0..3 {
        let [by_pixel, by_vertex] = [false, true].map(|is_wanted| picture_of(&mut rig, &grass, view, is_wanted));
        let difference = by_vertex.difference(&by_pixel);
        assert!(difference > 0.0 && difference < 0.005 && by_pixel.mean()[1] > 0.1, "{view}: {difference}");
        assert_near(by_vertex.mean_in(FAR)[1].into(), by_pixel.mean_in(FAR)[1].into(), 0.04);
    }
}

#[test]
fn only_a_host_s_shading_with_one_output_can_follow_it() {
    let error = Rig::lit().renderer.add_target(Target::color(COLOR, DEPTH).after_vertex_lighting()).unwrap_err();
    assert!(error.to_string().contains("after_vertex_lighting"), "{error}");
}
