//! Measures of a rendered picture, in linear light.

use bevy::prelude::*;
use image::RgbaImage;

pub const WIDTH: u32 = 320;
pub const HEIGHT: u32 = 180;

/// A rectangle of a picture: left, top, width and height.
pub type Part = [u32; 4];
pub const WHOLE: Part = [0, 0, WIDTH, HEIGHT];

#[derive(Clone, PartialEq)]
pub struct Picture(pub RgbaImage);

impl Picture {
    pub fn save(&self, name: &str) {
        self.0.save(format!("{}/{name}.png", env!("CARGO_TARGET_TMPDIR"))).unwrap();
    }

    fn pixels(&self, [left, top, width, height]: Part) -> impl Iterator<Item = Srgba> {
        (top..top + height).flat_map(move |y| (left..left + width).map(move |x| Srgba::from_u8_array(self.0[(x, y)].0)))
    }

    fn mean_of(&self, part: Part, measure: impl Fn(Srgba) -> Vec3) -> Vec3 {
        self.pixels(part).map(measure).sum::<Vec3>() / self.pixels(part).count() as f32
    }

    pub fn mean(&self, part: Part) -> Vec3 {
        self.mean_of(part, |color| LinearRgba::from(color).to_vec3())
    }

    pub fn mean_srgb(&self, part: Part) -> Vec3 {
        self.mean_of(part, |color| color.to_vec3())
    }

    /// The share of a part that is not black.
    pub fn coverage(&self, part: Part) -> f32 {
        self.mean_of(part, |color| Vec3::splat(f32::from(color.to_vec3().max_element() > 0.02))).x
    }

    /// The mean difference of their pixels, in sRGB from 0 to 1.
    pub fn difference(&self, other: &Self) -> f32 {
        let gaps =
            self.pixels(WHOLE).zip(other.pixels(WHOLE)).map(|(a, b)| (a.to_vec3() - b.to_vec3()).abs().max_element());
        gaps.sum::<f32>() / (WIDTH * HEIGHT) as f32
    }
}

/// Whether `found` is within `share` of `expected`, as colours.
pub fn is_near(found: Vec3, expected: Vec3, share: f32) -> bool {
    found.distance(expected) <= share * expected.length()
}
