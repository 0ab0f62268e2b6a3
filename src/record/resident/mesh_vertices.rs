//! The texture that holds a mesh's vertices, and then the means of its impostor's views.

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};

use super::command::{Format, TextureDescriptor};
use super::gpu::{self, Gpu};
use super::mesh_textures::MeshTextures;
use crate::plants::{Hull, Level, Part, PlantMesh, Texture, ViewMean, Wrap};

/// The entries in a row.
pub(crate) const MESH_ROW: u32 = 1024;

/// The bits of a vertex's `material`. Its alpha test is in the top byte.
pub(crate) const LAYER_MASK: u32 = 0xff;
pub(crate) const IS_LEAF_BIT: u32 = 1 << 8;
pub(crate) const IS_TINTED_BIT: u32 = 1 << 9;
pub(crate) const IS_TEXTURED_BIT: u32 = 1 << 10;
/// Each of these is for U, and the next bit is for V.
pub(crate) const REPEATS_BIT: u32 = 1 << 11;
pub(crate) const MIRRORS_BIT: u32 = 1 << 13;

/// The two texels that `shaders/draw/mesh_entry.wgsl` reads.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Entry {
    position: Vec3,
    /// And then the square of its distance from the middle in hull space.
    normal: [i8; 4],
    /// For a view, the corners of its bounds instead, as 16-bit shares.
    uv: [u32; 2],
    /// The square root of a vertex's colour. For a view, its tinting and its share of leaf.
    color: [u8; 4],
    material: u32,
}

fn signed_bytes(shares: Vec4) -> [i8; 4] {
    shares.to_array().map(|share| (share * f32::from(i8::MAX)).round() as i8)
}

fn byte_of(share: f32) -> u8 {
    (share * f32::from(u8::MAX)).round() as u8
}

impl Entry {
    pub(super) fn of_view(view: &ViewMean) -> Self {
        let bounds = view.bounds.map(|corner| corner.to_array().map(|share| (share * f32::from(u16::MAX)) as u32));
        Self {
            position: view.position,
            normal: signed_bytes(view.normal.extend(view.outward)),
            uv: bounds.map(|[x, y]| x | y << u16::BITS),
            color: view.tinting.extend(view.leaf).to_array().map(byte_of),
            material: 0,
        }
    }
}

/// For each vertex, the square of its distance from the hull's middle. The corners of a triangle are further out than
/// its face, so each is lowered by what that would add to the faces around it.
fn outwards_of(part: &Part, hull: &Hull) -> Vec<f32> {
    // What is buried counts as on the ground, as it does for the hull. Otherwise it would darken all that is above it.
    let unburied = part.vertices.iter().map(|vertex| vertex.position.with_y(vertex.position.y.max(0.0)));
    let in_hull: Vec<_> = unburied.map(|position| hull.space_of(position)).collect();
    let mut excesses_and_areas = vec![glam::Vec2::ZERO; in_hull.len()];
    for triangle in &part.triangles {
        let [a, b, c] = triangle.map(|corner| in_hull[corner as usize]);
        // The corners' mean is above the face's by a twelfth of the squares of its sides.
        let excess = (a.distance_squared(b) + b.distance_squared(c) + c.distance_squared(a)) / 12.0;
        for &corner in triangle {
            excesses_and_areas[corner as usize] += glam::Vec2::new(excess, 1.0) * (b - a).cross(c - a).length();
        }
    }
    let lowered = |(point, sums): (&Vec3, glam::Vec2)| point.length_squared() - sums.x / sums.y.max(f32::MIN_POSITIVE);
    in_hull.iter().zip(excesses_and_areas).map(lowered).collect()
}

/// Appends a level's vertices, and returns its triangles, which count from the first of those.
pub(super) fn append_level(
    level: &Level,
    mesh: &PlantMesh,
    textures: &MeshTextures<'_>,
    entries: &mut Vec<Entry>,
) -> Vec<[u32; 3]> {
    let start = entries.len();
    let tints_all = mesh.is_colored();
    let mut triangles = Vec::new();
    for part in &level.parts {
        let material = &part.material;
        let [across, down] = material.texture.as_ref().map_or([Wrap::Clamp; 2], Texture::wraps);
        let flags = [
            (material.is_leaf, IS_LEAF_BIT),
            (material.takes_species_colors || tints_all, IS_TINTED_BIT),
            (material.texture.is_some(), IS_TEXTURED_BIT),
            (across == Wrap::Repeat, REPEATS_BIT),
            (down == Wrap::Repeat, REPEATS_BIT << 1),
            (across == Wrap::Mirror, MIRRORS_BIT),
            (down == Wrap::Mirror, MIRRORS_BIT << 1),
        ];
        let numbers = u32::from_le_bytes([textures.layer_of(material) as u8, 0, 0, byte_of(material.alpha_test)]);
        let bits = flags.iter().fold(numbers, |bits, &(is_set, bit)| bits | (bit * u32::from(is_set)));

        let first = (entries.len() - start) as u32;
        triangles.extend(part.triangles.iter().map(|triangle| triangle.map(|corner| first + corner)));
        entries.extend(part.vertices.iter().zip(outwards_of(part, mesh.hull())).map(|(vertex, outward)| Entry {
            position: vertex.position,
            normal: signed_bytes(vertex.normal.extend(outward)),
            uv: vertex.uv.to_array().map(f32::to_bits),
            color: (vertex.color.0 * material.color.0).map(f32::sqrt).extend(0.0).to_array().map(byte_of),
            material: bits,
        }));
    }
    triangles
}

pub(super) fn upload(gpu: &mut Gpu<'_>, mut entries: Vec<Entry>) -> gpu::Texture {
    entries.resize(entries.len().next_multiple_of(MESH_ROW as usize), Entry::zeroed());
    let texels: &[[u32; 4]] = bytemuck::cast_slice(&entries);
    let rows = entries.len() as u32 / MESH_ROW;
    let width = texels.len() as u32 / rows;
    let texture = gpu.texture(TextureDescriptor::new("sward mesh", [width, rows], Format::Rgba32Uint));
    gpu.write_texels(&texture, 0, [0; 3], width, texels);
    texture
}
