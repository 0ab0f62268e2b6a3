//! The faces of an OBJ file. All else in it is skipped unread, since exporters disagree on most of it.

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::mesh::Soup;

#[derive(Default)]
struct Reader {
    positions: Vec<DVec3>,
    normals: Vec<Vec3>,
    /// The soup's vertex for each pair of a position and a normal.
    vertices: FxHashMap<(usize, Option<usize>), u32>,
    soup: Soup,
}

pub(super) fn decode(text: &str) -> Result<Soup, String> {
    let (mut reader, mut statement) = (Reader::default(), String::new());
    for (index, line) in text.lines().enumerate() {
        let line = line.split('#').next().unwrap_or("").trim_end();
        // The path of a material library may end in a backslash too.
        match line
            .strip_suffix('\\')
            .filter(|start| !statement.is_empty() || start.trim_start().starts_with(['v', 'f']))
        {
            Some(start) => statement.extend([start, " "]),
            None => {
                statement.push_str(line);
                reader.read(&statement).map_err(|cause| format!("line {}: {cause}", index + 1))?;
                statement.clear();
            }
        }
    }
    Ok(reader.soup)
}

/// Counts from 1, or back from the end.
fn index_among(word: &str, count: usize) -> Option<usize> {
    let number: isize = word.parse().ok()?;
    if number < 0 { count.checked_add_signed(number) } else { number.unsigned_abs().checked_sub(1) }
        .filter(|&index| index < count)
}

impl Reader {
    fn read(&mut self, statement: &str) -> Result<(), String> {
        let mut words = statement.split_whitespace();
        let keyword = words.next();
        let mut vector =
            || Some(DVec3::new(words.next()?.parse().ok()?, words.next()?.parse().ok()?, words.next()?.parse().ok()?));
        match keyword {
            Some("v") => self.positions.push(vector().ok_or("a vertex needs three numbers, with a point in decimals")?),
            Some("vn") => self.normals.push(vector().map_or(Vec3::NAN, |normal| normal.as_vec3())),
            Some("f") => {
                let face = words.map(|word| self.vertex(word)).collect::<Result<Vec<_>, _>>()?;
                triangulate(&face, &self.soup.positions, &mut self.soup.triangles);
            }
            _ => {}
        }
        Ok(())
    }

    fn vertex(&mut self, word: &str) -> Result<u32, String> {
        let mut parts = word.split('/');
        let position = parts.next().and_then(|part| index_among(part, self.positions.len()));
        let position =
            position.ok_or_else(|| format!("`{word}` is none of the {} vertices before it", self.positions.len()))?;
        let normal = parts.nth(1).and_then(|part| index_among(part, self.normals.len()));
        Ok(*self.vertices.entry((position, normal)).or_insert_with(|| {
            self.soup.positions.push(self.positions[position]);
            self.soup.normals.extend(normal.map(|normal| self.normals[normal]));
            self.soup.positions.len() as u32 - 1
        }))
    }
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
