// Merges far blades that are too fine for their pixels. A thin triangle costs about as much as a wide one, so most are
// left out, and some of the rest become merged blades: wide triangles with the missing blades painted on them. The
// others stay as they are, and keep the skyline fine. `Simplification` has the terms.

// A blade shrinks away over this share of its rank's square root.
const MERGE_FADE = 0.15;
// The share of the kept blades that become merged blades, if those can be wide enough, and the share that are part way.
const MERGED_BLADE_SHARE = 0.5;
const MERGED_BLADE_FADE = 0.1;
// Merged blades have this many times the area of the blades that they stand for, since they are shorter, and those that
// shrink away lose some.
const MERGED_BLADE_GAIN = 1.45;
// A merged blade is at most this many times as wide as its plant is tall, and `spare_width` more. Culling allows for no
// more.
const WIDEST_MERGED_BLADE = 1.2;
// The other blades lose up to this share of their length from below, where the merged blades would hide it.
const MOST_HIDDEN = 0.45;
// A blade keeps all its length once it has gained this share of its width as a merged blade.
const WHOLE_MERGED_BLADE = 0.25;
const MERGING_SLOPES = vec2(FULL_MERGING_SLOPE, NO_MERGING_SLOPE);
const MERGING_THICKNESSES = vec2(NO_MERGING_THICKNESS, FULL_MERGING_THICKNESS);
// A merged blade is shorter by up to this share, which leaves the skyline to the others.
const MERGED_BLADE_SHORTENING = 0.13;

// How many blades each one that is kept stands for. It is under 1 short of where merging begins. `Merging::kept`
// bounds it on the CPU.
fn merged_count(plant: Plant, apparent: f32, spacing: f32) -> f32 {
    let fineness = layer.merging_fineness * apparent / min(spacing, layer.most_widening);
    // Merging begins only past the diamonds, and not on a slope that faces the viewer: merged blades read as leaves
    // there.
    let by_distance = mix(1.0, MOST_MERGED, (apparent / layer.detail_distances.y - 1.0) / (MERGED_BY - 1.0));
    let slope = dot(toward_focus_from(plant.root), plant.normal);
    let thickness = layer.merging_leaf_area / (spacing * max(slope, LEAST_MERGING_SLOPE));
    let grazing = (1.0 - rise_over(MERGING_SLOPES, slope)) * rise_over(MERGING_THICKNESSES, thickness);
    let most = MOST_MERGED * clamp(spacing / layer.most_widening, 1.0, FURTHEST_MERGING);
    let count = min(min(fineness * fineness, by_distance), most * grazing);
    // A head is too plain to go missing.
    let has_head = ANY_HEADS && species_of(plant.species).head != HEAD_NONE;
    return select(max(count, 0.0), 0.0, has_head);
}

// From 1 to 0 as merging leaves a blade out. `spacing` is one over the square root of the share that thinning keeps.
fn merged_size(sqrt_rank: f32, spacing: f32, count: f32) -> f32 {
    return select(saturate((1.0 - sqrt_rank * spacing * sqrt(count)) / MERGE_FADE), 1.0, count == 0.0);
}

// The metres by which a merged blade may reach further to each side than its plant could. It is a pixel or two.
fn spare_width(plant: Plant, count: f32) -> f32 {
    return select(0.0, SPARE_ANGLE * distance(plant.root, scene.focus), count > 1.0);
}

// The share of its length, from the root up, that a blade among merged blades is drawn without.
fn hidden_share(count: f32, merged_share: f32) -> f32 {
    return MOST_HIDDEN * saturate(count - 1.0) * saturate(1.0 - merged_share / WHOLE_MERGED_BLADE);
}

// How many times wider a blade is as a merged blade; 1 if it is none. `most_width` is the most that it may be.
fn merged_width(count: f32, most_width: f32, random: f32) -> f32 {
    let missing = max(count - 1.0, 0.0) * MERGED_BLADE_GAIN;
    let added = min(missing / MERGED_BLADE_SHARE, max(most_width - 1.0, 0.0));
    let share = missing / (added + 1e-6);
    return 1.0 + added * saturate((share - random) / MERGED_BLADE_FADE + 0.5);
}
