//! An engine that owns its materials, and calls Sward's two functions from them.

use std::collections::HashMap;

use sward::record::{self, Language, MaterialFunctions};
use sward::state::{Brush, Effect};
use sward::{Axes, Grass, View};

use super::engines::compile;
use super::render::{DrawKind, PipelineRecipe, Shading, Target};
use super::rig::*;
use crate::common::*;

/// What both kinds of host make of a material, so that its normal shows too.
const LIGHT: &str = "fn light(material: SwardMaterial, normal: vec3f) -> vec4f {
    return vec4(material.albedo * (2.0 + dot(normal, vec3(0.3, 0.9, -0.8))) + material.emission, 1.0);
}";
const SHADING: &str = "struct ShadeOutput { @location(0) color: vec4f }
fn shade(surface: SwardSurface) -> ShadeOutput {
    let material = sward_material(surface);
    return ShadeOutput(light(material, material.normal));
}";

fn wgsl_of(vectors: &[impl Copy + Into<[f32; 4]>]) -> String {
    let columns: Vec<_> =
        vectors.iter().map(|&vector| format!("{:?}", vector.into()).replace(['[', ']'], "")).collect();
    format!("mat4x4f({})", columns.join(", "))
}

/// The host's own two stages, which project and light in its own axes.
fn material(functions: &MaterialFunctions, view: &View, axes: Axes, color: &str) -> String {
    let to_sward = sward::glam::DVec3::AXES.map(|axis| axes.to_sward(axis).as_vec3().extend(0.0));
    let to_sward = wgsl_of(&[to_sward[0], to_sward[1], to_sward[2], sward::glam::Vec4::W]);
    let clip_from_eye = wgsl_of(&view.clip_from_eye().to_cols_array_2d());
    let (mut members, mut outputs, mut inputs) = (String::new(), String::new(), String::new());
    for (location, record::Varying { name, type_name, is_flat, .. }) in functions.varyings().iter().enumerate() {
        let interpolation = if *is_flat { "@interpolate(flat)" } else { "" };
        members += &format!("@location({location}) {interpolation} {name}: {type_name},");
        outputs += &format!("vertex.varyings.{name},");
        inputs += &format!("passed.{name},");
    }
    let code = String::from_utf8(functions.translate(Language::Wgsl).unwrap().remove(0).code).unwrap();
    // The recipe's entry points have the functions' names.
    let code = code.replace("fn sward_vertex(", "fn given_vertex(");
    let light = if color.contains("light(") { LIGHT } else { "" };
    format!(
        "{code} {light} const TO_SWARD = {to_sward};
        struct Passed {{ @builtin(position) clip: vec4f, {members} }}
        @vertex fn sward_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Passed {{
            let vertex = given_vertex(index, instance);
            return Passed({clip_from_eye} * (TO_SWARD * vec4(vertex.position, 1.0)), {outputs});
        }}
        @fragment fn sward_fragment(passed: Passed) -> @location(0) vec4f {{
            let surface = sward_surface(SwardVaryings({inputs}), passed.clip.xy);
            return {color};
        }}"
    )
}

/// Draws what the rig's target would, with materials. `color` is what the host makes of a `surface`.
fn picture_of_materials(rig: &mut Rig, grass: &Grass, target: &Target, axes: Axes, color: &str) -> Picture {
    let functions_of = |kind, options: &_| MaterialFunctions::new(kind, &target.recorded(), options, axes).unwrap();
    picture_of_functions(rig, grass, target, (axes, color), functions_of)
}

