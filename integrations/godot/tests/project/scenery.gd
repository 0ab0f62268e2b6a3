extends "suite.gd"
## The scene as the world, and the API for scripts. It runs with --headless.

const Terrain := preload("terrain_stand_in.gd")
const TREES := """
[[layer]]
name = "trees"
shape = "mesh"
density = 0
individual = true
species = { name = "oak", form = "tree", min_height = 3, max_height = 9 }
plant = { at = [5, 0], height = 8 }
"""
const FARM := """
[[layer]]
name = "lawn"
species = { min_height = 0.1, max_height = 0.1 }
[[layer]]
name = "wheat"
density = 100
growth = { seconds = 1000, sown = true }
species = { name = "spelt", min_height = 1, max_height = 1 }
"""


func grows(field: SwardField, x: float, z: float) -> bool:
	return field.get_standing_height(Vector3(x, 0, z)) > 0.2


func height(field: SwardField, x: float, z: float) -> float:
	return snappedf(field.get_ground_height(Vector3(x, 0, z)), 0.01)


func test_it_grows_on_a_mesh_and_follows_it() -> void:
	var slab := add_box(Vector3(8, 1, 8), Vector3(0, 2, 0))
	add(SwardGround.new(), slab)
	var field := add_field()
	check(height(field, 1, 1) == 2.5 and grows(field, 1, 1) and not grows(field, 9, 1), "at first")
	slab.position.x = 10
	await settle(field)
	check(grows(field, 9, 1) and not grows(field, 1, 1), "after a move")
	slab.mesh.size.y = 3
	await settle(field)
	check(height(field, 9, 1) == 3.5, "after a change to the mesh")
	slab.mesh = PlaneMesh.new()
	await settle(field)
	check(height(field, 10, 0.5) == 2.0, "with another mesh")
	slab.free()
	await settle(field)
	check(height(field, 50, 50) == 0 and grows(field, 50, 50), "with the world's own ground again")


func test_it_takes_csg_shapes_and_meshes_with_no_indices() -> void:
	var solid: CSGBox3D = add(CSGBox3D.new())
	solid.size = Vector3(20, 2, 20)
	add(SwardGround.new(), solid)
	var house := add_box(Vector3.ONE * 4, Vector3(5, 1, 0))
	var loose := SurfaceTool.new()
	loose.create_from(house.mesh, 0)
	loose.deindex()
	house.mesh = loose.commit()
	add(SwardBlocker.new(), house)
	var field := add_field()
	await settle(field)
	check(height(field, -5, 0) == 1 and grows(field, -5, 0) and not grows(field, 5, 0), "at first")
	solid.size.y = 4
	await frames(4)
	await settle(field)
	check(height(field, -5, 0) == 2, "after a change to the shape")


func test_it_grows_on_a_height_map_shape() -> void:
	var body: StaticBody3D = add(StaticBody3D.new(), null, Vector3(0, 1, 0))
	var map := HeightMapShape3D.new()
	map.map_width = 3
	map.map_depth = 2
	map.map_data = [0, 1, 2, 0, 1, 2]
	add(CollisionShape3D.new(), body).shape = map
	body.scale = Vector3.ONE * 4
	add(SwardGround.new(), body)
	var field := add_field()
	check(height(field, 2, 0) == 7 and is_nan(height(field, 0, 3)), "as it stands")
	body.rotate_y(PI / 2)
	await settle(field)
	check(height(field, 0, -2) == 7 and is_nan(height(field, 3, 0)), "turned")


func test_it_follows_a_terrains_heights_holes_and_textures() -> void:
	var terrain: Terrain = add(Terrain.new())
	var region := terrain.add_region(Vector2i(-1, 0))
	region.height_map.fill(Color(3, 0, 0))
	add(SwardGround.new(), terrain)
	add(SwardTextureMask.new(), terrain)
	var field := add_field()
	check(
		height(field, -30, 30) == 3 and grows(field, -30, 30) and not grows(field, 30, 30),
		"at first"
	)
	region.height_map.fill_rect(Rect2i(0, 0, 10, 10), Color(5, 0, 0))
	terrain.set_control(region, Rect2i(20, 20, 8, 8), Terrain.HOLE)
	terrain.set_control(region, Rect2i(40, 40, 8, 8), 2 << Terrain.BASE_SHIFT)
	await settle(field)
	check(height(field, -60, 4) == 5, "after sculpting")
	check(is_nan(height(field, -40, 24)) and not grows(field, -40, 24), "in a hole")
	check(not grows(field, -20, 44) and grows(field, -30, 34), "on another texture")
	var mostly_another := 2 << Terrain.BASE_SHIFT | 70 << Terrain.BLEND_SHIFT
	terrain.set_control(region, Rect2i(40, 10, 8, 8), mostly_another)
	await settle(field)
	check(field.get_standing_height(Vector3(-20, 0, 14)) == 0, "on a texture that is blended away")
	terrain.get_child(1).textures = PackedInt32Array([2])
	await settle(field)
	check(grows(field, -20, 44) and not grows(field, -30, 34), "on that texture alone")


