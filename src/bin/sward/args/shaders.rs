//! The flags of `sward shaders`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use sward::Axes;
use sward::record::{ColorFormat, Language};

use super::values::{detail, samples};

#[derive(Args)]
pub struct Shaders {
    /// A world file [default: every preset]
    pub world: Option<PathBuf>,
    /// The language to write them in
    #[arg(long)]
    pub language: ShaderLanguage,
    /// The folder to write them in
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// The version of GLSL, such as 330 or 300es [default: 430, or 330 with --baseline]
    #[arg(long, value_name = "VERSION", value_parser = glsl_version)]
    pub glsl: Option<Language>,
    /// Write them for a device without compute
    #[arg(long)]
    pub baseline: bool,
    /// What colour is drawn into
    #[arg(long, default_value = "srgb")]
    pub format: TargetFormat,
    /// The samples in a pixel of that
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = samples)]
    pub samples: u32,
    /// The detail of the host's views; from 2 on, close blades have other shaders
    #[arg(long, default_value_t = 1.0, value_name = "N", value_parser = detail, allow_hyphen_values = true)]
    pub detail: f32,
    /// Write them for a host that draws motion vectors
    #[arg(long)]
    pub motion_vectors: bool,
    /// Write functions for an engine's own materials, in place of the pipelines that draw plants
    #[arg(long)]
    pub materials: bool,
    /// The axes of that engine
    #[arg(long, default_value = "y-up-right-handed", requires = "materials")]
    pub axes: HostAxes,
    /// For an engine that keeps the bits of integers in textures of floats
    #[arg(long, requires = "materials")]
    pub float_textures: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ShaderLanguage {
    Wgsl,
    Spirv,
    Glsl,
    Hlsl,
    Msl,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TargetFormat {
    /// A format that encodes sRGB as it is written to
    Srgb,
    /// Bytes, for which the shader encodes sRGB
    Unorm,
    /// Floats, which get linear light
    Float,
}

impl From<TargetFormat> for ColorFormat {
    fn from(format: TargetFormat) -> Self {
        match format {
            TargetFormat::Srgb => Self::Srgb,
            TargetFormat::Unorm => Self::Unorm,
            TargetFormat::Float => Self::Float,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
#[allow(clippy::enum_variant_names, reason = "they are the names of the flag's values")]
pub enum HostAxes {
    YUpRightHanded,
    YUpLeftHanded,
    ZUpRightHanded,
    ZUpLeftHanded,
}

impl From<HostAxes> for Axes {
    fn from(axes: HostAxes) -> Self {
        match axes {
            HostAxes::YUpRightHanded => Self::YUpRightHanded,
            HostAxes::YUpLeftHanded => Self::YUpLeftHanded,
            HostAxes::ZUpRightHanded => Self::ZUpRightHanded,
            HostAxes::ZUpLeftHanded => Self::ZUpLeftHanded,
        }
    }
}

fn glsl_version(text: &str) -> Result<Language, String> {
    match text.strip_suffix("es").map_or((text.parse(), false), |number| (number.trim().parse(), true)) {
        (Ok(version @ (330 | 400 | 410 | 420 | 430 | 440 | 450 | 460)), false) => Ok(Language::Glsl(version)),
        (Ok(version @ (300 | 310 | 320)), true) => Ok(Language::GlslEs(version)),
        _ => Err("give 330, or 400 to 460, or 300es, 310es or 320es".into()),
    }
}
