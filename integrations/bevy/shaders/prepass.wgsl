
// The plant's own normal, which SSAO needs, and not the one that `sward_material` turns toward the sun.
fn prepass_normal(surface: SwardSurface) -> vec4<f32> {
    return vec4(surface.normal * 0.5 + 0.5, 1.0);
}
