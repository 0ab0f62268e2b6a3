// The start of every draw's own code. `draw/shader.rs` puts Sward's functions and varyings before it.

uniform vec3 sward_eye;
// Godot shows each MultiMesh to every camera, so each draws only for the camera whose pose is nearest to its own.
uniform int sward_camera;
uniform int sward_camera_count;
// The position of each, and the way that it looks from.
uniform vec3 sward_poses[SWARD_MOST_POSES];

bool sward_is_for(mat4 camera) {
	int nearest = 0;
	float least = 1e30;
	for (int index = 0; index < sward_camera_count; index++) {
		float gap = distance(sward_poses[2 * index], camera[3].xyz) + distance(sward_poses[2 * index + 1], camera[2].xyz);
		if (gap < least) {
			least = gap;
			nearest = index;
		}
	}
	return nearest == sward_camera;
}

// Turning first keeps the precision of a position that is relative to the eye.
vec3 sward_in_view(mat4 view_from_world, vec3 from_eye) {
	return mat3(view_from_world) * from_eye + (view_from_world * vec4(sward_eye, 1.0)).xyz;
}
