// The litter: all that lies between the roots, which is soil, dead thatch, clippings, ash and snow.

// Thatch covers this share of the soil under a thick canopy.
const THATCH_SHARE = 0.3;
// The mean of the pattern of straws.
const MEAN_STRAWS = 0.4;
// How dark the soil is under plants, and moss beside their leaves.
const DAMP_SOIL_SHADE = 0.38;
const MOSS_SHADE = 0.75;
// The cells of noise in a metre: across a straw, and along it. And the cells that a straw wanders by.
const STRAW_CELLS = vec2(128.0, 8.0);
const STRAW_WANDER = 22.0;
// Straws fade to their mean over these metres in a pixel.
const STRAW_FADE = vec2(0.004, 0.02);
// The share of the litter that is living leaves too short to draw.
const MOSS_SHARE = 0.55;
// How much a speckle of 1 adds to the share of moss, of clippings, of ash and of snow, and to snow's brightness.
const MOSS_SPECKLING = 0.8;
const CLIPPINGS_SPECKLING = 3.0;
const ASH_SPECKLING = 1.6;
const SNOW_SPECKLING = 2.0;
const SNOW_SHADING = 0.15;
// A full cut heaps on this much more than the thatch, and bleaches it this far.
const CLIPPINGS = 0.9;
const CLIPPINGS_BLEACHING = 0.7;
// How much of the paint on the plants reaches the litter.
const LITTER_EXPOSURE = 0.65;
// The share of burnt ground that is pale ash.
const ASH_SHARE = 0.25;
const ASH_COLOR = vec3(0.075, 0.068, 0.06);
// Multiplies the colour of trodden snow.
const PACKED_SNOW_TINT = vec3(0.17, 0.22, 0.34);
// The squares along a metre that each hold a footprint, half of its length and width in squares, and its share of one.
const PRINTS_PER_METRE = 2.0;
const PRINT_SIZE = vec2(0.38, 0.2);
const MEAN_PRINT = 0.2;
// How far the snow between the prints is pressed down.
const TRAIL_PACKING = 0.3;

// One layer of straws, which lie along one axis and wander. From 0 in a gap to 1 on a straw.
fn straws(at: vec2<f32>, wander: f32) -> f32 {
    return smoothstep(0.66, 0.78, looked_up_noise(at * STRAW_CELLS + vec2(wander * STRAW_WANDER, 0.0)));
}

// How much thatch there is, as a multiple of the mean.
fn thatch_at(place: vec2<f32>, footprint: f32) -> f32 {
    let detail = 1.0 - rise_over(STRAW_FADE, footprint);
    if detail <= 0.0 {
        return 1.0;
    }
    let plain = noise_place(place, false);
    let turned_place = noise_place(place, true);
    let wander = centred_noise(noise_texel(turned_place * 4.0), 1.0) + vec3(0.5, 0.0, 0.0);
    let top = max(straws(plain, wander.x) * saturate(0.7 + wander.y), straws(turned_place.yx, -wander.x));
    let under = max(straws(turned_place, wander.x), straws(plain.yx, wander.x) * saturate(0.7 + wander.z));
    return mix(1.0, max(top, under * 0.45) / MEAN_STRAWS, detail);
}

// How far trodden snow is pressed down: a little everywhere, and fully in the prints of feet.
fn packing_at(place: vec2<f32>, footprint: f32, condition: Condition) -> f32 {
    if condition.trample * condition.snow <= 0.0 {
        return 0.0;
    }
    let at = noise_place(place, true) * PRINTS_PER_METRE;
    let random = noise_corners(at);
    let offset = fract(at) - 0.4 - 0.2 * random.xy;
    let way = normalize(random.zw - 0.5 + 1e-4);
    let on_sole = vec2(dot(offset, way) / PRINT_SIZE.x, (offset.x * way.y - offset.y * way.x) / PRINT_SIZE.y);
    let print = mix(fall(0.7, 1.0, length(on_sole)), MEAN_PRINT, saturate(footprint * PRINTS_PER_METRE * 2.0));
    return saturate(condition.trample * 3.0) * mix(TRAIL_PACKING, 1.0, print);
}

// The patterns on the litter at one place.
struct LitterPatterns {
    // As `thatch_at` and `packing_at` give them, and the detail noise's height.
    thatch: f32,
    packing: f32,
    speckle: f32,
}

// `growth` is from 0 on bare ground to 1 under a thick canopy of this `foliage` colour.
fn litter_color(
    soil: vec3<f32>,
    foliage: vec3<f32>,
    growth: f32,
    patterns: LitterPatterns,
    state: GroundState,
) -> vec3<f32> {
    let thatch = patterns.thatch;
    let speckle = patterns.speckle;

    // Under plants the soil is damp, and mossy in patches.
    let moss = saturate(MOSS_SHARE + speckle * MOSS_SPECKLING) * growth * growth;
    let earth = mix(soil, mix(soil * DAMP_SOIL_SHADE, foliage * MOSS_SHADE, moss), growth * growth);
    let dead = mix(foliage, straw_color(), thatchiness() * (1.0 - moss));
    if !state.is_touched {
        return mix(earth, dead, saturate(growth * THATCH_SHARE * thatch));
    }

    let condition = state.condition;
    let straw = mix(dead, mix(foliage, stubble_color(foliage), CLIPPINGS_BLEACHING), condition.cut);
    let heaped = condition.cut * max(CLIPPINGS + speckle * CLIPPINGS_SPECKLING, 0.0);
    var color = mix(earth, straw, saturate(growth * THATCH_SHARE * thatch * (1.0 + heaped)));

    color = stained_color(color, condition, LITTER_EXPOSURE);
    let ash = saturate(ASH_SHARE + speckle * ASH_SPECKLING) * saturate(0.5 + 0.5 * thatch) * charring(condition);
    color = mix(color, ASH_COLOR, ash * (1.0 - condition.heat));

    let snow = SNOW_COLOR * mix(vec3(1.0), PACKED_SNOW_TINT, patterns.packing) * (1.0 + SNOW_SHADING * speckle);
    return mix(color, snow, snow_cover(condition, speckle));
}

// A field with no dryness has no dead thatch.
fn thatchiness() -> f32 {
    return saturate(scene.dryness * 4.0);
}

// Thin snow lies in patches.
fn snow_cover(condition: Condition, speckle: f32) -> f32 {
    return saturate(condition.snow * (2.2 + speckle * SNOW_SPECKLING) - 0.15 * saturate(condition.snow * 8.0));
}
