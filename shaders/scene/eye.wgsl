// The eye that is being drawn for. With multiview one draw serves two, and all but its matrices are the first eye's.

struct VertexInput {
    @builtin(vertex_index) vertex: u32,
    @builtin(instance_index) instance: u32,
    //if MULTIVIEW
    @builtin(view_index) eye: u32,
    //end
}

var<private> is_second_eye: bool;

// Each vertex stage begins with this.
fn enter_eye(in: VertexInput) {
    //if MULTIVIEW
    is_second_eye = in.eye == 1u;
    //end
}

// A position in the eye's clip space.
fn eye_clip(position: vec3<f32>) -> vec4<f32> {
    let point = vec4(position, 1.0);
    return select(scene.clip_from_eye * point, scene.second_clip_from_eye * point, MULTIVIEW && is_second_eye);
}

// The same in the last frame.
fn last_eye_clip(position: vec3<f32>) -> vec4<f32> {
    let point = vec4(position, 1.0);
    return select(scene.last_clip_from_eye * point, scene.last_second_clip_from_eye * point, MULTIVIEW && is_second_eye);
}