fn picture_of_functions(
    rig: &mut Rig,
    grass: &Grass,
    target: &Target,
    (axes, color): (Axes, &str),
    functions_of: impl Fn(record::DrawKind, &record::RendererOptions) -> MaterialFunctions,
) -> Picture {
    let options = rig.renderer.options();
    let pipeline_of = |kind: DrawKind| {
        let functions = functions_of(kind.into(), &options.into());
        let mut recipe = PipelineRecipe::new(kind, target, options);
        recipe.wgsl = material(&functions, grass.draw_lists()[0].view(), axes, color);
        (kind, compile(&rig.device, recipe))
    };
    let kinds: std::collections::HashSet<_> = rig.renderer.draw_kinds(0, target).collect();
    let pipelines: HashMap<_, _> = kinds.into_iter().map(pipeline_of).collect();
    rig.picture_with(grass, |renderer, pass| renderer.draw_with(pass, 0, target, |kind| pipelines.get(&kind).cloned()))
}

#[test]
fn materials_draw_what_a_hosts_shading_does_in_any_axes() {
    let text = "[[layer]]\ndensity = 30\nmax_distance = 40\nspecies = [{ head = { size = 0.1 } }, {}]\n\
        [[layer]]\nshape = 'cross'\ndensity = 1\nmax_distance = 30\n\
        [[layer]]\nshape = 'mesh'\ndensity = 0.05\nmax_distance = 120\nspecies = [{ form = 'fern' }]";
    let mut grass = grass(world(text), 1);
    grass.apply(&Brush::circle([4.0, 0.0], 1.5), Effect::Cut, 0.7).unwrap();
    load(&mut grass, standing(0.0, 0.0));
    let target = Target::shaded(Shading::new(format!("{LIGHT}{SHADING}"), &[COLOR]), DEPTH).reverse_z();
    for (compute, axes) in [(true, Axes::ZUpRightHanded), (false, Axes::YUpLeftHanded)] {
        let mut rig = Rig::new(target.clone(), |options| {
            options.compute &= compute;
            options.material_functions = true;
        });
        let expected = rig.picture(&grass);
        let color = "light(surface, (TO_SWARD * vec4(surface.normal, 0.0)).xyz)";
        let changed = picture_of_materials(&mut rig, &grass, &target, axes, color).changed(&expected);
        assert!(expected.mean()[1] > 0.1 && changed < 0.002, "with compute: {compute}, {changed}");
    }
}

#[test]
fn thin_blades_keep_their_tone_with_their_material_at_the_vertices() {
    let mut grass = grass(reference(), 1);
    load(&mut grass, standing(0.0, 0.0));
    let target = Target::shaded(Shading::new(format!("{LIGHT}{SHADING}"), &[COLOR]), DEPTH).reverse_z();
    let mut rig = Rig::new(target.clone(), |options| options.material_functions = true);
    let (axes, thin_kinds) = (Axes::default(), std::cell::Cell::new(0));
    let functions_of = |kind, options: &_| {
        let thin = MaterialFunctions::for_vertex_lighting(kind, options, axes).unwrap();
        thin_kinds.set(thin_kinds.get() + usize::from(thin.is_some()));
        thin.unwrap_or_else(|| MaterialFunctions::new(kind, &target.recorded(), options, axes).unwrap())
    };
    let expected = rig.picture(&grass).mean()[1];
    let host = (axes, "light(surface, surface.normal)");
    let green = picture_of_functions(&mut rig, &grass, &target, host, functions_of).mean()[1];
    assert_eq!(thin_kinds.get(), 2);
    assert!(expected > 0.1 && (green / expected - 1.0).abs() < 0.03, "{green} against {expected}");
}

#[test]
fn materials_draw_flames() {
    let mut grass = grass(reference(), 1);
    grass.ignite([8.0, 0.0], 6.0, 1.0).unwrap();
    grass.advance(2.0).unwrap();
    load(&mut grass, standing(0.0, 0.0));
    let target = Target::effects(COLOR, DEPTH).reverse_z();
    let mut rig = Rig::new(target.clone(), |options| {
        options.effects = true;
        options.material_functions = true;
    });
    let expected = rig.picture(&grass);
    let changed = picture_of_materials(&mut rig, &grass, &target, Axes::ZUpLeftHanded, "surface").changed(&expected);
    assert!(expected.mean()[0] > 0.01 && changed < 0.002, "{changed}");
}
