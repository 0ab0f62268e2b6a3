// A layer's settings, as one view draws it. Another file defines `layer` and `species_of`.

struct Species {
    // The least and the greatest value that a blade can store. Angles are radians.
    height: vec2<f32>,
    bend: vec2<f32>,
    aspect: vec2<f32>,
    yaw: vec2<f32>,
    offset: vec2<f32>,
    // How far the wind bends it: the opposite of stiffness.
    give: f32,
    head_size: f32,
    base_color: vec3<f32>,
    // HEAD_NONE, or another of the HEAD_ constants.
    head: u32,
    tip_color: vec3<f32>,
    // As in `HeadBearing`.
    head_aspect: f32,
    head_color: vec3<f32>,
    head_nod: f32,
    // What a colour map replaces.
    mean_color: vec3<f32>,
    // The share of a colour map that still shows, where a season has turned the leaves.
    map_share: f32,
}

struct Layer {
    species: array<Species, MOST_SPECIES>,
    // The plants that shade and hide these: their own, or those of a thicker layer.
    canopy_params: CanopyParams,
    // For a batch of meshes, whose species is the first above.
    mesh: PlantMesh,
    // Without compute: the first group of each bucket's part of the work list.
    first_groups: vec4<u32>,
    // With compute: where the eye is that posed plants are relative to, and the bits of a slot that give its column.
    posed_origin: vec3<f32>,
    column_bits: u32,
    // The nearest and the furthest distance drawn, and where detail levels 1 and 2 begin.
    range: vec2<f32>,
    detail_distances: vec2<f32>,
    // Where the eye is in the grid of cells, wrapped.
    eye_cell: vec2<f32>,
    cells_per_metre: f32,
    // The metres in one step of a blade's X or Z.
    unit: f32,
    // The size of one picture in the atlas, in UV units.
    atlas_cell: vec2<f32>,
    alpha_test: f32,
    alpha_boost: f32,
    // As `Thinning` defines them; the first is one over its fade.
    inverse_fade: f32,
    full_density_distance: f32,
    sqrt_density: f32,
    most_widening: f32,
    // From 0 if plants stand upright, to 1 if they stand square to the ground.
    follows_ground: f32,
    // One of the SHAPE_ constants.
    shape: u32,
    // As in `Simplification`.
    merging_fineness: f32,
    merging_leaf_area: f32,
    // With vertex lighting: the columns and rows of the view's texture of lit vertices, and the first of its own texels.
    lit_size: vec2<u32>,
    first_lit: u32,
    // For material functions with compute: the slot after the posed plants that holds its `Ranges`.
    ranges_slot: u32,
    // The atlas column of the first species above, which are one bank of the layer's.
    first_column: f32,
    // Whether its plants are individuals, which brushes do not cut and fire only scorches.
    is_individual: u32,
    // Where its set begins, among the windows of state and of life.
    first_window: i32,
    // The row of looks at which those of the first species above begin; negative if it has none.
    first_look: i32,
}

// As `Layer::up_on`.
fn up_on(normal: vec3<f32>) -> vec3<f32> {
    return normalize(mix(vec3(0.0, 1.0, 0.0), normal, layer.follows_ground));
}

// A blade is solid and tapers. Every other shape is a mesh, or is made of cards.
fn is_blade() -> bool {
    return layer.shape == SHAPE_BLADE;
}
