// A spacer or an animation field.
struct Field {
    centre: vec3<f32>,
    per_attenuation: f32,
    inverse_half_size: vec3<f32>,
    is_ellipsoid: f32,
    // The cosine and sine of its rotation.
    turn: vec2<f32>,
    is_spacer: f32,
    // How far through a cycle its sway is.
    phase: f32,
    wind: vec2<f32>,
    amplitude: f32,
}

// From 0 outside a field to 1 deep inside, as `Field::weight_at` gives it.
fn field_weight(field: Field, position: vec3<f32>) -> f32 {
    let offset = position - field.centre;
    let across = offset.x * field.turn.x - offset.z * field.turn.y;
    let along = offset.x * field.turn.y + offset.z * field.turn.x;
    let local = abs(vec3(across, offset.y, along) * field.inverse_half_size);
    let radius = select(max(local.x, max(local.y, local.z)), length(local), field.is_ellipsoid > 0.5);
    return saturate((1.0 - radius) * field.per_attenuation);
}
