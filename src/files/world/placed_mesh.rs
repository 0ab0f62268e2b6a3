//! A mesh that a world file names and places, as terrain or as a mask.

use std::sync::Arc;

use glam::DVec3;

use super::loader::Loader;
use crate::base::Result;
use crate::files::mesh::{self, Selection};
use crate::files::table::Table;
use crate::settings::settings;
use crate::source::{MAX_ROTATION, Mesh};

/// About the most faces of a mesh that are tried when looking for mistakes.
const SAMPLED_FACES: usize = 1000;

settings! {
    /// The keys that pick a part of a mesh, and put it in the world.
    #[derive(Clone, Debug, PartialEq)]
    pub(super) struct MeshKeys {
        /// Only the parts of the mesh with these names are used.
        objects: Option<Vec<String>> = None => key(Sources).or_one().by_default("all").with_example("[\"*\"]");
        /// The mesh is moved to this place.
        position: DVec3 = DVec3::ZERO => key(Sources);
        /// The mesh is turned by this many degrees about Y.
        rotation: f64 = 0.0 => key(Sources).within(-MAX_ROTATION..=MAX_ROTATION).with_slider(-180.0..=180.0);
        /// The mesh is scaled by this along X, Y and Z.
        scale: DVec3 = DVec3::ONE => key(Sources).or_one();
    }
    impl Default;
}

pub(super) struct PlacedMesh {
    pub(super) mesh: Arc<Mesh>,
    /// What tells it from any other, for keeping what is made of it.
    pub(super) identity: String,
    /// Those of its file's objects, for a message.
    pub(super) names: Option<String>,
}

impl MeshKeys {
    /// Reads the file that the `mesh` key of `table` names, and puts it in place.
    pub(super) fn load(&self, name: &str, table: &Table<'_>, loader: &mut Loader<'_>) -> Result<PlacedMesh> {
        let path = loader.path(name);
        let key = format!("mesh {path:?} {self:?}");
        let (mesh, shape, names, unmatched) = loader.sources.keep(key.clone(), |sources| {
            let Selection { mesh, names, unmatched } =
                mesh::read(&path, self.objects.as_deref(), &mut |path| sources.read(path))
                    .map_err(|error| if error.key().is_some() { error } else { error.under("mesh") })?;
            Ok((Arc::new(mesh.placed(self.position, self.rotation, self.scale)?), Shape::of(&mesh), names, unmatched))
        })?;
        shape.report(name, &table.path_of("mesh"), loader);
        for pattern in unmatched {
            let names = names.as_deref().unwrap_or("no names");
            loader
                .warn(&table.path_of("objects"), format!("\"{pattern}\" matches nothing in {name}, which has {names}"));
        }
        Ok(PlacedMesh { mesh, identity: loader.sources.identity_of(&key), names })
    }
}

/// The centres of some faces from all over a mesh, each with the ground that it covers. Walls are left out.
pub(super) fn sampled_faces(mesh: &Mesh) -> Vec<(DVec3, f64)> {
    let faces = mesh.corners().step_by((mesh.triangles().len() / SAMPLED_FACES) | 1);
    let measured = faces.map(|[a, b, c]| ((a + b + c) / 3.0, (b - a).cross(c - a).y.abs() / 2.0));
    measured.filter(|&(_, area)| area > 0.0).collect()
}

/// What a mesh is like in its file.
#[derive(Clone, Copy)]
struct Shape {
    triangles: usize,
    size: DVec3,
    /// How much of its surface faces along each axis.
    area_facing: DVec3,
}

impl Shape {
    fn of(mesh: &Mesh) -> Self {
        let low = mesh.corners().flatten().fold(DVec3::MAX, DVec3::min);
        let high = mesh.corners().flatten().fold(DVec3::MIN, DVec3::max);
        let area_facing = mesh.corners().map(|[a, b, c]| (b - a).cross(c - a).abs()).sum();
        Self { triangles: mesh.triangles().len(), size: high - low, area_facing }
    }

    /// Notes its size, and warns if it looks as if it was exported with Z up.
    fn report(self, name: &str, key: &str, loader: &mut Loader<'_>) {
        let Self { triangles, size, area_facing } = self;
        loader.note(key, format!("{name}: {triangles} triangles, {:.2} × {:.2} × {:.2} m", size.x, size.y, size.z));
        // Ground that was made with Z up mostly faces along Z, and is much taller than it is deep.
        if area_facing.z > 2.0 * area_facing.y.max(area_facing.x) && size.y > 2.0 * size.z {
            loader.warn(key, format!("{name} stands upright, as if Z were up; export it with Y up"));
        }
    }
}
