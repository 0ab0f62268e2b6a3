//! The colour of plants that are too far away to draw.

use glam::Vec3;

use crate::field::Layer;

/// From afar mostly a plant's upper part shows, so its colour is this far from the base's to the tip's.
/// `shaders/visibility/pose.wgsl` has the same.
const TIP_SHARE: f32 = 0.65;
/// How much of the colour of a plant with a head is the head's.
const HEAD_SHARE: f32 = 0.6;

/// One linear colour for each species.
pub(super) fn far_colors(layer: &Layer) -> Vec<Vec3> {
    let atlas = layer.atlas.as_ref().filter(|_| layer.shape.is_textured());
    let colors = layer.species.iter().enumerate().map(|(index, species)| {
        let [base, tip] = layer.colors_of(species);
        let picture = atlas.map_or(Vec3::ONE, |atlas| atlas.mean_color(index, layer.species.len()));
        let plant = base.lerp(tip, TIP_SHARE) * picture;
        species.head.map_or(plant, |head| plant.lerp(head.color.0, HEAD_SHARE))
    });
    colors.collect()
}