func test_it_keeps_off_blockers_and_paths() -> void:
	var field := add_field()
	var house: StaticBody3D = add(StaticBody3D.new(), null, Vector3(10, 0, 0))
	add(CollisionShape3D.new(), house).shape = CylinderShape3D.new()
	house.get_child(0).shape.radius = 3
	var blocker: SwardBlocker = add(SwardBlocker.new(), house)
	var road: Path3D = add(Path3D.new())
	road.curve = Curve3D.new()
	road.curve.add_point(Vector3(0, 0, -10))
	road.curve.add_point(Vector3(0, 0, 10))
	add(SwardBlocker.new(), road).path_width = 4
	await settle(field)
	check(not grows(field, 10, 0) and not grows(field, 0, 5) and grows(field, 5, 0), "at first")
	blocker.layer_names = ["another"]
	road.curve.set_point_position(1, Vector3(0, 0, -5))
	await settle(field)
	check(grows(field, 10, 0) and grows(field, 0, 5) and not grows(field, 0, -7), "after changes")
	field.set_setting("layer.density", 50)
	await settle(field)
	check(not grows(field, 0, -7), "after the world has been loaded again")


func test_scripts_act_and_ask() -> void:
	var field := add_field()
	var heard: Array[Vector3] = []
	field.grass_cut.connect(heard.append)
	field.grass_ignited.connect(heard.append)
	check(field.cut_line(Vector3.ZERO, Vector3(4, 0, 0), 1.0, 0.5) > 100, "a cut takes blades")
	await until(func() -> bool: return not heard.is_empty(), "a cut is heard of")
	check(absf(field.get_standing_height(Vector3(2, 0, 0)) - 0.25) < 0.05, "it halves the grass")
	field.cut_arc(Vector3(20, 0, 0), Vector3.RIGHT, 3.0, PI / 2)
	check(field.get_condition(Vector3(21.5, 0, 0)).cut > 0.7, "an arc cuts ahead")
	check(field.get_condition(Vector3(18.5, 0, 0)).cut == 0, "and not behind")
	field.stain(Vector3(0, 0, 9), 1.0, Color.BLUE)
	check(field.get_condition(Vector3(0, 0, 9)).stain.b > 0.9, "a stain has its colour")
	field.mend(Vector3(0, 0, 9), 2.0)
	check(field.get_condition(Vector3(0, 0, 9)).stain.a == 0, "it can be mended")

	field.wet(Vector3(43, 0, 0), 1.5)
	field.ignite(Vector3(40, 0, 0), 5.0, 4.0)
	await until(func() -> bool: return heard.back().x > 30, "a fire is heard of")
	field.advance(5.0)
	check(field.get_condition(Vector3(38, 0, 0)).burn > 0.9, "a fire spreads")
	check(field.get_condition(Vector3(43, 0, 0)).burn == 0, "but not into wet grass")
	var probe := func() -> bool: return field.probe_standing_heights([Vector3(99, 0, 0)])[0] > 0.4
	await until(probe, "a probe is answered")


func test_a_heavy_body_leaves_a_track() -> void:
	var field := add_field()
	var cart := add_box(Vector3.ONE, Vector3(0, 0.5, 0))
	add(SwardBender.new(), cart).weight = 1
	for step in 30:
		cart.position.x += 0.1
		await create_timer(0.02).timeout
	check(field.get_condition(Vector3(2, 0, 0)).trample > 0.5, "there is no track")


func test_keys_come_from_the_schema() -> void:
	var field: SwardField = add(SwardField.new())
	field.preset = "wheat"
	await settle(field)
	var text := field.world_text
	var listed := {}
	for property in field.get_property_list():
		listed[property.name] = property
	check(listed["layer/shape"].hint_string.contains("billboard"), "a choice has its words")
	check(listed["wind/strength"].hint == PROPERTY_HINT_RANGE, "a number has its slider")
	check(not listed.has("look/sun_color"), "a key that Godot ignores is shown")
	check(not listed.world_text.usage & PROPERTY_USAGE_STORAGE, "a preset's text is stored")
	for path: String in listed:
		if path.contains("/"):
			check(typeof(field.get(path)) == listed[path].type, path + " has another type")

	var usual: Variant = field.get("layer/species/max_height")
	field.set("layer/species/max_height", Vector2(3, 0))
	await settle(field)
	check(field.get_setting("layer[0].species[0].max_height") == Vector2(3, 0), "it was not set")
	field.set("layer/species/max_height", usual)
	check(
		not field.world_text.contains("max_height"),
		"undoing leaves the key in: " + field.world_text
	)
	field.world_text = text
	field.set_setting("layer.mask", "{ noise = { wavelength = 5 } }")
	await settle(field)
	check(
		field.world_text.contains("wavelength") and field.get_warnings().is_empty(),
		field.world_text
	)


