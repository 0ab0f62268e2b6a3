//! The triangles of a glTF file, or of a GLB, which is its JSON and a buffer in one binary file.

use std::path::Path;

use glam::{DMat4, DVec3, Mat4, Quat, Vec2, Vec3, Vec4};
use gltf::accessor::DataType;
use gltf::json::Value;
use gltf::mesh::Mode;
use gltf::{Accessor, Glb, Primitive, Semantic, buffer};

use super::geometry::{Geometry, Reading};
use super::gltf_buffers::Buffers;
use super::gltf_extensions::VISIBILITY;
use super::gltf_json::{self, InstanceAccessors, Parsed};
use super::gltf_materials::MaterialReader;
use super::gltf_pose::{Poser, Vertices};
use super::parsing::index_in;
use crate::base::{Error, Result};
use crate::files::paths::{self, ReadFile};

/// The most vertices and triangles together. Nodes and instances can multiply a small file without end.
const MAX_ELEMENTS: usize = 1 << 25;
/// A GLB's header is its signature, its version and its whole length, in four bytes each.
const GLB_HEADER_BYTES: usize = 12;

pub(super) fn is_glb(bytes: &[u8]) -> bool {
    bytes.starts_with(b"glTF")
}

pub(super) fn decode(bytes: &[u8], path: &Path, read_file: ReadFile<'_>, reading: Reading) -> Result<Geometry> {
    let refuse = |cause: String| refusal(path, &cause);
    let glb = if is_glb(bytes) { Some(split_glb(bytes).map_err(refuse)?) } else { None };
    let json = glb.as_ref().map_or(bytes, |glb| &glb.json);
    let parsed = gltf_json::parse(json, reading).map_err(refuse)?;
    let glb_buffer = glb.and_then(|glb| glb.bin).map(Into::into);
    let buffers = load_buffers(&parsed, glb_buffer, path, read_file)?;

    let mut flattener = Flattener {
        parsed: &parsed,
        buffers: &buffers,
        poser: None,
        elements_left: MAX_ELEMENTS,
        geometry: Geometry::default(),
    };
    flattener.add_document().map_err(refuse)?;
    let mut geometry = flattener.geometry;
    if let Some(json) = &parsed.whole {
        let reader = MaterialReader { json, document: &parsed.document, buffers: &buffers, path };
        geometry.looks.materials = reader.read_all();
        geometry.looks.is_flat_without_normals = true;
    }
    Ok(geometry)
}

fn refusal(path: &Path, cause: &str) -> Error {
    paths::undecodable(path, format!("{cause}; export it again as plain glTF 2.0"))
}

fn split_glb(bytes: &[u8]) -> Result<Glb<'_>, String> {
    // The crate subtracts the header from the stated length without looking.
    let header = bytes.first_chunk::<GLB_HEADER_BYTES>();
    let stated_length = header.and_then(|header| header.last_chunk()).map(|&length| u32::from_le_bytes(length));
    if stated_length.is_none_or(|length| (length as usize) < GLB_HEADER_BYTES) {
        return Err("its header is damaged".into());
    }
    Glb::from_slice(bytes).map_err(|error| error.to_string())
}

/// Fetches each buffer from a file beside `path`, from a data URI, or from the GLB itself.
fn load_buffers(
    parsed: &Parsed,
    mut glb_buffer: Option<Vec<u8>>,
    path: &Path,
    read_file: ReadFile<'_>,
) -> Result<Buffers> {
    let mut buffers = Vec::new();
    for (index, source) in parsed.document.buffers().map(|buffer| buffer.source()).enumerate() {
        let bytes = match source {
            _ if parsed.compression.is_placeholder(index) => Vec::new(),
            buffer::Source::Uri(uri) if !uri.starts_with("data:") => read_file(&paths::of_uri(path, uri))?,
            _ => {
                let embedded = buffer::Data::from_source_and_blob(source, Some(Path::new("")), &mut glb_buffer);
                embedded.map_err(|error| refusal(path, &error.to_string()))?.0
            }
        };
        buffers.push(bytes);
    }
    parsed.compression.unpack(&mut buffers);
    Ok(Buffers(buffers))
}

/// Joins a document's meshes into one, each where its node puts it.
struct Flattener<'a> {
    parsed: &'a Parsed,
    buffers: &'a Buffers,
    /// `None` if only the shape is read.
    poser: Option<Poser<'a>>,
    /// What is left of [`MAX_ELEMENTS`].
    elements_left: usize,
    geometry: Geometry,
}

