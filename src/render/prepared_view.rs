//! What the renderer keeps for one view.

use bytemuck::Zeroable;
use glam::UVec2;

use super::batch::{Batch, BatchInputs};
use super::draw::{DrawKey, DrawKind, FarFieldCopy};
use super::gpu::Gpu;
use super::mirror::Mirror;
use super::options::RendererOptions;
use super::overlay::ViewOverlays;
use super::pipelines::Pipelines;
use super::plant::{Bucket, MeshSpecies};
use super::resident::{FocusClipmaps, Meshes, meshes_of};
use super::scene::{MapWindows, SceneBindGroups, SceneInputs, Stand, main_layer};
use super::target::Target;
use super::view_setup::ViewSetup;
use super::visibility::{CullKey, CullPipelines, OccluderPyramid, Step, WorkList, WorkSource};
use super::wgpu;
use crate::{DrawList, Layer, Shape, Snapshot, View};

/// What a view is prepared from.
pub(super) struct ViewInputs<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) mirror: &'a Mirror,
    pub(super) list: &'a DrawList,
    pub(super) setup: &'a ViewSetup,
}

pub(super) struct PreparedView {
    /// For each layer, or each species of a layer of meshes.
    pub(super) batches: Vec<Batch>,
    pub(super) scene: SceneBindGroups,
    pub(super) overlays: ViewOverlays,
    pyramid: Option<OccluderPyramid>,
    /// As it was in the last frame that was prepared.
    last_view: Option<View>,
    /// The steps of this frame's compute pass, each with the index of its batch.
    dispatches: Vec<(usize, Step, wgpu::ComputePipeline)>,
    /// Whether the host says when they run.
    culls_late: bool,
    // What this frame's pipelines are specialised on.
    occlusion: bool,
    shadows: bool,
    toon: bool,
}

/// What each of a layer's batches draws: one species of its meshes, or else all of it.
fn parts_of<'a>(layer: &'a Layer, meshes: &'a Meshes) -> impl Iterator<Item = Option<MeshSpecies<'a>>> {
    let species =
        meshes_of(layer).enumerate().filter_map(|(index, mesh)| Some(MeshSpecies { index, mesh: meshes.of(mesh)? }));
    species.map(Some).chain((layer.shape != Shape::Mesh).then_some(None))
}

impl PreparedView {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        Self {
            batches: Vec::new(),
            scene: SceneBindGroups::new(device),
            overlays: ViewOverlays::default(),
            pyramid: None,
            last_view: None,
            dispatches: Vec::new(),
            culls_late: false,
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
        self.prepare_overlays(gpu, pipelines, inputs, clipmaps);
        let overflow = self.fill_batches(gpu, pipelines, inputs, work);
        if let Some(cull_pipelines) = &mut pipelines.cull {
            self.plan_culling(cull_pipelines, view);
        }
        self.culls_late = inputs.setup.occluders.as_ref().is_some_and(|occluders| occluders.late);
        if !self.culls_late {
            self.cull(gpu.encoder);
        }
        overflow
    }

    /// Leaves it with nothing to draw.
    fn clear(&mut self) {
        self.batches.iter_mut().for_each(Batch::clear);
        self.scene.clear();
        self.overlays.clear();
        self.last_view = None;
        self.dispatches.clear();
    }

    fn update_scene(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &mut Pipelines,
        inputs: &ViewInputs<'_>,
        clipmaps: &FocusClipmaps,
    ) {
        let ViewInputs { snapshot, mirror, setup, .. } = *inputs;
        let view = &inputs.list.view().jittered(setup.jitter);
        let look = setup.look_or(snapshot.look());
        let occluder_pixels = self.bind_occluders(gpu, pipelines, view, setup);
        // Which target the view is drawn into is not known yet, and multisampling looks between pixel centres.
        let is_multisampled = setup.samples.map_or(pipelines.has_multisampled_target(), |samples| samples != 1);

        let scene = SceneInputs {
            snapshot,
            view,
            list: inputs.list,
            setup,
            look,
            clipmaps,
            maps: mirror.maps.as_ref().map_or(MapWindows::zeroed(), |maps| maps.windows_from(view.eye())),
            last_view: self.last_view.as_ref().filter(|_| !setup.is_cut).unwrap_or(view),
            last_wind: mirror.last_wind.as_ref().unwrap_or(snapshot.wind()),
            pixels: view.viewport().filter(|_| !is_multisampled),
            occluder_pixels,
        };
        self.scene.update(gpu, &pipelines.scene, &scene);

        self.last_view = Some(*view);
        self.occlusion = occluder_pixels.is_some();
        self.shadows = setup.shadows.is_some();
        self.toon = look.toon;
    }

    fn prepare_overlays(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &Pipelines,
        inputs: &ViewInputs<'_>,
        clipmaps: &FocusClipmaps,
    ) {
        let ViewInputs { snapshot, mirror, list, setup } = *inputs;
        self.overlays.clear();
        if list.view().is_light() {
            return;
        }
        if let Some(relief) = &clipmaps.relief {
            self.overlays.prepare_canopy(gpu, &pipelines.overlay_layouts, relief, snapshot.far_field());
        }
        self.overlays.prepare_effects(gpu, &pipelines.overlay_layouts, &mirror.effects, snapshot, list.view(), setup);
    }

