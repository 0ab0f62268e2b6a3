//! All that a recorder makes for its device, whichever grass it draws.

use rustc_hash::FxHashMap;

use super::command::{Format, PipelineId, TargetId};
use super::draw::{DrawKey, DrawKind};
use super::gpu::{Gpu, Texture};
use super::interaction::MapPipelines;
use super::options::RendererOptions;
use super::plant::{Bucket, LayerFeatures, LodKind};
use super::scene::SceneLayout;
use super::target::Target;
use super::view_setup::ViewSetup;
use super::visibility::{CullKey, CullPipelines, Step};
use crate::Layer;

/// The pipelines of every stage, and the blanks that they bind.
pub(super) struct Pipelines {
    pub(super) options: RendererOptions,
    pub(super) scene: SceneLayout,
    /// `None` without compute.
    pub(super) cull: Option<CullPipelines>,
    /// Bound until there are interaction maps.
    pub(super) blank_springs: Texture,
    /// By [`TargetId`].
    pub(super) targets: Vec<Target>,
    pub(super) draws: DrawPipelines,
    maps: Option<MapPipelines>,
}

impl Pipelines {
    pub(super) fn new(gpu: &mut Gpu<'_>, options: RendererOptions) -> Self {
        Self {
            scene: SceneLayout::new(gpu, options.compute),
            cull: options.compute.then(|| CullPipelines::new(gpu, &options)),
            blank_springs: gpu.blank_array(Format::Rgba32Uint),
            targets: Vec::new(),
            draws: DrawPipelines::default(),
            maps: None,
            options,
        }
    }

    pub(super) fn maps(&mut self, gpu: &mut Gpu<'_>) -> MapPipelines {
        *self.maps.get_or_insert_with(|| MapPipelines::new(gpu))
    }

    pub(super) fn has_multisampled_target(&self) -> bool {
        self.targets.iter().any(|target| target.samples != 1)
    }

    pub(super) fn warm_up_culling(&mut self, gpu: &mut Gpu<'_>, features: LayerFeatures, setup: &ViewSetup) {
        let Some(cull) = &mut self.cull else { return };
        for (step, key) in cull_steps(features, setup) {
            cull.get(gpu, step, key);
        }
        if let Some(occluders) = &setup.occluders {
            cull.reducer(gpu, occluders.is_multisampled());
        }
    }

    pub(super) fn is_culling_warm(&self, features: LayerFeatures, setup: &ViewSetup) -> bool {
        let Some(cull) = &self.cull else { return true };
        !cull_steps(features, setup).any(|(step, key)| cull.lacks(step, key))
            && setup.occluders.as_ref().is_none_or(|occluders| cull.has_reducer(occluders.is_multisampled()))
    }
}

/// The pipelines of the draws that have been recorded as commands.
#[derive(Default)]
pub(super) struct DrawPipelines(FxHashMap<(TargetId, DrawKind), PipelineId>);

impl DrawPipelines {
    pub(super) fn get(
        &mut self,
        gpu: &mut Gpu<'_>,
        (id, target): (TargetId, &Target),
        kind: DrawKind,
        options: &RendererOptions,
    ) -> PipelineId {
        *self.0.entry((id, kind)).or_insert_with(|| gpu.pipeline(Some(id), kind.pipeline(target, options)))
    }

    pub(super) fn kind_of(&self, pipeline: PipelineId) -> Option<DrawKind> {
        self.0.iter().find_map(|(&(_, kind), &id)| (id == pipeline).then_some(kind))
    }
}

/// The compute pipelines that a layer may need in a view with this setup.
fn cull_steps(features: LayerFeatures, setup: &ViewSetup) -> impl Iterator<Item = (Step, CullKey)> {
    // A view falls back to no occlusion where its occluders do not cover it.
    let keys = [false, setup.occluders.is_some()].map(|occlusion| CullKey { features, culls: true, occlusion });
    Step::ALL.into_iter().flat_map(move |step| keys.map(|key| (step, key)))
}

/// All that a layer's draws may be specialised on, in a view with this setup.
pub(super) fn draw_keys(layer: &Layer, setup: &ViewSetup, toon: bool) -> impl Iterator<Item = DrawKey> {
    let features = LayerFeatures::of(layer).in_view(setup);
    let meshes = layer.meshes().map(Some).chain((!features.is_mesh).then_some(None));
    let buckets = meshes.flat_map(move |mesh| Bucket::ALL.into_iter().zip(LodKind::of_buckets(features, mesh)));
    buckets.filter_map(move |(bucket, lod_kind)| {
        let is_prelit = setup.vertex_lighting && DrawKey::can_prelight(bucket, setup.lights_diamonds_at_vertices());
        Some(DrawKey { features, bucket, lod_kind: lod_kind?, shadows: setup.shadows.is_some(), toon, is_prelit })
    })
}
