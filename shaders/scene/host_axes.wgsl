// Turns positions and directions between Sward's axes and a host's, as `Axes` does.

fn to_host_axes(vector: vec3<f32>) -> vec3<f32> {
    let signed = vec3(vector.xy, vector.z * GROUND_SIGN);
    return select(signed, signed.xzy, IS_Z_UP);
}

fn from_host_axes(vector: vec3<f32>) -> vec3<f32> {
    return select(vector, vector.xzy, IS_Z_UP) * vec3(1.0, 1.0, GROUND_SIGN);
}
