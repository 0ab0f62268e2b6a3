extends SceneTree
## Runs each method that is named `test_…` in a new scene, and exits with the number of failures.
##
## The words after `--` pick tests by a part of their names. Pictures go to SWARD_PICTURES.

## Still, even grass of one colour.
const LAWN := """
[wind]
strength = 0
[state]
regrow = 0
[[layer]]
density = 60
max_distance = 25
[[layer.species]]
min_height = 0.5
max_height = 0.5
aspect = 0.06
base_color = "#66994d"
tip_color = "#66994d"
"""
const MOST_FRAMES := 3000

var scene: Node3D
var failures := 0
var _name := ""


func _initialize() -> void:
	var words := Array(OS.get_cmdline_user_args())
	await process_frame
	for method in get_method_list():
		_name = method.name
		var is_picked := words.is_empty() or words.any(_name.contains)
		if _name.begins_with("test_") and is_picked:
			var before := failures
			scene = Node3D.new()
			root.add_child(scene)
			await call(_name)
			scene.free()
			print("test %s ... %s" % [_name, "ok" if failures == before else "FAILED"])
	quit(failures)


func check(is_true: bool, what: String) -> void:
	if not is_true:
		failures += 1
		print("%s: %s" % [_name, what])


func add(node: Node, parent: Node = null, position := Vector3.ZERO) -> Node:
	if node is Node3D:
		node.position = position
	(parent if parent else scene).add_child(node)
	return node


func add_field(text := LAWN) -> SwardField:
	var field := SwardField.new()
	field.world_text = text
	field.draw_ground = false
	return add(field)


func add_camera(from: Vector3, to: Vector3, parent: Node = null) -> Camera3D:
	var camera: Camera3D = add(Camera3D.new(), parent)
	camera.fov = 60
	camera.look_at_from_position(
		from, to, Vector3.FORWARD if from.x == to.x and from.z == to.z else Vector3.UP
	)
	return camera


func add_box(size: Vector3, position: Vector3) -> MeshInstance3D:
	var box: MeshInstance3D = add(MeshInstance3D.new(), null, position)
	box.mesh = BoxMesh.new()
	box.mesh.size = size
	return box


func frames(count: int) -> void:
	for frame in count:
		await process_frame


## Waits until a condition holds.
func until(condition: Callable, what: String) -> void:
	for frame in MOST_FRAMES:
		if condition.call():
			return
		await process_frame
	check(false, "it never came true that " + what)


## Waits for a change in the scene to be noticed, and to have grown.
func settle(field: SwardField) -> void:
	await frames(4)
	field.grow_now()
	await until(field.is_ready, "the field is ready")


func picture(label: String, viewport: Viewport = root) -> Image:
	await frames(2)
	await RenderingServer.frame_post_draw
	var image := viewport.get_texture().get_image()
	var renderer := RenderingServer.get_current_rendering_method()
	image.save_png(OS.get_environment("SWARD_PICTURES").path_join("%s-%s.png" % [label, renderer]))
	await process_frame
	return image


## The mean linear colour of a rectangle, which is given in shares of the picture.
func mean(image: Image, part := Rect2(0, 0, 1, 1)) -> Color:
	var size := Vector2(image.get_size())
	var pixels := Rect2i(part.position * size, part.size * size)
	var sum := Color(0, 0, 0, 0)
	for y in range(pixels.position.y, pixels.end.y):
		for x in range(pixels.position.x, pixels.end.x):
			sum += image.get_pixel(x, y).srgb_to_linear()
	return sum / pixels.get_area()


## The share of a rectangle's pixels that plainly differ.
func changed(first: Image, second: Image, part := Rect2(0, 0, 1, 1)) -> float:
	var size := Vector2(first.get_size())
	var pixels := Rect2i(part.position * size, part.size * size)
	var count := 0
	for y in range(pixels.position.y, pixels.end.y):
		for x in range(pixels.position.x, pixels.end.x):
			var gap := first.get_pixel(x, y) - second.get_pixel(x, y)
			count += int(maxf(absf(gap.r), maxf(absf(gap.g), absf(gap.b))) > 0.06)
	return float(count) / pixels.get_area()
