// The patterns that lie over the whole field, and that the blades and the far field share.

// Multiplies the colour of the lushest patches.
const LUSH_TINT = vec3(0.45, 0.72, 0.75);
// Straw is paler than the leaf that it was.
const DRY_BRIGHTENING = 1.25;

// A place for noise whose cell is a power of two of metres. `is_turned` gives it other axes.
fn noise_place(place: vec2<f32>, is_turned: bool) -> vec2<f32> {
    return select(place + scene.noise_eye.xy, turned(place) + scene.noise_eye.zw, is_turned);
}

fn value_noises(places: mat3x2<f32>) -> vec3<f32> {
    return vec3(value_noise(places[0]), value_noise(places[1]), value_noise(places[2]));
}

// Where a place is in the noises of broad gusts, of fine ones and of swells.
fn gust_places(place: vec2<f32>, air: Air) -> mat3x2<f32> {
    let at = turned(place) * scene.gusts_per_metre;
    return mat3x2(at + air.broad_gusts, turned(at) * FINE_GUST_FREQUENCY + air.fine_gusts, at * SWELL_FREQUENCY + air.swell);
}

// The strength of the gust where those noises have these values: from 0, a lull, to 1.
fn gust_of(noises: vec3<f32>) -> f32 {
    return smoothstep(0.33, 0.72, dot(noises, vec3(0.46, 0.2, 0.34)));
}

fn gust_at(place: vec2<f32>, air: Air) -> f32 {
    return gust_of(value_noises(gust_places(place, air)));
}

// Where a place is in the three octaves of lush and dry patches, each turned another way. The last mottles the far field
// as clumps do the near one.
fn patch_places(place: vec2<f32>) -> mat3x2<f32> {
    let at = turned(place) * scene.patches_per_metre + scene.patches;
    return mat3x2(at, vec2(at.x + at.y, at.x - at.y) * 3.0, at.yx * 14.0);
}

// A colour as the patches change it, where their octaves have these values.
fn weathered_by(color: vec3<f32>, octaves: vec3<f32>) -> vec3<f32> {
    let aridity = dot(octaves, vec3(0.5, 0.34, 0.16));
    let brightness = dot(color, LUMINANCE);
    let dry = scene.dry_color * (brightness * DRY_BRIGHTENING / (dot(scene.dry_color, LUMINANCE) + 1e-4));
    let lush = color * mix(vec3(1.0), LUSH_TINT, scene.dryness * fall(0.2, 0.5, aridity));
    let dry_share = min(scene.dryness * 1.6 * smoothstep(0.45, 0.8, aridity), 1.0);
    let mottle = 1.0 + (octaves.z - 0.5) * scene.dryness * 0.5;
    return mix(lush, dry, dry_share) * mottle;
}

fn weathered(color: vec3<f32>, place: vec2<f32>) -> vec3<f32> {
    return weathered_by(color, value_noises(patch_places(place)));
}
