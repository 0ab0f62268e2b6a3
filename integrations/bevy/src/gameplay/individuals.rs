//! Entities for the individual plants that are near the players, with the shapes of their colliders.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use sward::{Individual, IndividualEvent, IndividualId, IndividualWatch};

use super::Actors;
use crate::{Grass, GrassOrigin};

/// Put it on a field, and each of its [individuals](sward::Grass::individuals) near a player gets an entity with a
/// [`GrassIndividual`]. With no [`GrassPlayer`](crate::GrassPlayer), they follow the cameras.
///
/// The entities are despawned as their plants leave, and when this or the field is removed.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default)]
pub struct GrassIndividuals {
    /// The metres within which a plant has an entity.
    pub range: f32,
}

impl Default for GrassIndividuals {
    fn default() -> Self {
        Self { range: 40.0 }
    }
}

/// One plant near a player. Its entity's transform is at its root, and stands as it does. It dereferences to the plant,
/// and is inserted again whenever that changes.
#[derive(Component, Clone, Copy, Debug, Deref)]
#[component(immutable)]
#[require(Transform)]
pub struct GrassIndividual {
    #[deref]
    plant: Individual,
    field: Entity,
}

impl GrassIndividual {
    /// The entity that has the [`Grass`].
    pub fn field(&self) -> Entity {
        self.field
    }
}

/// The solid part of a plant, its stump or a stone, on a child of the plant's entity that is placed at its middle.
///
/// Physics crates make a collider from the cylinder, as in `Collider::from(trunk.0)`. A plant with nothing solid has none.
#[derive(Component, Clone, Copy, Debug, Deref)]
#[component(immutable)]
#[require(Transform)]
pub struct GrassTrunk(pub Cylinder);

/// The entities of one field.
struct Crowd {
    watch: IndividualWatch,
    /// Each plant's own, and its trunk's.
    entities: HashMap<IndividualId, (Entity, Option<Entity>)>,
}

#[derive(Resource, Default)]
pub(super) struct Crowds(HashMap<Entity, Crowd>);

fn transform_of(plant: &Individual, origin: &GrassOrigin) -> Transform {
    Transform::from_translation(origin.to_local(plant.position))
        .with_rotation(Quat::from_array(plant.rotation().to_array()))
}

/// Spawns or changes a plant's entity, and gives it a new trunk. Returns both.
fn embody(
    commands: &mut Commands,
    known: Option<Entity>,
    individual: GrassIndividual,
    origin: &GrassOrigin,
) -> (Entity, Option<Entity>) {
    let transform = transform_of(&individual, origin);
    // Transforms have been propagated for this frame already.
    let parts = (individual, transform, GlobalTransform::from(transform));
    let entity = match known.and_then(|entity| commands.get_entity(entity).ok()) {
        Some(mut entity) => entity.try_insert(parts).id(),
        None => commands.spawn(parts).id(),
    };
    let Individual { trunk_radius, drawn_height, .. } = *individual;
    let trunk = (trunk_radius > 0.0 && drawn_height > 0.0).then(|| {
        let middle = Transform::from_xyz(0.0, drawn_height / 2.0, 0.0);
        let trunk = GrassTrunk(Cylinder::new(trunk_radius, drawn_height));
        commands.spawn((trunk, middle, GlobalTransform::from(transform * middle), ChildOf(entity))).id()
    });
    (entity, trunk)
}

fn despawn(commands: &mut Commands, entity: Entity) {
    // The game may have despawned it.
    if let Ok(mut entity) = commands.get_entity(entity) {
        entity.try_despawn();
    }
}

pub(super) fn follow(
    mut commands: Commands,
    mut crowds: ResMut<Crowds>,
    origin: Res<GrassOrigin>,
    actors: Res<Actors>,
    fields: Query<(Entity, &Grass, Ref<GrassIndividuals>)>,
    mut plants: Query<(&GrassIndividual, &mut Transform)>,
) {
    crowds.0.retain(|&field, crowd| {
        let stays = fields.get(field).is_ok_and(|(.., wish)| f64::from(wish.range) == crowd.watch.range());
        crowd.entities.values().filter(|_| !stays).for_each(|&(entity, _)| despawn(&mut commands, entity));
        stays
    });
    if origin.is_changed() {
        plants.iter_mut().for_each(|(plant, mut transform)| *transform = transform_of(plant, &origin));
    }

    for (field, grass, wish) in fields.iter().filter(|(_, grass, _)| grass.has_started) {
        if !crowds.0.contains_key(&field) {
            match IndividualWatch::new(wish.range.into()) {
                Ok(watch) => drop(crowds.0.insert(field, Crowd { watch, entities: HashMap::new() })),
                Err(error) if wish.is_changed() => error!("GrassIndividuals is ignored: {error}"),
                Err(_) => {}
            }
        }
        let Some(Crowd { watch, entities }) = crowds.0.get_mut(&field) else { continue };
        let foci: Vec<_> = grass.draw_lists().iter().map(|list| list.view().focus()).collect();
        for event in watch.update(grass, if actors.players.is_empty() { &foci } else { &actors.players }) {
            let plant = *event.plant();
            let (known, old_trunk) = entities.remove(&plant.id).map_or((None, None), |(own, trunk)| (Some(own), trunk));
            old_trunk.into_iter().for_each(|trunk| despawn(&mut commands, trunk));
            if matches!(event, IndividualEvent::Left(_)) {
                known.into_iter().for_each(|entity| despawn(&mut commands, entity));
            } else {
                entities.insert(plant.id, embody(&mut commands, known, GrassIndividual { plant, field }, &origin));
            }
        }
    }
}
