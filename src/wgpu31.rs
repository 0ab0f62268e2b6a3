//! The renderer on wgpu 31. Use `sward::wgpu31::{render, wgpu}` wherever the docs say `sward::{render, wgpu}`.

macro_rules! by_wgpu_version {
    (before_31: $before:expr, from_31: $from:expr $(,)?) => {
        $from
    };
}

/// Draws a [`Grass`](crate::Grass) with wgpu 31. The host owns the device, the targets and the submit.
#[allow(clippy::duplicate_mod, reason = "one source serves every version of wgpu")]
#[path = "render/mod.rs"]
pub mod render;

pub use wgpu_31 as wgpu;
