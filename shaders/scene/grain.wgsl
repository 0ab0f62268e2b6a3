// The grain of a field whose plants are too small to draw: tufts, clumps, and the way that they lie.
//
// It is a few octaves of noise from just over a pixel upward, so that it shows at any distance and never sparkles.

const GRAIN_OCTAVES = 4;
// The finest octave's cell is at least this many pixels wide, and this many metres.
const LEAST_GRAIN_PIXELS = 1.1;
const FINEST_GRAIN = 0.03125;
// How strong an octave is that is far finer than a clump, and how much stronger clumping makes one of a clump's size.
const TUFT_GRAIN = 0.55;
const CLUMP_GRAIN = 0.9;
const MOST_GRAIN = 0.6;
// Single plants add this much to an octave of up to so many of their widths. A card's leaves are at most this wide.
const PLANT_GRAIN = 0.7;
const PLANT_GRAIN_WIDTHS = 2.0;
const WIDEST_LEAF = 0.04;

// A place for noise whose cell is a power of two of metres. `is_turned` gives it other axes.
fn grain_place(place: vec2<f32>, is_turned: bool) -> vec2<f32> {
    return select(place + scene.grain_eye.xy, turned(place) + scene.grain_eye.zw, is_turned);
}

// The scene of an empty `FarFieldCopy` is all zeros.
fn clump_width() -> f32 {
    return max(scene.stand.clump_size, 1e-3);
}

fn grain_strength(cell: f32) -> f32 {
    let clumps = cell / clump_width();
    let at_clump_size = 2.0 * clumps / (1.0 + clumps * clumps);
    // A wide cell holds many clumps, which even each other out.
    let of_tufts = TUFT_GRAIN * inverseSqrt(1.0 + clumps);
    let of_plants = PLANT_GRAIN * saturate(PLANT_GRAIN_WIDTHS * min(scene.stand.plant_width, WIDEST_LEAF) / cell);
    return of_plants + of_tufts + CLUMP_GRAIN * scene.stand.clumping * at_clump_size;
}

// One octave, whose cell is two to the power of `level` metres.
fn grain_octave(place: vec2<f32>, level: f32) -> vec3<f32> {
    let cell = exp2(level);
    let is_turned = (i32(level) & 1) == 0;
    let noise = sloped_noise(grain_place(place, is_turned) / cell) - vec3(0.5, 0.0, 0.0);
    return noise * select(0.0, grain_strength(cell), cell <= WIDEST_GRAIN);
}

// How much taller than the mean the plants are, within MOST_GRAIN, and then the slope of that. `footprint` is the
// metres of ground in a pixel.
fn grain_at(place: vec2<f32>, footprint: f32) -> vec3<f32> {
    let finest = log2(max(footprint * LEAST_GRAIN_PIXELS, FINEST_GRAIN));
    let coarsest = finest + f32(GRAIN_OCTAVES - 1);
    var sum = vec3(0.0);
    for (var octave = 0; octave < GRAIN_OCTAVES; octave++) {
        // The first octave fades out as the last fades in.
        let level = floor(finest) + f32(octave);
        sum += grain_octave(place, level) * (saturate(level + 1.0 - finest) * saturate(coarsest - level));
    }

    // Clumps show however many pixels wide they are.
    let clump_level = round(log2(clump_width()));
    let missing = 1.0 - saturate(coarsest - clump_level);
    if missing > 0.0 {
        sum += grain_octave(place, clump_level) * missing;
    }
    // The octaves seldom add up to more, and the ground would then look bald.
    return vec3(clamp(sum.x, -MOST_GRAIN, MOST_GRAIN), sum.yz);
}
