// A usual shader for grass in a MultiMesh: each blade curves, sways in gusts, and darkens toward its root.
shader_type spatial;
render_mode cull_disabled, specular_disabled, vertex_lighting;

uniform sampler2D gusts : filter_linear, repeat_enable;

varying vec3 tint;

void vertex() {
	float along = UV.y;
	float gust = textureLod(gusts, MODEL_MATRIX[3].xz * 0.02 - TIME * vec2(0.05, 0.02), 0.0).r;
	vec3 wind = vec3(gust * 0.25, 0.0, 0.0) * mat3(MODEL_MATRIX);
	VERTEX += (wind + vec3(0.0, -0.05, 0.2)) * along * along;
	NORMAL = vec3(0.0, 0.9, 0.43);
	tint = mix(vec3(0.03, 0.08, 0.01), vec3(0.2, 0.36, 0.06), along);
}

void fragment() {
	ALBEDO = tint;
	ROUGHNESS = 0.85;
}
