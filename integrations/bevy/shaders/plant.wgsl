
// A point on a plant as the input of Bevy's lighting.
fn plant_input(surface: SwardSurface) -> PbrInput {
    let material = sward_material(surface);
    var input = pbr_input_new();
    input.material.base_color = vec4(material.albedo, 1.0);
    input.material.perceptual_roughness = material.roughness;
    input.material.reflectance = vec3(material.reflectance);
    // An alpha of 0 keeps the exposure off it.
    input.material.emissive = vec4(material.emission, 0.0);
    input.material.flags |= STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT;
    input.specular_occlusion = material.specular_occlusion;
    input.frag_coord = surface.pixel;
    input.world_position = vec4(bevy_view.world_position + surface.position, 1.0);
    input.world_normal = material.normal;
    input.N = material.normal;
    input.V = surface.to_viewer;
    input.is_orthographic = bevy_view.clip_from_view[3].w == 1.0;
    input.flags = MESH_FLAGS_SHADOW_RECEIVER_BIT;
    return input;
}
