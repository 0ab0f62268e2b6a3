//! The kinds of pass that grass is drawn into.

use super::gpu::version;
use super::options::RendererOptions;
use super::overlay::Overlay;
use super::shading::Shading;
use super::wgpu::{self, CompareFunction, TextureFormat};
use crate::{Error, ErrorKind, Result};

/// Names a [`Target`] that a renderer has taken on. It means nothing to another renderer.
///
/// The default names the target that the renderer was made with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TargetId(pub(super) usize);

/// A flat colouring that shows how the system works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Diagnostic {
    /// White.
    Coverage = 1,
    /// Red, green and blue from the finest detail level to the coarsest; heads and impostors are yellow.
    Detail,
    /// A colour for each cell.
    Cells,
    /// Orange where the interaction map or the state has laid the grass open.
    Bending,
}

#[derive(Clone, Debug)]
pub(super) enum Output {
    Color(TextureFormat, Option<Diagnostic>),
    Depth,
    Motion(TextureFormat),
    Host(Shading),
    VertexLighting(Shading),
    Overlay(Overlay, TextureFormat),
}

impl Output {
    /// Whether it uses the built-in shading, and so depends on shadows and the look.
    pub(super) fn is_lit(&self) -> bool {
        matches!(self, Self::Color(_, None))
    }

    /// The format that Sward's own shading writes colour to.
    pub(super) fn color_format(&self) -> Option<TextureFormat> {
        if let Self::Color(format, _) | Self::Overlay(_, format) = *self { Some(format) } else { None }
    }

    /// The others may be drawing into the shadow map, and so cannot bind it.
    pub(super) fn reads_shadows(&self) -> bool {
        self.is_lit() || matches!(self, Self::Host(_) | Self::VertexLighting(_) | Self::Overlay(..))
    }
}

/// Whether a shader has to call `sward_encode` on what it writes to this format, as the built-in shading does. It has
/// to unless the format encodes sRGB itself, or is float and so holds linear light.
#[must_use]
pub fn needs_srgb_encoding(format: TextureFormat) -> bool {
    !is_float(format) && !version::is_srgb(format)
}

fn is_float(format: TextureFormat) -> bool {
    matches!(format, TextureFormat::Rgba16Float | TextureFormat::Rgba32Float | TextureFormat::Rg11b10Ufloat)
}

/// A kind of render pass that grass is drawn into.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Target {
    pub(super) output: Output,
    /// The pass's depth attachment, and how it is tested and written.
    pub depth: wgpu::DepthStencilState,
    /// The pass's sample count.
    pub samples: u32,
    /// Whether the built-in shading squeezes its light into 0..1. By default it does unless the format is float.
    pub tone_map: bool,
    pub(super) clamps_depth: bool,
    pub(super) is_multiview: bool,
    pub(super) follows_vertex_lighting: bool,
    pub(super) scene_group: u32,
    pub(super) plant_group: u32,
}

impl Target {
    fn new(output: Output, depth: TextureFormat) -> Self {
        let depth = wgpu::DepthStencilState {
            format: depth,
            depth_write_enabled: Some(true),
            depth_compare: Some(CompareFunction::LessEqual),
            stencil: Default::default(),
            bias: Default::default(),
        };
        let tone_map = !output.color_format().is_some_and(is_float);
        Self {
            output,
            depth,
            samples: 1,
            tone_map,
            clamps_depth: false,
            is_multiview: false,
            follows_vertex_lighting: false,
            scene_group: 0,
            plant_group: 1,
        }
    }

    /// Lit colour: linear in a float format, and sRGB in any other.
    pub fn color(format: TextureFormat, depth: TextureFormat) -> Self {
        Self::new(Output::Color(format, None), depth)
    }

    /// Depth alone, for a shadow map or a prepass.
    pub fn depth_only(depth: TextureFormat) -> Self {
        Self::new(Output::Depth, depth)
    }

    /// In red and green, how far each pixel has moved since the last frame, in UV units, with wind and
    /// bending. It needs [`RendererOptions::motion_vectors`](super::RendererOptions::motion_vectors).
    pub fn motion(format: TextureFormat, depth: TextureFormat) -> Self {
        Self::new(Output::Motion(format), depth)
    }

    /// The host's own shading, for its own lights or a G-buffer.
    pub fn shaded(shading: Shading, depth: TextureFormat) -> Self {
        Self::new(Output::Host(shading), depth)
    }

    /// The host's own shading, run once for each vertex of the blades that are a few pixels wide. Draw it into the pass
    /// of [`Renderer::begin_vertex_lighting`](super::Renderer::begin_vertex_lighting).
    ///
    /// The shading has one output, a `vec4f` of linear light; its [`outputs`](Shading::outputs) are ignored. Each
    /// surface's `pixel` and `motion` are zero there, and derivatives mean nothing. That pass has one sample, one layer
    /// and no depth, whatever is set here.
    pub fn vertex_lighting(shading: Shading) -> Self {
        Self::new(Output::VertexLighting(shading), TextureFormat::Depth32Float)
    }

    /// Flames, embers, smoke, firelight and clippings, in place of plants. Draw them after all that is opaque, and
    /// after the sky. It needs [`RendererOptions::effects`](super::RendererOptions::effects).
    pub fn effects(format: TextureFormat, depth: TextureFormat) -> Self {
        Self::new(Output::Overlay(Overlay::Effects, format), depth).after_prepass()
    }

