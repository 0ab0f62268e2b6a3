//! All of one grass that is on the GPU for every view to share.

use super::gpu::{DroppedEncoders, Gpu};
use super::interaction::InteractionMaps;
use super::options::RendererOptions;
use super::overlay::EffectSources;
use super::resident::{AtlasTexture, Focuses, Meshes, Pool};
use super::wgpu;
use crate::Snapshot;
use crate::snapshot::WindState;

pub(super) struct Mirror {
    pub(super) pool: Pool,
    /// For each layer.
    pub(super) atlases: Vec<AtlasTexture>,
    pub(super) meshes: Meshes,
    pub(super) focuses: Focuses,
    /// Empty unless the options ask for effects.
    pub(super) effects: EffectSources,
    /// Made by a warm-up, or when the first interactor appears.
    pub(super) maps: Option<InteractionMaps>,
    /// As it was in the last frame that was prepared.
    pub(super) last_wind: Option<WindState>,
    /// After one, it no longer knows what the GPU holds.
    pub(super) dropped_encoders: DroppedEncoders,
}

impl Mirror {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        Self {
            pool: Pool::new(device),
            atlases: Vec::new(),
            meshes: Meshes::default(),
            focuses: Focuses::default(),
            effects: EffectSources::default(),
            maps: None,
            last_wind: None,
            dropped_encoders: DroppedEncoders::default(),
        }
    }

    pub(super) fn ensure_maps(&mut self, device: &wgpu::Device, options: &RendererOptions, snapshot: &Snapshot) {
        if options.bending && self.maps.is_none() {
            self.maps = Some(InteractionMaps::new(device, options, snapshot.wind().time));
        }
    }

    pub(super) fn step_maps(&mut self, gpu: &mut Gpu<'_>, options: &RendererOptions, snapshot: &Snapshot) {
        if !snapshot.interactors().is_empty() {
            self.ensure_maps(gpu.device, options, snapshot);
        }
        if let Some(maps) = &mut self.maps {
            maps.step(gpu, snapshot);
        }
    }
}
