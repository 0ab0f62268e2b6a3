//! A small picture of some parts from the side, made with no GPU.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::part::{Part, vertices_of};
use super::raster::Raster;
use crate::base::SrgbTable;

/// The samples along the edge of a pixel.
const SAMPLES: usize = 3;
/// The share of the picture's edge that the parts fill.
const FILL: f32 = 0.94;
const TOWARD_LIGHT: Vec3 = Vec3::new(-0.48, 0.64, 0.6);
/// How bright a face is that the light grazes, and one that it falls square on.
const BRIGHTNESS: [f32; 2] = [0.8, 1.7];

/// The parts as they are seen from +Z, standing on the bottom edge: sRGB with straight alpha, row by row.
pub(crate) fn portrait(parts: &[Part], side: usize) -> Vec<u8> {
    let places = vertices_of(parts).map(|vertex| vertex.position.xy());
    let [least, most] = places.fold([Vec2::MAX, Vec2::MIN], |[least, most], at| [least.min(at), most.max(at)]);
    let (middle, scale) = (least.x.midpoint(most.x), FILL / (most.x - least.x).max(most.y));
    let mut raster = Raster::new(side * SAMPLES);
    raster.draw(parts, |at| Vec3::new(0.5 + (at.x - middle) * scale, 1.0 - at.y * scale, at.z));

    let srgb = SrgbTable::new();
    let pixels = (0..side * side).map(|pixel| {
        let first = (pixel / side * side * SAMPLES + pixel % side) * SAMPLES;
        let samples = (0..SAMPLES * SAMPLES).map(|sample| first + sample / SAMPLES * side * SAMPLES + sample % SAMPLES);
        let (sum, count) =
            samples.filter_map(|index| raster.hits[index]).fold((Vec3::ZERO, 0u16), |(sum, count), hit| {
                let facing = hit.blend(|vertex| vertex.normal).normalize_or(Vec3::Z).dot(TOWARD_LIGHT).abs();
                let color = srgb.decode(hit.texel) * hit.part.material.color.0 * hit.blend(|vertex| vertex.color.0);
                (sum + color * (BRIGHTNESS[0] + (BRIGHTNESS[1] - BRIGHTNESS[0]) * facing), count + 1)
            });
        let [red, green, blue] = srgb.encode((sum / f32::from(count.max(1))).min(Vec3::ONE));
        [red, green, blue, (usize::from(count) * usize::from(u8::MAX) / (SAMPLES * SAMPLES)) as u8]
    });
    pixels.flatten().collect()
}
