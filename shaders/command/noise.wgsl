// Value noise for the ground and the clouds. `stage/shader.rs` defines NOISE_PERIOD, a power of two, and the bindings.

@group(STAGE_GROUP) @binding(NOISE_BINDING) var lattice: texture_2d<f32>;
@group(STAGE_GROUP) @binding(NOISE_SAMPLER_BINDING) var lattice_sampler: sampler;

// A random number in -1..1 for each corner of the lattice's cell.
fn lattice_corners(at: vec2<f32>) -> vec4<f32> {
    let cell = vec2<u32>(vec2<i32>(floor(at)));
    let x = (vec4(cell.x) + vec4(0u, 1u, 0u, 1u)) & vec4(NOISE_PERIOD - 1u);
    let y = (vec4(cell.y) + vec4(0u, 0u, 1u, 1u)) & vec4(NOISE_PERIOD - 1u);

    // Hash each with large odd multipliers, and read the bits as a signed fraction of 2^31.
    var bits = x * 0x8da6b343u + y * 0xd8163841u;
    bits = (bits ^ (bits >> vec4(13u))) * 0x5bd1e995u;
    return vec4<f32>(vec4<i32>(bits)) / 2147483648.0;
}

// In -1..1, repeating every NOISE_PERIOD units.
fn noise(at: vec2<f32>) -> f32 {
    let corners = lattice_corners(at);
    let ease = smoothstep(vec2(0.0), vec2(1.0), fract(at));
    return mix(mix(corners.x, corners.y, ease.x), mix(corners.z, corners.w, ease.x), ease.y);
}

// The same in a third of the instructions, and in only 256 levels. Those would show in a cloud, but not in soil.
fn looked_up_noise(at: vec2<f32>) -> f32 {
    let eased = floor(at) + smoothstep(vec2(0.0), vec2(1.0), fract(at));
    return textureSampleLevel(lattice, lattice_sampler, (eased + 0.5) / f32(NOISE_PERIOD), 0.0).x * 2.0 - 1.0;
}

// The coordinates for a finer octave, turned so that the lattices do not line up. The matrix is of whole numbers, so
// that the noise still repeats where the eye's position wraps.
fn next_octave(at: vec2<f32>) -> vec2<f32> {
    return vec2(2.0 * at.x - at.y, at.x + 2.0 * at.y);
}
