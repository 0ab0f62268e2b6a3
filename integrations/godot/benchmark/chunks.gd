extends Node3D
## Reference's blades as Godot's users make them, in MultiMeshes with visibility ranges.
##
## Each chunk has one for each detail level. They thin and widen with distance as Sward's world
## does, and their far blades are one triangle.

const CHUNK := 8.0
const RANGE := 100.0
const DENSITY := 64.0
const HEIGHT := 0.6
const WIDTH := 0.03
const FULL_DENSITY_DISTANCE := 12.0
## Where each level ends, and the segments of its blades.
const LEVELS: Array[Vector2] = [
	Vector2(8, 3),
	Vector2(18, 2),
	Vector2(26, 1),
	Vector2(37, 1),
	Vector2(52, 1),
	Vector2(73, 1),
	Vector2(RANGE, 1)
]
const MOST_WIDTH := HEIGHT / 2.0

var material := ShaderMaterial.new()


func _ready() -> void:
	material.shader = preload("blades.gdshader")
	var noise := FastNoiseLite.new()
	material.set_shader_parameter(
		"gusts", ImageTexture.create_from_image(noise.get_seamless_image(128, 128))
	)
	var begin := 0.0
	for level in LEVELS:
		var share := minf(1.0, pow(FULL_DENSITY_DISTANCE / ((begin + level.x) / 2.0), 2))
		_add_level(_scatter(share, int(level.y)), begin, level.x)
		begin = level.x


func _add_level(blades: MultiMesh, begin: float, end: float) -> void:
	var reach := ceili(end / CHUNK)
	for x in range(-reach, reach):
		for z in range(-reach, reach):
			var chunk := MultiMeshInstance3D.new()
			chunk.position = Vector3(x + 0.5, 0, z + 0.5) * CHUNK
			chunk.multimesh = blades
			chunk.material_override = material
			chunk.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
			chunk.visibility_range_begin = begin
			chunk.visibility_range_end = end
			add_child(chunk)


func _scatter(share: float, segments: int) -> MultiMesh:
	var random := RandomNumberGenerator.new()
	random.seed = 1
	var blades := MultiMesh.new()
	blades.transform_format = MultiMesh.TRANSFORM_3D
	blades.mesh = _blade(minf(WIDTH / share, MOST_WIDTH), segments)
	blades.instance_count = int(DENSITY * share * CHUNK * CHUNK)
	for index in blades.instance_count:
		var root := Vector3(random.randf() - 0.5, 0, random.randf() - 0.5) * CHUNK
		blades.set_instance_transform(
			index, Transform3D(Basis(Vector3.UP, random.randf() * TAU), root)
		)
	return blades


func _blade(width: float, segments: int) -> ArrayMesh:
	var surface := SurfaceTool.new()
	surface.begin(Mesh.PRIMITIVE_TRIANGLES)
	# One triangle has the area of the tapered blade.
	var root_width := width * (4.0 / 3.0 if segments == 1 else 1.0)
	for index in 2 * segments + 1:
		var along := floorf(index / 2.0) / segments
		surface.set_uv(Vector2(0, along))
		surface.add_vertex(
			Vector3((index % 2 - 0.5) * root_width * (1.0 - along * along), along * HEIGHT, 0)
		)
	for first in 2 * segments - 1:
		for corner: int in [0, 1 + first % 2, 2 - first % 2]:
			surface.add_index(first + corner)
	return surface.commit()
