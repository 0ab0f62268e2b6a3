//! What a translation is asked for, and what it gives.

use std::fmt;

use super::command::{BindingKind, Stages};
use crate::{ClipSpace, Error, ErrorKind};

/// A language for shaders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// As they are written.
    Wgsl,
    /// SPIR-V 1.0, for Vulkan. A bind group is a descriptor set, and each entry point is `main`.
    SpirV,
    /// This version of OpenGL's GLSL: from 330, or from 430 with compute.
    Glsl(u16),
    /// This version of GLSL ES: from 300, which WebGL2 has too, or from 310 with compute.
    GlslEs(u16),
    /// Shader model 5.0, for Direct3D 11 and 12. Multiview needs 6.1.
    Hlsl,
    /// Metal's, in version 2.1. A compute shader declares the sizes of its buffers at slot 30, and never reads them.
    Msl,
}

impl Language {
    /// The clip space that its API has unless a host changes it.
    pub fn clip_space(self) -> ClipSpace {
        match self {
            Self::SpirV => ClipSpace::Vulkan,
            Self::Glsl(_) | Self::GlslEs(_) => ClipSpace::OpenGl,
            Self::Wgsl | Self::Hlsl | Self::Msl => ClipSpace::WebGpu,
        }
    }

    /// Whether its API can have this clip space.
    pub fn allows(self, clip_space: ClipSpace) -> bool {
        match (self.clip_space(), clip_space) {
            (ClipSpace::Vulkan, ClipSpace::WebGpu) | (ClipSpace::OpenGl, ClipSpace::OpenGlZeroToOne) => true,
            (usual, _) => usual == clip_space,
        }
    }

    pub(super) fn refusal(self, what: &str, reason: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Unsupported, format!("`{what}` cannot be written in {self}: {reason}"))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Wgsl => f.write_str("WGSL"),
            Self::SpirV => f.write_str("SPIR-V"),
            Self::Glsl(version) => write!(f, "GLSL {version}"),
            Self::GlslEs(version) => write!(f, "GLSL ES {version}"),
            Self::Hlsl => f.write_str("HLSL"),
            Self::Msl => f.write_str("MSL"),
        }
    }
}

/// One stage of a pipeline, or one material function, in some language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shader {
    /// The stage that it is, or that it is called from.
    pub stage: Stages,
    /// The name of its entry point, or of the function.
    pub entry_point: String,
    /// The size of a compute shader's workgroup along X and Y, which Metal has to be told. For others it is zeros.
    pub lanes: [u32; 2],
    /// UTF-8 text, or the little-endian words of SPIR-V.
    pub code: Vec<u8>,
    /// All that it uses, which may be less than its bind groups have.
    pub bindings: Vec<ShaderBinding>,
}

/// Where a shader expects one resource of a bind group.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShaderBinding {
    /// The index of the bind group.
    pub group: u32,
    /// The place in that group.
    pub binding: u32,
    /// What it is.
    pub kind: BindingKind,
    /// The name of its variable. In a pipeline's GLSL, a buffer has the name of its block.
    pub name: String,
    /// Its register in HLSL, its index in MSL, or its unit or binding point in GLSL. Each of those languages counts its
    /// kinds of resource apart, and all stages of a pipeline agree. In WGSL and SPIR-V it is `binding`.
    pub slot: u32,
    /// For a texture that is sampled: the group and the binding of its sampler. GLSL lists no samplers of their own.
    pub sampler: Option<(u32, u32)>,
    /// The size of a uniform buffer, and otherwise 0.
    pub bytes: u32,
}
