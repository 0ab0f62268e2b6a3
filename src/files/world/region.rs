//! The `[[region]]` tables.

use super::loader::Loader;
use super::site::Site;
use super::species::{compose_all, composed};
use super::{mask, shapes};
use crate::base::{Error, Result};
use crate::field::{MeshMaskMode, Region, Shapes};
use crate::files::table::Table;
use crate::settings::Invalidates::Sources;
use crate::settings::{Key, Schema, Settings, settings};

settings! {
    /// The key that layers find a region by.
    struct Identity {
        /// Each region needs its own name, which a layer gives as its `region`.
        name: Option<String> = None => key(Plants).required().with_example("\"marsh\"");
    }
    impl Default;
}

pub(super) static TABLE: Schema = Schema::new(&[
    Identity::KEYS,
    Region::KEYS,
    &[Key::tables("mask", &mask::TABLE, Sources, "Masks say how much of each place belongs to the region.")
        .with_example("{ noise = { wavelength = 300, contrast = 4 } }")],
    &shapes::OWN_KEYS,
]);

/// The site's layer has one species, and no bounds.
pub(super) fn read(table: &mut Table<'_>, site: &Site<'_>, loader: &mut Loader<'_>) -> Result<Region> {
    let Identity { name } = table.read()?;
    let written = table.overrides::<Region>()?;
    table.refuse_unknown()?;

    let name = name.ok_or_else(|| Error::invalid("", "a region needs a name; add name = \"marsh\""))?;
    let masks = table.one_or_more_tables("mask", |table| mask::read(table, site, loader))?;
    let Shapes { mesh_masks, paths, outlines } = shapes::read_own(table, MeshMaskMode::Include, site, loader)?;
    let mut region = written.over(Region { masks, mesh_masks, paths, outlines, ..Region::new(composed(&name)?) });
    compose_all(&mut region.outside)?;
    if ["mask", "path", "outline", "mesh_mask", "outside"].iter().all(|key| !table.has(key)) {
        let message = "with no shape and no mask, a region is the whole world; give it an outline, or outside = \"*\"";
        loader.warn(&table.path_of("name"), message.into());
    }
    Ok(region)
}
