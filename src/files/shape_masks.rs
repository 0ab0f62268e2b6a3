//! The `[[layer.mesh_mask]]` and `[[layer.path]]` tables.

use glam::{DVec2, Vec3Swizzles};

use super::layer::Site;
use super::loader::Loader;
use super::placed_mesh::{MeshKeys, sampled_faces};
use super::table::Table;
use crate::base::{Error, Result};
use crate::field::{MeshMask, MeshMaskMode, PathMask};
use crate::source::{GroundSamples, Mesh, Points};

const MODES: [(&str, MeshMaskMode); 2] = [("exclude", MeshMaskMode::Exclude), ("include", MeshMaskMode::Include)];
const PATH_WIDTH: f32 = 2.0;
/// A mesh is taken for a bridge if this share of it is more than so many metres over the ground, with nothing under it.
const BRIDGE_SHARE: f64 = 0.05;
const BRIDGE_HEIGHT: f32 = 3.0;

pub(super) fn read_path(table: &mut Table<'_>) -> Result<PathMask> {
    let points: Option<Vec<DVec2>> = table.get("points")?;
    let width = table.get("width")?.unwrap_or(PATH_WIDTH);
    let feather = table.get("feather")?.unwrap_or(0.0);
    let mode = table.choice("mode", &MODES)?.unwrap_or_default();
    table.refuse_unknown()?;

    let points = points.ok_or_else(|| Error::invalid("", "a path needs points; add points = [[0, 0], [40, 10]]"))?;
    Ok(PathMask { feather, mode, ..PathMask::new(points, width)? })
}

pub(super) fn read_mesh_mask(table: &mut Table<'_>, site: &Site<'_>, loader: &mut Loader<'_>) -> Result<MeshMask> {
    let name: Option<String> = table.get("mesh")?;
    let keys = MeshKeys::read(table)?;
    let mode = table.choice("mode", &MODES)?.unwrap_or_default();
    let feather = table.get("feather")?.unwrap_or(0.0);
    let clearance: Option<f32> = table.get("clearance")?;
    table.refuse_unknown()?;

    let name = name.ok_or_else(|| Error::invalid("", "a mesh mask needs a mesh; add mesh = \"road.obj\""))?;
    let mesh = keys.load(&name, table, loader)?.mesh;
    let plain = MeshMask::new(&mesh, mode);
    loader.source_bytes += plain.outline.bytes();
    let may_ask_ground = site.layer.intersection && (loader.reads_every_tile || !site.terrain.is_tiled());
    if clearance.is_none() && mode == MeshMaskMode::Exclude && may_ask_ground && is_bridge(&mesh, &plain, site) {
        let message = format!(
            "{name} is high above the ground in places, and clears the plants under it; set clearance = 2 to let them \
             grow there, or clearance = inf"
        );
        loader.warn(&table.path_of("mesh"), message);
    }
    Ok(MeshMask { feather, clearance: clearance.unwrap_or(plain.clearance), ..plain })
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
