//! Small pictures of a layer's plants, for a palette.

use glam::{Vec2, Vec3};

use super::writing::require_index;
use crate::base::{Check, Color, Result, hash};
use crate::field::{Atlas, Layer, Species};
use crate::plants::{Material, Part, PlantMesh, Texture, Vertex, portrait};

/// A tuft has this many blades, or as few as two of a rare species among others. Each is of this many pieces.
const TUFT_BLADES: [f32; 2] = [2.0, 13.0];
const BLADE_PIECES: u32 = 5;
/// The width of a tuft's foot, and the least width of a blade and of a head, as shares of its height.
const TUFT_FOOT: f32 = 0.45;
const LEAST_ASPECT: f32 = 0.035;
const LEAST_HEAD: f32 = 0.12;
/// Species stand this share of the tallest one's height apart.
const SPECIES_GAP: f32 = 0.16;

/// A picture of one species of a layer from the side, or with `None` of all of them. It needs no GPU.
///
/// It has `side` × `side` pixels of sRGB with straight alpha, row by row from the top. `side` is from 1 to 512.
pub fn thumbnail(layer: &Layer, species: Option<usize>, side: u32) -> Result<Vec<u8>> {
    side.within("side", 1..=512)?;
    layer.validate()?;
    require_index("species", species.unwrap_or(0), layer.species.len())?;
    let commonest = layer.species.iter().map(|species| species.probability).fold(f32::MIN_POSITIVE, f32::max);
    let mut parts = Vec::new();
    for index in (0..layer.species.len()).filter(|&index| species.is_none_or(|one| one == index)) {
        let settings = &layer.species[index];
        let colors = layer.colors_of(settings);
        let own = match layer.mesh_of(settings) {
            Some(mesh) => colored_mesh(mesh, colors),
            None if layer.shape.is_textured() => vec![card(layer, index, colors)],
            None => {
                let share = if species.is_some() { 1.0 } else { settings.probability / commonest };
                vec![tuft(settings, colors, (TUFT_BLADES[1] * share.sqrt()).max(TUFT_BLADES[0]) as u32)]
            }
        };
        // The first is in the middle, and the others to each side of it in turn.
        let place = index.div_ceil(2) as f32 * if index % 2 == 0 { 1.0 } else { -1.0 };
        let foot = Vec3::new(place, 0.0, place.abs()) * (layer.stature() * SPECIES_GAP);
        for mut part in own {
            part.vertices
                .iter_mut()
                .for_each(|vertex| vertex.position = foot + vertex.position * settings.max_height.mean);
            parts.push(part);
        }
    }
    Ok(portrait(&parts, side as usize))
}

fn colored_mesh(mesh: &PlantMesh, [base, tip]: [Vec3; 2]) -> Vec<Part> {
    let mut parts = mesh.levels()[0].parts.clone();
    for part in parts.iter_mut().filter(|part| part.material.takes_species_colors || mesh.is_colored()) {
        for vertex in &mut part.vertices {
            vertex.color.0 *= base.lerp(tip, vertex.position.y.clamp(0.0, 1.0));
        }
    }
    parts
}

fn vertex_at(place: Vec2, depth: f32, color: Vec3) -> Vertex {
    Vertex { position: place.extend(depth), normal: Vec3::Z, uv: Vec2::ZERO, color: Color(color) }
}

/// Adds a quad whose corners go round it.
fn add_quad(part: &mut Part, corners: [Vertex; 4]) {
    let first = part.vertices.len() as u32;
    part.vertices.extend(corners);
    part.triangles.extend([[first, first + 1, first + 2], [first, first + 2, first + 3]]);
}

/// The first picture of a species' column, 1 high.
fn card(layer: &Layer, species: usize, [base, tip]: [Vec3; 2]) -> Part {
    let atlas = layer.atlas.clone().unwrap_or_else(|| Atlas::tufts(layer.species.len()));
    let [width, height] = atlas.size();
    let material =
        Texture::new(width, height, atlas.pixels().clone()).map_or_else(|_| Material::default(), Material::leaves);
    let mut part = Part { vertices: Vec::new(), triangles: Vec::new(), material };
    let cells = Vec2::new(layer.species.len() as f32, atlas.rows as f32);
    let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|corner| {
        let place = Vec2::new((corner.x - 0.5) * layer.species[species].aspect.mean, corner.y);
        let uv = Vec2::new(species as f32 + corner.x, 1.0 - corner.y) / cells;
        Vertex { uv, ..vertex_at(place, 0.0, base.lerp(tip, corner.y)) }
    });
    add_quad(&mut part, corners);
    part
}

/// A fan of blades, about 1 high.
fn tuft(species: &Species, [base, tip]: [Vec3; 2], blades: u32) -> Part {
    let mut part = Part { vertices: Vec::new(), triangles: Vec::new(), material: Material::default() };
    for blade in 0..blades {
        let random = hash::mix32(blade + 1);
        let across = (blade as f32 + 0.5) / blades as f32 * 2.0 - 1.0;
        let (length, depth) = (0.65 + 0.35 * hash::unit(random, 0, 8), hash::unit(random, 8, 8) * SPECIES_GAP);
        let bend = species.max_bend.mean.abs().to_radians() * (across + hash::unit(random, 16, 8) - 0.5);
        let edges_at = |piece: u32| {
            let along = piece as f32 / BLADE_PIECES as f32;
            let spine =
                Vec2::X * (across * TUFT_FOOT / 2.0) + Vec2::from_angle(-bend * along).perp() * (along * length);
            let half_width = species.aspect.mean.max(LEAST_ASPECT) / 2.0 * (1.0 - along * along);
            [-half_width, half_width].map(|offset| vertex_at(spine + Vec2::X * offset, depth, base.lerp(tip, along)))
        };
        for piece in 0..BLADE_PIECES {
            let [[left, right], [upper_left, upper_right]] = [piece, piece + 1].map(edges_at);
            add_quad(&mut part, [left, right, upper_right, upper_left]);
        }
        if let Some(head) = species.head {
            let radius = (head.size / species.max_height.mean.max(head.size)).max(LEAST_HEAD) / 2.0;
            let centre = edges_at(BLADE_PIECES)[0].position.truncate();
            let offsets = [Vec2::NEG_Y, Vec2::X * 0.6, Vec2::Y, Vec2::NEG_X * 0.6];
            add_quad(
                &mut part,
                offsets.map(|offset| vertex_at(centre + offset * radius, SPECIES_GAP + depth, head.color.0)),
            );
        }
    }
    part
}
