//! An engine that owns the pipelines, the order of the passes and the lighting.

use std::collections::HashMap;

use sward::glam::{DVec3, Mat4, Vec2, Vec3};
use sward::{Area, Shape, View};

use super::render::{Diagnostic, Occluders, PipelineRecipe, Shading, Target};
use super::rig::*;
use super::wgpu;
use crate::common::*;

pub fn compile(device: &wgpu::Device, recipe: PipelineRecipe) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(recipe.wgsl.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let groups = recipe.bind_groups.map(|(_, entries)| {
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
    });
    let bind_group_layouts = &groups.each_ref().map(Some);
    let layout =
        device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() });
    let [vertex, fragment] = Shading::ENTRY_POINTS.map(Some);
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: vertex,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: recipe.outputs.as_deref().map(|targets| wgpu::FragmentState {
            module,
            entry_point: fragment,
            compilation_options: Default::default(),
            targets,
        }),
        primitive: Default::default(),
        depth_stencil: Some(recipe.depth),
        multisample: recipe.multisample,
        multiview_mask: None,
        cache: None,
    })
}

#[test]
fn pipelines_made_from_recipes_draw_the_same_picture() {
    let mut rig = Rig::lit();
    let grass = loaded(world("[[layer]]\nspecies = [{ head = { size = 0.1 } }, {}]"), standing(0.0, 0.0));
    let expected = rig.picture(&grass);

    let target = Target::color(COLOR, DEPTH).reverse_z();
    let recipe = |kind| PipelineRecipe::new(kind, &target, rig.renderer.options());
    let pipelines: HashMap<_, _> =
        rig.renderer.draw_kinds(0, &target).map(|kind| (kind, compile(&rig.device, recipe(kind)))).collect();
    assert_eq!(pipelines.len(), 4);
    let found = rig.picture_with(&grass, |renderer, pass| {
        renderer.draw_with(pass, 0, &target, |kind| pipelines.get(&kind).cloned())
    });
    assert!(found == expected);
    assert_eq!(
        rig.picture_with(&grass, |renderer, pass| renderer.draw_with(pass, 0, &target, |_| None)).mean(),
        [0.0; 3]
    );
}

#[test]
fn a_renderer_knows_when_preparing_would_compile() {
    let mut rig = Rig::lit();
    let mut grass = loaded(reference(), standing(0.0, 0.0));
    let assert_needs_one_warm_up = |rig: &mut Rig, snapshot| {
        assert!(!rig.renderer.is_prepare_warm(&snapshot));
        rig.renderer.warm_up_prepare(&rig.device, &snapshot);
        assert!(rig.renderer.is_prepare_warm(&snapshot));
    };
    assert_needs_one_warm_up(&mut rig, grass.snapshot());
    let head = world("[[layer]]\nspecies = [{ head = {} }]").layers[0].species[0].head.unwrap();
    grass.edit(Area::NOWHERE, |world| world.layers[0].species[0].head = Some(head)).unwrap();
    assert_needs_one_warm_up(&mut rig, grass.snapshot());
    rig.renderer.view_setup(0).occluders = Some(Occluders::new(rig.texture(DEPTH, 1, 1), true));
    assert_needs_one_warm_up(&mut rig, grass.snapshot());
    grass.edit(Area::NOWHERE, |world| world.layers[0].shape = Shape::Cross).unwrap();
    assert!(rig.renderer.is_prepare_warm(&grass.snapshot()), "the compute pass is the same for every shape");
}

#[test]
fn occluders_may_be_drawn_after_prepare() {
    let mut rig = Rig::lit();
    rig.renderer.view_setup(0).rows = ROWS_WITHOUT_MERGING;
    let view = standing(0.0, 0.0);
    let grass = loaded(reference(), view);
    let wall = view.clip_from_eye().project_point3(Vec3::X * 8.0).z;
    let [(plain, all), (culled, fewer)] = [false, true].map(|occludes| {
        let (color, depth) = (rig.texture(COLOR, 1, 1), rig.texture(DEPTH, 1, 1));
        let mut occluders = Occluders::new(depth.clone(), true);
        occluders.late = true;
        rig.renderer.view_setup(0).occluders = occludes.then_some(occluders);
        // The counts of a late view are a frame behind.
        for _ in 0..2 {
            rig.submit(&grass, |rig, encoder| {
                drop(pass(encoder, &[], &depth, Some(wall)));
                rig.renderer.cull_late(encoder, 0);
                rig.renderer.draw(&mut pass(encoder, &[(&color, None)], &depth, None), 0);
                // So that the next `prepare` finds nothing in the way.
                drop(pass(encoder, &[], &depth, Some(0.0)));
            });
        }
        (rig.read(&color), rig.renderer.stats().blades_drawn)
    });
    assert!(plain == culled && plain.mean()[1] > 0.1 && fewer * 5 < all, "{fewer} of {all}");
}

