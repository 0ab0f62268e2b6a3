//! The kinds of pass that grass is drawn into.

use super::diagnostic::Diagnostic;
use super::shading::Shading;
use super::version;
use super::wgpu::{self, CompareFunction, TextureFormat};
use crate::record::{self, ColorFormat};
use crate::{Error, Result};

/// Whether a shader has to call `sward_encode` on what it writes to this format, as the built-in shading does. It has
/// to unless the format encodes sRGB itself, or is float and so holds linear light.
#[must_use]
pub fn needs_srgb_encoding(format: TextureFormat) -> bool {
    color_format(format) == ColorFormat::Unorm
}

fn color_format(format: TextureFormat) -> ColorFormat {
    match format {
        TextureFormat::Rgba16Float | TextureFormat::Rgba32Float | TextureFormat::Rg11b10Ufloat => ColorFormat::Float,
        _ if version::is_srgb(format) => ColorFormat::Srgb,
        _ => ColorFormat::Unorm,
    }
}

/// A kind of render pass that grass is drawn into.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Target {
    /// All but what the public members say.
    base: record::Target,
    /// Of its one output, unless it has none or has the host's shading.
    pub(super) format: Option<TextureFormat>,
    pub(super) shading: Option<Shading>,
    /// The pass's depth attachment, and how it is tested and written.
    pub depth: wgpu::DepthStencilState,
    /// The pass's sample count.
    pub samples: u32,
    /// Whether the built-in shading squeezes its light into 0..1. By default it does unless the format is float.
    pub tone_map: bool,
}

impl Target {
    fn new(base: record::Target, format: Option<TextureFormat>, depth: TextureFormat) -> Self {
        let depth = wgpu::DepthStencilState {
            format: depth,
            depth_write_enabled: Some(base.writes_depth),
            depth_compare: Some(CompareFunction::LessEqual),
            stencil: Default::default(),
            bias: Default::default(),
        };
        Self { base, format, shading: None, depth, samples: base.samples, tone_map: base.tone_map }
    }

    /// Lit colour: linear in a float format, and sRGB in any other.
    pub fn color(format: TextureFormat, depth: TextureFormat) -> Self {
        Self::new(record::Target::color(color_format(format)), Some(format), depth)
    }

    /// Depth alone, for a shadow map or a prepass.
    pub fn depth_only(depth: TextureFormat) -> Self {
        Self::new(record::Target::depth_only(), None, depth)
    }

    /// In red and green, how far each pixel has moved since the last frame, in UV units, with wind and
    /// bending. It needs [`RendererOptions::motion_vectors`](super::RendererOptions::motion_vectors).
    pub fn motion(format: TextureFormat, depth: TextureFormat) -> Self {
        Self::new(record::Target::motion(), Some(format), depth)
    }

    /// The host's own shading, for its own lights or a G-buffer.
    pub fn shaded(shading: Shading, depth: TextureFormat) -> Self {
        Self { shading: Some(shading), ..Self::new(record::Target::shaded(), None, depth) }
    }

    /// The host's own shading, run once for each vertex of the blades that are a few pixels wide. Draw it into the pass
    /// of [`Renderer::begin_vertex_lighting`](super::Renderer::begin_vertex_lighting).
    ///
    /// The shading has one output, a `vec4f` of linear light; its [`outputs`](Shading::outputs) are ignored. Each
    /// surface's `pixel` and `motion` are zero there, and derivatives mean nothing. That pass has one sample, one layer
    /// and no depth, whatever is set here.
    pub fn vertex_lighting(shading: Shading) -> Self {
        Self {
            shading: Some(shading),
            ..Self::new(record::Target::vertex_lighting(), None, TextureFormat::Depth32Float)
        }
    }

    /// Flames, embers, smoke, firelight and clippings, in place of plants. Draw them after all that is opaque, and
    /// after the sky. It needs [`RendererOptions::effects`](super::RendererOptions::effects).
    pub fn effects(format: TextureFormat, depth: TextureFormat) -> Self {
        Self::new(record::Target::effects(color_format(format)), Some(format), depth)
    }

