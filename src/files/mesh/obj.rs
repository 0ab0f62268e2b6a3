//! The faces of an OBJ file, with their objects and colours, and if asked their looks. All else in it is skipped unread,
//! since exporters disagree on most of it.

use glam::{DVec3, Vec2, Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::geometry::{Geometry, Reading};
use super::mtl::MaterialNames;
use super::parsing::{parse_vector, rest_of, without_comment};
use crate::base::Color;

/// A colour that is greater than this is not on the scale from 0 to 1.
const MOST_SHARE: f64 = 1.5;

#[derive(Default)]
struct Parser {
    /// The `v` statements so far.
    positions: Vec<DVec3>,
    /// The `vn` statements so far; `None` for a malformed one.
    normals: Vec<Option<Vec3>>,
    /// The colour and alpha that follow each position.
    colors: Vec<Option<(DVec3, Option<f32>)>>,
    /// The last `o` statement, and the last of that and `g`.
    object: Option<usize>,
    group: Option<usize>,
    /// Whether the next three are filled.
    reads_looks: bool,
    /// The `vt` statements.
    uvs: Vec<Option<Vec2>>,
    names: MaterialNames,
    /// The one that faces now take.
    material: Option<usize>,
    /// The vertex of `geometry` that stands for each corner that a face has used.
    vertices: FxHashMap<Corner, u32>,
    geometry: Geometry,
}

/// A corner of a face. OBJ indexes its position, its place in the texture and its normal separately.
#[derive(PartialEq, Eq, Hash)]
struct Corner {
    position: usize,
    uv: Option<usize>,
    normal: Option<usize>,
}

pub(super) fn decode(text: &str, reading: Reading) -> Result<(Geometry, MaterialNames), String> {
    let mut parser = Parser { reads_looks: reading == Reading::Looks, ..Parser::default() };
    let mut statement = String::new();
    for (index, line) in text.lines().enumerate() {
        let is_name = ["usemtl", "mtllib", "o ", "g "].iter().any(|keyword| line.trim_start().starts_with(keyword));
        let line = if is_name { without_comment(line) } else { line.split('#').next().unwrap_or(line).trim_end() };
        // A backslash continues a vertex or a face on the next line. Elsewhere it may end a material library's path.
        if let Some(start) = line.strip_suffix('\\')
            && (!statement.is_empty() || start.trim_start().starts_with(['v', 'f']))
        {
            statement.extend([start, " "]);
            continue;
        }
        statement.push_str(line);
        parser.read_statement(&statement).map_err(|cause| format!("line {}: {cause}", index + 1))?;
        statement.clear();
    }

    // Colours run to 1, or in some exporters' files to 255.
    let colors = parser.geometry.stored_colors.iter_mut().flatten();
    if parser.colors.iter().flatten().any(|(color, _)| color.max_element() > MOST_SHARE) {
        let full_scale = f32::from(u8::MAX);
        colors.for_each(|color| *color /= Vec3::splat(full_scale).extend(if color.w > 1.0 { full_scale } else { 1.0 }));
    }
    Ok((parser.geometry, parser.names))
}

impl Parser {
    fn read_statement(&mut self, statement: &str) -> Result<(), String> {
        let mut words = statement.split_whitespace();
        match words.next() {
            Some("v") => {
                let position =
                    parse_vector(&mut words).ok_or("a vertex needs three numbers, with a point in decimals")?;
                self.positions.push(position);
                let color = parse_vector(&mut words);
                self.colors.push(color.map(|color| (color, words.next().and_then(|alpha| alpha.parse().ok()))));
            }
            Some("o") => {
                self.object = Some(self.geometry.objects.add([rest_of(statement)], None));
                self.group = self.object;
            }
            // It may be one name with spaces in it, or several.
            Some("g") => {
                self.group = Some(self.geometry.objects.add([rest_of(statement)].into_iter().chain(words), self.object))
            }
            Some("vn") => self.normals.push(parse_vector(words).map(|normal| normal.as_vec3())),
            Some("f") => {
                let face = words.map(|word| self.vertex(word)).collect::<Result<Vec<_>, _>>()?;
                triangulate(&face, &self.geometry.positions, &mut self.geometry.triangles);
                self.geometry.objects.assign(self.geometry.triangles.len(), self.group);
                if self.reads_looks {
                    self.geometry.looks.triangle_materials.resize(self.geometry.triangles.len(), self.material);
                }
            }
            Some("vt") if self.reads_looks => self.uvs.push(parse_uv(words)),
            Some("mtllib") if self.reads_looks => self.names.libraries.push(rest_of(statement).into()),
            Some("usemtl") if self.reads_looks => self.material = Some(self.names.index_of(rest_of(statement))),
            _ => {}
        }
        Ok(())
    }

    /// The vertex for a corner that is written `position/texture/normal`. It is added if it is new.
    fn vertex(&mut self, word: &str) -> Result<u32, String> {
        let mut parts = word.split('/');
        let Some(position) = parts.next().and_then(|part| parse_index(part, self.positions.len())) else {
            return Err(format!("`{word}` is none of the {} vertices before it", self.positions.len()));
        };
        let uv = parts.next().and_then(|part| parse_index(part, self.uvs.len()));
        let normal = parts.next().and_then(|part| parse_index(part, self.normals.len()));
        let vertex = self.vertices.entry(Corner { position, uv, normal }).or_insert_with(|| {
            self.geometry.positions.push(self.positions[position]);
            let normal = normal.and_then(|normal| self.normals[normal]);
            self.geometry.normals.extend(normal);
            let color = self.colors[position];
            let stored_color = color.map(|(color, alpha)| Vec4::from((color.as_vec3(), alpha.unwrap_or(1.0))));
            self.geometry.stored_colors.push(stored_color);
            if self.reads_looks {
                self.geometry.looks.uvs.push(uv.and_then(|uv| self.uvs[uv]));
                self.geometry.looks.colors.push(color.map(|(color, _)| linear_color(color).extend(1.0)));
                self.geometry.looks.normals.push(normal);
            }
            self.geometry.positions.len() as u32 - 1
        });
        Ok(*vertex)
    }
}

/// OBJ counts up from the bottom of a texture.
fn parse_uv<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<Vec2> {
    let mut number = || words.next()?.parse::<f32>().ok();
    Some(Vec2::new(number()?, 1.0 - number().unwrap_or(0.0)))
}

/// Exporters write a vertex's colour in sRGB, from 0 to 1 or to 255.
fn linear_color(srgb: DVec3) -> Vec3 {
    let scale = if srgb.max_element() > 1.0 { 1.0 } else { f64::from(u8::MAX) };
    Color::from_srgb((srgb * scale).round().to_array().map(|level| level as u8)).0
}

/// An index into a list of `count`. OBJ counts from 1, or with negative numbers back from the end.
fn parse_index(word: &str, count: usize) -> Option<usize> {
    let number: isize = word.parse().ok()?;
    let index = if number < 0 { count.checked_add_signed(number)? } else { number.unsigned_abs().checked_sub(1)? };
    (index < count).then_some(index)
}

/// A fan would cover the notch of a concave face, so anything but a triangle has its ears clipped.
fn triangulate(face: &[u32], positions: &[DVec3], triangles: &mut Vec<[u32; 3]>) {
    if let &[a, b, c] = face {
        triangles.push([a, b, c]);
        return;
    }

    // Flatten the face into its own plane. One with no area has none, and is dropped.
    let corners: Vec<_> = face.iter().map(|&index| positions[index as usize] - positions[face[0] as usize]).collect();
    let area_vector: DVec3 = corners.windows(2).map(|pair| pair[0].cross(pair[1])).sum();
    let Some(normal) = area_vector.try_normalize() else { return };
    let (across, along) = normal.any_orthonormal_pair();
    let flat: Vec<_> = corners.iter().flat_map(|corner| [corner.dot(across), corner.dot(along)]).collect();

    // Clip it, and wind each triangle as the face is wound.
    const DIMENSIONS: usize = 2;
    let clipped = earcutr::earcut(&flat, &[], DIMENSIONS).unwrap_or_default();
    for &[a, b, c] in clipped.as_chunks().0 {
        let is_wound_alike = (corners[b] - corners[a]).cross(corners[c] - corners[a]).dot(normal) >= 0.0;
        let triangle = if is_wound_alike { [a, b, c] } else { [a, c, b] };
        triangles.push(triangle.map(|corner| face[corner]));
    }
}
