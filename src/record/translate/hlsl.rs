//! Writes HLSL.

use naga::back::hlsl::{BindTarget, FragmentEntryPoint, Options, SamplerIndexBufferKey, ShaderModel, Writer};

use super::language::Shader;
use super::stage::{Outcome, Stage};

/// `fragment` is the stage after a vertex stage, whose inputs that has to match.
pub(super) fn write(stage: Stage, fragment: Option<&Stage>, is_multiview: bool) -> Outcome<Shader> {
    let target = |register| BindTarget { register, ..Default::default() };
    let options = Options {
        shader_model: if is_multiview { ShaderModel::V6_1 } else { ShaderModel::V5_0 },
        binding_map: stage.places().map(|(place, bound)| (place, target(bound.slot))).collect(),
        sampler_buffer_binding_map: stage
            .places()
            .map(|(place, _)| (SamplerIndexBufferKey { group: place.group }, target(0)))
            .collect(),
        fake_missing_bindings: false,
        zero_initialize_workgroup_memory: false,
        restrict_indexing: false,
        force_loop_bounding: false,
        ..Default::default()
    };
    let fragment = fragment.and_then(|fragment| FragmentEntryPoint::new(&fragment.module, &fragment.entry().name));
    let mut text = String::new();
    let reflection = Writer::new(&mut text, &options, &Default::default())
        .write(&stage.module, &stage.info, fragment.as_ref())
        .map_err(|error| error.to_string())?;
    let name = reflection.entry_point_names[0].as_ref().map_err(ToString::to_string)?;
    let text: String = text.lines().filter_map(with_plain_samplers).map(|line| line + "\n").collect();
    Ok(stage.with_single_underscores().into_shader(name, text))
}

/// Naga finds each sampler in a heap, as wgpu keeps them. Other hosts expect a register.
fn with_plain_samplers(line: &str) -> Option<String> {
    let Some((declaration, lookup)) = line.strip_prefix("static const Sampler").and_then(|rest| rest.split_once(" = "))
    else {
        let is_of_heap = line.contains("SamplerHeap[") || line.contains("SamplerIndexArray");
        return (!is_of_heap).then(|| line.into());
    };
    let register = lookup.rsplit('[').next()?.trim_end_matches([']', ';']);
    Some(format!("Sampler{declaration} : register(s{register});"))
}

/// Cuts a shader down to what a host can paste into its own: all before the entry point, with plain uniforms.
pub(super) fn into_functions(shader: &mut Shader) {
    let text = String::from_utf8_lossy(&shader.code);
    let lines = text.lines().take_while(|line| !line.contains(&format!(" {}(", shader.entry_point)));
    let without_block = |line: &str| match line.strip_prefix("cbuffer ").and_then(|line| line.split_once("{ ")) {
        Some((_, member)) => format!("{};\n", member.trim_end_matches([' ', '}', ';'])),
        None => format!("{line}\n"),
    };
    shader.code = lines.map(without_block).collect::<String>().into();
}
