//! The renderer on wgpu 30. Use `sward::wgpu30::{render, wgpu}` wherever the docs say `sward::{render, wgpu}`.

/// Draws a [`Grass`](crate::Grass) with wgpu 30. The host owns the device, the targets and the submit.
#[allow(clippy::duplicate_mod, reason = "one source serves every version of wgpu")]
#[path = "render/mod.rs"]
pub mod render;

pub use wgpu_30 as wgpu;
