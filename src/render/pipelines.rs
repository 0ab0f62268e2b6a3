//! All that a renderer makes for its device, whichever grass it draws.

use super::draw::{DrawKey, DrawKind, DrawLayout, DrawPipelines};
use super::gpu::create;
use super::options::RendererOptions;
use super::overlay::OverlayLayouts;
use super::plant::{Bucket, LayerFeatures, LodKind};
use super::scene::SceneLayout;
use super::target::{Target, TargetId};
use super::view_setup::ViewSetup;
use super::visibility::{CullKey, CullPipelines, Step};
use super::wgpu;
use crate::{Layer, Result};

/// The layouts and pipelines of every stage.
pub(super) struct Pipelines {
    pub(super) options: RendererOptions,
    pub(super) scene: SceneLayout,
    /// `None` without compute.
    pub(super) cull: Option<CullPipelines>,
    pub(super) draw_layout: DrawLayout,
    pub(super) overlay_layouts: OverlayLayouts,
    /// Bound until there are interaction maps.
    pub(super) blank_springs: wgpu::TextureView,
    /// By [`TargetId`].
    targets: Vec<DrawPipelines>,
    device: wgpu::Device,
}

impl Pipelines {
    pub(super) fn new(device: &wgpu::Device, options: RendererOptions) -> Self {
        let scene = SceneLayout::new(device, options.compute);
        Self {
            cull: options.compute.then(|| CullPipelines::new(device, &options, &scene.layout)),
            draw_layout: DrawLayout::new(device, options.compute),
            overlay_layouts: OverlayLayouts::new(device),
            blank_springs: create::blank_array(device, wgpu::TextureFormat::Rgba32Uint),
            targets: Vec::new(),
            device: device.clone(),
            options,
            scene,
        }
    }

    pub(super) fn add_target(&mut self, target: Target) -> Result<TargetId> {
        let own = match target.overlay() {
            Some(overlay) => self.overlay_layouts.of(overlay),
            None if target.lights_vertices() => &self.draw_layout.lighting_layout,
            None => &self.draw_layout.layout,
        };
        let pipelines = DrawPipelines::new(&self.device, &self.options, target, &self.scene.layout, own)?;
        self.targets.push(pipelines);
        Ok(TargetId(self.targets.len() - 1))
    }

    pub(super) fn for_target(&self, id: TargetId) -> Option<&DrawPipelines> {
        self.targets.get(id.0)
    }

    pub(super) fn has_multisampled_target(&self) -> bool {
        self.targets.iter().any(|pipelines| pipelines.target.samples != 1)
    }

    /// Makes all that a layer needs in a view with this setup.
    pub(super) fn warm_up(&mut self, layer: &Layer, setup: &ViewSetup, toon: bool) {
        let features = LayerFeatures::of(layer).in_view(setup);
        self.warm_up_culling(features, setup);
        for mesh in layer.species.iter().map(|species| layer.mesh_of(species)) {
            for (bucket, lod_kind) in Bucket::ALL.into_iter().zip(LodKind::of_buckets(features, mesh)) {
                let Some(lod_kind) = lod_kind else { continue };
                let is_prelit =
                    setup.vertex_lighting && (bucket != Bucket::Middle || setup.lights_diamonds_at_vertices());
                let key = DrawKey { features, bucket, lod_kind, shadows: setup.shadows.is_some(), toon, is_prelit };
                for pipelines in &self.targets {
                    if let Some(key) = key.drawn_in(&pipelines.target, &self.options) {
                        pipelines.get(DrawKind(key));
                    }
                }
            }
        }
    }

    pub(super) fn warm_up_culling(&mut self, features: LayerFeatures, setup: &ViewSetup) {
        let Some(cull) = &mut self.cull else { return };
        for (step, key) in cull_steps(features, setup) {
            cull.get(step, key);
        }
        if let Some(occluders) = &setup.occluders {
            cull.reducer(occluders.is_multisampled());
        }
    }

    pub(super) fn is_culling_warm(&self, features: LayerFeatures, setup: &ViewSetup) -> bool {
        let Some(cull) = &self.cull else { return true };
        cull_steps(features, setup).all(|(step, key)| cull.has(step, key))
            && setup.occluders.as_ref().is_none_or(|occluders| cull.has_reducer(occluders.is_multisampled()))
    }
}

/// The compute pipelines that a layer may need in a view with this setup.
fn cull_steps(features: LayerFeatures, setup: &ViewSetup) -> impl Iterator<Item = (Step, CullKey)> {
    // A view falls back to no occlusion where its occluders do not cover it.
    let keys = [false, setup.occluders.is_some()].map(|occlusion| CullKey { features, culls: true, occlusion });
    Step::ALL.into_iter().flat_map(move |step| keys.map(|key| (step, key)))
}