#[test]
fn a_jitter_that_is_added_late_shifts_the_picture_and_makes_no_motion() {
    let shading = "struct ShadeOutput { @location(0) color: vec4f }
        fn shade(s: SwardSurface) -> ShadeOutput { return ShadeOutput(vec4(length(s.motion) * 100.0, s.along, 0.0, 1.0)); }";
    let target = Target::shaded(Shading::new(shading, &[COLOR]), DEPTH).reverse_z();
    let mut rig = Rig::new(target, |options| options.motion_vectors = true);
    let mut grass = loaded(reference(), standing(0.0, 0.0));
    let before = rig.picture(&grass);
    rig.renderer.view_setup(0).jitter = Vec2::new(2.0 / SIZE[0] as f32, 0.0);
    let after = rig.picture(&grass);
    assert!(after.mean()[0] < 0.001 && after.changed(&before) > 0.1);
    let [was, is] = [(&before, 0), (&after, 1)].map(|(picture, left)| {
        Picture(image::imageops::crop_imm(&picture.0, left, 0, SIZE[0] - 1, SIZE[1]).to_image())
    });
    assert!(is.changed(&was) < 0.005);

    // Nor does a cut to another camera.
    assert!(rig.shot(&mut grass, standing(0.0, 1.0)).mean()[0] > 0.1);
    rig.renderer.view_setup(0).is_cut = true;
    assert!(rig.shot(&mut grass, standing(0.0, 2.0)).mean()[0] < 0.001);
}

#[test]
fn a_cascade_with_a_depth_clamp_keeps_the_plants_before_its_near_plane() {
    // It looks down, and its depth range is all under the ground.
    let lens =
        Mat4::orthographic_rh(-4.0, 4.0, -4.0, 4.0, 20.0, 10.0) * Mat4::look_to_rh(Vec3::ZERO, Vec3::NEG_Y, Vec3::Z);
    let light = View::new(DVec3::Y * 2.0, lens);
    let target = Target::diagnostic(Diagnostic::Coverage, COLOR, DEPTH).reverse_z();
    let [clipped, clamped] = [target.clone(), target.with_depth_clamp()]
        .map(|target| Rig::new(target, |_| {}).picture(&loaded(reference(), light.casting_shadows(50.0))).mean()[0]);
    assert!(clipped == 0.0 && clamped > 0.1, "{clipped}, {clamped}");
}

#[test]
fn plain_lighting_of_the_material_is_nearly_as_bright_as_the_built_in_shading() {
    const LAMBERT: &str = "struct ShadeOutput { @location(0) color: vec4f }
        fn shade(s: SwardSurface) -> ShadeOutput {
            let material = sward_material(s);
            return ShadeOutput(vec4(material.albedo * saturate(dot(material.normal, normalize(vec3(SUN)))) * 2.0, 1.0));
        }";
    // From behind the camera, from overhead, and against it.
    for sun in [[-1.0, 0.3, 0.0], [0.1, 1.0, 0.0], [1.0, 0.3, 0.0]] {
        let sun_text = format!("{:?}, {:?}, {:?}", sun[0], sun[1], sun[2]);
        let look = format!(
            "sun_direction = [{sun_text}], sun_color = '#ffffff', sun_intensity = 2, sky_intensity = 0, sheen = 0"
        );
        let grass = loaded(world(&format!("look = {{ {look} }}\n[[layer]]")), standing(0.0, 0.0));
        let mut built_in = Target::color(COLOR, DEPTH);
        built_in.tone_map = false;
        let plain = Target::shaded(Shading::new(LAMBERT.replace("SUN", &sun_text), &[COLOR]), DEPTH);
        let [expected, found] =
            [built_in, plain].map(|target| Rig::new(target.reverse_z(), |_| {}).picture(&grass).mean()[1]);
        // The built-in shading also has the light that leaves scatter onto each other.
        assert!((0.75..1.0).contains(&(found / expected)), "{sun:?}: {found}, {expected}");
    }
}
