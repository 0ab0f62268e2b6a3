// Takes the place of `scene/eye.wgsl` in material functions, where the host does the projecting.

struct VertexInput {
    vertex: u32,
    instance: u32,
}

fn enter_eye(in: VertexInput) {}

fn eye_clip(position: vec3<f32>) -> vec4<f32> {
    return vec4(to_host_axes(position), 1.0);
}

fn last_eye_clip(position: vec3<f32>) -> vec4<f32> {
    return eye_clip(position);
}
