//! Fills each view's batches, and gathers them into batch sets.

use super::batch::{Batch, Pictures, Place};
use super::batch_set::{BatchSet, BatchSetKey, ReferenceView};
use super::draw::{LitVertices, MOST_LIT_VERTICES};
use super::gpu::Gpu;
use super::mirror::Mirror;
use super::pipelines::Pipelines;
use super::plant::{LayerFeatures, LayerLife, LayerUniform, MeshSpecies, Sharpness, Simplification};
use super::prepared_view::PreparedView;
use super::resident::Meshes;
use super::scene::{CanopyParams, main_layer};
use super::sharing::{Role, Views};
use super::view_setup::ViewSetup;
use super::visibility::{BatchSettings, CullKey, Step, WorkSource};
use crate::{Layer, Shape, Snapshot};

/// What one batch of each view draws: one bank of a layer, or one of its meshes.
#[derive(Clone, Copy)]
struct Part<'a> {
    layer: usize,
    bank: usize,
    only: Option<MeshSpecies<'a>>,
}

fn parts_of<'a>(snapshot: &'a Snapshot, meshes: &'a Meshes) -> impl Iterator<Item = Part<'a>> + Clone {
    snapshot.layers().iter().enumerate().flat_map(move |(layer, shown)| {
        let settings = shown.settings();
        let of_mesh = move |(index, mesh)| {
            let only = MeshSpecies { index, variety: shown.varieties()[index], mesh: meshes.of(mesh)? };
            Some(Part { layer, bank: index / Layer::MOST_SPECIES, only: Some(only) })
        };
        let banks =
            if settings.shape == Shape::Mesh { 0 } else { settings.species.len().div_ceil(Layer::MOST_SPECIES) };
        let of_strips = (0..banks).map(move |bank| Part { layer, bank, only: None });
        settings.meshes().enumerate().filter_map(of_mesh).chain(of_strips)
    })
}

/// One frame's batching.
pub(super) struct Batching<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) mirror: &'a Mirror,
    pub(super) setups: &'a [ViewSetup],
    pub(super) pipelines: &'a mut Pipelines,
    pub(super) views: &'a mut [PreparedView],
    pub(super) batch_sets: &'a mut Vec<BatchSet>,
}

