// Looks positions up in the host's shadow map.

@group(SCENE_GROUP) @binding(SHADOW_MAP_BINDING) var shadow_map: texture_depth_2d_array;
@group(SCENE_GROUP) @binding(SHADOW_SAMPLER_BINDING) var shadow_sampler: sampler_comparison;

// How far from its centre a cascade is used, in clip space, and where the last one begins to fade.
const CASCADE_EDGE = 0.99;
const CASCADE_FADE = 0.6;

// A position in the clip space of one cascade.
struct ShadowPoint {
    cascade: i32,
    clip: vec4<f32>,
}

fn shadow_clip(shadow_from_eye: mat4x4<f32>, position: vec3<f32>) -> vec4<f32> {
    return shadow_from_eye * vec4(position + scene.sun_direction * scene.shadow_bias, 1.0);
}

fn is_in_cascade(clip: vec4<f32>) -> bool {
    return (max(abs(clip.x), abs(clip.y)) < CASCADE_EDGE * clip.w) & (clip.z > 0.0) & (clip.z < clip.w);
}

// Whether this cascade holds both ends, or is the last.
fn takes(cascade: i32, matrix: mat4x4<f32>, ends: mat2x3<f32>) -> bool {
    let holds_both = is_in_cascade(shadow_clip(matrix, ends[0])) & is_in_cascade(shadow_clip(matrix, ends[1]));
    return holds_both | (cascade + 1 >= scene.cascades);
}

// The position in the first cascade that holds both ends of what it lies on, or else in the last.
fn find_cascade(position: vec3<f32>, one_end: vec3<f32>, other_end: vec3<f32>) -> ShadowPoint {
    let ends = mat2x3(one_end, other_end);
    // Not a loop, since a software rasteriser would fetch each matrix for each pixel apart.
    if takes(0, scene.shadow_from_eye[0], ends) {
        return ShadowPoint(0, shadow_clip(scene.shadow_from_eye[0], position));
    }
    if takes(1, scene.shadow_from_eye[1], ends) {
        return ShadowPoint(1, shadow_clip(scene.shadow_from_eye[1], position));
    }
    if takes(2, scene.shadow_from_eye[2], ends) {
        return ShadowPoint(2, shadow_clip(scene.shadow_from_eye[2], position));
    }
    return ShadowPoint(3, shadow_clip(scene.shadow_from_eye[3], position));
}

// From 0 to 1 where there are no shadows: they fade out toward the edge of the last cascade.
fn shadow_fade(point: ShadowPoint) -> f32 {
    let edge = max(abs(point.clip.x), abs(point.clip.y)) / point.clip.w;
    let in_last = select(1.0, smoothstep(CASCADE_FADE, CASCADE_EDGE, edge), is_in_cascade(point.clip));
    return select(0.0, in_last, point.cascade + 1 >= scene.cascades);
}

fn sunlight_in(point: ShadowPoint) -> f32 {
    //if HAS_SHADOW_MAP
    let at = point.clip.xyz / point.clip.w;
    let uv = at.xy * vec2(0.5, -0.5) + 0.5;
    return textureSampleCompareLevel(shadow_map, shadow_sampler, uv, scene.first_cascade + point.cascade, at.z);
    //else
    return 1.0;
    //end
}
