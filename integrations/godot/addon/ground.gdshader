// Soil that takes on the look of the grass from afar. Copy it as a start for a terrain's shader of your own.
shader_type spatial;

uniform vec3 soil : source_color = vec3(0.27, 0.21, 0.14);
uniform sampler2D soil_texture : source_color, hint_default_white, filter_linear_mipmap, repeat_enable;

#include "far_field.gdshaderinc"

void fragment() {
	ALBEDO = soil * texture(soil_texture, UV).rgb;
	ROUGHNESS = 1.0;
	SWARD_FAR_FIELD
}
