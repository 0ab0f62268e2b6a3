//! One layer, or one species of a layer of meshes, as one view draws it.

use super::batch_set::BatchSet;
use super::command::{BindGroupId, DrawCall};
use super::draw::{LitVertices, Skin, Strip, bind_lighting, bind_plants};
use super::gpu::{CachedBindGroup, Gpu, Texture};
use super::mirror::Mirror;
use super::pipelines::Pipelines;
use super::plant::{Bucket, LayerFeatures, LodKind};
use super::plant_counts::BucketSizes;
use super::resident::{Geometry, ResidentMesh};
use super::visibility::{BatchSettings, Drawn};

/// Where a batch's plants are in this frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// The index of its batch set.
    pub(super) batch_set: usize,
    /// The places in that batch set of its plants and of its settings. They differ for the second of two eyes.
    pub(super) plants: u32,
    pub(super) settings: u32,
    /// The groups of the work list that may have plants in each bucket.
    pub(super) groups: [u32; Bucket::COUNT],
    /// In all those groups.
    pub(super) blades: u32,
}

/// What a batch's plants are painted from.
#[derive(Clone, Copy)]
pub(super) enum Pictures<'a> {
    Mesh(&'a ResidentMesh),
    Atlas(&'a Texture),
    LitVertices(&'a LitVertices),
}

#[derive(Default)]
pub(super) struct Batch {
    pub(super) features: LayerFeatures,
    pub(super) place: Place,
    /// `None` for a bucket that is never drawn, and before the first frame.
    pub(super) lod_kinds: [Option<LodKind>; Bucket::COUNT],
    geometry: [Option<Geometry>; Bucket::COUNT],
    bind_group: CachedBindGroup,
    impostor_bind_group: CachedBindGroup,
    lighting_bind_group: CachedBindGroup,
}

fn geometry_of(mesh: &ResidentMesh, bucket: Bucket, lod_kind: LodKind) -> &Geometry {
    match lod_kind {
        LodKind::Impostor => &mesh.quads,
        LodKind::Speck => &mesh.triangles,
        LodKind::Strip | LodKind::Level { .. } => &mesh.levels[bucket as usize].geometry,
    }
}

impl Batch {
    /// Leaves it with nothing to draw, and lets go of its batch set's memory.
    pub(super) fn clear(&mut self) {
        self.place = Place::default();
        self.bind_group = CachedBindGroup::default();
        self.impostor_bind_group = CachedBindGroup::default();
        self.lighting_bind_group = CachedBindGroup::default();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.place.groups.iter().all(|&groups| groups == 0)
    }

    /// The buckets that it issues a draw for.
    pub(super) fn drawn_buckets(&self) -> impl Iterator<Item = Bucket> + '_ {
        let is_drawn =
            |&bucket: &Bucket| self.place.groups[bucket as usize] > 0 && self.geometry[bucket as usize].is_some();
        Bucket::ALL.into_iter().filter(is_drawn)
    }

    /// Something of each bucket's geometry, or the default for one that has none.
    fn of_each<T: Default>(&self, value_of: impl Fn(&Geometry) -> T) -> [T; Bucket::COUNT] {
        self.geometry.each_ref().map(|geometry| geometry.as_ref().map(&value_of).unwrap_or_default())
    }

    pub(super) fn sizes(&self) -> BucketSizes {
        BucketSizes { plants: self.of_each(Geometry::plant_size), has_heads: self.features.any_heads() }
    }

    pub(super) fn drawn(&self, most_plants: u32) -> Drawn {
        Drawn {
            most_plants,
            instance_plants: self.of_each(|geometry| geometry.instance_plants),
            plant_indices: self.of_each(Geometry::plant_indices),
        }
    }

    /// Without compute, the plants in each bucket that are sent to the vertex shader.
    pub(super) fn listed_plants(&self) -> [u32; Bucket::COUNT] {
        let instance_plants = self.of_each(|geometry| geometry.instance_plants);
        std::array::from_fn(|bucket| self.place.groups[bucket] * instance_plants[bucket])
    }

    pub(super) fn set_geometry(&mut self, gpu: &mut Gpu<'_>, features: LayerFeatures, mesh: Option<&ResidentMesh>) {
        let finest = self.geometry[Bucket::Finest as usize].as_ref();
        let has_mesh = mesh.is_none_or(|mesh| Some(&mesh.levels[0].geometry) == finest);
        if self.features == features && finest.is_some() && has_mesh {
            return;
        }
        self.features = features;
        self.lod_kinds = LodKind::of_buckets(features, mesh.map(|mesh| &mesh.source));
        self.geometry = Bucket::ALL.map(|bucket| {
            self.lod_kinds[bucket as usize].map(|lod_kind| match mesh {
                Some(mesh) => geometry_of(mesh, bucket, lod_kind).clone(),
                None => Strip::of(features, bucket).geometry(gpu),
            })
        });
    }

    /// Binds its place in its batch set, once that has been uploaded, and its pictures.
    pub(super) fn bind(
        &mut self,
        gpu: &mut Gpu<'_>,
        pipelines: &Pipelines,
        mirror: &Mirror,
        set: &BatchSet,
        pictures: Pictures<'_>,
    ) {
        if !set.is_ready {
            return self.clear();
        }
        let inputs = set.pose_inputs(mirror, pipelines);
        let layer = BatchSettings::layer_in(inputs.batches, self.place.settings);
        let posed = set.culling.as_ref().map(|culling| (culling, self.place.plants));
        let mut bind = |group, skin| bind_plants(gpu, group, layer, inputs, skin, posed);
        let (main, vertices) = match pictures {
            Pictures::Mesh(mesh) => (&mesh.textures, Some(&mesh.vertices)),
            Pictures::Atlas(atlas) => (atlas, None),
            Pictures::LitVertices(lit) => (&lit.array, None),
        };
        bind(&mut self.bind_group, Skin { pictures: main, vertices });
        match pictures {
            Pictures::Mesh(mesh) => bind(&mut self.impostor_bind_group, Skin { pictures: &mesh.impostor, vertices }),
            _ => self.impostor_bind_group = CachedBindGroup::default(),
        }
        match (pictures, posed) {
            (Pictures::LitVertices(_), Some(posed)) => {
                bind_lighting(gpu, &mut self.lighting_bind_group, layer, posed);
            }
            _ => self.lighting_bind_group = CachedBindGroup::default(),
        }
    }

    /// The draw that lights the vertices of one bucket, which its pipeline picks.
    pub(super) fn light_vertices(&self, scene: Option<(u32, BindGroupId)>, plant_group: u32) -> DrawCall {
        // Two triangles.
        DrawCall::new([scene, self.lighting_bind_group.at(plant_group)], 6)
    }

    /// The draw of one bucket.
    pub(super) fn draw(
        &self,
        batch_sets: &[BatchSet],
        bucket: Bucket,
        scene: Option<(u32, BindGroupId)>,
        plant_group: u32,
    ) -> Option<DrawCall> {
        let geometry = self.geometry[bucket as usize].as_ref()?;
        let is_baked = self.lod_kinds[bucket as usize].is_some_and(LodKind::is_baked);
        let bind_group = if is_baked { &self.impostor_bind_group } else { &self.bind_group };
        let bind_groups = [scene, bind_group.at(plant_group)];
        Some(match &batch_sets[self.place.batch_set].culling {
            Some(culling) => DrawCall {
                indirect: Some(culling.arguments_of(self.place.plants, bucket)),
                ..geometry.draw(bind_groups, self.place.blades.min(culling.capacity).div_ceil(geometry.instance_plants))
            },
            None => geometry.draw(bind_groups, self.place.groups[bucket as usize]),
        })
    }
}
