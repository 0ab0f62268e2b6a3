//! Loads a world file without blocking.
//!
//! Sward reads files through a plain function, which cannot wait. So they are fetched first, and if it then asks for
//! another, that is fetched too and it starts again.

use std::path::Path;
use std::sync::Arc;

use bevy::asset::io::Reader;
use bevy::asset::{AssetLoader, AssetPath, LoadContext, ReadAssetBytesError};
use bevy::prelude::*;

use super::GrassWorld;
use super::files::{Fetched, Files, failure_of};

#[derive(TypePath)]
pub(super) struct WorldLoader(AssetServer);

impl FromWorld for WorldLoader {
    fn from_world(world: &mut World) -> Self {
        Self(world.resource::<AssetServer>().clone())
    }
}

impl AssetLoader for WorldLoader {
    type Asset = GrassWorld;
    type Settings = ();
    type Error = BevyError;

    async fn load(&self, reader: &mut dyn Reader, (): &(), context: &mut LoadContext<'_>) -> Result<GrassWorld> {
        let path = context.path().clone();
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        let mut wanted = sward::files::files_named_by(path.path(), &bytes);
        let files = Arc::new(Files::new(self.0.clone(), path.source().clone_owned()));
        files.insert(path.path().into(), Ok(bytes));

        let file = loop {
            for other in wanted {
                let fetched = fetch(context, &other).await;
                files.insert(other, fetched);
            }
            let source = files.clone();
            let attempt = sward::files::load_world_with(path.path(), move |path| source.read(path));
            let Some(missed) = files.take_missed() else { break attempt? };
            wanted = vec![missed];
        };
        files.finish_loading();
        file.warnings.iter().for_each(|warning| warn!("{path}, {warning}"));
        Ok(GrassWorld(file.world))
    }

    fn extensions(&self) -> &[&str] {
        &["sward.toml"]
    }
}

/// Reading through the context is what makes a change to an image reload the world.
async fn fetch(context: &mut LoadContext<'_>, path: &Path) -> Fetched {
    let path = AssetPath::from(path.to_owned()).with_source(context.path().source().clone_owned());
    context.read_asset_bytes(path).await.map_err(|error| match error {
        ReadAssetBytesError::AssetReaderError(error) => failure_of(error),
        error => Arc::new(std::io::Error::other(error.to_string())),
    })
}
