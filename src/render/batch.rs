//! One layer, or one species of a layer of meshes, as one view draws it.

use super::draw::{Skin, Strip};
use super::gpu::{CachedBindGroup, Gpu, create};
use super::mirror::Mirror;
use super::pipelines::Pipelines;
use super::plant::bindings::PoseInputs;
use super::plant::{Bucket, Depiction, LayerFeatures, LayerUniform, ListedWork, MeshSpecies};
use super::resident::{Geometry, ResidentMesh};
use super::scene::Stand;
use super::stats::BucketSizes;
use super::visibility::{Culling, WorkList, WorkTexture};
use super::wgpu;
use crate::DrawList;
use crate::snapshot::LayerSnapshot;

/// What a batch reads in a frame, and does not own.
pub(super) struct BatchInputs<'a> {
    pub(super) layer: &'a LayerSnapshot,
    pub(super) only: Option<MeshSpecies<'a>>,
    pub(super) list: &'a DrawList,
    /// Its own, and the main layer's.
    pub(super) stands: [&'a Stand; 2],
    pub(super) work: &'a WorkList,
    pub(super) mirror: &'a Mirror,
    pub(super) atlas: &'a wgpu::TextureView,
    pub(super) occluders: Option<&'a wgpu::Buffer>,
}

pub(super) struct Batch {
    pub(super) features: LayerFeatures,
    /// `None` without compute.
    pub(super) culling: Option<Culling>,
    /// The groups of the work list that may have plants in each bucket.
    groups: [u32; Bucket::COUNT],
    /// `None` for a bucket that is never drawn, and before the first frame.
    pub(super) depictions: [Option<Depiction>; Bucket::COUNT],
    geometry: [Option<Geometry>; Bucket::COUNT],
    uniform: wgpu::Buffer,
    work: WorkTexture,
    bind_group: CachedBindGroup,
    impostor_bind_group: CachedBindGroup,
}

fn geometry_of(mesh: &ResidentMesh, bucket: Bucket, depiction: Depiction) -> &Geometry {
    match depiction {
        Depiction::Impostor => &mesh.quads,
        Depiction::Speck => &mesh.triangles,
        Depiction::Strip | Depiction::Level { .. } => &mesh.levels[bucket as usize].geometry,
    }
}

impl Batch {
    pub(super) fn new(device: &wgpu::Device, compute: bool) -> Self {
        Self {
            features: LayerFeatures::default(),
            culling: compute.then(|| Culling::new(device)),
            groups: Default::default(),
            depictions: Default::default(),
            geometry: Default::default(),
            uniform: create::uniform::<LayerUniform>(device, "sward layer"),
            work: WorkTexture::new(device, 1),
            bind_group: CachedBindGroup::default(),
            impostor_bind_group: CachedBindGroup::default(),
        }
    }

    /// The memory that a frame's lists and poses take.
    pub(super) fn bytes(&self) -> usize {
        create::texture_bytes(&self.work.view) + self.culling.as_ref().map_or(0, Culling::bytes)
    }

    /// Leaves it with nothing to draw.
    pub(super) fn clear(&mut self) {
        self.groups = Default::default();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.groups.iter().all(|&groups| groups == 0)
    }

