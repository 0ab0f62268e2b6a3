//! What the renderer keeps for one view.

use bytemuck::Zeroable;
use glam::UVec2;

use super::batch::Batch;
use super::batch_set::BatchSet;
use super::command::DrawCall;
use super::draw::{DrawKey, DrawKind, FarField, LitVertices, Windows};
use super::gpu::Gpu;
use super::mirror::Mirror;
use super::options::RendererOptions;
use super::overlay::ViewOverlays;
use super::pipelines::Pipelines;
use super::plant::Bucket;
use super::resident::FocusClipmaps;
use super::scene::{MapWindows, SceneBindGroups, SceneInputs};
use super::target::Target;
use super::view_setup::ViewSetup;
use super::visibility::OccluderPyramid;
use crate::{DrawList, Snapshot, View};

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
    /// `None` unless its far blades are lit at their vertices.
    pub(super) lit_vertices: Option<LitVertices>,
    pyramid: Option<OccluderPyramid>,
    /// As it was in the last frame that was prepared; `None` if it was not usable.
    last_view: Option<View>,
    /// Likewise, if it was one of two eyes.
    last_second_eye: Option<View>,
    /// Whether the host says when it is culled.
    pub(super) culls_late: bool,
    // What this frame's pipelines are specialised on.
    pub(super) occlusion: bool,
    shadows: bool,
    toon: bool,
    lights_diamonds: bool,
}

impl PreparedView {
    pub(super) fn new(gpu: &mut Gpu<'_>) -> Self {
        Self {
            batches: Vec::new(),
            scene: SceneBindGroups::new(gpu),
            overlays: ViewOverlays::default(),
            lit_vertices: None,
            pyramid: None,
            last_view: None,
            last_second_eye: None,
            culls_late: false,
            occlusion: false,
            shadows: false,
            toon: false,
            lights_diamonds: false,
        }
    }

    /// Prepares all but its batches.
    pub(super) fn prepare(&mut self, gpu: &mut Gpu<'_>, pipelines: &mut Pipelines, inputs: &ViewInputs<'_>) {
        let Some(clipmaps) = inputs.mirror.focuses.of(inputs.list.view()) else { return self.clear() };
        self.update_scene(gpu, pipelines, inputs, clipmaps);
        self.prepare_overlays(gpu, inputs, clipmaps);
        self.culls_late = self.occlusion && inputs.setup.occluders.as_ref().is_some_and(|occluders| occluders.late);
    }

    /// Leaves it with nothing to draw.
    fn clear(&mut self) {
        self.batches.iter_mut().for_each(Batch::clear);
        self.scene.clear();
        self.overlays.clear();
        self.lit_vertices = None;
        self.last_view = None;
        self.occlusion = false;
        self.culls_late = false;
    }

    /// The occluders that it is culled against in this frame.
    pub(super) fn pyramid(&self) -> Option<&OccluderPyramid> {
        self.pyramid.as_ref().filter(|_| self.occlusion)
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
        let last_view = self.last_view.as_ref().filter(|_| !setup.is_cut);
        let pair = inputs.list.stereo_pair();
        let second_eye = pair.map(|pair| snapshot.draw_lists()[pair.views[1]].view().jittered(setup.jitter));
        let last_second_eye = second_eye.and(last_view).and(self.last_second_eye).or(second_eye);

        let scene = SceneInputs {
            snapshot,
            view,
            list: inputs.list,
            setup,
            look,
            clipmaps,
            maps: mirror.maps.as_ref().map_or(MapWindows::zeroed(), |maps| maps.windows_from(view.eye())),
            last_view: last_view.unwrap_or(view),
            second_eye: second_eye.as_ref().unwrap_or(view),
            last_second_eye: last_second_eye.as_ref().or(last_view).unwrap_or(view),
            last_wind: mirror.last_wind.as_ref().unwrap_or(snapshot.wind()),
            occluder_pixels,
            rows_run_up: gpu.device.conventions.clip_space.rows_run_up(),
        };
        self.scene.update(gpu, &pipelines.scene, &scene);

        self.last_view = Some(*view);
        self.last_second_eye = second_eye;
        self.occlusion = occluder_pixels.is_some();
        self.shadows = setup.shadows.is_some();
        self.toon = look.toon;
        self.lights_diamonds = setup.lights_diamonds_at_vertices();
    }

