extends Node3D
## The part of Terrain3D 1.0's API that Sward calls.

const SIDE := 64
const BASE_SHIFT := 27
const BLEND_SHIFT := 14
const HOLE := 1 << 2

var data := Data.new()


class Region:
	var location := Vector2i.ZERO
	var height_map := Image.create_empty(SIDE, SIDE, false, Image.FORMAT_RF)
	var control_map := Image.create_empty(SIDE, SIDE, false, Image.FORMAT_RF)


class Data:
	signal maps_changed

	var regions: Array[Region] = []

	func get_regions_active() -> Array[Region]:
		return regions


func get_vertex_spacing() -> float:
	return 1.0


func add_region(location: Vector2i) -> Region:
	var region := Region.new()
	region.location = location
	data.regions.append(region)
	return region


func set_control(region: Region, part: Rect2i, control: int) -> void:
	var bytes := region.control_map.get_data()
	for y in range(part.position.y, part.end.y):
		for x in range(part.position.x, part.end.x):
			bytes.encode_u32(4 * (y * SIDE + x), control)
	region.control_map.set_data(SIDE, SIDE, false, Image.FORMAT_RF, bytes)
	data.maps_changed.emit()
