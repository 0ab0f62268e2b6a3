//! What the renderer keeps for one view.

use super::batch::{Batch, Inputs, STAGES};
use super::bending::Bending;
use super::bindings::Bindings;
use super::gpu::{self, Gpu};
use super::layer_uniform::LayerUniform;
use super::occlusion::Occlusion;
use super::pipelines::Pipelines;
use super::pool::Pool;
use super::scene_uniform::SceneUniform;
use super::station::Station;
use super::strip::{BUCKETS, Habit};
use super::target::Output;
use super::variants::{CullKey, DrawKey};
use super::work_list::WorkList;
use super::{TargetId, ViewSetup};
use crate::cull::DrawList;
use crate::grass::{Grass, WindClock};
use crate::view::View;

/// What all views of a frame share.
pub(super) struct Shared<'a> {
    pub(super) grass: &'a Grass,
    pub(super) pool: &'a Pool,
    pub(super) atlases: &'a [wgpu::TextureView],
    pub(super) bending: Option<&'a Bending>,
    pub(super) last_wind: WindClock,
}

pub(super) struct Viewport {
    pub(super) batches: Vec<Batch>,
    /// With the host's shadow map, and without it, for the passes that may be drawing into it.
    pub(super) scene: [Bindings; 2],
    uniform: wgpu::Buffer,
    occlusion: Option<Occlusion>,
    occluded: bool,
    last: Option<View>,
    shadows: bool,
    toon: bool,
}

impl Viewport {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        Self {
            batches: Vec::new(),
            scene: Default::default(),
            uniform: gpu::uniform::<SceneUniform>(device, "sward scene"),
            occlusion: None,
            occluded: false,
            last: None,
            shadows: false,
            toon: false,
        }
    }

    /// Leaves it with nothing to draw.
    pub(super) fn blank(&mut self) {
        self.batches.iter_mut().for_each(|batch| batch.groups = [0; BUCKETS]);
        (self.last, self.scene) = Default::default();
    }

    pub(super) fn describe(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &Pipelines,
        shared: &Shared<'_>,
        (view, setup): (&View, &ViewSetup),
        station: &Station,
    ) {
        let (grass, layouts) = (shared.grass, &pipelines.layouts);
        let look = setup.look_in(grass.world());
        let last = self.last.replace(*view).unwrap_or(*view);
        let mut scene = SceneUniform::new([view, &last], [&grass.wind, &shared.last_wind], look, setup);
        station.describe(grass.state(), &mut scene);
        scene.bends = shared.bending.map_or(scene.bends, |bending| bending.windows_from(view.eye()));
        // Which target a view is drawn into is not known yet, and multisampling looks between pixel centres.
        if pipelines.targets.iter().all(|target| target.samples == 1) {
            scene.pixels = view.viewport().unwrap_or_default().as_vec2().into();
        }
        let occluders = setup.occluders.as_ref().filter(|_| pipelines.options.compute && view.culls());
        let covered =
            occluders.and_then(|occluders| Occlusion::reduce(&mut self.occlusion, gpu, occluders, view.viewport()));
        scene.occluder_pixels = covered.unwrap_or_default().as_vec2().into();
        (self.occluded, self.shadows, self.toon) = (covered.is_some(), setup.shadows.is_some(), look.toon);
        gpu.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&scene));

        for (bindings, shadows) in self.scene.iter_mut().zip([setup.shadows.as_ref(), None]) {
            let resources = [
                (0, (&self.uniform).into()),
                (1, station.state.as_ref().map_or(&layouts.blank_integers, |torus| &torus.view).into()),
                (2, station.cover.as_ref().map_or(&layouts.blank_colors, |torus| &torus.view).into()),
                (3, (&layouts.repeating).into()),
                (4, shadows.map_or(&layouts.blank_depths, |shadows| &shadows.map).into()),
                (5, (&layouts.comparing[usize::from(shadows.is_some_and(|shadows| shadows.reverse_z))]).into()),
            ];
            bindings.update(gpu.device, &layouts.scene, &resources);
        }
    }

    /// Uploads each layer's work. Returns the blades that did not fit.
    pub(super) fn list(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &Pipelines,
        shared: &Shared<'_>,
        list: &DrawList,
        work: &mut WorkList,
    ) -> usize {
        let (grass, compute) = (shared.grass, pipelines.options.compute);
        let bend_maps =
            shared.bending.map_or([&pipelines.layouts.blank_integers; 2], |bending| bending.springs.each_ref());
        let occluders = self.occlusion.as_ref().map(|occlusion| &occlusion.tiles);
        self.batches.resize_with(shared.atlases.len(), || Batch::new(gpu.device, compute));
        let mut lost = 0;
        for (index, (batch, atlas)) in self.batches.iter_mut().zip(shared.atlases).enumerate() {
            let Some((scatter, _)) = grass.streamer.shown(index) else { continue };
            work.fill(grass, list, (index, scatter.layer()), shared.pool, compute);
            let inputs = Inputs { pool: &shared.pool.view, bend_maps, atlas, occluders };
            let describe = |capacity| LayerUniform::new(scatter, &grass.thinning()[index], list.view(), work, capacity);
            lost += batch.fill(gpu, pipelines, (work, Habit::of(scatter.layer())), &inputs, describe) as usize;
        }
        lost
    }

    pub(super) fn cull(&self, gpu: &mut Gpu<'_>, pipelines: &mut Pipelines, view: &View) {
        let mut pass = gpu
            .encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("sward cull"), timestamp_writes: None });
        pass.set_bind_group(0, self.scene[1].get(), &[]);
        for stage in 0..STAGES {
            for batch in self.batches.iter().filter(|batch| !batch.is_empty()) {
                let key = CullKey { habit: batch.habit, culls: view.culls(), occlusion: self.occluded };
                batch.dispatch(&mut pass, stage, &pipelines.cull(key)[stage]);
            }
        }
    }

    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, pipelines: &Pipelines, target: TargetId) {
        let Some(output) = pipelines.targets.get(target.0).map(|target| &target.output) else { return };
        let lit = output.is_lit();
        let scene = self.scene[usize::from(!lit && !matches!(output, Output::Host(_)))].get();
        // All layers' near plants go before any far ones, so that depth testing rejects the most.
        for bucket in 0..BUCKETS {
            for batch in self.batches.iter().filter(|batch| batch.drawn_buckets().any(|drawn| drawn == bucket)) {
                pass.set_bind_group(0, scene, &[]);
                batch.draw(
                    pass,
                    pipelines,
                    DrawKey {
                        target,
                        habit: batch.habit,
                        bucket,
                        shadows: lit && self.shadows,
                        toon: lit && self.toon,
                    },
                );
            }
        }
    }
}
