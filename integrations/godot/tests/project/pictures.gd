extends "suite.gd"
## What the grass looks like, in whichever renderer Godot is running.

const MIDDLE := Rect2(0.42, 0.36, 0.16, 0.28)
const SIDE := Rect2(0.02, 0.3, 0.15, 0.4)
const BELOW := Rect2(0, 0.6, 1, 0.4)
const HORIZON := Rect2(0, 0.505, 1, 0.03)
const SHAPES := """
[wind]
strength = 0
[[layer]]
max_distance = 150
full_density_distance = 60
"""
const HEDGE := """
wind.strength = 0
look.dryness = 0
[[layer]]
shape = "billboard"
atlas.image = "white.png"
origin = [-4, -0.1]
size = [3.7, 0.2]
density = 100
[[layer.species]]
min_height = 3
max_height = 3
min_bend = 0
max_bend = 0
aspect = 0.05
base_color = "#70a040"
tip_color = "#70a040"
"""

var environment: Environment


func add_light(ambient := 0.3) -> DirectionalLight3D:
	environment = Environment.new()
	environment.background_mode = Environment.BG_COLOR
	environment.ambient_light_source = Environment.AMBIENT_SOURCE_COLOR
	environment.ambient_light_color = Color.WHITE
	environment.ambient_light_energy = ambient
	add(WorldEnvironment.new()).environment = environment
	var sun: DirectionalLight3D = add(DirectionalLight3D.new())
	sun.look_at_from_position(Vector3(1, 2, 0.5), Vector3.ZERO)
	sun.directional_shadow_max_distance = 20
	sun.directional_shadow_mode = DirectionalLight3D.SHADOW_ORTHOGONAL
	return sun


## A lawn from above, with the origin in the middle.
func lawn() -> SwardField:
	var field := add_field()
	add_camera(Vector3(0, 5, 0), Vector3.ZERO)
	await settle(field)
	return field


func test_one_node_shows_a_meadow() -> void:
	add_light()
	add_camera(Vector3(0, 1.7, 0), Vector3(0, 1, -8))
	var field: SwardField = add(SwardField.new())
	var signals: Array[bool] = []
	field.grown.connect(func() -> void: signals.append(true))
	await settle(field)
	var color := mean(await picture("meadow"), BELOW)
	check(color.g > 0.04 and color.g > 1.2 * color.r and color.g > 2 * color.b, "it is %s" % color)
	check(signals.size() == 1, "it said %d times that it had grown" % signals.size())


func test_a_red_lamp_lights_it() -> void:
	add_light(0.02).visible = false
	await lawn()
	var dark := mean(await picture("dark"), MIDDLE)
	var lamp: OmniLight3D = add(OmniLight3D.new(), null, Vector3(0, 1.5, 0))
	lamp.light_color = Color.RED
	lamp.light_energy = 6
	lamp.omni_range = 3
	var image := await picture("lamp")
	var lit := mean(image, MIDDLE)
	check(lit.r > 10 * dark.r and lit.r > 5 * lit.g, "%s became %s" % [dark, lit])
	check(mean(image, SIDE).r < 0.2 * lit.r, "it lights what is out of its range")


func test_a_cube_shadows_it() -> void:
	add_light(0.1).shadow_enabled = true
	await lawn()
	var open := await picture("open")
	var cube := add_box(Vector3.ONE * 2, Vector3(3, 6.3, 1.5))
	cube.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_SHADOWS_ONLY
	var shaded := await picture("cube")
	var share := mean(shaded, MIDDLE).g / mean(open, MIDDLE).g
	check(share < 0.5 and changed(open, shaded, SIDE) < 0.02, "%.2f of the light is left" % share)


