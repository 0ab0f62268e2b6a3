//! All that a draw's pipeline is made from, whoever makes it.

use std::num::NonZeroU32;

use super::options::RendererOptions;
use super::target::Target;
use super::twins::DrawKind;
use super::{convert, wgpu};
use crate::record::{Pipeline, Program};

/// A bit for each layer.
const BOTH_EYES: u32 = 0b11;

/// A pipeline's description, for an engine that compiles and caches its own.
///
/// The pipeline has no vertex buffers, draws a list of triangles and culls no faces. Its entry points are
/// [`Shading::ENTRY_POINTS`](super::Shading::ENTRY_POINTS).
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
    /// For this kind in this target. `options` are [those of the renderer](super::Renderer::options).
    pub fn new(kind: DrawKind, target: &Target, options: &RendererOptions) -> Self {
        Self::of(kind.0.pipeline(&target.recorded(), &options.into()), target)
    }

    /// From the recorder's description of a draw into this target.
    pub(super) fn of(pipeline: Pipeline, target: &Target) -> Self {
        let Program::Draw(raster) = pipeline.program else { unreachable!("a kind of draw has a pipeline that draws") };
        let bind_groups = [0, 1].map(|index| {
            let (group, layout) = pipeline.bind_groups[index];
            (group, layout.entries.iter().map(convert::layout_entry).collect())
        });
        let outputs = match (raster.own_format.map(convert::format).or(target.format), &target.shading) {
            (Some(format), _) => vec![convert::output(format, raster.blend)],
            (None, Some(shading)) => shading.outputs.clone(),
            (None, None) => Vec::new(),
        };
        let is_on_screen = raster.own_format.is_none();
        let count = if is_on_screen { target.samples } else { 1 };
        Self {
            wgsl: pipeline.wgsl,
            bind_groups,
            outputs: raster.fragment.map(|_| outputs),
            depth: target.depth.clone(),
            has_depth: is_on_screen,
            multisample: wgpu::MultisampleState {
                count,
                mask: !0,
                alpha_to_coverage_enabled: raster.alpha_to_coverage,
            },
            multiview_mask: NonZeroU32::new(BOTH_EYES).filter(|_| raster.is_multiview),
        }
    }
}
