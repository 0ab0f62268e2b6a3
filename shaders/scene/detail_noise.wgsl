// The detail noise of a field whose plants are too small to draw: tufts, clumps, and the way that they lie.
//
// It is four octaves of noise from just over a pixel upward, so that it shows at any distance and never sparkles.

const DETAIL_OCTAVES = 4.0;
// The finest octave's cell is at least this many pixels wide.
const LEAST_NOISE_PIXELS = 1.1;
const MOST_DETAIL_NOISE = 0.6;

// The level of the finest octave that shows, as a fraction. `footprint` is the metres of ground in a pixel.
fn finest_level(footprint: f32) -> f32 {
    return max(log2(footprint * LEAST_NOISE_PIXELS), FINEST_NOISE_LEVEL);
}

// How much taller than the mean the plants are, within MOST_DETAIL_NOISE, and then the slope of that.
fn detail_noise_at(place: vec2<f32>, footprint: f32) -> vec3<f32> {
    let finest = finest_level(footprint);
    let level = floor(finest);
    // The first octave fades out as the last fades in.
    let fade = vec4(1.0 - fract(finest), 1.0, 1.0, fract(finest));
    let strengths = scene.detail_noise.strengths[min(i32(level - FINEST_NOISE_LEVEL), NOISE_LEVELS - 1)] * fade;

    // The octaves of even levels are turned.
    let is_even = fract(level * 0.5) == 0.0;
    let first = noise_place(place, is_even) * exp2(-level);
    let second = noise_place(place, !is_even) * (exp2(-level) * 0.5);
    var texels = noise_texel(first) * strengths.x + noise_texel(second) * strengths.y;
    texels += noise_texel(first * 0.25) * strengths.z + noise_texel(second * 0.25) * strengths.w;
    var weight = dot(strengths, vec4(1.0));

    // Clumps show however many pixels wide they are.
    let missing = saturate(scene.detail_noise.clump_level - finest - (DETAIL_OCTAVES - 2.0));
    if missing > 0.0 {
        let at = noise_place(place, scene.detail_noise.is_clump_turned > 0.5) * scene.detail_noise.clump_frequency;
        texels += noise_texel(at) * (missing * scene.detail_noise.clump_strength);
        weight += missing * scene.detail_noise.clump_strength;
    }
    // The octaves seldom add up to more, and the ground would then look bald.
    let sum = centred_noise(texels, weight);
    return vec3(clamp(sum.x, -MOST_DETAIL_NOISE, MOST_DETAIL_NOISE), sum.yz);
}
