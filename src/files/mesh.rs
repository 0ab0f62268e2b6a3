//! Mesh files, and OBJ among them.

use std::path::Path;

use glam::{DVec3, Vec3};

use super::{gltf_mesh, paths, text};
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
    let text = (!bytes.starts_with(b"glTF")).then(|| text::decode_lossy(&bytes).0);
    let soup = match &text {
        None => gltf_mesh::decode(&bytes, path, read)?,
        Some(text) if text.trim_start().starts_with('{') => gltf_mesh::decode(text.as_bytes(), path, read)?,
        Some(text) => decode_obj(text)
            .map_err(|cause| paths::undecodable(path, format!("{cause}; export it again as OBJ, glTF or GLB")))?,
    };
    let has_normals =
        soup.normals.len() == soup.positions.len() && soup.normals.iter().all(|normal| normal.is_finite());
    let mesh = Mesh::new(soup.positions, soup.triangles).map_err(|error| paths::undecodable(path, error))?;
    if has_normals { mesh.with_normals(soup.normals) } else { Ok(mesh) }
}

fn decode_obj(text: &str) -> Result<Soup, tobj::LoadError> {
    let options =
        tobj::LoadOptions { single_index: true, ignore_points: true, ignore_lines: true, ..Default::default() };
    let (models, _) = tobj::load_obj_buf(&mut text.as_bytes(), &options, |_| Ok(Default::default()))?;
    let mut soup = Soup::default();
    for tobj::Mesh { positions, normals, indices, face_arities, .. } in models.into_iter().map(|model| model.mesh) {
        let first = soup.positions.len() as u32;
        soup.positions.extend(positions.chunks_exact(3).map(DVec3::from_slice));
        soup.normals.extend(normals.chunks_exact(3).map(|normal| DVec3::from_slice(normal).as_vec3()));
        let indices: Vec<_> = indices.iter().map(|index| index + first).collect();
        let (mut rest, mut arities) = (&indices[..], face_arities.into_iter());
        while let Some(face) = rest.split_off(..arities.next().unwrap_or(3) as usize) {
            triangulate(face, &soup.positions, &mut soup.triangles);
        }
    }
    Ok(soup)
}

/// A fan would cover the notch of a concave face, so anything but a triangle has its ears clipped.
fn triangulate(face: &[u32], positions: &[DVec3], triangles: &mut Vec<[u32; 3]>) {
    if let &[a, b, c] = face {
        return triangles.push([a, b, c]);
    }
    let corners: Vec<_> = face.iter().map(|&index| positions[index as usize] - positions[face[0] as usize]).collect();
    let Some(normal) = corners.windows(2).map(|pair| pair[0].cross(pair[1])).sum::<DVec3>().try_normalize() else {
        return;
    };
    let (across, along) = normal.any_orthonormal_pair();
    let flat: Vec<_> = corners.iter().flat_map(|corner| [corner.dot(across), corner.dot(along)]).collect();
    for &[a, b, c] in earcutr::earcut(&flat, &[], 2).unwrap_or_default().as_chunks().0 {
        let agrees = (corners[b] - corners[a]).cross(corners[c] - corners[a]).dot(normal) >= 0.0;
        triangles.push(if agrees { [a, b, c] } else { [a, c, b] }.map(|corner| face[corner]));
    }
}
