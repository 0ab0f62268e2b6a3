//! The faces of an OBJ file. All else in it is skipped unread, since exporters disagree on most of it.

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::geometry::Geometry;

#[derive(Default)]
struct Parser {
    /// The `v` statements so far.
    positions: Vec<DVec3>,
    /// The `vn` statements so far; `None` for a malformed one.
    normals: Vec<Option<Vec3>>,
    /// The vertex of `geometry` that stands for each corner that a face has used.
    vertices: FxHashMap<Corner, u32>,
    geometry: Geometry,
}

/// A corner of a face. OBJ indexes its position and its normal separately.
#[derive(PartialEq, Eq, Hash)]
struct Corner {
    position: usize,
    normal: Option<usize>,
}

pub(super) fn decode(text: &str) -> Result<Geometry, String> {
    let mut parser = Parser::default();
    let mut statement = String::new();
    for (index, line) in text.lines().enumerate() {
        let line = line.split_once('#').map_or(line, |(code, _comment)| code).trim_end();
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
    Ok(parser.geometry)
}

impl Parser {
    fn read_statement(&mut self, statement: &str) -> Result<(), String> {
        let mut words = statement.split_whitespace();
        match words.next() {
            Some("v") => {
                let position = parse_vector(words).ok_or("a vertex needs three numbers, with a point in decimals")?;
                self.positions.push(position);
            }
            Some("vn") => self.normals.push(parse_vector(words).map(|normal| normal.as_vec3())),
            Some("f") => {
                let face = words.map(|word| self.vertex(word)).collect::<Result<Vec<_>, _>>()?;
                triangulate(&face, &self.geometry.positions, &mut self.geometry.triangles);
            }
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
        let normal = parts.nth(1).and_then(|part| parse_index(part, self.normals.len()));
        let vertex = self.vertices.entry(Corner { position, normal }).or_insert_with(|| {
            self.geometry.positions.push(self.positions[position]);
            self.geometry.normals.extend(normal.and_then(|normal| self.normals[normal]));
            self.geometry.positions.len() as u32 - 1
        });
        Ok(*vertex)
    }
}

fn parse_vector<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<DVec3> {
    let mut number = || words.next()?.parse().ok();
    Some(DVec3::new(number()?, number()?, number()?))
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
