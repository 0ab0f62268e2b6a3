// Small functions that know nothing of grass.
//
// Throughout the shaders, a tiny number added to a divisor or to the argument of `normalize` keeps it from being zero.

const TAU = 6.2831853;
const UP = vec3(0.0, 1.0, 0.0);
// How much each channel adds to a colour's brightness.
const LUMINANCE = vec3(0.3, 0.6, 0.1);

// From 1 at `low` to 0 at `high`. `smoothstep` is undefined on some devices when its edges are reversed.
fn fall(low: f32, high: f32, x: f32) -> f32 {
    return 1.0 - smoothstep(low, high, x);
}

// From 0 at the start of a range to 1 at its end.
fn rise_over(ends: vec2<f32>, x: f32) -> f32 {
    return smoothstep(ends.x, ends.y, x);
}

// The value that is `share` of the way through a range.
fn through(ends: vec2<f32>, share: f32) -> f32 {
    return mix(ends.x, ends.y, share);
}

fn greatest_of(parts: vec3<f32>) -> f32 {
    return max(parts.x, max(parts.y, parts.z));
}

// Nearly a sine, from -1 to 1, made of two parabolas.
fn wave(cycles: f32) -> f32 {
    let phase = fract(cycles) * 2.0 - 1.0;
    return phase * (1.0 - abs(phase)) * 4.0;
}

// An integer hash.
fn scramble(seed: u32) -> u32 {
    let mixed = (seed ^ (seed >> 15u)) * 0x2c1b3c6du;
    return (mixed ^ (mixed >> 13u)) * 0x297a2d39u;
}

// A random number in 0..1 for each corner of the cell that holds a place: along X, and then along Z.
fn noise_corners(at: vec2<f32>) -> vec4<f32> {
    let cell = vec2<u32>(vec2<i32>(floor(at)));
    let x = (vec4(cell.x) + vec4(0u, 1u, 0u, 1u)) & vec4(NOISE_PERIOD - 1u);
    let z = (vec4(cell.y) + vec4(0u, 0u, 1u, 1u)) & vec4(NOISE_PERIOD - 1u);

    // Hash the cell's four corners at once.
    var bits = (x | (z << vec4(countTrailingZeros(NOISE_PERIOD)))) * 0x9e3779b1u;
    bits = (bits ^ (bits >> vec4(15u))) * 0x85ebca77u;
    return vec4<f32>(vec4<i32>(bits >> vec4(16u))) / 65535.0;
}

// Smooth noise in 0..1, and its slope. It repeats every NOISE_PERIOD units, so that the CPU can wrap its argument.
fn sloped_noise(at: vec2<f32>) -> vec3<f32> {
    let corners = noise_corners(at);
    let between = fract(at);
    let ease = between * between * (3.0 - 2.0 * between);
    let rows = mix(corners.xz, corners.yw, ease.x);
    let columns = mix(corners.xy, corners.zw, ease.y);
    let slope = vec2(columns.y - columns.x, rows.y - rows.x) * 6.0 * between * (1.0 - between);
    return vec3(mix(rows.x, rows.y, ease.y), slope);
}

fn value_noise(at: vec2<f32>) -> f32 {
    return sloped_noise(at).x;
}

// Turns a noise's grid away from the world's axes.
fn turned(at: vec2<f32>) -> vec2<f32> {
    return vec2(NOISE_TURN_COS * at.x - NOISE_TURN_SIN * at.y, NOISE_TURN_SIN * at.x + NOISE_TURN_COS * at.y);
}
