// What one view knows about the world. All positions are relative to that view's eye.

struct Air {
    // Where the eye is in each gust noise, wrapped to its period.
    gusts: vec4<f32>,
    force: vec2<f32>,
    vertical: f32,
    // Seconds, wrapped to TIME_PERIOD.
    time: f32,
}

struct BendWindow {
    // The least corner, and the place that it follows.
    corner: vec2<f32>,
    player: vec2<f32>,
    // The texel of the torus that holds the corner.
    first: vec2<i32>,
    // 0 for a window that is not in use.
    per_metre: f32,
    half_extent: f32,
}

struct Scene {
    clip_from_eye: mat4x4<f32>,
    last_clip_from_eye: mat4x4<f32>,
    shadow_from_eye: array<mat4x4<f32>, 4>,
    air: Air,
    last_air: Air,
    bends: array<BendWindow, 4>,
    last_bends: array<BendWindow, 4>,
    // For each level, where the eye is in the window's torus, in texels.
    windows: array<vec4<f32>, COARSEST_LEVEL + 1>,
    // What has recovered since the state was uploaded: cut, wet, burn and snow; trample and heat.
    recovered: vec4<f32>,
    more_recovered: vec2<f32>,
    lying: vec2<f32>,
    focus: vec3<f32>,
    per_gust: f32,
    // Toward an orthographic viewer; zero in perspective.
    toward_viewer: vec3<f32>,
    per_patch: f32,
    sun_direction: vec3<f32>,
    translucency: f32,
    sun: vec3<f32>,
    sheen: f32,
    sky: vec3<f32>,
    dryness: f32,
    soil: vec3<f32>,
    toon: f32,
    dry_color: vec3<f32>,
    fog_opacity: f32,
    fog_color: vec3<f32>,
    exposure: f32,
    // Linear start and rate, exponential rate, squared rate.
    fog: vec4<f32>,
    patches: vec2<f32>,
    // Zero if blades may not be skipped for falling between pixels.
    pixels: vec2<f32>,
    jitter: vec2<f32>,
    eye_height_code: i32,
    eye_height_rest: f32,
    state_levels: i32,
    cover_levels: i32,
    cascades: i32,
    first_cascade: i32,
    shadow_bias: f32,
    // 1 where nearer is greater, and -1 where it is less.
    occluder_sign: f32,
    occluder_pixels: vec2<f32>,
}

@group(SCENE_GROUP) @binding(0) var<uniform> scene: Scene;

const TAU = 6.2831853;

fn toward_viewer_from(position: vec3<f32>) -> vec3<f32> {
    let orthographic = dot(scene.toward_viewer, scene.toward_viewer) > 0.5;
    return select(-position * inverseSqrt(dot(position, position) + 1e-12), scene.toward_viewer, orthographic);
}

// From 1 at `low` to 0 at `high`. `smoothstep` is undefined on some devices when its edges are reversed.
fn fall(low: f32, high: f32, x: f32) -> f32 {
    return 1.0 - smoothstep(low, high, x);
}

fn scramble(seed: u32) -> u32 {
    let mixed = (seed ^ (seed >> 15u)) * 0x2c1b3c6du;
    return (mixed ^ (mixed >> 13u)) * 0x297a2d39u;
}

// Smooth noise in 0..1 that repeats every 256 units, so that the host can wrap its argument.
fn value_noise(at: vec2<f32>) -> f32 {
    let cell = vec2<u32>(vec2<i32>(floor(at)));
    let x = (vec4(cell.x) + vec4(0u, 1u, 0u, 1u)) & vec4(255u);
    let z = (vec4(cell.y) + vec4(0u, 0u, 1u, 1u)) & vec4(255u);
    var bits = (x | (z << vec4(8u))) * 0x9e3779b1u;
    bits = (bits ^ (bits >> vec4(15u))) * 0x85ebca77u;
    let corners = vec4<f32>(vec4<i32>(bits >> vec4(16u))) / 65535.0;
    let between = fract(at);
    let ease = between * between * (3.0 - 2.0 * between);
    let rows = mix(corners.xz, corners.yw, ease.x);
    return mix(rows.x, rows.y, ease.y);
}

// Turns the noise's grid away from the world's axes. `turned` in the host's code is its twin.
fn turned(at: vec2<f32>) -> vec2<f32> {
    return vec2(0.8 * at.x - 0.6 * at.y, 0.6 * at.x + 0.8 * at.y);
}

// From 0, a lull, to 1.
fn gust_at(place: vec2<f32>, air: Air) -> f32 {
    let broad = turned(place) * scene.per_gust;
    let level = value_noise(broad + air.gusts.xy) * 0.68 + value_noise(turned(broad) * 2.6 + air.gusts.zw) * 0.32;
    return smoothstep(0.25, 0.8, level);
}

// Broad patches of lush and dry. The last octave mottles the far field as clumps do the near one.
fn weathered(color: vec3<f32>, place: vec2<f32>) -> vec3<f32> {
    let at = turned(place) * scene.per_patch + scene.patches;
    let fine = value_noise(at.yx * 14.0);
    let level = value_noise(at) * 0.5 + value_noise(vec2(at.x + at.y, at.x - at.y) * 3.0) * 0.34 + fine * 0.16;
    let brightness = dot(color, vec3(0.3, 0.6, 0.1));
    let dry = scene.dry_color * (brightness * 1.25 / (dot(scene.dry_color, vec3(0.3, 0.6, 0.1)) + 1e-4));
    let lush = color * mix(vec3(1.0), vec3(0.45, 0.72, 0.75), scene.dryness * fall(0.2, 0.5, level));
    return mix(lush, dry, min(scene.dryness * 1.6 * smoothstep(0.45, 0.8, level), 1.0)) * (1.0 + (fine - 0.5) * scene.dryness * 0.5);
}
