//! Writes GLSL.

use std::num::NonZeroU32;
use std::ops::Range;

use naga::back::glsl::{Options, PipelineOptions, Version, Writer, WriterFlags};

use super::command::BindingKind;
use super::language::{Language, Shader};
use super::stage::{Outcome, Stage};

/// Naga ends a vertex stage with this, which suits a texture whose first row is its top.
const NAGAS_ADJUSTMENT: &str = "gl_Position.yz = vec2(-gl_Position.y, gl_Position.z * 2.0 - gl_Position.w);";
/// The first version of OpenGL's GLSL with `packSnorm2x16`.
const FIRST_WITH_PACKING: u16 = 420;
/// These versions have compute, but can choose between vectors of integers only with an extension.
const WITHOUT_INTEGER_MIX: Range<u16> = 430..450;
const INTEGER_MIX: &str = "\n#extension GL_EXT_shader_integer_mix : enable\n";
const OWN_PACKING: &str = "
fn sward_packed_snorm(pair: vec2<f32>) -> u32 {
    let halves = bitcast<vec2<u32>>(vec2<i32>(floor(clamp(pair, vec2(-1.0), vec2(1.0)) * 32767.0 + 0.5)));
    return (halves.x & 0xffffu) | (halves.y << 16u);
}";

/// How a vertex stage's result becomes OpenGL's.
#[derive(Clone, Copy)]
pub(super) enum Adjustment {
    None,
    /// For a texture of Sward's own, whose rows are the same in every API.
    FlipY,
    DepthFromMinusOne,
}

/// The same WGSL, without what this language lacks.
pub(super) fn prepare(wgsl: &str, language: Language) -> String {
    match language {
        Language::Glsl(..FIRST_WITH_PACKING) => {
            super::text::replace_name(wgsl, "pack2x16snorm", "sward_packed_snorm") + OWN_PACKING
        }
        _ => wgsl.into(),
    }
}

pub(super) fn write(mut stage: Stage, version: Version, adjustment: Adjustment, is_multiview: bool) -> Outcome<Shader> {
    let options = Options {
        version,
        writer_flags: WriterFlags::ADJUST_COORDINATE_SPACE,
        binding_map: stage.places().map(|(place, bound)| (place, bound.slot as u8)).collect(),
        zero_initialize_workgroup_memory: false,
    };
    let pipeline = PipelineOptions {
        shader_stage: stage.entry().stage,
        entry_point: stage.entry().name.clone(),
        multiview: NonZeroU32::new(2).filter(|_| is_multiview),
    };
    let mut text = String::new();
    let reflection = Writer::new(&mut text, &stage.module, &stage.info, &options, &pipeline, Default::default())
        .and_then(|mut writer| writer.write())
        .map_err(|error| error.to_string())?;

    stage.bindings.retain_mut(|(handle, bound)| {
        let texture = reflection.texture_mapping.iter().find(|(_, mapping)| mapping.texture == *handle);
        let name = texture.map(|(name, _)| name).or(reflection.uniforms.get(handle));
        name.inspect(|name| bound.name.clone_from(name)).is_some() && !matches!(bound.kind, BindingKind::Sampler { .. })
    });
    let adjusted = match adjustment {
        Adjustment::None => "",
        Adjustment::FlipY => "gl_Position.y = -gl_Position.y;",
        Adjustment::DepthFromMinusOne => "gl_Position.z = gl_Position.z * 2.0 - gl_Position.w;",
    };
    if matches!(version, Version::Desktop(number) if WITHOUT_INTEGER_MIX.contains(&number)) {
        text = text.replacen('\n', INTEGER_MIX, 1);
    }
    // Every draw's instances count from 0, so a player need not set this.
    let text = text.replace("uniform uint naga_vs_first_instance;", "const uint naga_vs_first_instance = 0u;");
    Ok(stage.into_shader("main", text.replace(NAGAS_ADJUSTMENT, adjusted)))
}

/// Cuts a shader down to what a host can paste into its own: no version, no `main`, and plain uniforms with the names that
/// they have in WGSL. `names` are those, by their group and binding.
pub(super) fn into_functions(shader: &mut Shader, names: &[((u32, u32), String)]) {
    let text = String::from_utf8_lossy(&shader.code);
    let declarations = text.split("void main()").next().unwrap_or_default();
    let lines = declarations.lines().filter(|line| !line.starts_with('#') && !line.starts_with("precision"));
    let without_block = |line: &str| match line.strip_prefix("layout(std140").and_then(|line| line.split_once('{')) {
        Some((_, member)) => format!("uniform highp{}\n", member.trim_end_matches([' ', '}', ';']).to_owned() + ";"),
        None => format!("{line}\n"),
    };
    let mut text: String = lines.map(without_block).collect();
    for bound in &mut shader.bindings {
        let Some((_, name)) = names.iter().find(|(place, _)| *place == (bound.group, bound.binding)) else { continue };
        bound.name = name.replace("__", "_");
        for suffix in ["vs", "fs"] {
            text = text.replace(&format!("_group_{}_binding_{}_{suffix}", bound.group, bound.binding), &bound.name);
        }
    }
    shader.code = text.trim_start().into();
}
