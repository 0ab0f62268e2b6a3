// Sward's colours are linear, and Compatibility's are sRGB. These two are the inverse of its conversion, and that itself.
vec3 sward_to_godot(vec3 sw_color, bool sw_is_srgb) {
	if (!sw_is_srgb) {
		return sw_color;
	}
	// Newton's method, from a gamma of 2.
	vec3 sw_srgb = sqrt(max(sw_color, vec3(0.0)));
	for (int sw_step = 0; sw_step < 2; sw_step++) {
		vec3 sw_error = sw_srgb * (sw_srgb * (sw_srgb * 0.305306011 + 0.682171111) + 0.012522878) - sw_color;
		sw_srgb -= sw_error / (sw_srgb * (sw_srgb * 0.915918033 + 1.364342222) + 0.012522878);
	}
	return sw_srgb;
}

vec3 sward_from_godot(vec3 sw_color, bool sw_is_srgb) {
	return sw_is_srgb ? sw_color * (sw_color * (sw_color * 0.305306011 + 0.682171111) + 0.012522878) : sw_color;
}
