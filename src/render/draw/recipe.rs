//! All that a draw's pipeline is made from, whoever makes it.

use std::num::NonZeroU32;

use super::layout::DrawLayout;
use super::lit_vertices::LIT_FORMAT;
use super::options::RendererOptions;
use super::scene::SceneLayout;
use super::shaders::{self, DrawKey};
use super::target::{Output, Target};
use super::wgpu;

/// A bit for each layer.
const BOTH_EYES: u32 = 0b11;

/// The plants that share a pipeline in one [`Target`]: a shape at one detail level, or heads. The target of an overlay has
/// only one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DrawKind(pub(crate) DrawKey);

/// A pipeline's description, for an engine that compiles and caches its own.
///
/// The pipeline has no vertex buffers, draws a list of triangles and culls no faces. Its entry points are
/// [`Shading::ENTRY_POINTS`](super::super::Shading::ENTRY_POINTS).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PipelineRecipe {
    /// Sward's WGSL. For a host's shading, it still has to be joined to that.
    pub wgsl: String,
    /// The index and the layout of each of Sward's two bind groups.
    pub bind_groups: [(u32, Vec<wgpu::BindGroupLayoutEntry>); 2],
    /// The fragment stage's targets; `None` if it needs no such stage.
    pub outputs: Option<Vec<Option<wgpu::ColorTargetState>>>,
    /// How depth is tested and written.
    pub depth: wgpu::DepthStencilState,
    /// Whether its pass has depth at all. Only that of [vertex lighting](Target::vertex_lighting) has none.
    pub has_depth: bool,
    /// The samples, and whether alpha is coverage.
    pub multisample: wgpu::MultisampleState,
    /// The layers that it draws at once, for a target [with multiview](Target::with_multiview).
    pub multiview_mask: Option<NonZeroU32>,
}

impl PipelineRecipe {
    /// For this kind in this target. `options` are [those of the renderer](super::super::Renderer::options).
    pub fn new(DrawKind(key): DrawKind, target: &Target, options: &RendererOptions) -> Self {
        let alpha_to_coverage_enabled = key.uses_alpha_to_coverage(target);
        // A solid blade discards nothing, so its depth needs no fragment stage.
        let needs_fragments = !key.is_solid() || !matches!(target.output, Output::Depth);
        let is_on_screen = !target.lights_vertices();
        let own_entries = match target.overlay() {
            Some(overlay) => overlay.entries(),
            None if is_on_screen => DrawLayout::entries(options.compute),
            None => DrawLayout::lighting_entries(),
        };
        let count = if is_on_screen { target.samples } else { 1 };
        Self {
            wgsl: shaders::source(key, target, options),
            bind_groups: [
                (target.scene_group, SceneLayout::entries(options.compute).into()),
                (target.plant_group, own_entries),
            ],
            outputs: needs_fragments.then(|| outputs(&target.output, alpha_to_coverage_enabled)),
            depth: target.depth.clone(),
            has_depth: is_on_screen,
            multisample: wgpu::MultisampleState { count, mask: !0, alpha_to_coverage_enabled },
            multiview_mask: NonZeroU32::new(BOTH_EYES).filter(|_| target.is_multiview && is_on_screen),
        }
    }
}

fn outputs(output: &Output, alpha_to_coverage: bool) -> Vec<Option<wgpu::ColorTargetState>> {
    match output {
        Output::Color(format, _) | Output::Motion(format) => {
            // Alpha is then the coverage, which must not make a hole in a picture that was opaque.
            let keep_opaque =
                wgpu::BlendState { color: wgpu::BlendComponent::REPLACE, alpha: wgpu::BlendComponent::OVER };
            vec![Some(wgpu::ColorTargetState { blend: alpha_to_coverage.then_some(keep_opaque), ..(*format).into() })]
        }
        Output::Overlay(_, format) => {
            let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
            vec![Some(wgpu::ColorTargetState { blend, ..(*format).into() })]
        }
        Output::Depth => Vec::new(),
        Output::Host(shading) => shading.outputs.clone(),
        Output::VertexLighting(_) => vec![Some(LIT_FORMAT.into())],
    }
}
