//! Mesh files. The content decides the format, not the name.

use std::path::Path;

use glam::{DVec3, Vec3};

use super::{gltf_mesh, obj_mesh, paths, text};
use crate::base::Result;
use crate::source::Mesh;

pub(super) type Read<'a> = &'a mut dyn FnMut(&Path) -> Result<Vec<u8>>;

/// The parts of a file, joined.
#[derive(Default)]
pub(super) struct Soup {
    pub(super) positions: Vec<DVec3>,
    /// Used only if every part has them.
    pub(super) normals: Vec<Vec3>,
    pub(super) triangles: Vec<[u32; 3]>,
}

/// Reads an OBJ, glTF or GLB file as one mesh, with node transforms applied. Materials are ignored.
pub fn load_mesh(path: impl AsRef<Path>) -> Result<Mesh> {
    read(path.as_ref(), &mut |path| paths::read_from_disk(path).map_err(|error| paths::unreadable(path, &error)))
}

pub(super) fn read(path: &Path, read: Read<'_>) -> Result<Mesh> {
    let bytes = read(path)?;
    paths::refuse_lfs_pointer(&bytes, path)?;
    if bytes.starts_with(b"Kaydara FBX") || bytes.starts_with(b"; FBX") {
        return Err(paths::undecodable(path, "it is an FBX file; export it as OBJ, glTF or GLB"));
    }
    let text = (!bytes.starts_with(b"glTF")).then(|| text::decode_lossy(&bytes).0);
    let soup = match &text {
        None => gltf_mesh::decode(&bytes, path, read)?,
        Some(text) if text.trim_start().starts_with('{') => gltf_mesh::decode(text.as_bytes(), path, read)?,
        Some(text) => obj_mesh::decode(text)
            .map_err(|cause| paths::undecodable(path, format!("{cause}; export it again as OBJ, glTF or GLB")))?,
    };
    let has_normals =
        soup.normals.len() == soup.positions.len() && soup.normals.iter().all(|normal| normal.is_finite());
    let mesh = Mesh::new(soup.positions, soup.triangles).map_err(|error| paths::undecodable(path, error))?;
    if has_normals { mesh.with_normals(soup.normals) } else { Ok(mesh) }
}
