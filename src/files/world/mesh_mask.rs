//! The `mesh_mask` tables of a world, a region or a layer.

use std::sync::Arc;

use glam::Vec3Swizzles;

use super::loader::{Loader, require_readers};
use super::placed_mesh::{MeshKeys, PlacedMesh, sampled_faces};
use super::site::Site;
use crate::base::{Error, Result, require};
use crate::field::{MeshMask, MeshMaskMode};
use crate::files::table::Table;
use crate::settings::{Key, Settings, settings};
use crate::source::{GroundSamples, Mesh, Outline, Points};

/// A mesh is taken for a bridge if this share of it is more than so many metres over the ground, with nothing under it.
const BRIDGE_SHARE: f64 = 0.05;
const BRIDGE_HEIGHT: f32 = 3.0;

settings! {
    /// The file of a mesh mask.
    struct MeshFile {
        /// This OBJ, glTF or GLB file gives the outline. Instances count and lines do not. Its materials and textures
        /// may be missing.
        mesh: Option<String> = None => key(Sources).file().required().with_example("\"road.obj\"");
    }
    impl Default;
}

pub(super) const KEYS: [&[Key]; 3] = [MeshFile::KEYS, MeshKeys::KEYS, MeshMask::KEYS];

/// `mode` is the one that it has if the table names none.
pub(super) fn read(
    table: &mut Table<'_>,
    mode: MeshMaskMode,
    site: &Site<'_>,
    loader: &mut Loader<'_>,
) -> Result<MeshMask> {
    let MeshFile { mesh: name } = table.read()?;
    let keys: MeshKeys = table.read()?;
    let written = table.overrides::<MeshMask>()?;
    table.refuse_unknown()?;

    let name = name.ok_or_else(|| Error::invalid("", "a mesh mask needs a mesh; add mesh = \"road.obj\""))?;
    require(!name.to_ascii_lowercase().ends_with("json"), "mesh", || {
        format!("{name} is GeoJSON, and no mesh; write outline in place of mesh_mask, with file = \"{name}\"")
    })?;
    require_readers()?;
    let PlacedMesh { mesh, identity, .. } = keys.load(&name, table, loader)?;
    let outline = loader.sources.keep(format!("outline of {identity}"), |_| Ok(Arc::new(Outline::new(&mesh))))?;
    let mask = written.over(MeshMask { mode, ..MeshMask::with_defaults(outline) });
    loader.source_bytes += mask.outline.bytes();
    let may_ask_ground = site.layer.intersection && (loader.reads_every_tile || !site.terrain.is_tiled());
    let clears_any_height = !table.has("clearance") && mask.mode == MeshMaskMode::Exclude;
    if clears_any_height && may_ask_ground && is_bridge(&mesh, &mask, site) {
        let message = format!(
            "{name} is high above the ground in places, and clears the plants under it; set clearance = 2 to let them \
             grow there, or clearance = inf"
        );
        loader.warn(&table.path_of("mesh"), message);
    }
    Ok(mask)
}

fn is_bridge(mesh: &Mesh, mask: &MeshMask, site: &Site<'_>) -> bool {
    // One that was drawn flat at 0 is only a stencil.
    if mesh.positions().iter().all(|position| position.y == 0.0) {
        return false;
    }
    let is_high = |&&(centre, _): &&(glam::DVec3, f64)| {
        let [x, z] = centre.xz().to_array().map(|along| [along]);
        let point = Points::new(&x, &z);
        let mut ground = GroundSamples::default();
        site.terrain.ground.sample(&point, &mut ground).is_ok()
            && ground.get(0).is_some_and(|(height, _)| centre.y as f32 > height + BRIDGE_HEIGHT)
            && mask.outline.distances_to_low_parts(&point, &ground, BRIDGE_HEIGHT, 0.0)[0] > 0.0
    };
    let faces = sampled_faces(mesh);
    let high_area: f64 = faces.iter().filter(is_high).map(|(_, area)| area).sum();
    high_area > BRIDGE_SHARE * faces.iter().map(|(_, area)| area).sum::<f64>()
}
