use wgpu::{CompareFunction, TextureFormat};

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
    /// Red, green and blue from the finest detail level to the coarsest; heads are yellow.
    Detail,
    /// A colour for each cell.
    Cells,
    /// Orange where the interaction map or the state has laid the grass open.
    Bending,
}

/// A host's own shading.
///
/// The source defines `struct ShadeOutput`, whose members have `@location`s, and
/// `fn shade(surface: SwardSurface) -> ShadeOutput`. It may call `sward_shade`, `sward_sunlight`,
/// `sward_haze`, `sward_tone_map` and `sward_encode`. Names that begin with `sward`, in any case, are reserved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shading {
    /// The source.
    pub wgsl: String,
    /// The layouts of groups 2 and up. Set those groups on the pass before drawing.
    pub bind_group_layouts: Vec<wgpu::BindGroupLayout>,
    /// One for each output location.
    pub outputs: Vec<Option<wgpu::ColorTargetState>>,
}

impl Shading {
    /// Shading that writes targets of these formats and binds nothing of its own.
    pub fn new(wgsl: impl Into<String>, formats: &[TextureFormat]) -> Self {
        let outputs = formats.iter().map(|&format| Some(format.into())).collect();
        Self { wgsl: wgsl.into(), bind_group_layouts: Vec::new(), outputs }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Output {
    Color(TextureFormat, Option<Diagnostic>),
    Depth,
    Motion(TextureFormat),
    Host(Shading),
}

impl Output {
    /// Whether it uses the built-in shading, and so depends on shadows and the look.
    pub(super) fn is_lit(&self) -> bool {
        matches!(self, Self::Color(_, None))
    }
}

pub(super) fn is_float(format: TextureFormat) -> bool {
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
        let tone_map = !matches!(output, Output::Color(format, _) if is_float(format));
        Self { output, depth, samples: 1, tone_map }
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

    /// A prepass cuts cards out with a hard edge, so the pass after it has to as well.
    pub(super) fn uses_alpha_to_coverage(&self) -> bool {
        let blends_alpha = |format: TextureFormat| format.components() == 4 && format != TextureFormat::Rgba32Float;
        self.samples > 1
            && matches!(self.output, Output::Color(format, _) if blends_alpha(format))
            && self.depth.depth_write_enabled == Some(true)
    }
}
