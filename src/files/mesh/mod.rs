//! Mesh files. The content decides the format, not the name.

mod geometry;
mod gltf;
mod gltf_buffers;
mod gltf_extensions;
mod gltf_json;
mod gltf_materials;
mod gltf_meshopt;
mod gltf_pose;
mod mtl;
mod obj;
mod objects;
mod parsing;

use std::path::Path;

pub(super) use geometry::{Geometry, ImageSource, MaterialSource, OpacitySource, Reading};
use glam::Vec4;
pub(super) use objects::{NamePattern, listed};

use super::paths::{self, ReadFile};
use super::text;
use crate::base::{Error, Result};
use crate::source::Mesh;

/// A format's name, how its files may begin, and their extensions.
type Format = (&'static str, &'static [&'static [u8]], &'static [&'static str]);

/// Those that are not read.
const FOREIGN: [Format; 7] = [
    ("an FBX file", &[b"Kaydara FBX", b"; FBX"], &["fbx"]),
    ("a Blender file", &[b"BLENDER"], &["blend"]),
    ("a USD file", &[b"PXR-USDC", b"#usda"], &["usd", "usda", "usdc", "usdz"]),
    ("a PLY file", &[b"ply\n", b"ply\r"], &["ply"]),
    ("an STL file", &[b"solid "], &["stl"]),
    ("a COLLADA file", &[], &["dae"]),
    ("a 3ds Max file", &[], &["3ds", "max"]),
];

/// Reads an OBJ, glTF or GLB file as one mesh, with node transforms applied. Materials are ignored.
pub fn load_mesh(path: impl AsRef<Path>) -> Result<Mesh> {
    Ok(read(path.as_ref(), None, &mut paths::read_file)?.mesh)
}

/// As [`load_mesh`], with only the objects, groups or nodes of these names, and what is inside them. In a name, `*`
/// stands for any letters and `?` for one.
pub fn load_mesh_objects(path: impl AsRef<Path>, objects: &[&str]) -> Result<Mesh> {
    let objects: Vec<_> = objects.iter().map(ToString::to_string).collect();
    Ok(read(path.as_ref(), Some(&objects), &mut paths::read_file)?.mesh)
}

/// The chosen part of a file.
pub(super) struct Selection {
    pub(super) mesh: Mesh,
    /// The names in the file, for a message; `None` if it has none.
    pub(super) names: Option<String>,
    /// The patterns that matched nothing.
    pub(super) unmatched: Vec<String>,
}

/// As [`load_mesh_objects`]. `read_file` fetches the file, and any others that hold its data.
pub(super) fn read(path: &Path, objects: Option<&[String]>, read_file: ReadFile<'_>) -> Result<Selection> {
    let mut geometry = read_geometry(path, read_file, Reading::Shape)?;
    let names = geometry.objects.listed();
    let unmatched = objects.map(|patterns| keep_objects(&mut geometry, patterns));
    if unmatched.is_some() && geometry.triangles.is_empty() {
        let cure = names.map_or("it names none, so remove the key".into(), |names| format!("it has {names}"));
        return Err(Error::invalid("objects", format!("this picks no triangle of {}; {cure}", path.display())));
    }

    let normals = geometry.usable_normals().map(<[_]>::to_vec);
    let mut mesh =
        Mesh::new(geometry.positions, geometry.triangles).map_err(|error| paths::undecodable(path, error))?;
    if let Some(normals) = normals {
        mesh = mesh.with_normals(normals)?;
    }
    // A vertex with no colour is white, as it is drawn.
    let sound_colors = geometry.stored_colors.iter().map(|color| color.filter(|color| color.is_finite()));
    if sound_colors.clone().any(|color| color.is_some()) {
        mesh = mesh.with_colors(sound_colors.map(|color| color.unwrap_or(Vec4::ONE)).collect())?;
    }
    Ok(Selection { mesh, names, unmatched: unmatched.unwrap_or_default() })
}

/// Drops the triangles of all other objects. Returns the patterns that matched nothing.
fn keep_objects(geometry: &mut Geometry, patterns: &[String]) -> Vec<String> {
    let mut is_kept = vec![false; geometry.triangles.len()];
    let mut unmatched = Vec::new();
    for pattern in patterns {
        let mut matches_any = false;
        for (is_kept, matches) in is_kept.iter_mut().zip(geometry.objects.matching(pattern)) {
            *is_kept |= matches;
            matches_any |= matches;
        }
        unmatched.extend((!matches_any).then(|| pattern.clone()));
    }
    let mut is_kept = is_kept.into_iter();
    geometry.triangles.retain(|_| is_kept.next() == Some(true));
    unmatched
}

/// Reads a file of any of the formats.
pub(super) fn read_geometry(path: &Path, read_file: ReadFile<'_>, reading: Reading) -> Result<Geometry> {
    let bytes = read_file(path)?;
    paths::refuse_lfs_pointer(&bytes, path)?;
    if gltf::is_glb(&bytes) {
        return gltf::decode(&bytes, path, read_file, reading);
    }
    let text = text::decode_lossy(&bytes);
    if text.trim_start().starts_with('{') {
        return gltf::decode(text.as_bytes(), path, read_file, reading);
    }
    let decoded = obj::decode(&text, reading);
    if !decoded.as_ref().is_ok_and(|(geometry, _)| !geometry.triangles.is_empty()) {
        refuse_foreign(&bytes, path)?;
    }
    let (mut geometry, names) =
        decoded.map_err(|cause| paths::undecodable(path, format!("{cause}; export it again as OBJ, glTF or GLB")))?;
    mtl::resolve(&names, path, read_file, &mut geometry.looks);
    Ok(geometry)
}

/// Fails if a file that is no OBJ is in a format that is known.
fn refuse_foreign(bytes: &[u8], path: &Path) -> Result<()> {
    let by_content = FOREIGN.iter().find(|(_, signatures, _)| signatures.iter().any(|start| bytes.starts_with(start)));
    let by_name = FOREIGN.iter().find(|(_, _, extensions)| extensions.contains(&&*paths::extension_of(path)));
    by_content.or(by_name).map_or(Ok(()), |(name, ..)| {
        Err(paths::undecodable(path, format!("it is {name}; export it as OBJ, glTF or GLB, as Blender can")))
    })
}
