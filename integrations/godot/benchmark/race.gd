extends SceneTree
## Times Sward and chunked MultiMeshes on Reference, in turns, and then the main thread at 50 m/s.
##
## SWARD_WORLD names Reference's file, and pictures go to the folder in SWARD_PICTURES.

const Chunks := preload("chunks.gd")
const TURNS := 5
const FRAMES := 3
const FLIGHT_FRAMES := 240
const METRES_A_FRAME := 50.0 / 60.0
const BAND_ROWS := 24

var field := SwardField.new()
var camera := Camera3D.new()


func _initialize() -> void:
	await process_frame
	var sun := DirectionalLight3D.new()
	var sides: Dictionary[String, Node3D] = {
		"nothing": Node3D.new(), "sward": field, "multimeshes": Chunks.new()
	}
	field.world = OS.get_environment("SWARD_WORLD")
	field.draw_ground = false
	for node: Node in sides.values() + [camera, sun]:
		root.add_child(node)
	camera.fov = 60
	camera.look_at_from_position(Vector3(0, 1.7, 0), Vector3(1, 1.7 - tan(deg_to_rad(10)), 0))
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_COLOR
	camera.environment.background_color = Color.BLUE
	camera.environment.ambient_light_source = Environment.AMBIENT_SOURCE_COLOR
	camera.environment.ambient_light_color = Color(0.6, 0.65, 0.7)
	camera.environment.reflected_light_source = Environment.REFLECTION_SOURCE_DISABLED
	sun.look_at_from_position(Vector3(0.55, 0.46, -0.7), Vector3.ZERO)
	if not "flight" in OS.get_cmdline_user_args():
		await _race(sides)
	sides.multimeshes.free()
	field.show()
	await _fly()
	quit()


func _median(values: Array) -> float:
	values.sort()
	return values[int(values.size() / 2.0)]


## Reading the picture waits for the GPU.
func _frame() -> Image:
	await RenderingServer.frame_post_draw
	return root.get_texture().get_image()


func _race(sides: Dictionary[String, Node3D]) -> void:
	var times: Dictionary[String, Array] = {}
	var pictures: Dictionary[String, Image] = {}
	for turn in TURNS:
		for label in sides:
			for other in sides:
				sides[other].visible = other == label
			field.grow_now()
			for frame in 3:
				await _frame()
			for frame in FRAMES:
				var began := Time.get_ticks_usec()
				pictures[label] = await _frame()
				times.get_or_add(label, []).append((Time.get_ticks_usec() - began) / 1000.0)
	var empty := _median(times.nothing)
	for label: String in ["sward", "multimeshes"]:
		pictures[label].save_png(OS.get_environment("SWARD_PICTURES").path_join(label + ".png"))
		print(
			(
				"%s adds %.1f ms to %.1f ms. Its cover by bands: %s"
				% [label, _median(times[label]) - empty, empty, _cover(pictures[label])]
			)
		)
	print(
		(
			"Sward is %.2f times as fast."
			% ((_median(times.multimeshes) - empty) / (_median(times.sward) - empty))
		)
	)


## The percentage of each band's pixels, below the horizon, that are not the background's blue.
func _cover(image: Image) -> Array[int]:
	var bands: Array[int] = []
	for top in range(11 * BAND_ROWS, image.get_height(), 2 * BAND_ROWS):
		var covered := 0
		for y in range(top, top + BAND_ROWS):
			for x in image.get_width():
				covered += int(image.get_pixel(x, y).b < 0.9)
		bands.append(roundi(100.0 * covered / (BAND_ROWS * image.get_width())))
	return bands


## The picture is drawn small, so that a software rasteriser leaves the main thread its core.
## The grass is as for 720 rows.
func _fly() -> void:
	var times := []
	root.scaling_3d_scale = 0.25
	field.detail = 4
	field.grow_now()
	for frame in FLIGHT_FRAMES:
		camera.position.x += METRES_A_FRAME
		await _frame()
		times.append(field.get_stats().frame_usec / 1000.0)
	var mean: float = (
		times.reduce(func(sum: float, time: float) -> float: return sum + time) / times.size()
	)
	print(
		(
			"At 50 m/s the main thread pays %.3f ms at the median, and %.3f ms at the mean."
			% [_median(times), mean]
		)
	)
