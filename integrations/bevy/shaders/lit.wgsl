
struct ShadeOutput {
    @location(0) color: vec4<f32>,
}

fn shade(surface: SwardSurface) -> ShadeOutput {
    var input = plant_input(surface);
    let unoccluded = screen_occlusion(surface.pixel.xy);
    input.diffuse_occlusion = with_bounces(unoccluded, input.material.base_color.rgb);
    input.specular_occlusion *= unoccluded;
    return ShadeOutput(main_pass_post_lighting_processing(input, apply_pbr_lighting(input)));
}
