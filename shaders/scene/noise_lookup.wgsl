// Looks up the noise that `math.wgsl` works out, in a third of the instructions. It has only 256 levels, which is enough
// for a colour but not for a blade's motion. `resident/noise.rs` writes the texels.

// Turns the stored rise across a node into a slope that is as steep, on average, as that of `sloped_noise`.
const SLOPE_RANGE = 2.5;

// The noise and its two slopes, each in 0..1.
fn noise_texel(at: vec2<f32>) -> vec3<f32> {
    // The sampler blends evenly between nodes, so the place is eased first.
    let between = fract(at);
    let eased = floor(at) + between * between * (3.0 - 2.0 * between);
    let uv = eased * (1.0 / f32(NOISE_PERIOD)) + 0.5 / f32(NOISE_PERIOD);
    return textureSampleLevel(cover_clipmap, cover_sampler, uv, NOISE_LAYER, 0.0).xyz;
}

// From a sum of texels, whose weights come to `weight`: the noise less its mean, and its slope.
fn centred_noise(texels: vec3<f32>, weight: f32) -> vec3<f32> {
    return (texels - 0.5 * weight) * vec3(1.0, SLOPE_RANGE, SLOPE_RANGE);
}

fn looked_up_noise(at: vec2<f32>) -> f32 {
    return noise_texel(at).x;
}

fn looked_up_noises(places: mat3x2<f32>) -> vec3<f32> {
    return vec3(looked_up_noise(places[0]), looked_up_noise(places[1]), looked_up_noise(places[2]));
}