    fn prepare_overlays(&mut self, gpu: &mut Gpu<'_>, inputs: &ViewInputs<'_>, clipmaps: &FocusClipmaps) {
        let ViewInputs { snapshot, mirror, list, setup } = *inputs;
        self.overlays.clear();
        if list.view().is_light() {
            return;
        }
        if let Some(heights) = &clipmaps.heights {
            self.overlays.prepare_canopy(gpu, heights, snapshot.far_field());
        }
        self.overlays.prepare_effects(gpu, &mirror.effects, snapshot, list.view(), setup);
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
        let reducer = pipelines.cull.as_mut()?.reducer(gpu, occluders.is_multisampled());
        let pyramid = self.pyramid.get_or_insert_with(|| OccluderPyramid::new(gpu));
        pyramid.bind(gpu, reducer, occluders, view.viewport())
    }

    pub(super) fn far_field<'a>(&self, mirror: &'a Mirror) -> Option<FarField<'a>> {
        let clipmaps = mirror.focuses.of(self.last_view.as_ref()?)?;
        Some(FarField {
            bind_group: self.scene.with_shadows.get()?,
            uniform: self.scene.uniform.id(),
            state: clipmaps.state.clipmap.as_ref().map(Windows::of),
            cover: clipmaps.cover.as_ref().map(Windows::of),
        })
    }

    /// `None` for a bucket that the batch never draws into this target.
    fn kind_of(&self, batch: &Batch, bucket: Bucket, target: &Target, options: &RendererOptions) -> Option<DrawKind> {
        let lod_kind = batch.lod_kinds[bucket as usize]?;
        let Self { shadows, toon, .. } = *self;
        let is_prelit = self.lit_vertices.is_some() && DrawKey::can_prelight(bucket, self.lights_diamonds);
        DrawKey { features: batch.features, bucket, lod_kind, shadows, toon, is_prelit }
            .drawn_in(target, options)
            .map(DrawKind)
    }

    /// For every layer, whether or not it is in view.
    pub(super) fn kinds(&self, target: Target, options: &RendererOptions) -> impl Iterator<Item = DrawKind> {
        self.batches.iter().flat_map(move |batch| {
            Bucket::ALL.into_iter().filter_map(move |bucket| self.kind_of(batch, bucket, &target, options))
        })
    }

    pub(super) fn draws(
        &self,
        batch_sets: &[BatchSet],
        target: Target,
        options: &RendererOptions,
    ) -> impl Iterator<Item = (DrawKind, DrawCall)> {
        let scene = if target.output.reads_shadows() { &self.scene.with_shadows } else { &self.scene.without_shadows };
        let scene = scene.at(target.scene_group);
        let overlay = target.overlay().and_then(|overlay| self.overlays.draw(overlay, scene, target.plant_group));
        let batches = if target.overlay().is_some() { &[] } else { &self.batches[..] };
        // All layers' near plants go before any far ones, so that depth testing rejects the most.
        let buckets = Bucket::ALL.into_iter().flat_map(move |bucket| batches.iter().map(move |batch| (batch, bucket)));
        let drawn = buckets.filter(|(batch, bucket)| batch.drawn_buckets().any(|drawn| drawn == *bucket));
        let plants = drawn.filter_map(move |(batch, bucket)| {
            let kind = self.kind_of(batch, bucket, &target, options)?;
            let call = match target.lights_vertices() {
                true => batch.light_vertices(scene, target.plant_group),
                false => batch.draw(batch_sets, bucket, scene, target.plant_group)?,
            };
            Some((kind, call))
        });
        plants.chain(overlay.map(|call| (DrawKind::default(), call)))
    }
}
