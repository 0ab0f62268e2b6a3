//! What the `serde` feature cannot derive.

use serde::{Deserialize, Serialize, Serializer};

use super::atlas::Atlas;
use crate::base::{Error, Result};

/// A mask may be any code, so it cannot be stored. Leaving it out would quietly change where grass grows.
pub(super) fn refuse_source<T, S: Serializer>(_: &T, _: S) -> Result<S::Ok, S::Error> {
    Err(serde::ser::Error::custom(
        "a layer's masks cannot be serialised; take them off, and put them back after loading",
    ))
}

/// An [`Atlas`] whose pixels have not been checked against its size.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredAtlas {
    size: [u32; 2],
    pixels: Vec<u8>,
    rows: u32,
    variation: bool,
    alpha_test: f32,
    alpha_boost: f32,
}

impl From<Atlas> for StoredAtlas {
    fn from(atlas: Atlas) -> Self {
        let Atlas { rows, variation, alpha_test, alpha_boost, .. } = atlas;
        Self { size: atlas.size(), pixels: atlas.pixels().to_vec(), rows, variation, alpha_test, alpha_boost }
    }
}

impl TryFrom<StoredAtlas> for Atlas {
    type Error = Error;

    fn try_from(stored: StoredAtlas) -> Result<Self> {
        let [width, height] = stored.size;
        let mut atlas = Self::new(width, height, stored.pixels)?;
        atlas.rows = stored.rows;
        atlas.variation = stored.variation;
        atlas.alpha_test = stored.alpha_test;
        atlas.alpha_boost = stored.alpha_boost;
        Ok(atlas)
    }
}
