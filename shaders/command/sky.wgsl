// The sky: a gradient, the sun and a layer of clouds. `stage/shader.rs` defines CLOUD_SPEED.
//
// Below, `up` is the sine of a direction's elevation, or 0 under the horizon. `off_sun` is 1 less the cosine of its
// angle from the sun.

const CLOUD_OPACITY = 0.9;

struct SkyVaryings {
    @builtin(position) clip: vec4<f32>,
    @location(0) direction: vec3<f32>,
}

// One triangle that covers the screen, on the far plane.
@vertex
fn sky_vertex(@builtin(vertex_index) vertex: u32) -> SkyVaryings {
    let clip = vec4(f32(vertex & 1u) * 4.0 - 1.0, f32(vertex >> 1u) * 4.0 - 1.0, 0.0, 1.0);
    return SkyVaryings(clip, (stage.eye_from_clip * clip).xyz);
}

// From the fog's colour at the horizon, where far terrain fades into it, to a deeper colour overhead.
fn sky_gradient(direction: vec3<f32>, up: f32) -> vec3<f32> {
    let haze = sward_haze(direction);
    let sky = stage.sky_color;
    // Squaring saturates the colour, and dividing by its brightest channel keeps its brightness.
    let zenith = sky * sky * 0.95 / (max(sky.r, max(sky.g, sky.b)) + 1e-4);
    let horizon = haze * (1.0 + min(up * 6.0, 0.5));
    return mix(zenith, horizon, exp(-up * 5.5));
}

// The share of the sun's colour that is added to the sky.
fn sun_glare(up: f32, off_sun: f32) -> f32 {
    let glow = exp(-off_sun * 24.0) * 0.22 * smoothstep(0.0, 0.1, up);
    let halo = exp(-off_sun * 600.0) * 0.6;
    let disc = (1.0 - smoothstep(2e-4, 3e-4, off_sun)) * 8.0;
    return glow + halo + disc;
}

// How thick the clouds are in a direction, in about -1..1: four octaves of noise on a drifting layer overhead.
fn cloud_thickness(direction: vec3<f32>, up: f32) -> f32 {
    // Adding to `up` bends the layer down, so that it meets the horizon.
    let coarse = direction.xz / (up + 0.12) * 1.1 + vec2(stage.time * CLOUD_SPEED, 3.0);
    let medium = next_octave(coarse);
    return noise(coarse) * 0.55 + noise(medium) * 0.28 + noise(next_octave(medium)) * 0.14 + noise(medium * 5.0) * 0.06;
}

// Brighter toward the sun, and darker where it is thick.
fn cloud_color(thickness: f32, off_sun: f32) -> vec3<f32> {
    let sunlight = stage.sun_color * (0.62 + exp(-off_sun * 5.0) * 0.5);
    return sunlight * (1.0 - 0.65 * smoothstep(0.3, 0.8, thickness)) + stage.sky_color * 0.55;
}

@fragment
fn sky_fragment(in: SkyVaryings) -> @location(0) vec4<f32> {
    let direction = normalize(in.direction);
    let up = max(direction.y, 0.0);
    let off_sun = 1.0 - dot(direction, stage.sun_direction);
    let clear_sky = sky_gradient(direction, up) + stage.sun_color * sun_glare(up, off_sun);

    // Clouds have harder edges in the toon look, and fade out toward the horizon.
    let thickness = cloud_thickness(direction, up);
    let cover = smoothstep(0.1, mix(0.5, 0.16, stage.toon), thickness) * smoothstep(0.02, 0.16, up);
    return for_display(mix(clear_sky, cloud_color(thickness, off_sun), cover * CLOUD_OPACITY));
}