    /// Returns the pixels that they cover, if they are used.
    fn bind_occluders(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &mut Pipelines,
        view: &View,
        setup: &ViewSetup,
    ) -> Option<UVec2> {
        let occluders = setup.occluders.as_ref().filter(|_| view.culls())?;
        let reducer = pipelines.cull.as_mut()?.reducer(occluders.is_multisampled());
        let pyramid = self.pyramid.get_or_insert_with(|| OccluderPyramid::new(gpu.device));
        pyramid.bind(gpu, reducer, occluders, view.viewport())
    }

    fn fill_batches(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &Pipelines,
        inputs: &ViewInputs<'_>,
        work: &mut WorkList,
    ) -> usize {
        let ViewInputs { snapshot, mirror, list, setup } = *inputs;
        let stand_of = |layer| Stand::new(layer, snapshot, list, setup);
        let main = main_layer(snapshot).map_or(Stand::bare(), stand_of);
        let compute = pipelines.options.compute;

        let mut count = 0;
        let mut overflow = 0;
        for (index, layer) in snapshot.layers().iter().enumerate() {
            let stands = [&stand_of(layer), &main];
            let atlas = &mirror.atlases[index].view;
            let occluders = self.pyramid.as_ref().map(|pyramid| &pyramid.tiles);
            for only in parts_of(layer.settings(), &mirror.meshes) {
                if count == self.batches.len() {
                    self.batches.push(Batch::new(gpu.device, compute));
                }
                work.fill(&WorkSource { snapshot, list, layer: index, only, pool: &mirror.pool }, compute);
                let inputs = BatchInputs { layer, only, list, stands, work, mirror, atlas, occluders };
                overflow += self.batches[count].fill(gpu, pipelines, &inputs) as usize;
                count += 1;
            }
        }
        self.batches.truncate(count);
        overflow
    }

    fn plan_culling(&mut self, pipelines: &mut CullPipelines, view: &View) {
        self.dispatches.clear();
        // Each step is done for all layers before the next, so that they can run side by side.
        for step in Step::ALL {
            for (index, batch) in self.batches.iter().enumerate().filter(|(_, batch)| !batch.is_empty()) {
                let key = CullKey { features: batch.features, culls: view.culls(), occlusion: self.occlusion };
                self.dispatches.push((index, step, pipelines.get(step, key).clone()));
            }
        }
    }

    fn cull(&self, encoder: &mut wgpu::CommandEncoder) {
        if self.dispatches.is_empty() {
            return;
        }
        if let Some(pyramid) = self.pyramid.as_ref().filter(|_| self.occlusion) {
            pyramid.reduce(encoder);
        }
        let mut pass = CullPipelines::begin(encoder, self.scene.without_shadows.get());
        for (batch, step, pipeline) in &self.dispatches {
            if let Some(culling) = &self.batches[*batch].culling {
                culling.dispatch(&mut pass, *step, pipeline);
            }
        }
    }

    pub(super) fn cull_late(&self, encoder: &mut wgpu::CommandEncoder) {
        if self.culls_late {
            self.cull(encoder);
        }
    }

    pub(super) fn copy_far_field(&self, encoder: &mut wgpu::CommandEncoder, mirror: &Mirror, copy: &FarFieldCopy) {
        match self.last_view.and_then(|view| mirror.focuses.of(&view)) {
            Some(clipmaps) => copy.fill(encoder, &self.scene, clipmaps),
            None => copy.clear(encoder),
        }
    }

    /// `None` for a bucket that the batch never draws.
    fn kind_of(&self, batch: &Batch, bucket: Bucket, target: &Target, options: &RendererOptions) -> Option<DrawKind> {
        let depiction = batch.depictions[bucket as usize]?;
        let key = DrawKey { features: batch.features, bucket, depiction, shadows: self.shadows, toon: self.toon };
        Some(DrawKind(key.for_target(target, options)))
    }

    /// For every layer, whether or not it is in view.
    pub(super) fn kinds(&self, target: &Target, options: &RendererOptions) -> impl Iterator<Item = DrawKind> {
        self.batches.iter().flat_map(move |batch| {
            Bucket::ALL.into_iter().filter_map(move |bucket| self.kind_of(batch, bucket, target, options))
        })
    }

    pub(super) fn draw(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        target: &Target,
        options: &RendererOptions,
        mut pipeline_of: impl FnMut(DrawKind) -> Option<wgpu::RenderPipeline>,
    ) {
        let scene = if target.output.reads_shadows() { &self.scene.with_shadows } else { &self.scene.without_shadows };
        if let Some(overlay) = target.overlay() {
            if self.overlays.has_any(overlay)
                && let Some(pipeline) = pipeline_of(DrawKind(DrawKey::plainest()))
            {
                pass.set_pipeline(&pipeline);
                pass.set_bind_group(target.scene_group, scene.get(), &[]);
                self.overlays.draw(pass, overlay, target.plant_group);
            }
            return;
        }
        // All layers' near plants go before any far ones, so that depth testing rejects the most.
        for bucket in Bucket::ALL {
            for batch in self.batches.iter().filter(|batch| batch.drawn_buckets().any(|drawn| drawn == bucket)) {
                let Some(pipeline) = self.kind_of(batch, bucket, target, options).and_then(&mut pipeline_of) else {
                    continue;
                };
                pass.set_pipeline(&pipeline);
                pass.set_bind_group(target.scene_group, scene.get(), &[]);
                batch.draw(pass, bucket, target.plant_group);
            }
        }
    }
}
