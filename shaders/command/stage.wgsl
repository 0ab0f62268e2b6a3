// What the `sward` command's shaders share. They are a host's shaders: of the library they use only `far_field_wgsl`.
//
// `stage/shader.rs` joins the files of this folder, and defines STAGE_GROUP, STAGE_BINDING, PLAIN_TERRAIN and ENCODE,
// which says that the target's format does not encode sRGB itself. Positions are relative to the eye.

// Laid out as `StageUniform` in `stage/shader.rs`. Colours are linear.
struct StageUniform {
    clip_from_eye: mat4x4<f32>,
    eye_from_clip: mat4x4<f32>,
    // To the clip space of each cascade of the shadow map: the near, the middle and the far.
    shadow_from_eye: array<mat4x4<f32>, 3>,
    soil_color: vec3<f32>,
    // Diagnostic views dim all that is not grass.
    brightness: f32,
    sky_color: vec3<f32>,
    // Seconds, wrapped where the clouds repeat.
    time: f32,
    // Toward the sun.
    sun_direction: vec3<f32>,
    // 1 for the toon look, and otherwise 0.
    toon: f32,
    sun_color: vec3<f32>,
    // 1 for a camera with perspective, and 0 for an orthographic one. And the way that it faces.
    is_perspective: f32,
    forward: vec3<f32>,
    // The height of the water's surface; far below all terrain if there is none.
    water_height: f32,
    // The eye's X and Z in the world, wrapped where the ground's noise repeats.
    wrapped_eye: vec2<f32>,
}

@group(STAGE_GROUP) @binding(STAGE_BINDING) var<uniform> stage: StageUniform;

// From linear light to what is written to the target.
fn for_display(color: vec3<f32>) -> vec4<f32> {
    let mapped = sward_tone_map(color) * stage.brightness;
    return vec4(select(mapped, sward_encode(mapped), ENCODE), 1.0);
}