func test_it_shadows_a_floor() -> void:
	var sun := add_light(0.1)
	sun.shadow_enabled = true
	sun.look_at_from_position(Vector3(2, 1, 0), Vector3.ZERO)
	add_box(Vector3(40, 0.1, 40), Vector3(0, -0.05, 0))
	var field := await lawn()
	# Black grass leaves only the floor to measure.
	field.set_setting("layer.species.base_color", Color.BLACK)
	field.set_setting("layer.species.tip_color", Color.BLACK)
	await settle(field)
	var shaded := mean(await picture("casting")).r
	field.shadow_distance = 0
	var share := shaded / mean(await picture("not-casting")).r
	check(share < 0.7, "%.2f of the floor's light is left" % share)


func test_an_orthographic_camera_sees_no_disc_where_blades_would_cast() -> void:
	add_light().shadow_enabled = true
	var field := await lawn()
	root.get_camera_3d().set_orthogonal(30, 0.05, 4000)
	await settle(field)
	var usual := mean(await picture("orthographic"), MIDDLE).g
	field.shadow_distance = 0
	await settle(field)
	var share := usual / mean(await picture("orthographic-not-casting"), MIDDLE).g
	check(absf(share - 1) < 0.03, "the middle has %.2f of the light" % share)


## From so far away, all blades are lit at their vertices, unless a user's code needs their pixels.
func test_thin_blades_take_the_same_light_and_shadows() -> void:
	var sun := add_light(0.1)
	sun.shadow_enabled = true
	sun.directional_shadow_max_distance = 60
	var field := add_field(LAWN.replace("max_distance = 25", "max_distance = 80"))
	add_camera(Vector3(0, 8, 20), Vector3.ZERO).fov = 20
	var cube := add_box(Vector3(4, 1, 8), Vector3(3, 6.3, 1.5))
	cube.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_SHADOWS_ONLY
	var lamp: OmniLight3D = add(OmniLight3D.new(), null, Vector3(-5.5, 2, 0))
	lamp.light_color = Color.RED
	lamp.light_energy = 6
	lamp.omni_range = 4
	field.detail = 0.25
	await settle(field)
	var by_vertex := await picture("by-vertex")
	field.custom_shader = ShaderInclude.new()
	field.custom_shader.code = "void custom_surface(inout SwardMaterial material, vec3 position) {}"
	var by_pixel := await picture("by-pixel")
	for part: Rect2 in [MIDDLE, SIDE, BELOW]:
		var share := mean(by_vertex, part).get_luminance() / mean(by_pixel, part).get_luminance()
		check(absf(share - 1) < 0.1, "in %s they have %.2f of the light" % [part, share])

	# Godot has no lamps' shadows where it lights vertices.
	field.custom_shader = null
	var shade := add_box(Vector3(3, 0.1, 3), lamp.position + Vector3.DOWN * 0.3)
	shade.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_SHADOWS_ONLY
	sun.visible = false
	var unshaded := mean(await picture("lamp-from-afar"), SIDE).r
	lamp.shadow_enabled = true
	var left := mean(await picture("lamps-shadow"), SIDE).r / unshaded
	check(left < 0.5, "%.2f of the red is left under a shaded lamp" % left)


## The hedge is measured at its top, which its cards do not shade.
func test_it_is_within_a_tenth_of_a_standard_material() -> void:
	var sun := add_light(0.2)
	var white := Image.create_empty(64, 64, false, Image.FORMAT_RGBA8)
	white.fill(Color.WHITE)
	white.set_pixel(0, 63, Color.TRANSPARENT)
	white.save_png("res://white.png")
	var field := add_field(HEDGE)
	add_camera(Vector3(0, 2.9, 6), Vector3(0, 2.9, 0))
	var wall := add_box(Vector3(3.7, 3, 0.01), Vector3(2.15, 1.5, 0))
	var arrays := wall.mesh.surface_get_arrays(0)
	# A card's normal is four fifths the ground's.
	arrays[Mesh.ARRAY_NORMAL].fill(Vector3.BACK.lerp(Vector3.UP, 0.8).normalized())
	wall.mesh = ArrayMesh.new()
	wall.mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays)
	wall.material_override = StandardMaterial3D.new()
	wall.material_override.albedo_color = Color("#70a040")
	wall.material_override.roughness = 0.8
	wall.material_override.metallic_specular = 0.25
	await settle(field)
	for label: String in ["sun-and-sky", "sky"]:
		var image := await picture(label)
		var grass := mean(image, Rect2(0.25, 0.49, 0.18, 0.03))
		var standard := mean(image, Rect2(0.56, 0.49, 0.18, 0.03))
		var gap := Vector3(grass.r - standard.r, grass.g - standard.g, grass.b - standard.b)
		var share := gap.length() / Vector3(standard.r, standard.g, standard.b).length()
		print("Under %s it is %.1f%% off." % [label, 100 * share])
		check(share < 0.1 and standard.g > 0.03, "it is %s, against %s" % [grass, standard])
		sun.visible = false


