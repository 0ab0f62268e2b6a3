//! What every stage needs of wgpu, with nothing of grass in it.

mod bind_group;
mod compose;
mod context;
pub(crate) mod create;
mod errors;
mod staging;
pub(crate) mod version;
pub(crate) mod wgsl_layout;

pub(crate) use bind_group::{Binding, CachedBindGroup, Entry, Slice, kind};
pub(crate) use compose::{Constant, ShaderFile, Variant, shader_file};
pub(crate) use context::Gpu;
pub(crate) use errors::{catch_refusal, compile_error};
pub(crate) use staging::DroppedEncoders;
pub(crate) use wgsl_layout::wgsl_struct;

use super::wgpu;
