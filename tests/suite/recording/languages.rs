//! The shaders in other languages.

use std::collections::{HashMap, HashSet};

use sward::record::*;
use sward::{Axes, ClipSpace, ErrorKind};

use super::compilers::assert_compiles;
use super::scenes::*;

const SHADING: &str = "struct ShadeOutput { @location(0) color: vec4f }
    fn shade(surface: SwardSurface) -> ShadeOutput { return ShadeOutput(vec4(sward_shade(surface), 1.0)); }";
/// OpenGL ES 3.0 and WebGL2 promise this many vectors of uniforms to a fragment stage, and more to a vertex stage.
const LEAST_UNIFORM_VECTORS: u32 = 224;
const VECTOR_BYTES: u32 = 16;

/// One pipeline of each label that a host which asks for everything is given.
fn pipelines(has_compute: bool) -> Vec<Pipeline> {
    let mut host = Host::new(device(has_compute));
    host.recorder.warm_up(&burning(every_shape()).snapshot(), &mut host.recording);
    let made = host.recording.commands().iter().filter_map(|command| match command {
        Command::CreatePipeline { description, .. } => Some((**description).clone()),
        _ => None,
    });
    let mut labels = HashSet::new();
    let whole = |pipeline: Pipeline| match pipeline.label.contains("vertex lighting") {
        true => pipeline.with_shading(SHADING),
        false => pipeline,
    };
    made.filter(|pipeline| labels.insert(pipeline.label.clone())).map(whole).collect()
}

/// Each binding is in the pipeline's layouts and in the code, and no two things that a player binds share a slot.
fn assert_described(pipeline: &Pipeline, language: Language, shaders: &[Shader]) {
    let mut places = HashMap::new();
    for (shader, bound) in shaders.iter().flat_map(|shader| shader.bindings.iter().map(move |bound| (shader, bound))) {
        let (_, layout) = pipeline.bind_groups.iter().find(|(index, _)| *index == bound.group).unwrap();
        let entry = layout.entries.iter().find(|entry| entry.binding == bound.binding).unwrap();
        let kind = std::mem::discriminant(&bound.kind);
        assert!(entry.stages.contains(shader.stage) && kind == std::mem::discriminant(&entry.kind), "{bound:?}");
        if language != Language::SpirV {
            assert!(str::from_utf8(&shader.code).unwrap().contains(&bound.name), "{language} has no {bound:?}");
        }
        let is_written = bound.kind == BindingKind::Storage { is_written: true };
        let group = matches!(language, Language::Wgsl | Language::SpirV).then_some(bound.group);
        let place = *places.entry((group, kind, is_written, bound.slot)).or_insert((bound.group, bound.binding));
        assert_eq!(place, (bound.group, bound.binding), "{}: {bound:?}", pipeline.label);
    }
}

fn assert_all_compile(has_compute: bool, language: Language) {
    let pipelines = pipelines(has_compute);
    assert!(pipelines.len() > 20);
    for pipeline in pipelines {
        let shaders = pipeline.translate(language, language.clip_space()).unwrap();
        assert_described(&pipeline, language, &shaders);
        for Shader { stage, entry_point, code, lanes, .. } in &shaders {
            assert_eq!((1..=Device::COMPUTE_LANES).contains(&(lanes[0] * lanes[1])), *stage == Stages::COMPUTE);
            match language {
                Language::Msl => assert!(str::from_utf8(code).unwrap().contains(&format!(" {entry_point}("))),
                _ => assert_compiles(language, *stage, entry_point, code),
            }
        }
    }
}

#[test]
fn spir_v_is_valid_for_vulkan() {
    assert_all_compile(true, Language::SpirV);
}

#[test]
fn glsl_compiles_in_the_first_version_with_compute() {
    assert_all_compile(true, Language::Glsl(430));
    assert_all_compile(true, Language::GlslEs(310));
}

#[test]
fn glsl_compiles_in_the_first_version_without() {
    assert_all_compile(false, Language::Glsl(330));
    assert_all_compile(false, Language::GlslEs(300));
}

#[test]
fn hlsl_compiles() {
    assert_all_compile(true, Language::Hlsl);
}

#[test]
fn wgsl_and_msl_have_their_entry_points_and_bindings() {
    assert_all_compile(true, Language::Wgsl);
    assert_all_compile(true, Language::Msl);
}

#[test]
fn what_a_language_cannot_say_is_refused_by_name() {
    let pipelines = pipelines(true);
    let compute = pipelines.iter().find(|pipeline| matches!(pipeline.program, Program::Compute(_))).unwrap();
    for (language, clip_space) in [(Language::GlslEs(300), ClipSpace::OpenGl), (Language::Hlsl, ClipSpace::OpenGl)] {
        let error = compute.translate(language, clip_space).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().starts_with(&format!("`{}` cannot be written in {language}", compute.label)));
    }
    let shaded = DrawKind::default().pipeline(&Target::shaded(), &RendererOptions::default());
    let error = shaded.with_shading("\nfn shade(").translate(Language::Hlsl, ClipSpace::WebGpu).unwrap_err();
    assert!(error.to_string().contains("wgsl:"), "{error}");
}

