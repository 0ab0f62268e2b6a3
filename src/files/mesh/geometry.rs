//! What every mesh format's reader gives.

use glam::{DVec3, Vec3};

/// All the parts of a file, joined and not yet validated.
#[derive(Default)]
pub(super) struct Geometry {
    pub(super) positions: Vec<DVec3>,
    /// Fewer than the positions if some vertices have none.
    pub(super) normals: Vec<Vec3>,
    /// Indices into the positions.
    pub(super) triangles: Vec<[u32; 3]>,
}

impl Geometry {
    /// The file's normals are used only if every vertex has a sound one.
    pub(super) fn has_usable_normals(&self) -> bool {
        self.normals.len() == self.positions.len() && self.normals.iter().all(|normal| normal.is_finite())
    }
}
