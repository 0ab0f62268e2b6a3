//! A host's own shading, and how it is joined to Sward's vertex stage.

use std::fmt;
use std::sync::Arc;

use super::wgpu::{self, ShaderSource, TextureFormat};
use crate::record::DrawKind;
use crate::{Error, Result};

/// A host's own shading.
///
/// The source defines `struct ShadeOutput`, whose members have `@location`s, and
/// `fn shade(surface: SwardSurface) -> ShadeOutput`. It may call `sward_material`, `sward_shade`, `sward_sunlight`,
/// `sward_haze`, `sward_tone_map` and `sward_encode`. Names that begin with `sward`, in any case, are reserved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shading {
    /// The source. It is plain WGSL, unless there is a [composer](Self::with_composer).
    pub wgsl: String,
    /// The layouts of the groups that Sward [leaves free](super::Target::with_bind_groups), lowest first: by default,
    /// groups 2 and up. Set those groups on the pass before drawing.
    pub bind_group_layouts: Vec<wgpu::BindGroupLayout>,
    /// One for each output location.
    pub outputs: Vec<Option<wgpu::ColorTargetState>>,
    composer: Option<Composer>,
}

/// The two halves of a shader, for a [composer](Shading::with_composer) to join.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ShaderParts<'a> {
    /// [`Shading::wgsl`], as it was given.
    pub host: &'a str,
    /// Sward's half, with the entry points. It is plain WGSL with no imports or directives, and names the host's
    /// `shade` and `ShadeOutput`.
    pub sward: &'a str,
}

impl ShaderParts<'_> {
    /// The host's half and then Sward's, so that the line numbers in an error are the host's own.
    #[must_use]
    pub fn joined(&self) -> String {
        format!("{}\n{}", self.host, self.sward)
    }
}

type Compose = dyn Fn(ShaderParts<'_>) -> Result<ShaderSource<'static>, String> + Send + Sync;

#[derive(Clone)]
struct Composer(Arc<Compose>);

impl fmt::Debug for Composer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Composer").finish_non_exhaustive()
    }
}

impl Shading {
    /// The vertex and the fragment entry point in Sward's half of the shader. A composer has to keep their names.
    pub const ENTRY_POINTS: [&str; 2] = DrawKind::ENTRY_POINTS;

    /// Shading that writes targets of these formats and binds nothing of its own.
    pub fn new(wgsl: impl Into<String>, formats: &[TextureFormat]) -> Self {
        let outputs = formats.iter().map(|&format| Some(format.into())).collect();
        Self { wgsl: wgsl.into(), bind_group_layouts: Vec::new(), outputs, composer: None }
    }

    /// Passes each shader through the host's composer, such as WESL or naga_oil, so that its source can have imports.
    ///
    /// `compose` is called once for each pipeline. Its error is returned when the target is added. If it fails for
    /// a later pipeline, the error is logged and that pipeline's plants are not drawn.
    #[must_use]
    pub fn with_composer<E: fmt::Display>(
        mut self,
        compose: impl Fn(ShaderParts<'_>) -> Result<ShaderSource<'static>, E> + Send + Sync + 'static,
    ) -> Self {
        self.composer = Some(Composer(Arc::new(move |parts| compose(parts).map_err(|error| error.to_string()))));
        self
    }

    pub(super) fn compose(&self, sward: &str) -> Result<ShaderSource<'static>> {
        let parts = ShaderParts { host: &self.wgsl, sward };
        match &self.composer {
            None => Ok(ShaderSource::Wgsl(parts.joined().into())),
            Some(Composer(compose)) => {
                compose(parts).map_err(|error| Error::invalid("shading", format!("the composer failed: {error}")))
            }
        }
    }
}
