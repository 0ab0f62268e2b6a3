//! World files as assets.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use bevy::asset::io::{AssetReaderError, AssetSourceId, Reader};
use bevy::asset::{AssetLoader, AssetPath, LoadContext};
use bevy::prelude::*;
use sward::Area;

use crate::{Grass, GrassField};

/// A world, loaded from a world file or added in code.
#[derive(Asset, TypePath, Clone, Debug, Deref, DerefMut)]
pub struct GrassWorld(pub sward::World);

#[derive(TypePath)]
pub(crate) struct WorldLoader(AssetServer);

impl FromWorld for WorldLoader {
    fn from_world(world: &mut World) -> Self {
        Self(world.resource::<AssetServer>().clone())
    }
}

async fn read(server: &AssetServer, source: AssetSourceId<'_>, path: &Path) -> io::Result<Vec<u8>> {
    let mut reader = server.get_source(source).map_err(io::Error::other)?.reader().read(path).await.map_err(
        |error| match error {
            AssetReaderError::NotFound(_) => io::ErrorKind::NotFound.into(),
            error => io::Error::other(error),
        },
    )?;
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).await?;
    Ok(bytes)
}

impl AssetLoader for WorldLoader {
    type Asset = GrassWorld;
    type Settings = ();
    type Error = BevyError;

    async fn load(&self, _: &mut dyn Reader, (): &(), context: &mut LoadContext<'_>) -> Result<GrassWorld> {
        let (server, path) = (self.0.clone(), context.path().clone());
        // Tiles are read long after this, on Sward's workers; by then there is no list to add to.
        let named: Arc<Mutex<Vec<PathBuf>>> = Arc::default();
        let (source, list) = (path.source().clone_owned(), Arc::downgrade(&named));
        let file = sward::files::load_world_with(path.path(), move |path| {
            let bytes = bevy::tasks::futures_lite::future::block_on(read(&server, source.clone(), path))?;
            list.upgrade()
                .iter()
                .for_each(|list| list.lock().unwrap_or_else(PoisonError::into_inner).push(path.into()));
            Ok(bytes)
        })?;
        file.warnings.iter().for_each(|warning| warn!("{path}, {warning}"));
        let named = std::mem::take(&mut *named.lock().unwrap_or_else(PoisonError::into_inner));
        for other in named.into_iter().filter(|other| other != path.path()) {
            // Reading through the context is what makes a change to an image reload the world.
            context.read_asset_bytes(AssetPath::from(other).with_source(path.source().clone_owned())).await?;
        }
        Ok(GrassWorld(file.world))
    }

    fn extensions(&self) -> &[&str] {
        &["sward.toml"]
    }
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
