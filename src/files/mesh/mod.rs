//! Mesh files. The content decides the format, not the name.

mod geometry;
mod gltf;
mod gltf_buffers;
mod gltf_json;
mod obj;

use std::path::Path;

use super::paths::{self, ReadFile};
use super::text;
use crate::base::Result;
use crate::source::Mesh;

/// How a binary FBX file and a text one begin.
const FBX_SIGNATURES: [&[u8]; 2] = [b"Kaydara FBX", b"; FBX"];

/// Reads an OBJ, glTF or GLB file as one mesh, with node transforms applied. Materials are ignored.
pub fn load_mesh(path: impl AsRef<Path>) -> Result<Mesh> {
    read(path.as_ref(), &mut paths::read_file)
}

/// As [`load_mesh`]. `read_file` fetches the file, and any others that hold its data.
pub(super) fn read(path: &Path, read_file: ReadFile<'_>) -> Result<Mesh> {
    let bytes = read_file(path)?;
    paths::refuse_lfs_pointer(&bytes, path)?;
    if FBX_SIGNATURES.iter().any(|signature| bytes.starts_with(signature)) {
        return Err(paths::undecodable(path, "it is an FBX file; export it as OBJ, glTF or GLB"));
    }
    let geometry = if gltf::is_glb(&bytes) {
        gltf::decode(&bytes, path, read_file)?
    } else {
        let text = text::decode_lossy(&bytes);
        let is_json = text.trim_start().starts_with('{');
        if is_json {
            gltf::decode(text.as_bytes(), path, read_file)?
        } else {
            obj::decode(&text)
                .map_err(|cause| paths::undecodable(path, format!("{cause}; export it again as OBJ, glTF or GLB")))?
        }
    };
    let has_normals = geometry.has_usable_normals();
    let mesh = Mesh::new(geometry.positions, geometry.triangles).map_err(|error| paths::undecodable(path, error))?;
    if has_normals { mesh.with_normals(geometry.normals) } else { Ok(mesh) }
}
