//! The tests that draw. `tests/hosts` runs them on the later versions of wgpu too, so they take `render` and `wgpu`
//! from their parent.

mod bending;
mod color_maps;
mod composing;
mod detail;
mod effects;
mod engines;
mod ground;
mod hosts;
mod individuals;
mod living;
mod materials;
mod merging;
mod mesh_plants;
mod multiview;
mod rendering;
pub mod rig;
mod sharing;
mod sight;
mod snapshots;
#[allow(dead_code, reason = "the tests need only some of the renderer's ways round wgpu's changes")]
#[path = "../../../src/render/version.rs"]
mod version;
mod vertex_lighting;

use super::{render, wgpu};
