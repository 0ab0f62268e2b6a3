// The parameters of a layer's canopy: its plants in bulk, as one view draws them.

struct CanopyParams {
    // As in `Foliage`.
    leaf_area: f32,
    plant_width: f32,
    // 1 for blades. It is 0 for cards and meshes, which are shaded more like the ground.
    is_upright: f32,
    // As `Thinning` defines them.
    full_density_distance: f32,
    sqrt_density: f32,
    most_widening: f32,
    range_end: f32,
    inverse_fade: f32,
    // The same two for the plants that are in the host's shadow maps.
    casting_end: f32,
    inverse_casting_fade: f32,
    // As in the layer's settings.
    clump_size: f32,
    clumping: f32,
    // The colours at the roots, and below at the tips, as multiples of a survey's.
    root_tint: vec3<f32>,
    // Of all layers, since heads stand above the leaves of any.
    head_area: f32,
    tip_tint: vec3<f32>,
    // As in `Foliage`.
    plant_height: f32,
    // What a survey of its leaves alone would hold.
    color: vec3<f32>,
    // 1 if what a survey holds beyond that comes from heads, and 0 if it may come from a colour map.
    blooming: f32,
}
