//! Takes the stages of a source to the writer of a language.

use naga::back::glsl::Version;

use super::command::{Pipeline, Program};
use super::glsl::{self, Adjustment};
use super::language::{Language, Shader};
use super::stage::{Outcome, Stage};
use super::{hlsl, msl, spirv};
use crate::{ClipSpace, Result};

/// What a vertex stage draws into.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub(super) clip_space: ClipSpace,
    pub(super) is_own: bool,
    pub(super) is_multiview: bool,
}

impl Pipeline {
    /// Each of its stages, for a host with this clip space. The vertex stage comes before the fragment stage.
    ///
    /// A host's own shading has to be [joined to it](Self::with_shading) first, and a mistake in that is reported here.
    pub fn translate(&self, language: Language, clip_space: ClipSpace) -> Result<Vec<Shader>> {
        if !language.allows(clip_space) {
            let reason = format!("its API has no clip space like {clip_space:?}; give {:?}", language.clip_space());
            return Err(language.refusal(&self.label, reason));
        }
        let mut pass = Pass { clip_space, is_own: true, is_multiview: false };
        let entry_points = match self.program {
            Program::Compute(entry_point) => vec![entry_point],
            Program::Draw(raster) => {
                pass = Pass { clip_space, is_own: raster.own_format.is_some(), is_multiview: raster.is_multiview };
                [raster.vertex].into_iter().chain(raster.fragment).collect()
            }
        };
        let stages = Stage::all(&glsl::prepare(&self.wgsl, language), &entry_points, language);
        let written = stages.and_then(|stages| write(stages, &self.wgsl, language, pass));
        written.map_err(|reason| language.refusal(&self.label, reason))
    }
}

pub(super) fn write(mut stages: Vec<Stage>, wgsl: &str, language: Language, pass: Pass) -> Outcome<Vec<Shader>> {
    let adjustment = match pass.clip_space {
        _ if pass.is_own => Adjustment::FlipY,
        ClipSpace::OpenGl => Adjustment::DepthFromMinusOne,
        _ => Adjustment::None,
    };
    let mut shaders = Vec::new();
    while !stages.is_empty() {
        let stage = stages.remove(0);
        let name = stage.entry().name.clone();
        shaders.push(match language {
            Language::Wgsl => stage.into_shader(&name, wgsl),
            Language::SpirV => spirv::write(stage, pass.clip_space == ClipSpace::Vulkan)?,
            Language::Glsl(version) => glsl::write(stage, Version::Desktop(version), adjustment, pass.is_multiview)?,
            Language::GlslEs(version) => glsl::write(stage, Version::new_gles(version), adjustment, pass.is_multiview)?,
            Language::Hlsl => hlsl::write(stage, stages.first(), pass.is_multiview)?,
            Language::Msl => msl::write(stage)?,
        });
    }
    Ok(shaders)
}