func test_a_body_bends_it() -> void:
	add_light()
	var field := await lawn()
	var before := await picture("upright")
	var body: StaticBody3D = add(StaticBody3D.new(), null, Vector3(0, 0.4, 0))
	add(CollisionShape3D.new(), body).shape = SphereShape3D.new()
	body.get_child(0).shape.radius = 0.9
	add(SwardBender.new(), body)
	await settle(field)
	var after := await picture("bent")
	var share := changed(before, after, MIDDLE)
	check(share > 0.25 and changed(before, after, SIDE) < 0.01, "%.2f has changed" % share)


func test_a_cut_survives_a_save() -> void:
	add_light()
	var field := await lawn()
	var whole := await picture("whole")
	check(field.cut(Vector3.ZERO, 1.5, 1.0) > 100, "it cut too little")
	# By then the clippings have fallen.
	await create_timer(2.5).timeout
	var cut := await picture("cut")
	var state := field.save_state()
	field.free()
	field = add_field()
	check(field.load_state(state) == OK, "the save was refused")
	await settle(field)
	check(mean(cut, MIDDLE).g < 0.3 * mean(whole, MIDDLE).g, "the cut does not show")
	check(changed(cut, await picture("restored")) < 0.01, "the save shows something else")


func test_it_dries_in_autumn() -> void:
	add_light()
	var field := await lawn()
	var summer := mean(await picture("summer"), MIDDLE)
	field.set_season(0.7)
	await frames(3)
	var autumn := mean(await picture("autumn"), MIDDLE)
	check(autumn.r / autumn.g > 1.2 * summer.r / summer.g, "%s is not drier" % autumn)


func test_a_fire_has_flames() -> void:
	add_light(0.05).visible = false
	var field := add_field()
	add_camera(Vector3(0, 1.7, 6), Vector3(0, 0.5, 0))
	field.ignite(Vector3.ZERO, 5.0)
	field.advance(2.0)
	await settle(field)
	var color := mean(await picture("fire"), Rect2(0.3, 0.3, 0.4, 0.3))
	check(color.r > 0.05 and color.r > 1.3 * color.g and color.g > color.b, "it is %s" % color)


func test_cards_meshes_and_impostors_are_drawn() -> void:
	add_light()
	add_camera(Vector3(0, 2, 0), Vector3(0, 2, -8))
	var kinds := {
		"cards": "shape = 'cross'\ndensity = 1\nspecies = [{ aspect = 1 }]",
		"meshes": "shape = 'mesh'\ndensity = 0.2\nspecies = [{ form = 'fern' }]",
	}
	for label: String in kinds:
		var field := add_field(SHAPES + kinds[label])
		await settle(field)
		var image := await picture(label)
		check(mean(image, BELOW).g > 0.003, "there are no near " + label)
		check(mean(image, HORIZON).g > 0.01, "there are no far " + label)
		field.free()


func test_a_terrains_shader_takes_the_far_field() -> void:
	add_light()
	add_camera(Vector3(0, 60, 0), Vector3.ZERO)
	var ground := add_box(Vector3(400, 0.1, 400), Vector3(0, -0.05, 0))
	ground.material_override = ShaderMaterial.new()
	ground.material_override.shader = load("res://addons/sward/ground.gdshader")
	var soil := mean(await picture("soil"))
	add(SwardGround.new(), ground)
	var field := add_field(LAWN.replace("max_distance = 25", "max_distance = 5"))
	await settle(field)
	var far := mean(await picture("far-field"))
	check(soil.r > soil.g and far.g > 1.3 * far.r, "%s became %s" % [soil, far])
	field.free()
	check(mean(await picture("soil-again")).is_equal_approx(soil), "it outlasts its field")


