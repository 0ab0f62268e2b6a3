// The stages of the draw of flames, smoke and clippings. It has no indices, and comes in runs of vertices.

uniform int sward_vertex_count;

void vertex() {
	VERTEX = vec3(0.0);
	int index = INSTANCE_ID * SWARD_RUN_VERTICES + VERTEX_ID;
	if (index < sward_vertex_count && sward_is_for(MAIN_CAM_INV_VIEW_MATRIX)) {
		SwardVertex sw_made = sward_vertex(uint(index), 0u);
		SWARD_PASS_VARYINGS
		VERTEX = sward_in_view(VIEW_MATRIX, sw_made.position);
	}
}

void fragment() {
	vec4 color = sward_surface(SWARD_VARYINGS, FRAGCOORD.xy);
	ALBEDO = sward_to_godot(color.rgb, OUTPUT_IS_SRGB);
	ALPHA = color.a;
}
