//! Writes SPIR-V.

use naga::back::spv::{Options, WriterFlags, ZeroInitializeWorkgroupMemoryMode, write_vec};

use super::language::Shader;
use super::stage::{Outcome, Stage};

/// Some engines know an entry point by no other name.
const ENTRY_POINT: &str = "main";

pub(super) fn write(mut stage: Stage, flips_y: bool) -> Outcome<Shader> {
    stage.module.entry_points[0].name = ENTRY_POINT.into();
    let options = Options {
        flags: if flips_y { WriterFlags::ADJUST_COORDINATE_SPACE } else { WriterFlags::empty() },
        zero_initialize_workgroup_memory: ZeroInitializeWorkgroupMemoryMode::None,
        force_loop_bounding: false,
        ..Default::default()
    };
    let words = write_vec(&stage.module, &stage.info, &options, None).map_err(|error| error.to_string())?;
    Ok(stage.into_shader(ENTRY_POINT, words.into_iter().flat_map(u32::to_le_bytes).collect::<Vec<_>>()))
}
