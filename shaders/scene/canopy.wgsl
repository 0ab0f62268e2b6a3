// The *canopy* is the leaves in bulk, taken as a fog that thickens from the tips down. Plants and ground take their
// light from it, which is why the field is as bright from any distance.
//
// Thinning leaves some leaves out of the picture, and more out of the shadow maps. What those would have hidden and
// shaded is worked out here. A *depth* runs from 0 at the tips to 1 on the ground. A *thickness* is an optical depth:
// a ray gets through with the chance exp(-thickness).

// The leaves over one place.
struct Canopy {
    // Toward the viewer: all of them, and those that are not drawn.
    thickness: f32,
    undrawn: f32,
    // Toward the sun, those that are not in a shadow map.
    uncast: f32,
    // The share of those that is above a mean plant's tip.
    above_tips: f32,
    // Toward the sky.
    overhead: f32,
}

// Many of these constants are fitted to Truth, and so that brightness holds with height. `benches/fit.rs` does that.

// The share of their area that leaves show from above, and from the side.
const SHOWN_FROM_ABOVE = 0.42;
const SHOWN_FROM_SIDE = 0.55;
// Added to the sine of a ray's slope. The top of a field is rough, so even a level ray dips into it.
const VIEW_ROUGHNESS = 0.01;
const SUN_ROUGHNESS = 0.1;
// How much a square metre of leaf on a square metre dims the light on the ground, and the least that it leaves.
const SKY_EXTINCTION = 0.52;
const LEAST_SKY = 0.18;
// The share of the leaves that are above a mean plant's tip, since plants differ in height.
const TIP_SHADING = 0.085;
const CARD_TIP_SHADING = 0.015;
// How much a square metre of heads counts for among those, and the most that the share can come to.
const HEAD_SHADING = 1.3;
const MOST_ABOVE_TIPS = 0.5;
// How unevenly the sun that gets past them falls.
const DAPPLING = 1.05;
// With the sun behind the viewer, plants hide this share of their own shadows.
const HOT_SPOT = 0.08;
const CARD_HOT_SPOT = 0.5;
// How quickly thickness raises the point that is seen of a plant, and the mean of those points.
const SEEN_DEPTH_RATE = 1.0;
const LEAF_DEPTH_RATE = 0.33;
// Blades taper, so that mean rises faster still where a grazing ray meets only their tips.
const GRAZING_DEPTH_RATE = 0.095;
// That mean for a blade, and for a card, that nothing hides.
const BLADE_DEPTH = 0.645;
const CARD_DEPTH = 0.67;
// A full gust takes this share off that depth.
const GUST_SHALLOWING = 0.4;
// Thinning shrinks plants before it drops them, so those that it keeps have this share of their area.
const THINNED_AREA = 0.92;
// How far the mean normal of the blades that are seen leans toward the viewer, and how glossy they are in bulk.
const CANOPY_LEAN = 0.64;
const CARD_CANOPY_LEAN = 0.2;
const CANOPY_GLOSS = 0.25;
const WET_CANOPY_GLOSS = 0.5;
// The colour of dead leaves, as a multiple of the look's dry colour, and their share where `dryness` is 1.
const STRAW_TINT = vec3(0.66, 0.62, 0.75);
const MOST_DEAD = 0.14;
// Dry tips are browner than that, and are on this share of the blades where `dryness` is 1. In bulk they colour this
// share of such a blade's top.
const DRY_TIP_TINT = vec3(1.1, 0.9, 0.9);
const DRY_TIP_SHARE = 1.2;
const MEAN_DRY_TIP = 0.35;

fn straw_color() -> vec3<f32> {
    return scene.dry_color * STRAW_TINT;
}

fn dead_share(params: CanopyParams) -> f32 {
    return scene.dryness * MOST_DEAD * params.is_upright;
}

fn dry_tip_color() -> vec3<f32> {
    return straw_color() * DRY_TIP_TINT;
}

// How much of the colour at a depth is that of dry tips.
fn mean_tip_dryness(params: CanopyParams, depth: f32) -> f32 {
    let height = 1.0 - depth;
    return saturate(scene.dryness * DRY_TIP_SHARE) * MEAN_DRY_TIP * height * height * height * params.is_upright;
}

// The thickness of a square metre of leaf on a square metre, along a ray whose slope has this sine.
fn thickness_along(sine: f32, roughness: f32) -> f32 {
    let rise = saturate(sine);
    return (SHOWN_FROM_ABOVE * rise + SHOWN_FROM_SIDE * sqrt(1.0 - rise * rise)) / (rise + roughness);
}