    /// The far field, in place of plants, for a terrain whose own shader does not call `sward_ground`. It is blended
    /// over that terrain, so draw it after all that is opaque. It needs
    /// [`RendererOptions::canopy`](super::RendererOptions::canopy) and [`Options::far_field`](crate::Options::far_field).
    pub fn canopy(format: TextureFormat, depth: TextureFormat) -> Self {
        Self::new(record::Target::canopy(color_format(format)), Some(format), depth)
    }

    /// A flat colouring.
    pub fn diagnostic(diagnostic: Diagnostic, format: TextureFormat, depth: TextureFormat) -> Self {
        Self::new(record::Target::diagnostic(diagnostic.into(), color_format(format)), Some(format), depth)
    }

    /// For a projection in which nearer is greater.
    pub fn reverse_z(mut self) -> Self {
        self.depth.depth_compare = Some(CompareFunction::GreaterEqual);
        self
    }

    /// For a multisampled pass.
    pub fn with_samples(mut self, samples: u32) -> Self {
        self.samples = samples;
        self
    }

    /// For a pass that follows a depth prepass of the same grass, and so leaves depth as it is.
    pub fn after_prepass(mut self) -> Self {
        self.depth.depth_write_enabled = Some(false);
        self
    }

    /// For a host's shading with one output, whose pass follows that of [vertex lighting](Self::vertex_lighting). The
    /// blades that were lit there are drawn with that light, and the shading runs only for the other plants.
    pub fn after_vertex_lighting(mut self) -> Self {
        self.base = self.base.after_vertex_lighting();
        self
    }

    /// For an orthographic shadow map that is fitted tightly: plants beyond its near or far plane are flattened onto
    /// that plane rather than clipped. It needs no feature of the device.
    pub fn with_depth_clamp(mut self) -> Self {
        self.base = self.base.with_depth_clamp();
        self
    }

    /// For a pass whose `multiview_mask` is `0b11`, which draws both eyes of a [`StereoPair`](crate::StereoPair) at
    /// once. Draw the first eye's view into it. It needs the device's feature `MULTIVIEW`, and a
    /// `max_multiview_view_count` of at least 2 in its limits.
    ///
    /// Both eyes take the first one's setup and its shading. Give neither eye occluders, and give both one look, since
    /// the first would otherwise be culled for itself alone.
    pub fn with_multiview(mut self) -> Self {
        self.base = self.base.with_multiview();
        self
    }

    /// Chooses the two bind groups that a draw sets: one for the view's scene, and one for a layer's plants. They
    /// are 0 and 1 by default. A host's [`Shading`] has the others, so an engine can keep its own view at group 0.
    pub fn with_bind_groups(mut self, scene: u32, plants: u32) -> Self {
        self.base = self.base.with_bind_groups(scene, plants);
        self
    }

    /// The same target as the [recorder](crate::record) knows it, which is all that decides its shaders.
    pub fn recorded(&self) -> record::Target {
        let blends_alpha = |format: TextureFormat| format.components() == 4 && format != TextureFormat::Rgba32Float;
        let mut recorded = self.base.with_samples(self.samples);
        recorded.tone_map = self.tone_map;
        recorded.writes_depth = self.depth.depth_write_enabled == Some(true);
        recorded.blends_alpha = self.format.is_some_and(blends_alpha);
        recorded
    }

    /// Checks what a recorder cannot.
    pub(super) fn validate(&self) -> Result<()> {
        let follows_vertex_lighting = self.base == self.base.after_vertex_lighting();
        if follows_vertex_lighting && self.shading.as_ref().is_none_or(|shading| shading.outputs.len() != 1) {
            return Err(Error::invalid("after_vertex_lighting", "it needs a host's shading with one output"));
        }
        Ok(())
    }

    /// The layout of each bind group, by its index. The host's fill the places that Sward's `own` leave.
    pub(super) fn arrange_groups(&self, own: Vec<(u32, wgpu::BindGroupLayout)>) -> Vec<Option<wgpu::BindGroupLayout>> {
        let mut hosts = self.shading.iter().flat_map(|shading| &shading.bind_group_layouts);
        let last = own.iter().map(|(group, _)| *group).max().unwrap_or(0);
        let own_at = |index| own.iter().find(|(group, _)| *group == index).map(|(_, layout)| layout);
        let mut groups: Vec<_> = (0..=last).map(|index| own_at(index).or_else(|| hosts.next()).cloned()).collect();
        groups.extend(hosts.cloned().map(Some));
        groups
    }
}
