//! A terrain from a mesh.

use std::sync::Arc;

use glam::Vec3Swizzles;

use crate::base::Result;
use crate::files::table::Table;
use crate::files::world::channel_facts::ChannelFacts;
use crate::files::world::loader::Loader;
use crate::files::world::placed_mesh::{MeshKeys, PlacedMesh, sampled_faces};
use crate::files::world::site::{Extent, Terrain};
use crate::source::{Ground, MeshGround};

/// About what a [`MeshGround`] takes for each triangle, with its index.
const BYTES_PER_TRIANGLE: usize = 100;
/// A surface that is this many metres over another is a roof or a canopy, not a layer of paint.
const HEADROOM: f64 = 1.0;

pub(super) fn load(
    keys: &MeshKeys,
    name: &str,
    has_use_for_colors: bool,
    table: &Table<'_>,
    loader: &mut Loader<'_>,
) -> Result<Terrain> {
    let PlacedMesh { mesh, identity, names } = keys.load(name, table, loader)?;
    loader.source_bytes += mesh.triangles().len() * BYTES_PER_TRIANGLE;
    let index = |_: &mut _| MeshGround::new(&mesh).map(Arc::new).map_err(|error| error.under("mesh"));
    let ground = loader.sources.keep(format!("ground of {identity}"), index)?;
    let key = table.path_of("mesh");

    // Only a floor is hidden by what is over it, not the underside of a solid. So count the surfaces that face up.
    let has_floor_under =
        |(centre, _): &(glam::DVec3, f64)| ground.floors_at(centre.xz()).any(|height| height < centre.y - HEADROOM);
    if !table.has("objects") && sampled_faces(&mesh).iter().any(has_floor_under) {
        let cure = match names {
            Some(names) => format!("name those to grow on with objects, of {names}, or say objects = [\"*\"]"),
            None => "export its parts with names and pick them with objects, or say objects = [\"*\"]".into(),
        };
        loader.warn(&key, format!("{name} has surfaces over one another, and plants stand on the topmost; {cure}"));
    }

    let ground: Arc<dyn Ground> = ground;
    let colors = mesh.colors().map(|colors| {
        ChannelFacts::of_colors(mesh.triangles().as_flattened().iter().map(|&vertex| colors[vertex as usize]))
    });
    if has_use_for_colors && colors.as_ref().is_some_and(ChannelFacts::varies) {
        let message = format!(
            "{name} has vertex colours, which nothing reads; give a layer a mask with vertex_colors = true, or say \
             vertex_colors = false here"
        );
        loader.unread_colors.push((ground.clone(), key, message));
    }
    Ok(Terrain { colors, ..Terrain::new(ground, Some(Extent { area: mesh.bounds(), tiles: None })) })
}
