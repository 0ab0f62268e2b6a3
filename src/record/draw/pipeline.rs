//! All that a draw's pipeline is made from.

use super::command::{Blend, Pipeline, Program, Raster};
use super::layout::{BASELINE_LAYOUT, LIGHTING_LAYOUT, POSED_LAYOUT};
use super::lit_vertices::LIT_FORMAT;
use super::options::RendererOptions;
use super::scene::scene_layout;
use super::shaders::{self, DrawKey, Form};
use super::target::{Output, Target};

/// The plants that share a pipeline in one target: a shape at one detail level, or heads.
///
/// The target of an overlay has only one kind, which is the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DrawKind(pub(crate) DrawKey);

impl Default for DrawKind {
    fn default() -> Self {
        Self(DrawKey::plainest())
    }
}

impl DrawKind {
    /// The vertex and the fragment entry point of every kind's pipeline.
    pub const ENTRY_POINTS: [&str; 2] = ["sward_vertex", "sward_fragment"];

    /// Its pipeline in this target. `options` are [those in force](super::super::Recorder::options).
    pub fn pipeline(self, target: &Target, options: &RendererOptions) -> Pipeline {
        self.pipeline_in(Form::Stages, target, options)
    }

    pub(crate) fn pipeline_in(self, form: Form, target: &Target, options: &RendererOptions) -> Pipeline {
        let own_layout = match target.overlay() {
            Some(overlay) => overlay.layout(),
            None if target.lights_vertices() => &LIGHTING_LAYOUT,
            None if options.compute => &POSED_LAYOUT,
            None => &BASELINE_LAYOUT,
        };
        Pipeline {
            label: self.0.name(target),
            wgsl: shaders::source(self.0, target, options, form),
            bind_groups: vec![(target.scene_group, scene_layout(options.compute)), (target.plant_group, own_layout)],
            program: Program::Draw(self.raster(target)),
        }
    }

    fn raster(self, target: &Target) -> Raster {
        if target.lights_vertices() {
            return Raster::own(Self::ENTRY_POINTS, LIT_FORMAT);
        }
        let [vertex, fragment] = Self::ENTRY_POINTS;
        let alpha_to_coverage = self.0.uses_alpha_to_coverage(target);
        // A solid blade discards nothing, so its depth needs no fragment stage.
        let needs_fragments = !self.0.is_solid() || target.output != Output::Depth;
        let blend = match target.overlay() {
            Some(_) => Blend::Premultiplied,
            None if alpha_to_coverage => Blend::KeepOpaque,
            None => Blend::Replace,
        };
        Raster {
            vertex,
            fragment: needs_fragments.then_some(fragment),
            vertex_buffers: &[],
            own_format: None,
            blend,
            writes_depth: target.writes_depth,
            alpha_to_coverage,
            is_multiview: target.is_multiview,
        }
    }
}
