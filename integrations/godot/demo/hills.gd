@tool
extends MeshInstance3D
## Rolling ground, as an ordinary mesh.

const SIZE := 256.0
const SQUARES := 128


static func height_at(place: Vector3) -> float:
	var rim := pow(Vector2(place.x, place.z).length() / 110.0, 2) * 12.0
	return 1.8 * sin(place.x / 15.0) * cos(place.z / 19.0) + rim


func _enter_tree() -> void:
	var plane := PlaneMesh.new()
	plane.size = Vector2.ONE * SIZE
	plane.subdivide_width = SQUARES - 1
	plane.subdivide_depth = SQUARES - 1
	var arrays := plane.get_mesh_arrays()
	var points: PackedVector3Array = arrays[Mesh.ARRAY_VERTEX]
	for index in points.size():
		points[index].y = height_at(points[index])
	var surface := SurfaceTool.new()
	surface.create_from_arrays(arrays)
	surface.generate_normals()
	mesh = surface.commit()


func _validate_property(property: Dictionary) -> void:
	# It is made anew each time, so the scene need not hold it.
	if property.name == "mesh":
		property.usage = PROPERTY_USAGE_EDITOR
