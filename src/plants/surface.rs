//! What a mesh comes to in bulk.

use glam::{Vec2, Vec3};

use super::part::Part;
use crate::base::Color;

/// About this many points are sampled in all, and at least one on each triangle.
const SAMPLES: usize = 4096;
/// Steps of this, wrapped to the unit square, spread evenly over it.
const SAMPLE_STEP: Vec2 = Vec2::new(0.754_877_7, 0.569_840_3);

/// The area and the mean colour of a [`PlantMesh`](super::PlantMesh), without what is cut out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// The area of one side of its leaves, and of half of what is solid.
    pub area: f32,
    /// The share of that which is leaves.
    pub leaf_share: f32,
    /// What the parts with colours of their own add to its mean linear colour.
    pub own_color: Vec3,
    /// What the other parts add, for species' colours of white.
    pub species_color: Vec3,
}

impl Surface {
    pub(super) fn of(parts: &[Part]) -> Self {
        let samples_each = SAMPLES.div_ceil(super::part::triangle_count(parts).max(1));
        let mut sum = Self::default();
        let mut roll = Vec2::ZERO;
        for part in parts {
            let material = &part.material;
            for [a, b, c] in part.corners() {
                let sides = if material.is_leaf { 1.0 } else { 2.0 };
                let triangle_area = (b.position - a.position).cross(c.position - a.position).length() / 2.0;
                let area = triangle_area / (sides * samples_each as f32);
                let tint = material.color.0 * (a.color.0 + b.color.0 + c.color.0) / 3.0;
                for _ in 0..samples_each {
                    roll = (roll + SAMPLE_STEP).fract();
                    let inside = if roll.element_sum() > 1.0 { 1.0 - roll } else { roll };
                    let uv = a.uv + (b.uv - a.uv) * inside.x + (c.uv - a.uv) * inside.y;
                    let Some(texel) = material.texel_at(uv) else { continue };
                    sum.area += area;
                    sum.leaf_share += area * f32::from(material.is_leaf);
                    let colors =
                        if material.takes_species_colors { &mut sum.species_color } else { &mut sum.own_color };
                    *colors += Color::from_srgb(texel).0 * tint * area;
                }
            }
        }
        let area = sum.area.max(f32::MIN_POSITIVE);
        Self {
            area: sum.area,
            leaf_share: sum.leaf_share / area,
            own_color: sum.own_color / area,
            species_color: sum.species_color / area,
        }
    }
}
