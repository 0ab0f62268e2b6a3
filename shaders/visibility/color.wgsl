// Colours one plant, before the state acts on it.

// How its clump's tint scales each channel; `mixture.rs` has the same. And how much its own brightness varies.
const TINT_EFFECT = vec3(0.75, 0.4, 0.1);
const BRIGHTNESS_VARIETY = 0.3;
// A dead blade's root has this share of its tip's brightness.
const DEAD_ROOT_SHADE = 0.8;

struct PlantColors {
    base: vec3<f32>,
    tip: vec3<f32>,
}

fn is_dead(random: vec4<f32>) -> bool {
    return random.y < dead_share(layer.canopy_params);
}

// A colour of its species, under a colour map: it takes the map's hue, and keeps its own shading. A card's picture is
// drained of its hue where it is drawn.
fn mapped(color: vec3<f32>, plant: Plant) -> vec3<f32> {
    if !HAS_COLOR_MAP {
        return color;
    }
    let shading = dot(color, LUMINANCE) / (dot(species_of(plant.species).mean_color, LUMINANCE) + 1e-4);
    return mix(color, plant.map_color.rgb * shading, plant.map_color.a);
}

// `withered` is how much of it is straw, if it is not dead altogether. `merged_share` is as `merged_share_of` gives it.
fn colors_of(plant: Plant, plain: PlantColors, withered: f32, merged_share: f32, random: vec4<f32>) -> PlantColors {
    let base_color = mapped(plain.base, plant);
    let tip_color = mapped(plain.tip, plant);

    // A clump is wider than a plant, so its tint shows from further away than a plant's own look.
    let resolved = contrast_of(layer.canopy_params.plant_width, plant.root);
    let contrast = resolved * (1.0 - merged_share);
    let tint = (stored_tint(plant.blade) - 0.5) * sqrt(resolved * sqrt(1.0 - merged_share));
    let own = (1.0 + tint * TINT_EFFECT) * (1.0 + (random.z - 0.5) * BRIGHTNESS_VARIETY * contrast);

    // What the patches do to its middle is done to both of its ends.
    let middle = mix(base_color, tip_color, FAR_TIP_SHARE);
    let factor = weathered(middle, plant.root.xz) / max(middle, vec3(1e-4));

    let dead = max(mix(dead_share(layer.canopy_params), f32(is_dead(random)), contrast),
        withered * layer.canopy_params.is_upright);
    let base = mix(base_color * factor, straw_color() * DEAD_ROOT_SHADE, dead);
    let tip = mix(tip_color * factor, straw_color(), dead);
    return PlantColors(base * own, tip * own);
}
