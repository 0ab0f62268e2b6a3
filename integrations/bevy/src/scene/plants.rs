//! Entities whose meshes are scattered as plants.

use std::collections::BTreeMap;

use bevy::asset::UntypedAssetId;
use bevy::ecs::system::SystemParam;
use bevy::math::Affine3A;
use bevy::platform::collections::HashSet;
use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};
use sward::plants::{Part, PlantMesh};
use sward::{Area, Layer, Shape, Species, Spread};

use super::inputs::modified;
use super::plant_parts::part_of;
use crate::Grass;

/// The spread of a plant's height, as a share of it.
const HEIGHT_VARIETY: f32 = 0.25;

/// Scatters the meshes of this entity and its descendants, with their `StandardMaterial`s, as a layer of every field.
///
/// The entity is only the pattern, and is hidden. The plant's foot is at its origin. Its meshes and images have to keep
/// `RenderAssetUsages::MAIN_WORLD`. It is not reflected, since a layer may hold any code.
#[derive(Component, Clone, Debug, Deref, DerefMut)]
#[require(Transform, Visibility::Hidden)]
pub struct GrassPlant(
    /// It replaces any layer of its name. Each of its species that has no mesh takes the entity's.
    pub Layer,
);

impl GrassPlant {
    /// So many plants on a square metre, about this many metres high.
    pub fn new(name: impl Into<String>, density: f64, height: f32) -> Self {
        let mut species = Species::for_mesh("plant");
        species.set_height(Spread::new(height, height * HEIGHT_VARIETY));
        Self(Layer::of_meshes(name, density, vec![species]))
    }
}

/// One of a pattern's meshes.
#[derive(Clone, PartialEq)]
struct Piece {
    mesh: AssetId<Mesh>,
    material: Option<AssetId<StandardMaterial>>,
    image: Option<AssetId<Image>>,
    /// The bits of its transform within the plant, so that NaN equals itself.
    place: [u32; 12],
}

impl Piece {
    fn assets(&self) -> impl Iterator<Item = UntypedAssetId> {
        [Some(self.mesh.untyped()), self.material.map(AssetId::untyped), self.image.map(AssetId::untyped)]
            .into_iter()
            .flatten()
    }
}

#[derive(Default)]
struct Pattern {
    /// What the latest job was given.
    pieces: Vec<Piece>,
    task: Option<Task<Result<PlantMesh, String>>>,
    mesh: Option<PlantMesh>,
    /// With that mesh; `None` until there is one, or if it is not valid.
    layer: Option<Layer>,
}

#[derive(Resource, Default)]
pub(super) struct ScenePlants {
    patterns: BTreeMap<Entity, Pattern>,
    /// The names of the layers that are to be taken out of the fields in this frame. Some come back changed.
    stale: Vec<String>,
}

#[derive(SystemParam)]
pub(super) struct PlantAssets<'w, 's> {
    meshes: Option<Res<'w, Assets<Mesh>>>,
    materials: Option<Res<'w, Assets<StandardMaterial>>>,
    images: Option<Res<'w, Assets<Image>>>,
    mesh_events: MessageReader<'w, 's, AssetEvent<Mesh>>,
    material_events: MessageReader<'w, 's, AssetEvent<StandardMaterial>>,
    image_events: MessageReader<'w, 's, AssetEvent<Image>>,
    bodies: Query<'w, 's, (&'static Mesh3d, Option<&'static MeshMaterial3d<StandardMaterial>>)>,
    family: Query<'w, 's, (&'static Transform, Option<&'static Children>)>,
}

impl PlantAssets<'_, '_> {
    fn take_modified(&mut self) -> HashSet<UntypedAssetId> {
        let meshes = self.mesh_events.read().filter_map(modified);
        let materials = self.material_events.read().filter_map(modified);
        meshes.chain(materials).chain(self.image_events.read().filter_map(modified)).collect()
    }

    fn material(&self, id: AssetId<StandardMaterial>) -> Option<&StandardMaterial> {
        self.materials.as_ref()?.get(id)
    }

    /// Adds those of an entity that is at `place` in the plant, and of its descendants.
    fn gather(&self, entity: Entity, place: Affine3A, pieces: &mut Vec<Piece>) {
        if let Ok((mesh, material)) = self.bodies.get(entity) {
            let material = material.map(|material| material.id());
            let image = material.and_then(|id| Some(self.material(id)?.base_color_texture.as_ref()?.id()));
            pieces.push(Piece { mesh: mesh.id(), material, image, place: place.to_cols_array().map(f32::to_bits) });
        }
        for &child in self.family.get(entity).ok().and_then(|(_, children)| children).into_iter().flatten() {
            let transform = self.family.get(child).map(|(transform, _)| *transform).unwrap_or_default();
            self.gather(child, place * transform.compute_affine(), pieces);
        }
    }

