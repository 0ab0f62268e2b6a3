//! The world as a whole, with its budgets.

use std::sync::Arc;

use super::layer::Layer;
use super::local::Field;
use super::look::Look;
use super::wind::Wind;
use crate::base::{Check, Result, require};
use crate::source::{Flat, Ground, TileCache};

const MEBIBYTE: f64 = (1 << 20) as f64;
/// Room for a few dozen tiles. With less, a stroke would push out its own start.
const LEAST_STATE_MB: f64 = 0.1;

/// The budgets that streaming keeps to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct StreamSettings {
    /// The most chunks that become resident in one frame.
    pub spawn_rate: u32,
    /// The most blade data that becomes resident in one frame, in MiB. One chunk always may.
    pub upload_mb: f64,
    /// The most memory for blades (resident, being grown and cached) and for loaded tiles, in MiB.
    pub memory_mb: f64,
}

impl Default for StreamSettings {
    fn default() -> Self {
        Self { spawn_rate: 64, upload_mb: 4.0, memory_mb: 128.0 }
    }
}

impl StreamSettings {
    pub(crate) fn upload_bytes(&self) -> usize {
        (self.upload_mb * MEBIBYTE) as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        (self.memory_mb * MEBIBYTE) as usize
    }

    /// The part of that for tiles, if the world has any.
    pub(crate) fn tile_bytes(&self) -> usize {
        self.bytes() / 2
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.spawn_rate.within("spawn_rate", 1..=1_000_000)?;
        self.upload_mb.within("upload_mb", 0.0..=1e6)?;
        self.memory_mb.within("memory_mb", 0.0..=1e6)
    }
}

/// The seconds that grass takes to recover fully; 0 is never.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Recovery {
    /// From being cut or burnt.
    pub regrow: f64,
    /// From being wet.
    pub dry: f64,
    /// From snow.
    pub melt: f64,
    /// From being trampled.
    pub recover: f64,
}

impl Default for Recovery {
    fn default() -> Self {
        Self { regrow: 600.0, dry: 120.0, melt: 0.0, recover: 20.0 }
    }
}

impl Recovery {
    fn validate(&self) -> Result<()> {
        let seconds = 0.0..=1e8;
        self.regrow.within("regrow", seconds.clone())?;
        self.dry.within("dry", seconds.clone())?;
        self.melt.within("melt", seconds.clone())?;
        self.recover.within("recover", seconds)
    }
}

/// Everything that describes a world's grass. Clones share the images and meshes.
#[derive(Clone)]
#[non_exhaustive]
pub struct World {
    /// Changes where every blade stands.
    pub seed: u64,
    /// What the grass is rooted in.
    pub ground: Arc<dyn Ground>,
    /// The fields of grass.
    pub layers: Vec<Layer>,
    /// Spacers and animation fields that stay as long as the world does.
    pub fields: Vec<Field>,
    /// The wind.
    pub wind: Wind,
    /// Light and colour.
    pub look: Look,
    /// The streaming budgets.
    pub stream: StreamSettings,
    /// How fast grass recovers.
    pub recovery: Recovery,
    /// From 0, where a fire's front is a smooth ellipse, to 1, where it runs ahead in thick, dry grass and lags in thin.
    pub fire_roughness: f32,
    /// The most memory for the state's tiles, in MiB, or 0 for no limit. Over it, the faintest marks recover early, and
    /// more of those that never recover are refused. [`State::memory`](crate::state::State::memory) counts both.
    pub state_memory_mb: f64,
    /// Where its tiled heightmaps and masks keep their tiles.
    pub tiles: TileCache,
}

impl World {
    /// A flat world with these layers.
    pub fn new(layers: impl IntoIterator<Item = Layer>) -> Self {
        Self {
            seed: 0,
            ground: Arc::new(Flat(0.0)),
            layers: layers.into_iter().collect(),
            fields: Vec::new(),
            wind: Wind::default(),
            look: Look::default(),
            stream: StreamSettings::default(),
            recovery: Recovery::default(),
            fire_roughness: 0.0,
            state_memory_mb: 0.0,
            tiles: TileCache::default(),
        }
    }

    /// What a layer's plants are rooted in: its own ground, the level of its elevation, or the world's ground.
    pub fn ground_of(&self, layer: &Layer) -> Arc<dyn Ground> {
        match &layer.ground {
            Some(own) => own.clone(),
            None if layer.intersection => self.ground.clone(),
            None => Arc::new(Flat(layer.elevation)),
        }
    }

    pub(crate) fn state_bytes(&self) -> Option<usize> {
        (self.state_memory_mb > 0.0).then_some((self.state_memory_mb * MEBIBYTE) as usize)
    }

    /// Checks every setting. The error's [`key`](crate::Error::key) is the one a world file would use.
    pub fn validate(&self) -> Result<()> {
        self.wind.validate().map_err(|error| error.under("wind"))?;
        self.look.validate().map_err(|error| error.under("look"))?;
        self.stream.validate().map_err(|error| error.under("stream"))?;
        self.recovery.validate().map_err(|error| error.under("state"))?;
        self.fire_roughness.within("fire_roughness", 0.0..=1.0).map_err(|error| error.under("state"))?;
        if self.state_memory_mb != 0.0 {
            self.state_memory_mb.within("memory_mb", LEAST_STATE_MB..=1e6).map_err(|error| error.under("state"))?;
        }
        for (index, layer) in self.layers.iter().enumerate() {
            let unique = require(self.layers[..index].iter().all(|other| other.name != layer.name), "name", || {
                format!("two layers are called \"{}\"; give each its own name", layer.name)
            });
            unique.and_then(|()| layer.validate()).map_err(|error| error.under(&format!("layer[{index}]")))?;
        }
        for (index, field) in self.fields.iter().enumerate() {
            field.validate().map_err(|error| error.under(&format!("field[{index}]")))?;
        }
        Ok(())
    }
}

impl Default for World {
    /// An endless, flat lawn.
    fn default() -> Self {
        Self::new([Layer::default()])
    }
}

impl std::fmt::Debug for World {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("World").field("seed", &self.seed).field("layers", &self.layers).finish_non_exhaustive()
    }
}
