
// The standard material's input, with the grass that stands on it.
fn ground_input(in: VertexOutput, is_front: bool) -> PbrInput {
    var input = standard_input(in, is_front);
    if !sward_has_far_field() {
        return input;
    }
    let soil = input.material.base_color;
    let surface = sward_ground(in.world_position.xyz - bevy_view.world_position, input.N, soil.rgb);
    let material = sward_material(surface);

    // Bare, dry soil keeps its own finish.
    let changed = max(surface.leaf, surface.gloss);
    input.material.base_color = vec4(material.albedo, soil.a);
    input.material.perceptual_roughness = mix(input.material.perceptual_roughness, material.roughness, changed);
    input.material.reflectance = mix(input.material.reflectance, vec3(material.reflectance), changed);
    input.material.metallic *= 1.0 - surface.leaf;
    input.material.emissive += vec4(material.emission, 0.0);
    input.specular_occlusion *= material.specular_occlusion;
    input.N = material.normal;
    return input;
}
