// The *floor* is what lies between the roots: soil, dead thatch, clippings, ash and snow.

// Thatch covers this share of the soil under a thick stand.
const THATCH_SHARE = 0.3;
// The mean of the pattern of straws.
const MEAN_STRAWS = 0.4;
// How dark the soil is under plants, and moss beside their leaves.
const DAMP_SOIL_SHADE = 0.3;
const MOSS_SHADE = 0.5;
// The cells of noise in a metre: across a straw, and along it.
const STRAW_CELLS = vec2(128.0, 8.0);
// Straws fade to their mean over these metres in a pixel.
const STRAW_FADE = vec2(0.004, 0.02);
// The share of the floor that is living leaves too short to draw.
const MOSS_SHARE = 0.55;
const ASH_COLOR = vec3(0.075, 0.068, 0.06);
// Multiplies the colour of trodden snow.
const PACKED_SNOW_TINT = vec3(0.5, 0.58, 0.72);

// One layer of straws, which lie along one axis and wander. From 0 in a gap to 1 on a straw.
fn straws(at: vec2<f32>, wander: f32) -> f32 {
    return smoothstep(0.66, 0.78, value_noise(at * STRAW_CELLS + vec2(wander * 22.0, 0.0)));
}

// How much thatch there is, as a multiple of the mean.
fn thatch_at(place: vec2<f32>, footprint: f32) -> f32 {
    let detail = 1.0 - rise_over(STRAW_FADE, footprint);
    if detail <= 0.0 {
        return 1.0;
    }
    let plain = grain_place(place, false);
    let turned_place = grain_place(place, true);
    let wander = sloped_noise(turned_place * 4.0);
    let top = max(straws(plain, wander.x) * saturate(0.7 + wander.y), straws(turned_place.yx, -wander.x));
    let under = max(straws(turned_place, wander.x), straws(plain.yx, wander.x) * saturate(0.7 + wander.z));
    return mix(1.0, max(top, under * 0.45) / MEAN_STRAWS, detail);
}

// `growth` is from 0 on bare ground to 1 under a thick stand of this `foliage` colour. `speckle` is about -1 to 1.
fn floor_color(
    soil: vec3<f32>,
    foliage: vec3<f32>,
    growth: f32,
    thatch: f32,
    speckle: f32,
    condition: Condition,
) -> vec3<f32> {
    // Under plants the soil is damp, and mossy in patches.
    let moss = saturate(MOSS_SHARE + speckle * 0.8);
    let earth = mix(soil, mix(soil * DAMP_SOIL_SHADE, foliage * MOSS_SHADE, moss), growth);
    let dead = mix(foliage, straw_color(), thatchiness() * (1.0 - moss));
    let litter = mix(dead, mix(foliage, stubble_color(foliage), 0.7), condition.cut);
    var color = mix(earth, litter, saturate(growth * THATCH_SHARE * (thatch + condition.cut * 1.5)));

    color = stained_color(color, condition, 0.65);
    let ash = saturate(0.25 + speckle * 1.6) * saturate(0.5 + 0.5 * thatch) * charring(condition);
    color = mix(color, ASH_COLOR, ash * (1.0 - condition.heat));

    let snow = SNOW_COLOR * mix(vec3(1.0), PACKED_SNOW_TINT, saturate(condition.trample * (1.3 + speckle * 2.0)));
    return mix(color, snow, snow_cover(condition, speckle));
}

// A field with no dryness has no dead thatch.
fn thatchiness() -> f32 {
    return saturate(scene.dryness * 4.0);
}

// Thin snow lies in patches.
fn snow_cover(condition: Condition, speckle: f32) -> f32 {
    return saturate(condition.snow * (2.2 + speckle * 2.0) - 0.15 * saturate(condition.snow * 8.0));
}
