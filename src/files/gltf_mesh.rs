//! The triangles of a glTF or GLB file.

use std::path::Path;

use glam::{DMat4, Mat4, Quat, Vec3};
use gltf::accessor::{DataType, Dimensions, Item, Iter};
use gltf::mesh::Mode;
use gltf::{Accessor, Document, Semantic, buffer};

use super::gltf_json::{Placing, geometry_of};
use super::mesh::{Read, Soup};
use super::paths;
use crate::base::Result;

/// The most vertices and triangles together. Nodes and instances can multiply a small file without end.
const MOST_CORNERS: usize = 1 << 25;

/// Nodes form a tree, so visiting more than there are means a loop or a node with two parents.
struct Walk<'a> {
    document: &'a Document,
    placings: Vec<Placing>,
    buffers: &'a [Vec<u8>],
    /// What is left of [`MOST_CORNERS`].
    room: usize,
    visits_left: usize,
    soup: Soup,
}

pub(super) fn decode(bytes: &[u8], path: &Path, read: Read<'_>) -> Result<Soup> {
    let refuse = |cause: String| paths::undecodable(path, format!("{cause}; export it again as plain glTF 2.0"));
    // The reader subtracts the header from the stated length without looking.
    if bytes.starts_with(b"glTF")
        && bytes.get(8..12).is_none_or(|length| length < &[12, 0, 0, 0][..] && length[1..] == [0; 3])
    {
        return Err(refuse("its header is damaged".into()));
    }
    let glb = bytes.starts_with(b"glTF").then(|| gltf::Glb::from_slice(bytes)).transpose();
    let glb = glb.map_err(|error| refuse(error.to_string()))?;
    let (document, placings) = geometry_of(glb.as_ref().map_or(bytes, |glb| &glb.json)).map_err(refuse)?;
    let mut blob = glb.and_then(|glb| glb.bin).map(Into::into);
    let mut buffers = Vec::new();
    for source in document.buffers().map(|buffer| buffer.source()) {
        buffers.push(match source {
            buffer::Source::Uri(uri) if !uri.starts_with("data:") => {
                read(&paths::beside(path, &urlencoding::decode(uri).unwrap_or(uri.into())))?
            }
            _ => {
                buffer::Data::from_source_and_blob(source, Some(Path::new("")), &mut blob)
                    .map_err(|error| refuse(error.to_string()))?
                    .0
            }
        });
    }
    let mut walk = Walk {
        document: &document,
        placings,
        buffers: &buffers,
        room: MOST_CORNERS,
        visits_left: document.nodes().len(),
        soup: Soup::default(),
    };
    match document.default_scene().or(document.scenes().next()) {
        Some(scene) => walk.add_nodes(scene.nodes()),
        None => document.meshes().try_for_each(|mesh| walk.add_mesh(&mesh, DMat4::IDENTITY)),
    }
    .map_err(refuse)?;
    Ok(walk.soup)
}

