// The detail noise of a field whose plants are too small to draw: tufts, clumps, and the way that they lie.
//
// It is a few octaves of noise from just over a pixel upward, so that it shows at any distance and never sparkles.

const DETAIL_OCTAVES = 4;
// The finest octave's cell is at least this many pixels wide, and this many metres.
const LEAST_NOISE_PIXELS = 1.1;
const FINEST_NOISE_CELL = 0.03125;
// How strong an octave is that is far finer than a clump, and how much stronger clumping makes one of a clump's size.
const TUFT_NOISE = 0.55;
const CLUMP_NOISE = 0.9;
const MOST_DETAIL_NOISE = 0.6;
// Single plants add this much to an octave of up to so many of their widths. A card's leaves are at most this wide.
const PLANT_NOISE = 0.7;
const PLANT_NOISE_WIDTHS = 2.0;
const WIDEST_LEAF = 0.04;

// A place for noise whose cell is a power of two of metres. `is_turned` gives it other axes.
fn noise_place(place: vec2<f32>, is_turned: bool) -> vec2<f32> {
    return select(place + scene.noise_eye.xy, turned(place) + scene.noise_eye.zw, is_turned);
}

// The scene of an empty `FarFieldCopy` is all zeros.
fn clump_width() -> f32 {
    return max(scene.canopy_params.clump_size, 1e-3);
}

fn octave_strength(cell: f32) -> f32 {
    let clumps = cell / clump_width();
    let at_clump_size = 2.0 * clumps / (1.0 + clumps * clumps);
    // A wide cell holds many clumps, which even each other out.
    let of_tufts = TUFT_NOISE * inverseSqrt(1.0 + clumps);
    let leaf_width = min(scene.canopy_params.plant_width, WIDEST_LEAF);
    let of_plants = PLANT_NOISE * saturate(PLANT_NOISE_WIDTHS * leaf_width / cell);
    return of_plants + of_tufts + CLUMP_NOISE * scene.canopy_params.clumping * at_clump_size;
}

// One octave, whose cell is two to the power of `level` metres.
fn detail_octave(place: vec2<f32>, level: f32) -> vec3<f32> {
    let cell = exp2(level);
    let is_turned = (i32(level) & 1) == 0;
    let noise = sloped_noise(noise_place(place, is_turned) / cell) - vec3(0.5, 0.0, 0.0);
    return noise * select(0.0, octave_strength(cell), cell <= WIDEST_NOISE_CELL);
}

// How much taller than the mean the plants are, within MOST_DETAIL_NOISE, and then the slope of that. `footprint` is
// the metres of ground in a pixel.
fn detail_noise_at(place: vec2<f32>, footprint: f32) -> vec3<f32> {
    let finest = log2(max(footprint * LEAST_NOISE_PIXELS, FINEST_NOISE_CELL));
    let coarsest = finest + f32(DETAIL_OCTAVES - 1);
    var sum = vec3(0.0);
    for (var octave = 0; octave < DETAIL_OCTAVES; octave++) {
        // The first octave fades out as the last fades in.
        let level = floor(finest) + f32(octave);
        sum += detail_octave(place, level) * (saturate(level + 1.0 - finest) * saturate(coarsest - level));
    }

    // Clumps show however many pixels wide they are.
    let clump_level = round(log2(clump_width()));
    let missing = 1.0 - saturate(coarsest - clump_level);
    if missing > 0.0 {
        sum += detail_octave(place, clump_level) * missing;
    }
    // The octaves seldom add up to more, and the ground would then look bald.
    return vec3(clamp(sum.x, -MOST_DETAIL_NOISE, MOST_DETAIL_NOISE), sum.yz);
}
