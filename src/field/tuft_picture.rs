//! The picture for cards that have no atlas.

use crate::base::hash;

/// The pixels along the edge of one tuft.
pub(super) const SIDE: usize = 128;
const BLADES: u32 = 15;
/// Half a blade's width at its root, as a share of the picture's.
const HALF_WIDTH: f32 = 0.028;

/// How much of the pixel at `x`, `y` (each from 0 to 1, with Y up) one blade of a column's tuft covers.
fn coverage(blade: u32, column: u32, x: f32, y: f32) -> f32 {
    let random = hash::of_grid_point(blade, column, 1);
    // From -1 to 1 across the tuft, in a shuffled order. The outer blades are shorter, and curve further out.
    let fan = (blade * 7 % BLADES) as f32 / 7.0 - 1.0;
    let length = 0.97 - 0.3 * fan * fan - 0.25 * hash::unit(random, 0, 8);
    let along = y / length;
    let spine = 0.5 + fan * (0.16 + 0.3 * along * along) + (hash::unit(random, 8, 8) - 0.5) * 0.08 * along;
    let inside = HALF_WIDTH * (1.0 - along * along) - (x - spine).abs();
    (inside * SIDE as f32 + 0.5).clamp(0.0, 1.0)
}

/// Pale tufts side by side, as RGBA.
pub(super) fn pixels(columns: usize) -> Vec<u8> {
    let pixel = |index: usize| {
        let column = index / SIDE % columns;
        let x = (index % SIDE) as f32 / SIDE as f32;
        let y = 1.0 - (index / (SIDE * columns)) as f32 / SIDE as f32;
        // The blade that covers most shows. Each is a little lighter than the last, to tell them apart.
        let mut alpha = 0.0;
        let mut shade = 255;
        for blade in 0..BLADES {
            let covered = coverage(blade, column as u32, x, y);
            if covered > 0.0 && covered >= alpha {
                alpha = covered;
                shade = 205 + blade as u8 * 3;
            }
        }
        [shade, shade, shade, (alpha * 255.0) as u8]
    };
    (0..SIDE * SIDE * columns).flat_map(pixel).collect()
}