impl Walk<'_> {
    fn add_nodes<'a>(&mut self, roots: impl Iterator<Item = gltf::Node<'a>>) -> Result<(), String> {
        let mut open: Vec<_> = roots.map(|node| (node, DMat4::IDENTITY)).collect();
        while let Some((node, parent)) = open.pop() {
            self.visits_left = self.visits_left.checked_sub(1).ok_or("its nodes do not form a tree")?;
            let transform = parent * self.placings[node.index()].transform;
            if let Some(mesh) = node.mesh() {
                for instance in self.instances(self.placings[node.index()].instances)? {
                    self.add_mesh(&mesh, transform * instance)?;
                }
            }
            open.extend(node.children().map(|child| (child, transform)));
        }
        Ok(())
    }

    /// One that changes nothing, for a node without instances.
    fn instances(
        &self,
        [places, turns, scales]: [Option<usize>; 3],
    ) -> Result<impl Iterator<Item = DMat4> + use<>, String> {
        let places = self.floats::<[f32; 3]>(places, Dimensions::Vec3)?;
        let (turns, scales) =
            (self.floats(turns, Dimensions::Vec4)?, self.floats::<[f32; 3]>(scales, Dimensions::Vec3)?);
        Ok((0..places.len().max(turns.len()).max(scales.len()).max(1)).map(move |index| {
            let scale = scales.get(index).map_or(Vec3::ONE, |&scale| scale.into());
            let turn = turns.get(index).map_or(Quat::IDENTITY, |&turn| Quat::from_array(turn));
            Mat4::from_scale_rotation_translation(scale, turn, places.get(index).copied().unwrap_or_default().into())
                .as_dmat4()
        }))
    }

    fn floats<T: Item>(&self, index: Option<usize>, dimensions: Dimensions) -> Result<Vec<T>, String> {
        let Some(index) = index else { return Ok(Vec::new()) };
        let accessor = self
            .document
            .accessors()
            .nth(index)
            .filter(|accessor| self.is_readable(accessor, &[DataType::F32], dimensions));
        let values = accessor
            .and_then(|accessor| Iter::new(accessor, |buffer| self.buffers.get(buffer.index()).map(Vec::as_slice)));
        values.map(Iterator::collect).ok_or_else(|| "its instances are cut short or not floats".into())
    }

    /// The reader trusts an accessor's type and size, and panics if they are wrong.
    fn is_readable(&self, accessor: &Accessor<'_>, types: &[DataType], dimensions: Dimensions) -> bool {
        let fits = |view: buffer::View<'_>, offset: usize, count: usize, size: usize| {
            let (stride, held) = (view.stride().unwrap_or(size), self.buffers[view.buffer().index()].len());
            let end = count
                .checked_sub(1)
                .map(|last| last.saturating_mul(stride).saturating_add(offset).saturating_add(size));
            stride >= size
                && end.is_some_and(|end| end <= view.length())
                && view.offset().saturating_add(view.length()) <= held
        };
        let sparse_fits = accessor.sparse().is_none_or(|sparse| {
            let (indices, values) = (sparse.indices(), sparse.values());
            fits(indices.view(), indices.offset(), sparse.count(), indices.index_type().size())
                && fits(values.view(), values.offset(), sparse.count(), accessor.size())
        });
        let dense_fits = accessor.view().map_or(accessor.count() < 1 << 24, |view| {
            fits(view, accessor.offset(), accessor.count(), accessor.size())
        });
        types.contains(&accessor.data_type()) && accessor.dimensions() == dimensions && dense_fits && sparse_fits
    }

    fn add_mesh(&mut self, mesh: &gltf::Mesh<'_>, transform: DMat4) -> Result<(), String> {
        for primitive in mesh
            .primitives()
            .filter(|primitive| matches!(primitive.mode(), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan))
        {
            let vectors = |semantic| {
                primitive
                    .get(&semantic)
                    .is_some_and(|accessor| self.is_readable(&accessor, &[DataType::F32], Dimensions::Vec3))
            };
            let integers = [DataType::U8, DataType::U16, DataType::U32];
            if !vectors(Semantic::Positions)
                || primitive.indices().is_some_and(|indices| !self.is_readable(&indices, &integers, Dimensions::Scalar))
            {
                return Err("a mesh's vertices are cut short or of the wrong type".into());
            }
            let has_normals = vectors(Semantic::Normals);
            let vertices = primitive.get(&Semantic::Positions).map_or(0, |positions| positions.count());
            let corners = vertices + primitive.indices().map_or(vertices, |indices| indices.count()) / 3 + 1;
            self.room = self.room.checked_sub(corners).ok_or("it comes to over 32 million vertices and triangles")?;
            let (reader, soup) =
                (primitive.reader(|buffer| self.buffers.get(buffer.index()).map(Vec::as_slice)), &mut self.soup);
            let first = soup.positions.len() as u32;
            soup.positions.extend(
                reader
                    .read_positions()
                    .into_iter()
                    .flatten()
                    .map(|at| transform.transform_point3(Vec3::from(at).as_dvec3())),
            );
            let for_normals = transform.inverse().transpose();
            let normals = has_normals.then(|| reader.read_normals()).flatten().into_iter().flatten();
            soup.normals.extend(normals.map(|normal| {
                for_normals.transform_vector3(Vec3::from(normal).as_dvec3()).normalize_or_zero().as_vec3()
            }));
            let count = soup.positions.len() as u32 - first;
            let indices: Vec<_> =
                reader.read_indices().map_or_else(|| (0..count).collect(), |indices| indices.into_u32().collect());
            if indices.iter().any(|&index| index >= count) {
                return Err("a triangle names a vertex that is not there".into());
            }
            let step = if primitive.mode() == Mode::Triangles { 3 } else { 1 };
            soup.triangles.extend(indices.windows(3).enumerate().step_by(step).map(|(at, run)| {
                let corners = match primitive.mode() {
                    Mode::TriangleFan => [indices[0], run[1], run[2]],
                    Mode::TriangleStrip if at % 2 == 1 => [run[0], run[2], run[1]],
                    _ => [run[0], run[1], run[2]],
                };
                corners.map(|index| index + first)
            }));
        }
        Ok(())
    }
}
