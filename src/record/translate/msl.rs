//! Writes Metal's language.

use naga::back::msl::{BindSamplerTarget, BindTarget, EntryPointResources, Options, write_string};

use super::command::BindingKind;
use super::language::{Shader, ShaderBinding};
use super::stage::{Outcome, Stage};

/// The last that Metal has.
const SIZES_SLOT: u8 = 30;

fn target_of(bound: &ShaderBinding) -> BindTarget {
    let (slot, none) = (bound.slot as u8, BindTarget::default());
    match bound.kind {
        BindingKind::Uniform => BindTarget { buffer: Some(slot), ..none },
        BindingKind::Storage { is_written } => BindTarget { buffer: Some(slot), mutable: is_written, ..none },
        BindingKind::Texture { .. } => BindTarget { texture: Some(slot), ..none },
        BindingKind::StorageTexture(_) => BindTarget { texture: Some(slot), mutable: true, ..none },
        BindingKind::Sampler { .. } => BindTarget { sampler: Some(BindSamplerTarget::Resource(slot)), ..none },
    }
}

pub(super) fn write(stage: Stage) -> Outcome<Shader> {
    let resources = EntryPointResources {
        resources: stage.places().map(|(place, bound)| (place, target_of(bound))).collect(),
        immediates_buffer: None,
        sizes_buffer: Some(SIZES_SLOT),
    };
    let options = Options {
        lang_version: (2, 1),
        per_entry_point_map: [(stage.entry().name.clone(), resources)].into(),
        fake_missing_bindings: false,
        zero_initialize_workgroup_memory: false,
        force_loop_bounding: false,
        ..Default::default()
    };
    let (text, reflection) =
        write_string(&stage.module, &stage.info, &options, &Default::default()).map_err(|error| error.to_string())?;
    let name = reflection.entry_point_names[0].as_ref().map_err(ToString::to_string)?;
    Ok(stage.with_single_underscores().into_shader(name, text))
}
