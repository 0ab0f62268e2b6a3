//! The shaders in other languages, and as functions for a host's own materials.

mod float_textures;
mod functions;
mod glsl;
mod hlsl;
mod language;
mod msl;
mod plain_uniforms;
mod pruning;
mod spirv;
mod stage;
mod text;
mod translation;

pub use functions::{MaterialFunctions, Varying};
pub use language::{Language, Shader, ShaderBinding};

use super::{command, draw, gpu, options, scene, target};
