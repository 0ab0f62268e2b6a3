//! Fills a body with balls, which can lie at any angle and all take one draw.

use glam::{DAffine3, DVec3};

use super::interactor::Interactor;

/// The most balls along a box's longest side, and along a capsule.
const MOST_BALLS_ACROSS: f64 = 5.0;
const MOST_BALLS_ALONG: f64 = 8.0;
/// A box's balls are this many times as wide as their spacing, which closes the gaps between them.
const OVERLAP: f64 = std::f64::consts::SQRT_2;

/// Usual capsules are a whole number of radii long, which the rounding of a turn must not tip into one more ball.
const ROUNDING: f64 = 1e-3;

impl Interactor {
    /// Balls that bend grass as a box would, around the origin of `place`.
    pub fn filling_box(place: DAffine3, half_size: DVec3) -> impl Iterator<Item = Self> {
        let size = 2.0 * half_size * scale_of(place);
        // Two across the thinnest side reach into the corners.
        let wanted_spacing = (size.min_element() / 2.0).max(size.max_element() / MOST_BALLS_ACROSS);
        let counts = (size / wanted_spacing).round().clamp(DVec3::ONE, DVec3::splat(MOST_BALLS_ACROSS));
        let radius = (size / counts).max_element() * OVERLAP / 2.0;
        let columns = middles(counts.x).flat_map(move |x| middles(counts.y).map(move |y| (x, y)));
        let centres = columns.flat_map(move |(x, y)| middles(counts.z).map(move |z| DVec3::new(x, y, z)));
        centres.map(move |centre| Self::sphere(place.transform_point3(centre * half_size), radius as f32))
    }

    /// The same for a capsule: a line along the Y of `place`, with a radius. With no length, it is one ball.
    pub fn filling_capsule(place: DAffine3, radius: f64, half_length: f64) -> impl Iterator<Item = Self> {
        let scale = scale_of(place);
        let radius = radius * scale.x.max(scale.z);
        let gaps = (2.0 * half_length * scale.y / radius - ROUNDING).ceil().clamp(0.0, MOST_BALLS_ALONG - 1.0);
        (0..=gaps as u32).map(move |index| {
            let along = if gaps > 0.0 { 2.0 * f64::from(index) / gaps - 1.0 } else { 0.0 };
            Self::sphere(place.transform_point3(DVec3::Y * along * half_length), radius as f32)
        })
    }
}

fn scale_of(place: DAffine3) -> DVec3 {
    DVec3::from([0, 1, 2].map(|axis| place.matrix3.col(axis).length()))
}

/// The middles of `count` equal steps from -1 to 1.
fn middles(count: f64) -> impl Iterator<Item = f64> {
    (0..count as u32).map(move |index| (2.0 * f64::from(index) + 1.0) / count - 1.0)
}