    /// The far field, in place of plants, for a terrain whose own shader does not call `sward_ground`. It is blended
    /// over that terrain, so draw it after all that is opaque. It needs
    /// [`RendererOptions::canopy`](super::RendererOptions::canopy) and [`Options::far_field`](crate::Options::far_field).
    pub fn canopy(format: TextureFormat, depth: TextureFormat) -> Self {
        Self::new(Output::Overlay(Overlay::Canopy, format), depth).after_prepass()
    }

    /// A flat colouring.
    pub fn diagnostic(diagnostic: Diagnostic, format: TextureFormat, depth: TextureFormat) -> Self {
        Self::new(Output::Color(format, Some(diagnostic)), depth)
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
        self.follows_vertex_lighting = true;
        self
    }

    /// For an orthographic shadow map that is fitted tightly: plants beyond its near or far plane are flattened onto
    /// that plane rather than clipped. It needs no feature of the device.
    pub fn with_depth_clamp(mut self) -> Self {
        self.clamps_depth = true;
        self
    }

    /// For a pass whose `multiview_mask` is `0b11`, which draws both eyes of a [`StereoPair`](crate::StereoPair) at
    /// once. Draw the first eye's view into it. It needs the device's feature `MULTIVIEW`, and a
    /// `max_multiview_view_count` of at least 2 in its limits.
    ///
    /// Both eyes take the first one's setup and its shading. Give neither eye occluders, and give both one look, since
    /// the first would otherwise be culled for itself alone.
    pub fn with_multiview(mut self) -> Self {
        self.is_multiview = true;
        self
    }

    /// Chooses the two bind groups that a draw sets: one for the view's scene, and one for a layer's plants. They
    /// are 0 and 1 by default. A host's [`Shading`] has the others, so an engine can keep its own view at group 0.
    pub fn with_bind_groups(mut self, scene: u32, plants: u32) -> Self {
        self.scene_group = scene;
        self.plant_group = plants;
        self
    }

    pub(super) fn shading(&self) -> Option<&Shading> {
        if let Output::Host(shading) | Output::VertexLighting(shading) = &self.output { Some(shading) } else { None }
    }

    pub(super) fn lights_vertices(&self) -> bool {
        matches!(self.output, Output::VertexLighting(_))
    }

    pub(super) fn overlay(&self) -> Option<Overlay> {
        if let Output::Overlay(overlay, _) = self.output { Some(overlay) } else { None }
    }

    pub(super) fn validate(&self, options: &RendererOptions, device: &wgpu::Device) -> Result<()> {
        let limits = device.limits();
        let has_multiview =
            device.features().contains(wgpu::Features::MULTIVIEW) && limits.max_multiview_view_count >= 2;
        if self.is_multiview && !has_multiview {
            let message = "this target needs the device's feature MULTIVIEW and a max_multiview_view_count of 2; \
                           request those, or draw each eye in a pass of its own";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        if matches!(self.output, Output::Motion(_)) && !options.motion_vectors {
            let message = "a motion target needs last frame's poses; set this in the renderer's options";
            return Err(Error::invalid("motion_vectors", message));
        }
        if let Some((option, false)) = self.overlay().map(|overlay| overlay.option(options)) {
            return Err(Error::invalid(option, "this target needs it; set it in the renderer's options"));
        }
        let has_one_output = matches!(&self.output, Output::Host(shading) if shading.outputs.len() == 1);
        if self.follows_vertex_lighting && !has_one_output {
            return Err(Error::invalid("after_vertex_lighting", "it needs a host's shading with one output"));
        }
        let Self { scene_group, plant_group, .. } = *self;
        if scene_group == plant_group || scene_group.max(plant_group) >= limits.max_bind_groups {
            let cure = format!("give two different groups below {}", limits.max_bind_groups);
            return Err(Error::invalid(
                "bind_groups",
                format!("{scene_group} and {plant_group} cannot be used; {cure}"),
            ));
        }
        Ok(())
    }

    /// The layout of each bind group, by its index. The host's fill the places that Sward's two leave.
    pub(super) fn arrange_groups(
        &self,
        scene: &wgpu::BindGroupLayout,
        plants: &wgpu::BindGroupLayout,
    ) -> Vec<Option<wgpu::BindGroupLayout>> {
        let mut hosts = self.shading().map_or(&[][..], |shading| &shading.bind_group_layouts).iter();
        let mut groups = Vec::new();
        for index in 0..=self.scene_group.max(self.plant_group) {
            groups.push(match index {
                _ if index == self.scene_group => Some(scene.clone()),
                _ if index == self.plant_group => Some(plants.clone()),
                _ => hosts.next().cloned(),
            });
        }
        groups.extend(hosts.cloned().map(Some));
        groups
    }

    /// A prepass cuts cards out with a hard edge, so the pass after it has to as well.
    pub(super) fn allows_alpha_to_coverage(&self) -> bool {
        let blends_alpha = |format: TextureFormat| format.components() == 4 && format != TextureFormat::Rgba32Float;
        self.samples > 1
            && matches!(self.output, Output::Color(format, _) if blends_alpha(format))
            && self.depth.depth_write_enabled == Some(true)
    }
}