// How much wider plants are drawn, to make up for those left out. `Thinning::widening` is the most that it can be.
fn widening_of(wanted: f32, most_widening: f32, root: vec3<f32>, normal: vec3<f32>) -> f32 {
    let widening = min(wanted, most_widening);
    // From above, a wide blade shows as what it is, and there is ground around it to carry the colour.
    let steepness = smoothstep(0.15, 0.7, dot(toward_focus_from(root), normal));
    return mix(widening, min(widening, 1.0 + sqrt(max(widening - 1.0, 0.0))), steepness);
}

// The share of their size that plants keep, this far inside the end of their range.
fn faded_size(inside: f32, inverse_fade: f32) -> f32 {
    let faded = saturate(inside * inverse_fade);
    return faded * (2.0 - faded);
}

fn canopy_at(params: CanopyParams, leaf_area: f32, root: vec3<f32>, normal: vec3<f32>, to_viewer: vec3<f32>) -> Canopy {
    // The share of the leaf area that thinning keeps.
    let focus_distance = distance(root, scene.focus);
    let beyond = max(apparent_distance(focus_distance) / (params.full_density_distance + 1e-6), 1.0);
    let spacing = beyond / (params.sqrt_density + 1e-6);
    let kept = widening_of(spacing, params.most_widening, root, normal) / (spacing * spacing);
    let thinned = kept * max(1.0 / beyond, THINNED_AREA);

    let drawn_size = faded_size(params.range_end - focus_distance, params.inverse_fade);
    let cast_size = faded_size(params.casting_end - focus_distance, params.inverse_casting_fade);
    var canopy: Canopy;
    canopy.thickness = leaf_area * thickness_along(dot(to_viewer, normal), VIEW_ROUGHNESS);
    canopy.undrawn = canopy.thickness * (1.0 - thinned * drawn_size * drawn_size);
    let toward_sun = leaf_area * thickness_along(dot(scene.sun_direction, normal), SUN_ROUGHNESS);
    let alignment = saturate(dot(to_viewer, scene.sun_direction));
    let hot_spot = mix(CARD_HOT_SPOT, HOT_SPOT, params.is_upright) * alignment * alignment * alignment;
    canopy.uncast = toward_sun * (1.0 - thinned * cast_size * sqrt(cast_size)) * (1.0 - hot_spot);
    let heads = HEAD_SHADING * params.head_area / (params.leaf_area + 1e-6);
    canopy.above_tips = min(mix(CARD_TIP_SHADING, TIP_SHADING, params.is_upright) + heads, MOST_ABOVE_TIPS);
    canopy.overhead = leaf_area * SKY_EXTINCTION;
    return canopy;
}

// The mean depth of what a ray toward a point at `depth` would meet, if all leaves were drawn.
fn seen_depth(canopy: Canopy, depth: f32) -> f32 {
    return depth * inverseSqrt(1.0 + SEEN_DEPTH_RATE * canopy.undrawn * depth * depth);
}

// The mean depth at which rays meet leaves of this thickness, if they do.
fn leaf_depth(params: CanopyParams, thickness: f32) -> f32 {
    return mix(CARD_DEPTH, BLADE_DEPTH, params.is_upright)
        * inverseSqrt(1.0 + thickness * (LEAF_DEPTH_RATE + GRAZING_DEPTH_RATE * thickness));
}

// A gust lays the tips over the rest, so that this share of the usual depth is seen.
fn depth_in_gust(gust: f32) -> f32 {
    return 1.0 - GUST_SHALLOWING * gust;
}

// The share of the sun that gets past the leaves which cast no shadow.
fn sun_reaching(canopy: Canopy, depth: f32) -> f32 {
    return exp(-canopy.uncast * mix(depth * depth, 1.0, canopy.above_tips));
}

// Such sun falls in flecks. `luck` is from -1 to 1, and leaves the mean as it is.
fn dappled(sun: f32, luck: f32) -> f32 {
    return saturate(sun + luck * DAPPLING * sun * (1.0 - sun));
}

// The share of all light that the leaves above let down to a depth.
fn light_reaching(canopy: Canopy, depth: f32) -> f32 {
    return max(1.0 / (1.0 + canopy.overhead * depth * (1.0 + depth)), LEAST_SKY);
}

// The mean normal of the leaves that are seen, over ground with this normal.
fn canopy_normal(params: CanopyParams, normal: vec3<f32>, to_viewer: vec3<f32>) -> vec3<f32> {
    let level = to_viewer - normal * dot(to_viewer, normal);
    return normalize(normal + level * mix(CARD_CANOPY_LEAN, CANOPY_LEAN, params.is_upright));
}

// How much of its own look a plant of this width keeps: 1 while it fills a pixel. One that stands for many in a pixel
// has to look like their mean, or it would sparkle.
fn contrast_of(width: f32, position: vec3<f32>) -> f32 {
    return sqrt(saturate(width / pixel_size_at(position)));
}