/// One of each kind of plant, the effects, the canopy and the ground.
fn materials(has_compute: bool) -> Vec<MaterialFunctions> {
    let (recorder, snapshot) = (Host::new(device(has_compute)).recorder, burning(every_shape()).snapshot());
    let mut all = vec![MaterialFunctions::far_field(Axes::ZUpLeftHanded).unwrap()];
    for target in [Target::shaded(), Target::effects(ColorFormat::Float), Target::canopy(ColorFormat::Float)] {
        let kinds: HashSet<_> = recorder.upcoming_kinds(&snapshot, target).into_iter().collect();
        let functions = |kind| MaterialFunctions::new(kind, &target, recorder.options(), Axes::ZUpLeftHanded);
        all.extend(kinds.iter().copied().map(functions).map(Result::unwrap));
        let thin = |kind| MaterialFunctions::for_vertex_lighting(kind, recorder.options(), Axes::default()).unwrap();
        all.extend(kinds.into_iter().filter(|_| target == Target::shaded()).filter_map(thin));
    }
    all
}

/// A stage of a host's own, which calls a function.
fn hosts_stage(language: Language, function: &Shader) -> String {
    let code = str::from_utf8(&function.code).unwrap();
    let vector = if language == Language::Hlsl { "float" } else { "vec" };
    let call = match function.entry_point.as_str() {
        "sward_vertex" => "SwardVertex vertex = sward_vertex(0u, 0u);".into(),
        "sward_surface" => format!("SwardVaryings varyings; sward_surface(varyings, {vector}2(0.5, 0.5));"),
        _ => {
            format!("{vector}3 up = {vector}3(0, 0, 1); if (sward_has_far_field()) sward_ground_material(up, up, up);")
        }
    };
    match language {
        Language::Hlsl => format!("{code}\nfloat4 main() : SV_Target {{ {call} return float4(0, 0, 0, 0); }}"),
        Language::GlslEs(version) => {
            format!(
                "#version {version} es\nprecision highp float; precision highp int;\n{code}\nvoid main() {{ {call} }}"
            )
        }
        _ => format!("#version 330 core\n{code}\nvoid main() {{ {call} }}"),
    }
}

#[test]
fn material_functions_compile_in_a_hosts_stages_and_read_only_textures_and_a_few_uniforms() {
    let (es, glsl, hlsl) = (Language::GlslEs(300), Language::Glsl(330), Language::Hlsl);
    let cases = [(false, es, true), (false, glsl, false), (true, glsl, true), (true, hlsl, false)];
    for (has_compute, language, has_float_textures) in cases {
        let materials = materials(has_compute);
        assert!(materials.len() > 8);
        for material in materials {
            let material = if has_float_textures { material.with_float_textures() } else { material };
            for function in material.translate(language).unwrap() {
                let stage = hosts_stage(language, &function);
                assert_compiles(language, function.stage, "main", stage.as_bytes());
                assert!(!stage.contains("layout(std140") && !stage.contains("cbuffer"), "{material:?} has a block");
                let bytes: u32 = function.bindings.iter().map(|bound| bound.bytes).sum();
                assert!(bytes / VECTOR_BYTES < LEAST_UNIFORM_VECTORS, "{material:?} has {bytes} bytes of uniforms");
                for bound in &function.bindings {
                    assert!(stage.contains(&bound.name), "{material:?} has no {bound:?}");
                    match bound.kind {
                        BindingKind::Texture { texels: Texels::Integers, .. } => assert!(!has_float_textures),
                        BindingKind::Texture { texels: Texels::Colors | Texels::Floats, .. } => {}
                        BindingKind::Sampler { compares: false } | BindingKind::Uniform => {}
                        _ => panic!("{material:?} reads {bound:?}"),
                    }
                }
            }
        }
    }
}

#[test]
fn material_functions_say_what_they_need() {
    let mut options = RendererOptions::default();
    let make =
        |target: Target, options: &_| MaterialFunctions::new(DrawKind::default(), &target, options, Axes::default());
    assert!(make(Target::shaded(), &options).unwrap_err().to_string().contains("material_functions"));
    options.material_functions = true;
    assert!(make(Target::depth_only(), &options).unwrap_err().to_string().contains("target"));
    let error = make(Target::shaded(), &options).unwrap().translate(Language::SpirV).unwrap_err();
    assert!(error.to_string().contains("give WGSL, GLSL or HLSL"), "{error}");
}
