//! The kinds of pass that grass is drawn into.

use super::device::Device;
use super::diagnostic::Diagnostic;
use super::options::RendererOptions;
use super::overlay::Overlay;
use crate::{Error, ErrorKind, Result};

/// What the built-in shading has to know of the format that it writes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColorFormat {
    /// Floats, which get linear light.
    Float,
    /// A format that encodes sRGB as it is written to.
    Srgb,
    /// Any other, for which the shader encodes sRGB.
    Unorm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Output {
    Color(ColorFormat, Option<Diagnostic>),
    Depth,
    Motion,
    Host,
    VertexLighting,
    Overlay(Overlay, ColorFormat),
}

impl Output {
    /// Whether it uses the built-in shading, and so depends on shadows and the look.
    pub(super) fn is_lit(&self) -> bool {
        matches!(self, Self::Color(_, None))
    }

    /// The format that Sward's own shading writes colour to.
    pub(super) fn color_format(&self) -> Option<ColorFormat> {
        if let Self::Color(format, _) | Self::Overlay(_, format) = *self { Some(format) } else { None }
    }

    /// The others may be drawing into the shadow map, and so cannot bind it.
    pub(super) fn reads_shadows(&self) -> bool {
        self.is_lit() || matches!(self, Self::Host | Self::VertexLighting | Self::Overlay(..))
    }
}

/// A kind of pass that grass is drawn into. Its attachments and its test of depth are the host's own affair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[must_use]
pub struct Target {
    pub(super) output: Output,
    /// The pass's sample count.
    pub samples: u32,
    /// Whether the built-in shading squeezes its light into 0..1. By default it does unless the format is float.
    pub tone_map: bool,
    /// Whether depth is written. Clear it for a pass that follows a depth prepass of the same grass.
    pub writes_depth: bool,
    /// Whether the format has an alpha that can be blended, as it is taken to. Only then does multisampling smooth the
    /// edges of cut-outs.
    pub blends_alpha: bool,
    pub(super) clamps_depth: bool,
    pub(super) is_multiview: bool,
    pub(super) follows_vertex_lighting: bool,
    pub(super) scene_group: u32,
    pub(super) plant_group: u32,
}

impl Target {
    fn new(output: Output) -> Self {
        Self {
            output,
            samples: 1,
            tone_map: output.color_format() != Some(ColorFormat::Float),
            writes_depth: !matches!(output, Output::Overlay(..)),
            blends_alpha: true,
            clamps_depth: false,
            is_multiview: false,
            follows_vertex_lighting: false,
            scene_group: 0,
            plant_group: 1,
        }
    }

    /// Lit colour: linear in a float format, and sRGB in any other.
    pub fn color(format: ColorFormat) -> Self {
        Self::new(Output::Color(format, None))
    }

    /// Depth alone, for a shadow map or a prepass.
    pub fn depth_only() -> Self {
        Self::new(Output::Depth)
    }

    /// In red and green, how far each pixel has moved since the last frame, in UV units whose V runs down the picture.
    /// It needs [`RendererOptions::motion_vectors`].
    pub fn motion() -> Self {
        Self::new(Output::Motion)
    }

    /// The host's own shading: WGSL that it [joins to each pipeline](super::Pipeline::with_shading), or its own
    /// materials, which call the material functions.
    pub fn shaded() -> Self {
        Self::new(Output::Host)
    }

    /// The host's WGSL, run once for each vertex of the blades that are a few pixels wide. Its draws go into a pass of
    /// their own, on [`Recorder::lit_vertices`](super::Recorder::lit_vertices).
    pub fn vertex_lighting() -> Self {
        Self::new(Output::VertexLighting)
    }

    /// Flames, embers, smoke, firelight and clippings, in place of plants. Draw them after all that is opaque, and
    /// after the sky. It needs [`RendererOptions::effects`].
    pub fn effects(format: ColorFormat) -> Self {
        Self::new(Output::Overlay(Overlay::Effects, format))
    }

    /// The far field, in place of plants. It is blended over the host's terrain, so draw it after all that is opaque.
    /// It needs [`RendererOptions::canopy`] and [`Options::far_field`](crate::Options::far_field).
    pub fn canopy(format: ColorFormat) -> Self {
        Self::new(Output::Overlay(Overlay::Canopy, format))
    }

    /// A flat colouring.
    pub fn diagnostic(diagnostic: Diagnostic, format: ColorFormat) -> Self {
        Self::new(Output::Color(format, Some(diagnostic)))
    }

    /// For a multisampled pass.
    pub fn with_samples(mut self, samples: u32) -> Self {
        self.samples = samples;
        self
    }

    /// For a host's shading with one output, whose pass follows that of [vertex lighting](Self::vertex_lighting). The
    /// blades that were lit there are drawn with that light, and the shading runs only for the other plants.
    pub fn after_vertex_lighting(mut self) -> Self {
        self.follows_vertex_lighting = true;
        self
    }

    /// For an orthographic shadow map that is fitted tightly: plants beyond its near or far plane are flattened onto
    /// that plane rather than clipped. It needs no feature of the device.
    pub fn with_depth_clamp(mut self) -> Self {
        self.clamps_depth = true;
        self
    }

    /// For a pass that draws both eyes of a [`StereoPair`](crate::StereoPair) at once, into two layers. Draw the first
    /// eye's view into it.
    pub fn with_multiview(mut self) -> Self {
        self.is_multiview = true;
        self
    }

    /// Chooses the two bind groups that a draw sets: one for the view's scene, and one for a layer's plants. They
    /// are 0 and 1 by default. A host's shading has the others.
    pub fn with_bind_groups(mut self, scene: u32, plants: u32) -> Self {
        self.scene_group = scene;
        self.plant_group = plants;
        self
    }

    pub(super) fn has_hosts_shading(&self) -> bool {
        matches!(self.output, Output::Host | Output::VertexLighting)
    }

    pub(super) fn lights_vertices(&self) -> bool {
        self.output == Output::VertexLighting
    }

    pub(super) fn overlay(&self) -> Option<Overlay> {
        if let Output::Overlay(overlay, _) = self.output { Some(overlay) } else { None }
    }

    pub(super) fn validate(&self, options: &RendererOptions, device: &Device) -> Result<()> {
        if self.is_multiview && !device.has_multiview {
            let message = "this target needs the device's feature MULTIVIEW and a max_multiview_view_count of 2; \
                           request those, or draw each eye in a pass of its own";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        if self.output == Output::Motion && !options.motion_vectors {
            let message = "a motion target needs last frame's poses; set this in the renderer's options";
            return Err(Error::invalid("motion_vectors", message));
        }
        if let Some((option, false)) = self.overlay().map(|overlay| overlay.option(options)) {
            return Err(Error::invalid(option, "this target needs it; set it in the renderer's options"));
        }
        if self.follows_vertex_lighting && self.output != Output::Host {
            return Err(Error::invalid("after_vertex_lighting", "it needs a host's shading with one output"));
        }
        let Self { scene_group, plant_group, .. } = *self;
        if scene_group == plant_group || scene_group.max(plant_group) >= device.most_bind_groups {
            let cure = format!("give two different groups below {}", device.most_bind_groups);
            return Err(Error::invalid(
                "bind_groups",
                format!("{scene_group} and {plant_group} cannot be used; {cure}"),
            ));
        }
        Ok(())
    }

    /// A prepass cuts cards out with a hard edge, so the pass after it has to as well.
    pub(super) fn allows_alpha_to_coverage(&self) -> bool {
        self.samples > 1 && matches!(self.output, Output::Color(..)) && self.blends_alpha && self.writes_depth
    }
}