    /// `None` while one of its assets is not there.
    fn part(&self, piece: &Piece) -> Option<Result<Part, String>> {
        let mesh = self.meshes.as_ref()?.get(piece.mesh)?;
        let material = match piece.material {
            Some(id) => Some(self.material(id)?),
            None => None,
        };
        let image = match piece.image {
            Some(id) => Some(self.images.as_ref()?.get(id)?),
            None => None,
        };
        Some(part_of(mesh, Affine3A::from_cols_array(&piece.place.map(f32::from_bits)), material, image))
    }

    /// `None` until all their assets are there.
    fn start(&self, pieces: &[Piece]) -> Option<Task<Result<PlantMesh, String>>> {
        let parts = pieces.iter().map(|piece| self.part(piece)).collect::<Option<Result<Vec<_>, _>>>()?;
        Some(AsyncComputeTaskPool::get().spawn(async { PlantMesh::new(parts?).map_err(|error| error.to_string()) }))
    }
}

fn layer_with(GrassPlant(layer): &GrassPlant, mesh: &PlantMesh) -> sward::Result<Layer> {
    let mut layer = layer.clone();
    layer.shape = Shape::Mesh;
    for species in &mut layer.species {
        species.mesh.get_or_insert_with(|| mesh.clone());
    }
    // The layers, regions and paths that it names are those of the fields.
    let mut alone = layer.clone();
    (alone.avoid, alone.regions, alone.along) = Default::default();
    sward::World::new([alone]).validate().map(|()| layer)
}

pub(super) fn follow_plants(
    mut scene: ResMut<ScenePlants>,
    plants: Query<(Entity, Ref<GrassPlant>)>,
    mut assets: PlantAssets,
) {
    let modified = assets.take_modified();
    let ScenePlants { patterns, stale } = &mut *scene;
    stale.clear();
    for (_, gone) in patterns.extract_if(.., |&entity, _| !plants.contains(entity)) {
        stale.extend(gone.layer.map(|layer| layer.name));
    }

    let mut pieces = Vec::new();
    for (entity, plant) in &plants {
        let pattern = patterns.entry(entity).or_default();
        pieces.clear();
        assets.gather(entity, Affine3A::IDENTITY, &mut pieces);
        if pieces.iter().flat_map(Piece::assets).any(|asset| modified.contains(&asset)) {
            pattern.pieces.clear();
        }
        if !pieces.is_empty()
            && pieces != pattern.pieces
            && pattern.task.is_none()
            && let Some(task) = assets.start(&pieces)
        {
            pattern.task = Some(task);
            pattern.pieces.clone_from(&pieces);
        }

        let mut has_changed = plant.is_changed();
        if let Some(result) = pattern.task.as_mut().and_then(check_ready) {
            pattern.task = None;
            has_changed |= result.is_ok();
            match result {
                Ok(mesh) => pattern.mesh = Some(mesh),
                Err(error) => error!("{entity} cannot be used as a plant: {error}"),
            }
        }
        if has_changed && let Some(mesh) = &pattern.mesh {
            match layer_with(&plant, mesh) {
                Ok(layer) => {
                    stale.push(layer.name.clone());
                    stale.extend(pattern.layer.replace(layer).map(|old| old.name));
                }
                Err(error) => error!("{entity} cannot be used as a plant: {error}"),
            }
        }
    }
}

/// Also puts them back into a field whose world was replaced.
pub(super) fn add_to_fields(scene: Res<ScenePlants>, mut fields: Query<&mut Grass>) {
    let layers = || scene.patterns.values().filter_map(|pattern| pattern.layer.as_ref());
    for mut field in &mut fields {
        let is_there = |layer: &Layer| field.world().layers.iter().any(|held| held.name == layer.name);
        if scene.stale.is_empty() && layers().all(is_there) {
            continue;
        }
        let outcome = field.edit(Area::NOWHERE, |world| {
            // A layer that stays keeps its place, so that it and those after it need not regrow.
            world
                .layers
                .retain(|held| !scene.stale.contains(&held.name) || layers().any(|layer| layer.name == held.name));
            for layer in layers() {
                match world.layers.iter_mut().find(|held| held.name == layer.name) {
                    Some(held) if scene.stale.contains(&layer.name) => *held = layer.clone(),
                    Some(_) => {}
                    None => world.layers.push(layer.clone()),
                }
            }
        });
        if let Err(error) = outcome {
            error!("{error}");
        }
    }
}