func test_going_back_to_a_preset_or_from_a_file_loses_no_edit() -> void:
	var field: SwardField = add(SwardField.new())
	field.set_setting("layer.density", 77)
	field.preset = "wheat"
	field.preset = "meadow"
	check(field.get_setting("layer.density") == 77, "another preset has cost the edit")
	field.set_setting("layer.density", 78)
	FileAccess.open("user://world.toml", FileAccess.WRITE).store_string(LAWN)
	field.world = "user://world.toml"
	field.set_setting("layer.density", 5)
	check(field.save_world() == OK, "it cannot be saved")
	check(FileAccess.get_file_as_string(field.world).contains("density = 5"), "it is not saved")
	field.world = ""
	check(field.get_setting("layer.density") == 78, "a file has cost the edit")


func test_trees_near_a_player_get_colliders_that_follow_their_fates() -> void:
	var field := add_field(TREES)
	field.collision_layer = 2
	var heard: Array[String] = []
	for event: String in ["entered", "changed", "left"]:
		field.connect("individual_" + event, func(_plant: Dictionary) -> void: heard.append(event))
	var player: SwardBender = add(SwardBender.new())
	player.player = true
	var oak: Dictionary = field.get_individuals(Vector3.ZERO, 10)[0]
	check(
		oak.species == "oak" and oak.transform.origin.distance_to(Vector3(5, 0, 0)) < 0.01, "list"
	)
	check(await id_hit_at(2) == oak.id, "a ray meets the trunk")
	field.set_fate(oak.id, SwardField.FATE_FELLED)
	check(await id_hit_at(2) == "" and await id_hit_at(0.1) == oak.id, "only a stump is left")
	var sapling := field.add_individual("trees", Vector3(3, 0, 0), "oak", 4)
	check(await id_hit_at(2) == sapling, "the added tree is solid")
	player.position.x = 500
	check(await id_hit_at(0.1) == "", "the bodies have gone")
	check(heard == ["entered", "changed", "entered", "left", "left"], str(heard))


## The id of the plant that a level ray along X meets first, or an empty text.
func id_hit_at(y: float) -> String:
	await frames(4)
	await physics_frame
	await physics_frame
	var ray := PhysicsRayQueryParameters3D.create(Vector3(0, y, 0), Vector3(9, y, 0), 2)
	var hit := scene.get_world_3d().direct_space_state.intersect_ray(ray)
	return hit.collider.get_meta("sward_id") if hit else ""


func test_a_crop_is_sown_looked_through_and_harvested() -> void:
	var field := add_field(FARM)
	var here := Vector3.ZERO
	var named: Array[String] = []
	var note := func(_at: Vector3, _layer: String, species: String) -> void: named.append(species)
	field.species_cut.connect(note)
	field.sow(here, here, 4.0, ["wheat"])
	field.set_age(here, 5.0, 0.5)
	field.hasten(here, 5.0, 0.5)
	var from := PackedVector3Array([Vector3(-6, 0.4, 0), Vector3(-6, 2, 0)])
	var to := PackedVector3Array([Vector3(6, 0.4, 0), Vector3(6, 2, 0)])
	await until(func() -> bool: return not is_nan(field.probe_sight(from, to)[1]), "it is surveyed")
	var hidden := field.probe_sight(from, to)
	check(hidden[0] > 0.9 and hidden[1] == 0, "it hides %s" % [hidden])
	var hits := field.probe_rays(from, to)
	check(hits[0].species == "spelt" and hits[1].kind == "nothing", "the rays meet %s" % [hits])
	var stands: Array = field.probe_stands([here])[0]
	check(stands.size() == 2 and stands[0].ripeness > 0.99, "there stand %s" % [stands])

	field.lay(here, Vector3.BACK, 1.0, 1.0, ["wheat"])
	var lean: Vector3 = field.get_condition(here, "wheat").lean
	check(lean.z > 0.95 and field.get_condition(here).lean == Vector3.ZERO, "it leans %s" % lean)
	var taken := field.harvest(here, here, 6.0)
	check(taken.size() == 1 and taken[0].ripe > 3500, "it yields %s" % [taken])
	await until(func() -> bool: return named.has("spelt"), "a signal names the species")
	check(field.set_season(1.25) == OK and field.get_season() == 0.25, "the season is not kept")
