// The steps of shading a plant that are the same at a vertex and at a fragment.

fn leaf_surface(position: vec3<f32>, normal: vec3<f32>, albedo: vec3<f32>, gloss: f32, gust: f32) -> SwardSurface {
    var surface: SwardSurface;
    surface.position = position;
    surface.normal = normal;
    surface.to_viewer = toward_viewer_from(position);
    surface.albedo = albedo;
    surface.gloss = gloss;
    surface.gust = gust;
    surface.leaf = 1.0;
    return surface;
}

// These three do what the target asks for.
fn clip_position(position: vec3<f32>) -> vec4<f32> {
    let clip = eye_clip(position);
    return select(clip, vec4(clip.xy, min(max(clip.z, 0.0), clip.w), clip.w), CLAMP_DEPTH);
}

fn tone_mapped(color: vec3<f32>) -> vec3<f32> {
    return select(color, sward_tone_map(color), TONE_MAP);
}

fn encoded(color: vec3<f32>) -> vec3<f32> {
    return select(color, sward_encode(color), ENCODE);
}
