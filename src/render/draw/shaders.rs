//! The files in `shaders/draw/`, and the source of each variant.

use super::gpu::Constant::Unsigned;
use super::gpu::{ShaderFile, shader_file};
use super::options::RendererOptions;
use super::plant::shaders::LAYER;
use super::plant::{Bucket, LayerFeatures, bindings};
use super::scene::shaders::{CANOPY, LIGHT, MATERIAL, PATTERNS, STATE};
use super::strip::Strip;
use super::target::{Diagnostic, Output, Target, needs_srgb_encoding};
use super::visibility::shaders::{HEAD, PACKED, RANGES, with_posing};

// Each of these two has a `fetch_plant`, for the vertex stage to call.

static FETCH_POSED: ShaderFile = ShaderFile { needs: &[&LAYER, &PACKED, &RANGES], ..shader_file!("draw/fetch_posed") };

static FETCH_BASELINE: ShaderFile = ShaderFile { needs: &[&HEAD], ..shader_file!("draw/fetch_baseline") };

static VERTEX: ShaderFile = ShaderFile { needs: &[&LAYER, &CANOPY, &STATE, &LIGHT], ..shader_file!("draw/vertex") };

static LEAF: ShaderFile = ShaderFile { needs: &[&LIGHT], ..shader_file!("draw/leaf") };

static BLADE_DETAIL: ShaderFile = ShaderFile { needs: &[&VERTEX], ..shader_file!("draw/blade_detail") };

static CUTOUT: ShaderFile = ShaderFile {
    needs: &[&LAYER, &PATTERNS],
    bindings: &[bindings::ATLAS, bindings::ATLAS_SAMPLER],
    ..shader_file!("draw/cutout")
};

static DIAGNOSTIC: ShaderFile = ShaderFile {
    needs: &[&BLADE_DETAIL],
    constants: &[
        ("SHOW_NOTHING", Unsigned(diagnostic_code(None))),
        ("SHOW_COVERAGE", Unsigned(diagnostic_code(Some(Diagnostic::Coverage)))),
        ("SHOW_DETAIL", Unsigned(diagnostic_code(Some(Diagnostic::Detail)))),
        ("SHOW_CELLS", Unsigned(diagnostic_code(Some(Diagnostic::Cells)))),
        ("SHOW_BENDING", Unsigned(diagnostic_code(Some(Diagnostic::Bending)))),
    ],
    ..shader_file!("draw/diagnostic")
};

// Each of these two has the entry points.

static VERTEX_LIT: ShaderFile = ShaderFile { needs: &[&BLADE_DETAIL, &LEAF], ..shader_file!("draw/vertex_lit") };

static SURFACE: ShaderFile =
    ShaderFile { needs: &[&BLADE_DETAIL, &LEAF, &CUTOUT, &DIAGNOSTIC, &MATERIAL], ..shader_file!("draw/surface") };

const fn diagnostic_code(diagnostic: Option<Diagnostic>) -> u32 {
    match diagnostic {
        None => 0,
        Some(diagnostic) => diagnostic as u32,
    }
}

/// All that a draw's pipeline is specialised on, besides its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DrawKey {
    pub(crate) features: LayerFeatures,
    pub(crate) bucket: Bucket,
    pub(crate) shadows: bool,
    /// Flat bands of light need each fragment's own normal.
    pub(crate) toon: bool,
}

impl DrawKey {
    pub(crate) fn plainest() -> Self {
        Self { features: LayerFeatures::default(), bucket: Bucket::Coarsest, shadows: false, toon: false }
    }

    /// Without what this target ignores, so that layers and views share a pipeline where they can.
    pub(crate) fn for_target(mut self, target: &Target, options: &RendererOptions) -> Self {
        if target.overlay().is_some() {
            return Self::plainest();
        }
        if options.compute {
            // The compute pass has already dealt with these.
            self.features.many_species = false;
            self.features.any_heads = false;
        }
        self.shadows &= target.output.is_lit();
        self.toon &= target.output.is_lit();
        self
    }

    pub(super) fn strip(self) -> Strip {
        Strip::of(self.features, self.bucket)
    }

    pub(super) fn uses_alpha_to_coverage(self, target: &Target) -> bool {
        !self.strip().tapers && target.allows_alpha_to_coverage()
    }
}

/// Sward's part of a draw's shader. For a host's shading, it calls a `shade` that it does not define.
pub(crate) fn source(key: DrawKey, target: &Target, options: &RendererOptions) -> String {
    let strip = key.strip();
    let output = &target.output;
    let diagnostic = if let Output::Color(_, diagnostic) = *output { diagnostic } else { None };
    let variant = with_posing(key.features.variant(target.scene_group, target.plant_group), options)
        .unsigned("BUCKET", key.bucket as u32)
        .unsigned("SEGMENTS", strip.segments)
        .unsigned("COARSER_SEGMENTS", strip.coarser_segments)
        .unsigned("STRIPS", strip.copies)
        .unsigned("STRIP_VERTICES", strip.vertices())
        .flag("TAPERS", strip.tapers)
        .flag("IS_CLOSE", strip.tapers && key.bucket == Bucket::Finest)
        .flag("SHADOWS", key.shadows)
        .flag("ALPHA_TO_COVERAGE", key.uses_alpha_to_coverage(target))
        .flag("MOTION", options.motion_vectors && matches!(output, Output::Motion(_) | Output::Host(_)))
        .flag("CLAMP_DEPTH", target.clamps_depth)
        .flag("TONE_MAP", target.tone_map)
        .flag("ENCODE", output.color_format().is_some_and(needs_srgb_encoding))
        .unsigned("DIAGNOSTIC", diagnostic_code(diagnostic))
        .flag("COLOR_OUTPUT", matches!(output, Output::Color(..)))
        .flag("DEPTH_OUTPUT", matches!(output, Output::Depth))
        .flag("MOTION_OUTPUT", matches!(output, Output::Motion(_)))
        .flag("HOST_OUTPUT", matches!(output, Output::Host(_)));

    if let Some(overlay) = target.overlay() {
        return variant.compose(&[overlay.shader()]);
    }
    let fetch = if options.compute { &FETCH_POSED } else { &FETCH_BASELINE };
    let is_vertex_lit = strip.tapers && output.is_lit() && !key.toon;
    variant.compose(&[fetch, if is_vertex_lit { &VERTEX_LIT } else { &SURFACE }])
}
