// The last steps of an overlay's fragment.

// `light` is linear and already multiplied by `alpha`, which is the share of the picture behind that it replaces.
fn blended(light: vec3<f32>, alpha: f32, position: vec3<f32>) -> vec4<f32> {
    let fogged = mix(light, sward_haze(-toward_viewer_from(position)) * alpha, fog_share(position));
    // Light that hides nothing is added as it is, so it is mapped as if it were opaque.
    let weight = max(alpha, saturate(greatest_of(fogged)) + 1e-5);
    let own = fogged / weight;
    let mapped = select(own, sward_tone_map(own), TONE_MAP);
    return vec4(select(mapped, sward_encode(mapped), ENCODE) * weight, alpha);
}
