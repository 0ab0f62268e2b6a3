//! The `tracing` events by which the GPU's times reach the recorder.

use serde_json::Value;

use super::fields::Fields;

/// The target of those events.
pub(super) const TARGET: &str = "sward::gpu";

/// A part of a frame that is timed on the GPU.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GpuPass {
    /// The depth prepass of the terrain.
    TerrainDepth,
    /// All the passes that `Renderer::prepare` records.
    Prepare,
    /// The shadow map.
    Shadows,
    /// The colour pass.
    Picture,
}

impl GpuPass {
    const ALL: [Self; 4] = [Self::TerrainDepth, Self::Prepare, Self::Shadows, Self::Picture];

    /// Its name in tables, reports and traces.
    pub fn name(self) -> &'static str {
        match self {
            Self::TerrainDepth => "terrain depth",
            Self::Prepare => "bend, cull and pose",
            Self::Shadows => "shadows",
            Self::Picture => "picture",
        }
    }

    /// The pass with this [name](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|pass| pass.name() == name)
    }
}

/// When a pass ran, and for how long.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GpuTime {
    pub pass: GpuPass,
    /// How long ago it began.
    pub ago_ms: f64,
    /// How long it took.
    pub ms: f64,
}

impl GpuTime {
    /// Whether anything is listening, so that it is worth measuring.
    pub fn is_wanted() -> bool {
        tracing::enabled!(target: TARGET, tracing::Level::INFO)
    }

    /// Sends it to the subscriber as an event.
    pub fn emit(self) {
        tracing::info!(target: TARGET, pass = self.pass.name(), ago_ms = self.ago_ms, ms = self.ms);
    }

    /// Reads back an event from [`Self::emit`].
    pub(super) fn from_fields(fields: &Fields) -> Option<Self> {
        let number = |name| fields.get(name).and_then(Value::as_f64);
        let pass = GpuPass::named(fields.get("pass")?.as_str()?)?;
        Some(Self { pass, ago_ms: number("ago_ms")?, ms: number("ms")? })
    }
}
