//! `--truth`: the picture that thinning, detail levels and the far field stand in for.

use image::{Rgb, RgbImage};
use sward::glam::Vec3;
use sward::{Color, World};

/// A pixel is the mean of this many samples each way.
pub const SAMPLES_ACROSS: u32 = 4;
/// Plants end at this distance, in metres, since a kilometre of them is too many to draw. The far field goes on.
const RANGE: f32 = 120.0;
/// A range that is cut short fades over at most this many metres.
const FADE: f32 = 20.0;
const MEMORY_MB: f64 = 4096.0;

/// Makes room for every plant, and has them all cast shadows.
pub fn prepare(world: &mut World) {
    world.look.shadows = true;
    world.stream.memory_mb = world.stream.memory_mb.max(MEMORY_MB);
    for layer in world.layers.iter_mut().filter(|layer| (layer.min_distance..layer.max_distance).contains(&RANGE)) {
        layer.max_distance = RANGE;
        layer.fade = layer.fade.min(FADE);
    }
}

/// Averages each pixel's samples in linear light.
pub fn resolve(samples: &RgbImage) -> RgbImage {
    let linear: [f32; 256] = std::array::from_fn(|level| Color::from_srgb([level as u8; 3]).0.x);
    RgbImage::from_fn(samples.width() / SAMPLES_ACROSS, samples.height() / SAMPLES_ACROSS, |x, y| {
        let count = SAMPLES_ACROSS * SAMPLES_ACROSS;
        let sample = |i| samples[(x * SAMPLES_ACROSS + i % SAMPLES_ACROSS, y * SAMPLES_ACROSS + i / SAMPLES_ACROSS)];
        let sum: Vec3 = (0..count).map(|i| Vec3::from(sample(i).0.map(|level| linear[usize::from(level)]))).sum();
        Rgb(Color(sum / count as f32).to_srgb())
    })
}
