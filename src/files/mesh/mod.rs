//! Mesh files. The content decides the format, not the name.

mod geometry;
mod gltf;
mod gltf_buffers;
mod gltf_json;
mod gltf_materials;
mod mtl;
mod obj;

use std::path::Path;

pub(super) use geometry::{Geometry, ImageSource, MaterialSource, Reading};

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
    let geometry = read_geometry(path, read_file, Reading::Shape)?;
    let normals = geometry.usable_normals().map(<[_]>::to_vec);
    let mesh = Mesh::new(geometry.positions, geometry.triangles).map_err(|error| paths::undecodable(path, error))?;
    if let Some(normals) = normals { mesh.with_normals(normals) } else { Ok(mesh) }
}

/// Reads a file of any of the formats.
pub(super) fn read_geometry(path: &Path, read_file: ReadFile<'_>, reading: Reading) -> Result<Geometry> {
    let bytes = read_file(path)?;
    paths::refuse_lfs_pointer(&bytes, path)?;
    if FBX_SIGNATURES.iter().any(|signature| bytes.starts_with(signature)) {
        return Err(paths::undecodable(path, "it is an FBX file; export it as OBJ, glTF or GLB"));
    }
    if gltf::is_glb(&bytes) {
        return gltf::decode(&bytes, path, read_file, reading);
    }
    let text = text::decode_lossy(&bytes);
    if text.trim_start().starts_with('{') {
        return gltf::decode(text.as_bytes(), path, read_file, reading);
    }
    let (mut geometry, names) = obj::decode(&text, reading)
        .map_err(|cause| paths::undecodable(path, format!("{cause}; export it again as OBJ, glTF or GLB")))?;
    mtl::resolve(&names, path, read_file, &mut geometry.looks);
    Ok(geometry)
}