    /// The buckets that it issues a draw for.
    pub(super) fn drawn_buckets(&self) -> impl Iterator<Item = Bucket> + '_ {
        let is_drawn = |&bucket: &Bucket| self.groups[bucket as usize] > 0 && self.geometry[bucket as usize].is_some();
        Bucket::ALL.into_iter().filter(is_drawn)
    }

    /// Something of each bucket's geometry, or the default for one that has none.
    fn of_each<T: Default>(&self, value_of: impl Fn(&Geometry) -> T) -> [T; Bucket::COUNT] {
        self.geometry.each_ref().map(|geometry| geometry.as_ref().map(&value_of).unwrap_or_default())
    }

    pub(super) fn sizes(&self) -> BucketSizes {
        BucketSizes { plants: self.of_each(Geometry::plant_size), has_heads: self.features.any_heads() }
    }

    /// Without compute, the plants in each bucket that are sent to the vertex shader.
    pub(super) fn listed_plants(&self) -> [u32; Bucket::COUNT] {
        let instance_plants = self.of_each(|geometry| geometry.instance_plants);
        std::array::from_fn(|bucket| self.groups[bucket] * instance_plants[bucket])
    }

    /// Uploads the frame's work. Returns the blades that are left out because the list does not fit the device.
    pub(super) fn fill(&mut self, gpu: &mut Gpu<'_>, pipelines: &Pipelines, inputs: &BatchInputs<'_>) -> u32 {
        let work = inputs.work;
        let mesh = inputs.only.map(|only| only.mesh);
        self.set_geometry(gpu, LayerFeatures::of(inputs.layer.settings()), mesh);
        if !self.work.upload(gpu, work) {
            self.clear();
            return work.blades;
        }
        self.groups = work.sections.each_ref().map(|section| section.end - section.start);

        // A head is posed as a plant of its own, and so is each of the two levels that a mesh may be between.
        let most_posed = if self.features.any_heads() || self.features.is_mesh { work.blades * 2 } else { work.blades };
        let listed = ListedWork {
            first_groups: work.sections.each_ref().map(|section| section.start),
            instance_plants: self.of_each(|geometry| geometry.instance_plants).map(|plants| plants.max(1)),
            group_count: work.group_count(),
            capacity: most_posed.min(pipelines.options.most_plants),
        };
        gpu.write(&self.uniform, &LayerUniform::new(inputs.layer, inputs.only, inputs.list, inputs.stands, &listed));

        let maps = inputs.mirror.maps.as_ref();
        let pose_inputs = PoseInputs {
            layer: &self.uniform,
            pool: &inputs.mirror.pool.view,
            work: &self.work.view,
            springs: maps.map_or(&pipelines.blank_springs, |maps| &maps.springs),
            last_springs: maps.map_or(&pipelines.blank_springs, |maps| &maps.last_springs),
        };
        if let (Some(culling), Some(cull_pipelines)) = (&mut self.culling, &pipelines.cull) {
            culling.reserve(gpu, cull_pipelines, listed.group_count, listed.capacity);
            culling.bind(gpu.device, cull_pipelines, pose_inputs, inputs.occluders);
        }
        let bind =
            |group, skin| pipelines.draw_layout.bind(gpu.device, group, pose_inputs, skin, self.culling.as_ref());
        if let Some(mesh) = mesh {
            bind(&mut self.bind_group, Skin { pictures: &mesh.textures, vertices: Some(&mesh.vertices) });
            bind(&mut self.impostor_bind_group, Skin { pictures: &mesh.impostor, vertices: Some(&mesh.vertices) });
        } else {
            bind(&mut self.bind_group, Skin { pictures: inputs.atlas, vertices: None });
            self.impostor_bind_group = CachedBindGroup::default();
        }
        0
    }

    fn set_geometry(&mut self, gpu: &mut Gpu<'_>, features: LayerFeatures, mesh: Option<&ResidentMesh>) {
        let finest = self.geometry[Bucket::Finest as usize].as_ref();
        let has_mesh = mesh.is_none_or(|mesh| Some(&mesh.levels[0].geometry) == finest);
        if self.features == features && finest.is_some() && has_mesh {
            return;
        }
        self.features = features;
        self.depictions = Depiction::of_buckets(features, mesh.map(|mesh| &mesh.source));
        self.geometry = Bucket::ALL.map(|bucket| {
            self.depictions[bucket as usize].map(|depiction| match mesh {
                Some(mesh) => geometry_of(mesh, bucket, depiction).clone(),
                None => Strip::of(features, bucket).geometry(gpu),
            })
        });
        if let Some(culling) = &self.culling {
            culling.set_index_counts(gpu, self.of_each(Geometry::index_count));
        }
    }

    /// Draws one bucket with the pipeline that is set.
    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, bucket: Bucket, plant_group: u32) {
        let Some(geometry) = &self.geometry[bucket as usize] else { return };
        let is_baked = self.depictions[bucket as usize].is_some_and(Depiction::is_baked);
        let bind_group = if is_baked { &self.impostor_bind_group } else { &self.bind_group };
        pass.set_bind_group(plant_group, bind_group.get(), &[]);
        geometry.bind(pass);
        match &self.culling {
            Some(culling) => culling.draw(pass, bucket),
            None => pass.draw_indexed(0..geometry.index_count(), 0, 0..self.groups[bucket as usize]),
        }
    }
}