impl Flattener<'_> {
    /// Adds the default scene, or else the first, or else every mesh as it is.
    fn add_document(&mut self) -> Result<(), String> {
        let document = &self.parsed.document;
        match document.default_scene().or(document.scenes().next()) {
            Some(scene) => self.add_scene(&scene),
            None => document.meshes().try_for_each(|mesh| {
                let object = self.geometry.objects.add(&self.parsed.mesh_names[mesh.index()], None);
                self.add_mesh(&mesh, &Value::Null, DMat4::IDENTITY, object)
            }),
        }
    }

    fn add_scene(&mut self, scene: &gltf::Scene<'_>) -> Result<(), String> {
        let Parsed { document, placements, whole, .. } = self.parsed;
        let json_of = |node: &gltf::Node<'_>| whole.as_ref().map_or(&Value::Null, |json| &json["nodes"][node.index()]);

        // Place every node first, since a skin follows nodes that may come after it. Nodes form a tree, so visiting more
        // than there are means a loop or a node with two parents.
        let mut visits_left = placements.len();
        let mut transforms = vec![DMat4::IDENTITY; placements.len()];
        let mut shown = Vec::new();
        let mut unvisited: Vec<_> = scene.nodes().map(|node| (node, DMat4::IDENTITY, None, true)).collect();
        while let Some((node, parent_transform, parent, is_parent_shown)) = unvisited.pop() {
            visits_left = visits_left.checked_sub(1).ok_or("its nodes do not form a tree")?;
            let placement = &placements[node.index()];
            let transform = parent_transform * placement.transform;
            transforms[node.index()] = transform;
            let object = self.geometry.objects.add(&placement.names, parent);
            self.geometry.objects.list[object].origin = transform.w_axis.truncate();
            let is_shown = is_parent_shown && json_of(&node)["extensions"][VISIBILITY]["visible"] != false;
            unvisited.extend(node.children().map(|child| (child, transform, Some(object), is_shown)));
            shown.extend(node.mesh().filter(|_| is_shown).map(|mesh| (node, mesh, transform, object)));
        }

        self.poser = whole.as_ref().map(|json| Poser::new(json, document, self.buffers, &transforms));
        for (node, mesh, transform, object) in shown {
            for instance in self.instance_transforms(placements[node.index()].instances)? {
                self.add_mesh(&mesh, json_of(&node), transform * instance, object)?;
            }
        }
        Ok(())
    }

    /// A node without instances has one, which changes nothing.
    fn instance_transforms(&self, accessors: InstanceAccessors) -> Result<impl Iterator<Item = DMat4> + use<>, String> {
        let translations = self.instance_values(accessors.translations, Buffers::vectors::<3>)?;
        let rotations = self.instance_values(accessors.rotations, Buffers::vectors::<4>)?;
        let scales = self.instance_values(accessors.scales, Buffers::vectors::<3>)?;
        let count = translations.len().max(rotations.len()).max(scales.len()).max(1);
        Ok((0..count).map(move |index| {
            let translation = translations.get(index).copied().map_or(Vec3::ZERO, Vec3::from);
            let rotation = rotations.get(index).copied().map_or(Quat::IDENTITY, Quat::from_array);
            let scale = scales.get(index).copied().map_or(Vec3::ONE, Vec3::from);
            Mat4::from_scale_rotation_translation(scale, rotation, translation).as_dmat4()
        }))
    }

    /// The vectors in the accessor with this index; none if there is no index.
    fn instance_values<T>(
        &self,
        index: Option<usize>,
        read: impl Fn(&Buffers, &Accessor<'_>) -> Option<Vec<T>>,
    ) -> Result<Vec<T>, String> {
        let Some(index) = index else { return Ok(Vec::new()) };
        let values = self.parsed.document.accessors().nth(index).and_then(|accessor| read(self.buffers, &accessor));
        values.ok_or("its instances are cut short or of the wrong type".into())
    }

    fn add_mesh(&mut self, mesh: &gltf::Mesh<'_>, node: &Value, transform: DMat4, object: usize) -> Result<(), String> {
        for (primitive, json) in mesh.primitives().zip(&self.parsed.primitives[mesh.index()]) {
            if !matches!(primitive.mode(), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) {
                continue;
            }
            let mut vertices = self.read_vertices(&primitive)?;
            let mut is_skinned = false;
            if let Some(poser) = &self.poser {
                poser.morph(node, json, &mut vertices)?;
                is_skinned = poser.skin(node, json, &mut vertices)?;
            }
            if !is_skinned {
                vertices.transform(transform);
            }
            let first_triangle = self.geometry.triangles.len();
            self.add_primitive(&primitive, &vertices)?;
            self.geometry.objects.assign(self.geometry.triangles.len(), Some(object));

            let Some(whole) = &self.parsed.whole else { continue };
            let material = index_in(&json["material"]).filter(|&index| !whole["materials"][index].is_null());
            self.add_looks(&primitive, &vertices, material)?;
            // A mirrored node has its fronts on the other side.
            if !is_skinned && transform.determinant() < 0.0 {
                self.geometry.triangles[first_triangle..].iter_mut().for_each(|corners| corners.swap(1, 2));
            }
        }
        Ok(())
    }

    /// For the primitive that was added last.
    fn add_looks(
        &mut self,
        primitive: &Primitive<'_>,
        vertices: &Vertices,
        material: Option<usize>,
    ) -> Result<(), String> {
        let Geometry { positions, triangles, stored_colors, looks, .. } = &mut self.geometry;
        let first = looks.uvs.len();
        let uvs = primitive.get(&Semantic::TexCoords(0)).map(|uvs| self.buffers.vectors::<2>(&uvs).unwrap_or_default());
        let has_bad_uvs = uvs.as_ref().is_some_and(|uvs| first + uvs.len() != positions.len());
        let has_bad_colors = primitive.get(&Semantic::Colors(0)).is_some() && stored_colors[first..].contains(&None);
        if has_bad_uvs || has_bad_colors {
            return Err("a mesh's colours or texture coordinates are cut short or of the wrong type".into());
        }
        looks.uvs.extend(uvs.into_iter().flatten().map(|uv| Some(Vec2::from(uv))));
        looks.uvs.resize(positions.len(), None);
        looks
            .colors
            .extend(stored_colors[first..].iter().map(|color| color.map(|color| color.clamp(Vec4::ZERO, Vec4::ONE))));
        looks.normals.extend(vertices.normals.iter().map(|normal| normal.try_normalize().map(DVec3::as_vec3)));
        looks.normals.resize(positions.len(), None);
        looks.triangle_materials.resize(triangles.len(), material);
        Ok(())
    }

    fn read_vertices(&mut self, primitive: &Primitive<'_>) -> Result<Vertices, String> {
        // Check the data, and that there is room for it, before reading any.
        const BAD_VERTICES: &str = "a mesh's vertices are cut short or of the wrong type";
        let buffers = self.buffers;
        let has_sound_indices = primitive.indices().is_none_or(|indices| buffers.can_read_indices(&indices));
        let has_allowed_type =
            |positions: &Accessor<'_>| self.parsed.is_quantised || positions.data_type() == DataType::F32;
        let positions = primitive
            .get(&Semantic::Positions)
            .filter(|positions| has_sound_indices && has_allowed_type(positions))
            .ok_or(BAD_VERTICES)?;
        let vertex_count = positions.count();
        let index_count = primitive.indices().map_or(vertex_count, |indices| indices.count());
        let elements = vertex_count.saturating_add(index_count / 3 + 1);
        self.elements_left =
            self.elements_left.checked_sub(elements).ok_or("it comes to over 32 million vertices and triangles")?;

        let widened =
            |vectors: Vec<[f32; 3]>| vectors.into_iter().map(|vector| Vec3::from(vector).as_dvec3()).collect();
        let normals = primitive.get(&Semantic::Normals).filter(|normals| normals.count() == vertex_count);
        Ok(Vertices {
            positions: widened(buffers.vectors::<3>(&positions).ok_or(BAD_VERTICES)?),
            normals: widened(normals.and_then(|normals| buffers.vectors::<3>(&normals)).unwrap_or_default()),
        })
    }

    fn add_primitive(&mut self, primitive: &Primitive<'_>, vertices: &Vertices) -> Result<(), String> {
        // Add the vertices.
        let Self { buffers, geometry, .. } = self;
        let first_vertex = geometry.positions.len() as u32;
        geometry.positions.extend(&vertices.positions);
        geometry.normals.extend(vertices.normals.iter().map(|normal| normal.normalize_or_zero().as_vec3()));
        let colors = primitive.get(&Semantic::Colors(0)).filter(|colors| colors.count() == vertices.positions.len());
        let colors = colors.and_then(|colors| buffers.colors(&colors));
        geometry.stored_colors.extend(colors.into_iter().flatten().map(Some));
        geometry.stored_colors.resize(geometry.positions.len(), None);

        // Add the triangles between them.
        let added = geometry.positions.len() as u32 - first_vertex;
        let indices: Vec<_> = match primitive.reader(|buffer| buffers.bytes_of(&buffer)).read_indices() {
            Some(indices) => indices.into_u32().collect(),
            None => (0..added).collect(),
        };
        if indices.iter().any(|&index| index >= added) {
            return Err("a triangle names a vertex that is not there".into());
        }
        for triangle in triangles_of(&indices, primitive.mode()) {
            geometry.triangles.push(triangle.map(|index| first_vertex + index));
        }
        Ok(())
    }
}

/// The triangles of a list, a strip or a fan, all wound alike.
fn triangles_of(indices: &[u32], mode: Mode) -> impl Iterator<Item = [u32; 3]> {
    let step = if mode == Mode::Triangles { 3 } else { 1 };
    indices.windows(3).enumerate().step_by(step).map(move |(start, run)| match mode {
        Mode::TriangleFan => [indices[0], run[1], run[2]],
        Mode::TriangleStrip if start % 2 == 1 => [run[0], run[2], run[1]],
        _ => [run[0], run[1], run[2]],
    })
}
