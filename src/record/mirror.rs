//! All of one grass that is on the GPU for every view to share.

use super::gpu::Gpu;
use super::interaction::InteractionMaps;
use super::overlay::EffectSources;
use super::pipelines::Pipelines;
use super::resident::{AtlasTexture, Focuses, Living, Meshes, Pool, Recoveries, RootStates};
use crate::Snapshot;
use crate::snapshot::{GrassId, WindState};

pub(super) struct Mirror {
    pub(super) grass: GrassId,
    pub(super) pool: Pool,
    pub(super) recoveries: Recoveries,
    pub(super) living: Living,
    pub(super) root_states: RootStates,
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
}

impl Mirror {
    pub(super) fn new(gpu: &mut Gpu<'_>, grass: GrassId) -> Self {
        Self {
            grass,
            pool: Pool::new(gpu),
            recoveries: Recoveries::default(),
            living: Living::default(),
            root_states: RootStates::default(),
            atlases: Vec::new(),
            meshes: Meshes::default(),
            focuses: Focuses::default(),
            effects: EffectSources::default(),
            maps: None,
            last_wind: None,
        }
    }

    pub(super) fn ensure_maps(&mut self, gpu: &mut Gpu<'_>, pipelines: &mut Pipelines, snapshot: &Snapshot) {
        if pipelines.options.bending && self.maps.is_none() {
            let passes = pipelines.maps(gpu);
            self.maps = Some(InteractionMaps::new(gpu, &pipelines.options, passes, snapshot.wind().time));
        }
    }

    pub(super) fn step_maps(&mut self, gpu: &mut Gpu<'_>, pipelines: &mut Pipelines, snapshot: &Snapshot) {
        if !snapshot.interactors().is_empty() {
            self.ensure_maps(gpu, pipelines, snapshot);
        }
        if let Some(maps) = &mut self.maps {
            maps.step(gpu, snapshot);
        }
    }
}