impl Batching<'_> {
    /// Makes the batch sets ready to cull, and the batches ready to draw. Returns the blades that did not fit.
    ///
    /// `roles` is only memory to work in.
    pub(super) fn run(mut self, gpu: &mut Gpu<'_>, roles: &mut Vec<(usize, Role)>) -> usize {
        let views = Views {
            snapshot: self.snapshot,
            setups: self.setups,
            prepared: self.views,
            compute: self.pipelines.options.compute,
            may_be_multisampled: self.pipelines.has_multisampled_target(),
        };
        roles.clear();
        roles.extend((0..self.views.len()).filter_map(|view| Some((view, views.role_of(view)?))));
        // Second eyes come last, since their settings follow those of all batches that have work.
        roles.sort_unstable_by_key(|(view, role)| (role.first_eye.is_some(), *view));

        // A batch set that the last frame did not use is let go.
        self.batch_sets.retain(|set| set.batch_count() > 0);
        self.batch_sets.iter_mut().for_each(BatchSet::clear);
        for (view, role) in &*roles {
            self.fill_batches(gpu, *view, role);
            self.place_lit_vertices(gpu, *view);
        }

        let mut overflow = 0;
        for set in self.batch_sets.iter_mut().filter(|set| set.batch_count() > 0) {
            overflow += set.upload(gpu, self.pipelines);
            let view = &self.views[set.key.reference_view];
            let occluders = view.pyramid().map(|pyramid| &pyramid.tiles);
            let reference_view = ReferenceView { scene: view.scene.without_shadows.get(), occluders };
            set.plan(gpu, self.mirror, self.pipelines, &reference_view);
        }
        for (view, _) in &*roles {
            let PreparedView { batches, lit_vertices, .. } = &mut self.views[*view];
            for (batch, part) in batches.iter_mut().zip(parts_of(self.snapshot, &self.mirror.meshes)) {
                let pictures = match (part.only, &*lit_vertices) {
                    (Some(only), _) => Pictures::Mesh(only.mesh),
                    (None, Some(lit)) if batch.features.has_blades() => Pictures::LitVertices(lit),
                    (None, _) => Pictures::Atlas(&self.mirror.atlases[part.layer].texture),
                };
                batch.bind(gpu, self.pipelines, self.mirror, &self.batch_sets[batch.place.batch_set], pictures);
            }
        }
        overflow
    }

    fn fill_batches(&mut self, gpu: &mut Gpu<'_>, view: usize, role: &Role) {
        let snapshot = self.snapshot;
        let list = &snapshot.draw_lists()[view];
        let reference_view = snapshot.draw_lists()[role.reference_view].view();
        let canopy_params_of = |layer| CanopyParams::new(layer, snapshot, list, &self.setups[view]);
        let main = main_layer(snapshot).map_or(CanopyParams::bare(), canopy_params_of);
        let sharpness = Sharpness::of(&snapshot.draw_lists()[role.camera], &self.setups[role.camera]);
        let occlusion = self.views[view].occlusion;

        let parts = parts_of(snapshot, &self.mirror.meshes);
        self.views[view].batches.resize_with(parts.clone().count(), Batch::default);
        for (index, Part { layer, bank, only }) in parts.enumerate() {
            let shown = &snapshot.layers()[layer];
            let features = LayerFeatures::of(shown.settings()).in_view(&self.setups[role.first_eye.unwrap_or(view)]);
            let simplification = Simplification::new(shown, snapshot, list, sharpness);
            let life = LayerLife::new(&self.mirror.living, layer, snapshot.state().season());
            let mut uniform =
                LayerUniform::new(shown, bank, only, list, [&canopy_params_of(shown), &main], simplification, life);
            uniform.posed_origin = (reference_view.eye() - list.view().eye()).as_vec3();
            let settings = BatchSettings::new(uniform, &role.cull_view, reference_view);
            self.views[view].batches[index].set_geometry(gpu, features, only.map(|only| only.mesh));

            let place = if let Some(first_eye) = role.first_eye {
                let shared = self.views[first_eye].batches[index].place;
                Place { settings: self.batch_sets[shared.batch_set].add_settings(settings, shared.plants), ..shared }
            } else {
                let cull = CullKey { features, culls: list.view().culls(), occlusion }.for_step(Step::Mark);
                let key = BatchSetKey { reference_view: role.reference_view, cull };
                let batch_set = batch_set_for(self.batch_sets, gpu, self.pipelines, key);
                let source = WorkSource {
                    snapshot,
                    list,
                    layer,
                    bank,
                    only,
                    pool: &self.mirror.pool,
                    reference_view,
                    simplification,
                };
                let drawn = self.views[view].batches[index].drawn(self.pipelines.options.most_plants);
                let (plants, listed) = self.batch_sets[batch_set].add(&source, drawn, settings);
                let groups = listed.sections.map(|section| section.len() as u32);
                Place { batch_set, plants, settings: plants, groups, blades: listed.blades }
            };
            self.views[view].batches[index].place = place;
        }
    }

    /// Gives each of a view's batches of blades its part of the texture of lit vertices, if the view wants one.
    fn place_lit_vertices(&mut self, gpu: &mut Gpu<'_>, view: usize) {
        let PreparedView { batches, lit_vertices, .. } = &mut self.views[view];
        let held = lit_vertices.take();
        let options = &self.pipelines.options;
        if !(self.setups[view].vertex_lighting && options.compute) {
            return;
        }
        let places = batches.iter().filter(|batch| batch.features.has_blades()).map(|batch| batch.place);
        let texels_of = |place: Place| place.blades.min(options.most_plants) * MOST_LIT_VERTICES;
        *lit_vertices = LitVertices::grown(held, gpu, places.clone().map(texels_of).fold(0, u32::saturating_add));

        let Some(size) = lit_vertices.as_ref().map(LitVertices::size) else { return };
        let mut first = 0;
        for place in places {
            let layer = self.batch_sets[place.batch_set].layer_mut(place.settings);
            (layer.lit_size, layer.first_lit) = (size, first);
            first += texels_of(place);
        }
    }
}

/// The index of the batch set with this key, which is made if there is none.
fn batch_set_for(batch_sets: &mut Vec<BatchSet>, gpu: &mut Gpu<'_>, pipelines: &Pipelines, key: BatchSetKey) -> usize {
    batch_sets.iter().position(|set| set.key == key).unwrap_or_else(|| {
        batch_sets.push(BatchSet::new(gpu, key, pipelines.options.compute));
        batch_sets.len() - 1
    })
}
