//! World files as assets.

mod files;
mod loader;

use bevy::prelude::*;
use sward::Area;

use crate::{Grass, GrassField, GrassSystems};

/// A world, loaded from a world file or added in code.
#[derive(Asset, TypePath, Clone, Debug, Deref, DerefMut)]
pub struct GrassWorld(pub sward::World);

pub(crate) fn plugin(app: &mut App) {
    app.init_asset::<GrassWorld>()
        .init_asset_loader::<loader::WorldLoader>()
        .add_systems(PostUpdate, follow_assets.in_set(GrassSystems::Sources));
}

pub(crate) fn follow_assets(
    mut commands: Commands,
    mut events: MessageReader<AssetEvent<GrassWorld>>,
    worlds: Res<Assets<GrassWorld>>,
    mut fields: Query<(Entity, Ref<GrassField>, Option<&mut Grass>)>,
) {
    let events: Vec<_> = events.read().collect();
    for (entity, field, grass) in &mut fields {
        let arrived = events.iter().any(|event| event.is_added(&field.0) || event.is_modified(&field.0));
        let Some(GrassWorld(world)) = worlds.get(&field.0).filter(|_| arrived || field.is_changed()) else { continue };
        let outcome = match grass {
            Some(mut grass) => grass.edit(Area::EVERYWHERE, |old| *old = world.clone()),
            None => Grass::new(world.clone()).map(|grass| _ = commands.entity(entity).try_insert(grass)),
        };
        if let Err(error) = outcome {
            error!("{error}");
        }
    }
}
