//! A boulder: a ball with flat faces split off it.

use glam::{Vec2, Vec3};

use super::builder::{Builder, Dice, GOLDEN_ANGLE, heading};
use super::canvas::Canvas;
use crate::base::Color;
use crate::plants::part::{Material, Part, Texture, Vertex};

/// The quads along the edge of each of its six sides, at each detail level.
const QUADS: [u32; 2] = [14, 8];
const SPLITS: usize = 26;
/// The higher this is, the sharper are the edges between its faces.
const SHARPNESS: i32 = 60;
/// It is this much longer and flatter than a ball, and its middle is this far above the ground.
const STRETCH: Vec3 = Vec3::new(1.15, 0.9, 0.95);
const CENTRE: Vec3 = Vec3::new(0.0, 0.22, 0.0);
/// The step over which its normal is measured.
const PROBE: f32 = 0.03;

/// Grain and lichen.
fn speckles() -> Texture {
    const SIDE: u32 = 128;
    const SPECKS: u32 = 2600;
    let mut canvas = Canvas::new(SIDE, SIDE);
    let mut dice = Dice::new(10);
    canvas.dot(Vec2::splat(0.5), 1.0, Vec3::splat(0.82));
    for speck in 0..SPECKS {
        let centre = Vec2::new(dice.between(0.0, 1.0), dice.between(0.0, 1.0));
        // Blotches first, and then ever smaller flecks.
        let radius = 0.5 / (speck as f32 + 8.0).sqrt();
        let contrast = 0.11 + 0.06 * speck as f32 / SPECKS as f32;
        let color = Vec3::new(1.0, 1.0, dice.between(0.88, 1.0)) * (0.82 + dice.between(-contrast, contrast));
        canvas.dot(centre, radius, color);
    }
    canvas.into_texture()
}

pub(super) fn stone() -> Vec<Vec<Part>> {
    let mut dice = Dice::new(11);
    // Each is a face's normal, over its distance from the middle.
    let splits: [Vec3; SPLITS] = std::array::from_fn(|split| {
        let evenly = heading(split as f32 * GOLDEN_ANGLE, libm::acosf(1.0 - (2 * split + 1) as f32 / SPLITS as f32));
        (evenly + dice.direction() * 0.3).normalize() / dice.between(0.62, 0.86)
    });
    let point_toward = |direction: Vec3| {
        let direction = direction.normalize();
        let crowding: f32 = splits.iter().map(|split| split.dot(direction).max(0.0).powi(SHARPNESS)).sum();
        CENTRE + direction * STRETCH * libm::powf(1.0 + crowding, -1.0 / SHARPNESS as f32)
    };
    // Each face has weathered in its own way.
    let weathering = dice.direction() * 9.0;
    let shade_of = |normal: Vec3| 0.85 + 0.15 * libm::sinf(normal.normalize().dot(weathering));
    let material = Material { texture: Some(speckles()), is_leaf: false, ..Material::default() };

    let level_with = |quads: u32| {
        let mut builder = Builder::new(material.clone());
        for outward in Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
            let across = outward.any_orthonormal_vector();
            let along = outward.cross(across);
            builder.sheet([quads; 2], |place| {
                let direction = (outward + across * (place.x * 2.0 - 1.0) + along * (place.y * 2.0 - 1.0)).normalize();
                let (first, second) = direction.any_orthonormal_pair();
                let slope = |way: Vec3| point_toward(direction + way * PROBE) - point_toward(direction - way * PROBE);
                let normal = slope(first).cross(slope(second));
                Vertex { normal, color: Color(Vec3::splat(shade_of(normal))), ..Vertex::at(point_toward(direction)) }
            });
        }
        vec![builder.0]
    };
    QUADS.map(level_with).into()
}
