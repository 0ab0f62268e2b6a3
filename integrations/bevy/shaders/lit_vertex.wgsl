
struct ShadeOutput {
    @location(0) color: vec4<f32>,
}

// Bevy finds the lights near a point by its pixel. For a vertex outside the picture, the nearest pixel has to do.
fn pixel_of(position: vec3<f32>) -> vec4<f32> {
    let clip = bevy_view.clip_from_world * vec4(bevy_view.world_position + position, 1.0);
    let at = clip.xyz / max(clip.w, 1e-6);
    let in_viewport = (at.xy * vec2(0.5, -0.5) + 0.5) * bevy_view.main_pass_viewport.zw;
    let pixel = bevy_view.viewport.xy + clamp(in_viewport, vec2(0.5), bevy_view.main_pass_viewport.zw - 0.5);
    return vec4(pixel, at.z, 1.0 / max(clip.w, 1e-6));
}

fn shade(surface: SwardSurface) -> ShadeOutput {
    var input = plant_input(surface);
    input.frag_coord = pixel_of(surface.position);
    return ShadeOutput(main_pass_post_lighting_processing(input, apply_pbr_lighting(input)));
}
