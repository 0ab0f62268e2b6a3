//! What the renderer keeps for one view.

use bytemuck::Zeroable;

use super::batch::{Batch, BatchInputs};
use super::draw::{DrawKey, DrawPipelines};
use super::gpu::Gpu;
use super::mirror::Mirror;
use super::pipelines::Pipelines;
use super::plant::Bucket;
use super::resident::FocusClipmaps;
use super::scene::{MapWindows, SceneBindGroups, SceneInputs};
use super::view_setup::ViewSetup;
use super::visibility::{CullKey, CullPipelines, OccluderPyramid, Step, WorkList};
use super::wgpu;
use crate::{DrawList, Snapshot, View};

/// What a view is prepared from.
pub(super) struct ViewInputs<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) mirror: &'a Mirror,
    pub(super) list: &'a DrawList,
    pub(super) setup: &'a ViewSetup,
}

pub(super) struct PreparedView {
    /// For each layer.
    pub(super) batches: Vec<Batch>,
    pub(super) scene: SceneBindGroups,
    pyramid: Option<OccluderPyramid>,
    /// As it was in the last frame that was prepared.
    last_view: Option<View>,
    // What this frame's pipelines are specialised on.
    occlusion: bool,
    shadows: bool,
    toon: bool,
}

impl PreparedView {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        Self {
            batches: Vec::new(),
            scene: SceneBindGroups::new(device),
            pyramid: None,
            last_view: None,
            occlusion: false,
            shadows: false,
            toon: false,
        }
    }

    /// Makes it ready to draw. Returns the blades that did not fit.
    pub(super) fn prepare(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &mut Pipelines,
        inputs: &ViewInputs<'_>,
        work: &mut WorkList,
    ) -> usize {
        let view = inputs.list.view();
        let Some(clipmaps) = inputs.mirror.focuses.of(view) else {
            self.clear();
            return 0;
        };
        self.update_scene(gpu, pipelines, inputs, clipmaps);
        let overflow = self.fill_batches(gpu, pipelines, inputs, work);
        if let Some(cull_pipelines) = &mut pipelines.cull {
            self.cull(gpu, cull_pipelines, view);
        }
        overflow
    }

    /// Leaves it with nothing to draw.
    fn clear(&mut self) {
        self.batches.iter_mut().for_each(Batch::clear);
        self.scene.clear();
        self.last_view = None;
    }

    fn update_scene(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &Pipelines,
        inputs: &ViewInputs<'_>,
        clipmaps: &FocusClipmaps,
    ) {
        let ViewInputs { snapshot, mirror, setup, .. } = *inputs;
        let view = inputs.list.view();
        let look = setup.look_or(snapshot.look());

        let occluders = setup.occluders.as_ref().filter(|_| pipelines.options.compute && view.culls());
        let occluder_pixels =
            occluders.and_then(|occluders| OccluderPyramid::build(&mut self.pyramid, gpu, occluders, view.viewport()));

        let scene = SceneInputs {
            snapshot,
            view,
            setup,
            look,
            clipmaps,
            maps: mirror.maps.as_ref().map_or(MapWindows::zeroed(), |maps| maps.windows_from(view.eye())),
            last_view: self.last_view.as_ref().unwrap_or(view),
            last_wind: mirror.last_wind.as_ref().unwrap_or(snapshot.wind()),
            // Which target the view is drawn into is not known yet, and multisampling looks between pixel centres.
            pixels: view.viewport().filter(|_| !pipelines.has_multisampled_target()),
            occluder_pixels,
        };
        self.scene.update(gpu, &pipelines.scene, &scene);

        self.last_view = Some(*view);
        self.occlusion = occluder_pixels.is_some();
        self.shadows = setup.shadows.is_some();
        self.toon = look.toon;
    }

    fn fill_batches(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &Pipelines,
        inputs: &ViewInputs<'_>,
        work: &mut WorkList,
    ) -> usize {
        let ViewInputs { snapshot, mirror, list, .. } = *inputs;
        let compute = pipelines.options.compute;
        self.batches.resize_with(snapshot.layers().len(), || Batch::new(gpu.device, compute));

        let mut overflow = 0;
        for (index, batch) in self.batches.iter_mut().enumerate() {
            work.fill(snapshot, list, index, &mirror.pool, compute);
            let inputs = BatchInputs {
                layer: &snapshot.layers()[index],
                view: list.view(),
                work,
                mirror,
                atlas: &mirror.atlases[index].view,
                occluders: self.pyramid.as_ref().map(|pyramid| &pyramid.tiles),
            };
            overflow += batch.fill(gpu, pipelines, &inputs) as usize;
        }
        overflow
    }

    fn cull(&self, gpu: &mut Gpu<'_>, pipelines: &mut CullPipelines, view: &View) {
        let mut pass = CullPipelines::begin(gpu.encoder, self.scene.without_shadows.get());
        // Each step is done for all layers before the next, so that they can run side by side.
        for step in Step::ALL {
            for batch in self.batches.iter().filter(|batch| !batch.is_empty()) {
                let key = CullKey { features: batch.features, culls: view.culls(), occlusion: self.occlusion };
                if let Some(culling) = &batch.culling {
                    culling.dispatch(&mut pass, step, pipelines.get(step, key));
                }
            }
        }
    }

    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, pipelines: &DrawPipelines) {
        let target = &pipelines.target;
        let scene = if target.output.reads_shadows() { &self.scene.with_shadows } else { &self.scene.without_shadows };
        // All layers' near plants go before any far ones, so that depth testing rejects the most.
        for bucket in Bucket::ALL {
            for batch in self.batches.iter().filter(|batch| batch.drawn_buckets().any(|drawn| drawn == bucket)) {
                let key = DrawKey { features: batch.features, bucket, shadows: self.shadows, toon: self.toon };
                let Some(pipeline) = pipelines.get(key) else { continue };
                pass.set_pipeline(&pipeline);
                pass.set_bind_group(target.scene_group, scene.get(), &[]);
                batch.draw(pass, bucket, target.plant_group);
            }
        }
    }
}