func test_only_what_has_changed_regrows() -> void:
	var house := add_box(Vector3.ONE, Vector3(3, 0, 0))
	add(SwardBlocker.new(), house).feather = 1
	var field := await lawn()
	field.set_setting("wind.strength", 1)
	check(await regrown(field) == 0, "a change of the wind regrows it")
	house.position.z += 1
	var near_house := await regrown(field)
	field.set_setting("seed", 9)
	var all := await regrown(field)
	check(near_house > 0 and near_house < all / 3.0, "%d of %d chunks" % [near_house, all])


## The chunks that grow until it is at rest.
func regrown(field: SwardField) -> int:
	var count := 0
	var quiet_frames := 0
	while quiet_frames < 10:
		await process_frame
		count += field.get_stats().spawned_chunks
		quiet_frames = quiet_frames + 1 if field.is_ready() else 0
	return count


func test_fog_and_a_users_code_apply() -> void:
	add_light()
	var field := await lawn()
	field.custom_shader = ShaderInclude.new()
	field.custom_shader.code = """
uniform vec3 dye;
vec3 custom_vertex(vec3 position) { return vec3(max(-position.x, 0.0), 0.0, 0.0); }
void custom_surface(inout SwardMaterial material, vec3 position) { material.albedo = dye; }"""
	field.custom_parameters = {"dye": Vector3(0, 0, 1)}
	var image := await picture("custom")
	var right := Rect2(0.7, 0, 0.3, 1)
	check(mean(image, right).b > 0.05 and mean(image, right).g < 0.02, "it is not blue")
	check(mean(image, SIDE).b == 0, "it has not moved")
	environment.fog_enabled = true
	environment.fog_light_color = Color.RED
	environment.fog_density = 1
	environment.fog_sky_affect = 0
	var fogged := mean(await picture("fog"), right)
	check(fogged.r > 5 * fogged.b, "in fog it is %s" % fogged)


func test_each_camera_has_its_own_grass() -> void:
	add_light()
	var field := await lawn()
	var alone := await picture("one-camera")
	var viewport: SubViewport = add(SubViewport.new())
	viewport.size = root.size
	viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	var second := add_camera(Vector3(900, 5, 0), Vector3(900, 0, 0), viewport)
	await settle(field)
	var far := await picture("second-camera", viewport)
	check(absf(mean(far).g / mean(alone).g - 1) < 0.2, "the second camera sees other grass")
	second.look_at_from_position(Vector3(1, 3, 2), Vector3.ZERO)
	await settle(field)
	check(changed(alone, await picture("two-cameras")) < 0.005, "the first sees the second's grass")


func test_it_can_be_hidden_moved_and_freed() -> void:
	add_light()
	var field := await lawn()
	var shown := await picture("shown")
	field.visible = false
	check(mean(await picture("hidden")).g == 0, "it shows while it is hidden")
	field.visible = true
	field.layers = 2
	root.get_camera_3d().cull_mask = 1
	check(mean(await picture("other-layer")).g == 0, "it shows on another layer")
	field.layers = 1
	scene.remove_child(field)
	check(mean(await picture("removed")).g == 0, "it shows outside the tree")
	scene.add_child(field)
	await settle(field)
	check(changed(shown, await picture("back")) < 0.01, "it has come back changed")

	var packed := PackedScene.new()
	packed.pack(field)
	field.queue_free()
	for time in 2:
		change_scene_to_packed(packed)
		await frames(3)
	await settle(current_scene)
	# It stays, so that the game quits with a field in the tree.
	check(changed(shown, await picture("new-scene")) < 0.01, "the saved scene has other grass")
