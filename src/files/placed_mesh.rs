//! A mesh that a world file names and places, as terrain or as a mask.

use glam::DVec3;

use super::loader::Loader;
use super::mesh;
use super::table::Table;
use super::value::Scale;
use crate::base::Result;
use crate::source::Mesh;

/// The keys that put a mesh in the world.
pub(super) struct MeshPlacement {
    position: DVec3,
    /// Degrees about Y.
    rotation: f64,
    scale: DVec3,
}

impl MeshPlacement {
    pub(super) const KEYS: [&str; 3] = ["position", "rotation", "scale"];

    pub(super) fn read(table: &mut Table<'_>) -> Result<Self> {
        Ok(Self {
            scale: table.get("scale")?.map_or(DVec3::ONE, |Scale(scale)| scale),
            position: table.get("position")?.unwrap_or_default(),
            rotation: table.get("rotation")?.unwrap_or(0.0),
        })
    }

    /// Reads the file that the `mesh` key of `table` names, and puts it in place.
    pub(super) fn load(&self, name: &str, table: &Table<'_>, loader: &mut Loader<'_>) -> Result<Mesh> {
        let path = loader.path(name);
        let mesh = mesh::read(&path, &mut |path| loader.read(path)).map_err(|error| error.under("mesh"))?;
        report(&mesh, name, &table.path_of("mesh"), loader);
        mesh.placed(self.position, self.rotation, self.scale)
    }
}

/// Notes a mesh's size, and warns if it looks as if it was exported with Z up.
fn report(mesh: &Mesh, name: &str, key: &str, loader: &mut Loader<'_>) {
    let low = mesh.corners().flatten().fold(DVec3::MAX, DVec3::min);
    let high = mesh.corners().flatten().fold(DVec3::MIN, DVec3::max);
    let size = high - low;
    let triangles = mesh.triangles().len();
    loader.note(key, format!("{name}: {triangles} triangles, {:.2} × {:.2} × {:.2} m", size.x, size.y, size.z));

    // Ground that was made with Z up mostly faces along Z, and is much taller than it is deep.
    let area_facing: DVec3 = mesh.corners().map(|[a, b, c]| (b - a).cross(c - a).abs()).sum();
    if area_facing.z > 2.0 * area_facing.y.max(area_facing.x) && size.y > 2.0 * size.z {
        loader.warn(key, format!("{name} stands upright, as if Z were up; export it with Y up"));
    }
}
