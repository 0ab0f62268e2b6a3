// Sward's far field, for a terrain's shader. It is generated, so do not edit it. End your fragment() with:
//
//     SWARD_FAR_FIELD

group_uniforms set_by_sward;
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
// COMPATIBILITY
#else
// DEVICE
#endif
uniform vec3 sward_eye;
group_uniforms;

// COLOR

// Gives the ground the look of the grass that is not drawn. The vertex and the normal are in view space, and the albedo comes
// in as the soil's colour.
void sward_far_field(mat4 sw_world_from_view, bool sw_is_srgb, vec3 sw_vertex, inout vec3 sw_normal, inout vec3 sw_albedo,
		inout float sw_roughness, inout float sw_specular, inout vec3 sw_emission) {
	if (sward_has_far_field()) {
		mat3 sw_turn = mat3(sw_world_from_view);
		vec3 sw_from_eye = sw_turn * sw_vertex + (sw_world_from_view[3].xyz - sward_eye);
		SwardMaterial sw_grass = sward_ground_material(sw_from_eye, sw_turn * sw_normal, sward_from_godot(sw_albedo, sw_is_srgb));
		sw_normal = sw_grass.normal * sw_turn;
		sw_albedo = sward_to_godot(sw_grass.albedo, sw_is_srgb);
		sw_roughness = sw_grass.roughness;
		sw_specular = sw_grass.reflectance;
		sw_emission = sward_to_godot(sward_from_godot(sw_emission, sw_is_srgb) + sw_grass.emission, sw_is_srgb);
	}
}

#define SWARD_FAR_FIELD sward_far_field(INV_VIEW_MATRIX, OUTPUT_IS_SRGB, VERTEX, NORMAL, ALBEDO, ROUGHNESS, SPECULAR, EMISSION);
