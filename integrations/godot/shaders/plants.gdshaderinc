// The stages of a draw of plants.

void vertex() {
	VERTEX = vec3(0.0);
	NORMAL = VIEW_MATRIX[1].xyz;
	if (sward_is_for(MAIN_CAM_INV_VIEW_MATRIX)) {
		SwardVertex sw_made = sward_vertex(uint(VERTEX_ID), uint(INSTANCE_ID));
		SWARD_PASS_VARYINGS
#ifdef SWARD_HAS_CUSTOM_VERTEX
		sw_made.position += custom_vertex(sward_eye + sw_made.position);
#endif
		VERTEX = sward_in_view(VIEW_MATRIX, sw_made.position);
#ifdef SWARD_LIGHTS_VERTICES
		NORMAL = mat3(VIEW_MATRIX) * sw_made.material.normal;
		ROUGHNESS = sw_made.material.roughness;
#endif
		// A lamp draws its shadows again only for a shader that reads the time.
		VERTEX.x += min(TIME, 0.0);
	}
}

void fragment() {
	SwardMaterial sw_material = sward_surface(SWARD_VARYINGS, FRAGCOORD.xy);
#ifdef SWARD_HAS_CUSTOM_SURFACE
	custom_surface(sw_material, (INV_VIEW_MATRIX * vec4(VERTEX, 1.0)).xyz);
#endif
	ALBEDO = sward_to_godot(sw_material.albedo, OUTPUT_IS_SRGB);
	NORMAL = mat3(VIEW_MATRIX) * sw_material.normal;
	ROUGHNESS = sw_material.roughness;
	SPECULAR = sw_material.reflectance;
	EMISSION = sward_to_godot(sw_material.emission, OUTPUT_IS_SRGB);
}
