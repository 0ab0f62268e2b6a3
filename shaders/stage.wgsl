// The `sward` command's terrain, figure and sky. It is a host's shader: it uses only `far_field_wgsl`.

struct Stage {
    clip_from_eye: mat4x4<f32>,
    eye_from_clip: mat4x4<f32>,
    shadow_from_eye: mat4x4<f32>,
    soil: vec3<f32>,
    // Diagnostic views dim all that is not grass.
    brightness: f32,
    sky: vec3<f32>,
    time: f32,
    sun_direction: vec3<f32>,
    toon: f32,
    sun: vec4<f32>,
    wrapped_eye: vec4<f32>,
}

@group(0) @binding(0) var<uniform> stage: Stage;

// In -1..1, repeating every 256 units.
fn noise(at: vec2<f32>) -> f32 {
    let cell = vec2<u32>(vec2<i32>(floor(at)));
    var bits = ((vec4(cell.x) + vec4(0u, 1u, 0u, 1u)) & vec4(255u)) * 0x8da6b343u + ((vec4(cell.y) + vec4(0u, 0u, 1u, 1u)) & vec4(255u)) * 0xd8163841u;
    bits = (bits ^ (bits >> vec4(13u))) * 0x5bd1e995u;
    let corners = vec4<f32>(vec4<i32>(bits)) / 2147483648.0;
    let ease = smoothstep(vec2(0.0), vec2(1.0), fract(at));
    return mix(mix(corners.x, corners.y, ease.x), mix(corners.z, corners.w, ease.x), ease.y);
}

// Turns and scales by whole numbers, so that the noise still repeats where the eye's position wraps.
fn finer(at: vec2<f32>) -> vec2<f32> {
    return vec2(2.0 * at.x - at.y, at.x + 2.0 * at.y);
}

fn for_display(color: vec3<f32>) -> vec4<f32> {
    let mapped = sward_tone_map(color) * stage.brightness;
    return vec4(select(mapped, sward_encode(mapped), ENCODE), 1.0);
}

struct Solid {
    @builtin(position) @invariant clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) position: vec3<f32>,
    // In w: the height on a figure, or -1 on the ground.
    @location(1) @interpolate(perspective, centroid) normal: vec4<f32>,
}

// Without the position: for an invariant one, naga's GLSL says `invariant gl_FragCoord`, which Adreno refuses.
struct SolidFragment {
    @location(0) @interpolate(perspective, centroid) position: vec3<f32>,
    @location(1) @interpolate(perspective, centroid) normal: vec4<f32>,
}

@vertex
fn solid_vertex(@location(0) local: vec3<f32>, @location(1) normal: vec3<f32>, @location(2) place: vec4<f32>) -> Solid {
    let position = local + place.xyz;
    return Solid(stage.clip_from_eye * vec4(position, 1.0), position, vec4(normal, select(-1.0, local.y, place.w > 0.5)));
}

@vertex
fn shadow_vertex(@location(0) local: vec3<f32>, @location(1) normal: vec3<f32>, @location(2) place: vec4<f32>) -> @builtin(position) vec4<f32> {
    return stage.shadow_from_eye * vec4(local + place.xyz, 1.0);
}

@fragment
fn solid_fragment(in: SolidFragment) -> @location(0) vec4<f32> {
    // Four scales of mottling, each gone before it is finer than a pixel.
    let coarse = finer(in.position.xz + stage.wrapped_eye.xy) * 0.25;
    let medium = finer(coarse) * 2.0;
    let fine = finer(medium) * 2.0;
    let shown = saturate(1.3 - length(fwidth(coarse)) * vec4(1.0, 4.5, 20.0, 60.0));
    let mottle = vec4(noise(coarse), noise(medium), noise(fine), noise(fine.yx * 3.0)) * shown * (1.0 - 0.7 * stage.toon);

    let normal = normalize(in.normal.xyz);
    let rock = 1.0 - smoothstep(0.65, 0.8, normal.y);
    let soil = mix(stage.soil, vec3(0.2, 0.19, 0.18), rock) * (1.0 + dot(mottle, vec4(0.14, 0.12, 0.14, 0.14)));
    var surface = sward_ground(in.position, normal, soil);
    surface.occlusion *= 1.0 + surface.leaf * dot(mottle, vec4(0.14, 0.26, 0.4, 0.4));
    if in.normal.w >= 0.0 {
        surface.albedo = select(select(vec3(0.62, 0.45, 0.18), vec3(0.6, 0.36, 0.25), in.normal.w < 1.555), vec3(0.45, 0.035, 0.025), in.normal.w < 1.37);
        surface.emission = vec3(0.0);
        surface.occlusion = 0.5 + 0.5 * saturate(in.normal.w);
        surface.gloss = 0.1;
        surface.leaf = 0.0;
        // Keeps it out of its own shadow.
        surface.position += normal * 0.03;
    }
    return for_display(sward_shade(surface));
}

struct Sky {
    @builtin(position) clip: vec4<f32>,
    @location(0) direction: vec3<f32>,
}

@vertex
fn sky_vertex(@builtin(vertex_index) vertex: u32) -> Sky {
    let clip = vec4(f32(vertex & 1u) * 4.0 - 1.0, f32(vertex >> 1u) * 4.0 - 1.0, 0.0, 1.0);
    return Sky(clip, (stage.eye_from_clip * clip).xyz);
}

@fragment
fn sky_fragment(in: Sky) -> @location(0) vec4<f32> {
    let direction = normalize(in.direction);
    let up = max(direction.y, 0.0);
    let haze = sward_haze(direction);
    let deep = stage.sky * stage.sky * 0.95 / (max(stage.sky.r, max(stage.sky.g, stage.sky.b)) + 1e-4);
    var color = mix(deep, haze * (1.0 + min(up * 6.0, 0.5)), exp(-up * 5.5));
    let off_sun = 1.0 - dot(direction, stage.sun_direction);
    color += stage.sun.rgb * (exp(-off_sun * 24.0) * 0.22 * smoothstep(0.0, 0.1, up) + exp(-off_sun * 600.0) * 0.6 + (1.0 - smoothstep(2e-4, 3e-4, off_sun)) * 8.0);

    let plane = direction.xz / (up + 0.12) * 1.1 + vec2(stage.time * 0.01, 3.0);
    let billow = noise(plane) * 0.55 + noise(finer(plane)) * 0.28 + noise(finer(finer(plane))) * 0.14 + noise(finer(plane) * 5.0) * 0.06;
    let cloud = smoothstep(0.1, mix(0.5, 0.16, stage.toon), billow) * smoothstep(0.02, 0.16, up);
    let lit = stage.sun.rgb * (0.62 + exp(-off_sun * 5.0) * 0.5) * (1.0 - 0.65 * smoothstep(0.3, 0.8, billow)) + stage.sky * 0.55;
    return for_display(mix(color, lit, cloud * 0.9));
}
