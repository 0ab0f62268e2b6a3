//! The pictures for cards that have no atlas.

use crate::base::hash;

/// The pixels along the edge of one.
pub(super) const TUFT: usize = 128;

/// Pale tufts side by side, for the species' colours to tint.
pub(super) fn tufts(columns: usize) -> Vec<u8> {
    let pixel = |index: usize| {
        let column = index / TUFT % columns;
        let (x, y) = ((index % TUFT) as f32 / TUFT as f32, 1.0 - (index / (TUFT * columns)) as f32 / TUFT as f32);
        let blades = (0..15).map(|blade| {
            let dice = hash::of_grid_point(blade, column as u32, 1);
            let fan = (blade * 7 % 15) as f32 / 7.0 - 1.0;
            let along = y / (0.97 - 0.3 * fan * fan - 0.25 * hash::unit(dice, 0, 8));
            let spine = 0.5 + fan * (0.16 + 0.3 * along * along) + (hash::unit(dice, 8, 8) - 0.5) * 0.08 * along;
            (
                ((0.028 * (1.0 - along * along) - (x - spine).abs()) * TUFT as f32 + 0.5).clamp(0.0, 1.0),
                205 + blade as u8 * 3,
            )
        });
        let (alpha, shade) =
            blades.fold((0.0, 255), |top, blade| if blade.0 > 0.0 && blade.0 >= top.0 { blade } else { top });
        [shade, shade, shade, (alpha * 255.0) as u8]
    };
    (0..TUFT * TUFT * columns).flat_map(pixel).collect()
}
