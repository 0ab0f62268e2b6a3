//! A host that has its own order of bind groups, and its own composer.

use super::render::{Shading, Target};
use super::rig::*;
use super::wgpu;
use crate::common::*;

/// It draws as the built-in shading does, times a tint at `TINT_GROUP`.
const TINTED: &str = "@group(TINT_GROUP) @binding(0) var<uniform> tint: vec4f;
    struct ShadeOutput { @location(0) color: vec4f }
    fn shade(s: SwardSurface) -> ShadeOutput { return ShadeOutput(vec4(sward_shade(s), 1.0) * tint); }";

#[test]
#[ignore = "its shaders take fifteen seconds to compile, so only the whole check runs it"]
fn the_host_chooses_the_bind_groups() {
    for compute in [true, false] {
        let mut rig = Rig::new(Target::color(COLOR, DEPTH).reverse_z(), |options| options.compute &= compute);
        let grass = loaded(reference(), standing(0.0, 0.0));
        let expected = rig.picture(&grass);
        let moved = rig.renderer.add_target(Target::color(COLOR, DEPTH).reverse_z().with_bind_groups(3, 1)).unwrap();
        assert!(rig.picture_with(&grass, |renderer, pass| renderer.draw_to(pass, 0, moved)) == expected);

        let (layout, tint) = rig.uniform([1.0, 0.0, 1.0, 1.0]);
        let pictures = [(0, 1, 2), (1, 2, 0), (2, 0, 1), (3, 2, 0)].map(|(scene, plants, own)| {
            let mut shading = Shading::new(TINTED.replace("TINT_GROUP", &own.to_string()), &[COLOR]);
            shading.bind_group_layouts.push(layout.clone());
            let target = Target::shaded(shading, DEPTH).reverse_z().with_bind_groups(scene, plants);
            let target = rig.renderer.add_target(target).unwrap();
            rig.picture_with(&grass, |renderer, pass| {
                pass.set_bind_group(own, &tint, &[]);
                renderer.draw_to(pass, 0, target);
            })
        });
        let [red, green, _] = pictures[0].mean();
        assert!(red > 0.1 && green == 0.0 && pictures.iter().all(|picture| *picture == pictures[0]));
    }
}

#[test]
fn bind_groups_that_collide_or_do_not_exist_are_refused() {
    let mut rig = Rig::lit();
    for (scene, plants) in [(1, 1), (0, 4), (u32::MAX, 0)] {
        let error = rig.renderer.add_target(Target::color(COLOR, DEPTH).with_bind_groups(scene, plants)).unwrap_err();
        assert_eq!(error.key(), Some("bind_groups"));
        assert!(error.to_string().contains("two different groups below 4"), "{error}");
    }
}

#[test]
fn a_composer_sees_every_shader_and_its_failure_is_an_error() {
    const IMPORTING: &str = "#import red
        struct ShadeOutput { @location(0) color: vec4f }
        fn shade(s: SwardSurface) -> ShadeOutput { return ShadeOutput(RED); }";
    // It fails for any shader that has this text.
    let target = |refused: &'static str| {
        let shading = Shading::new(IMPORTING, &[COLOR]).with_composer(move |parts| {
            if parts.sward.contains(refused) {
                return Err("no such module");
            }
            let source = parts.joined().replace("#import red", "const RED = vec4(1.0, 0.0, 0.0, 1.0);");
            Ok(wgpu::ShaderSource::Wgsl(source.into()))
        });
        Target::shaded(shading, DEPTH).reverse_z()
    };
    let mut rig = Rig::lit();
    let error = rig.renderer.add_target(target("sward_vertex")).unwrap_err();
    assert_eq!(error.to_string(), "shading: the composer failed: no such module");

    // One that fails only for the finest plants leaves a gap in front.
    let grass = loaded(reference(), standing(0.0, 0.0));
    let [whole, gapped] = ["never there", "sward__BUCKET = 0u"].map(|refused| {
        let target = rig.renderer.add_target(target(refused)).unwrap();
        rig.picture_with(&grass, |renderer, pass| renderer.draw_to(pass, 0, target))
    });
    let (front, distance) = ([0.3, 0.9, 0.7, 1.0], [0.3, 0.38, 0.7, 0.41]);
    assert!(whole.mean_in(front)[0] > 0.3 && whole.mean()[1] == 0.0);
    assert!(gapped.mean_in(front)[0] == 0.0 && gapped.mean_in(distance) == whole.mean_in(distance));
}
