extends "suite.gd"
## Bad input, whose errors go to Godot's log. It runs with --headless.


func warns_of(field: SwardField, word: String) -> void:
	await frames(2)
	field.grow_now()
	var warnings := "".join(field.get_warnings())
	check(warnings.contains(word), "'%s' does not name %s" % [warnings, word])


func test_a_bad_world_is_a_warning_that_names_the_key() -> void:
	var field := add_field("[[layer]]\ndenisty = 3")
	await warns_of(field, "denisty")
	check(not field.is_ready() and field.cut(Vector3.ZERO, 1.0) == 0, "it has grass")
	field.world_text = LAWN
	await settle(field)
	field.set("layer/density", -5)
	await warns_of(field, "density")
	check(field.get_standing_height(Vector3.ZERO) > 0.4, "the last good world has gone")
	field.world = "res://missing.toml"
	await warns_of(field, "missing.toml")
	field.world = "res://project.godot"
	await warns_of(field, "line")
	field.world = ""
	field.preset = "astroturf"
	await warns_of(field, "astroturf")


func test_bad_arguments_change_nothing() -> void:
	var field := add_field()
	field.cut(Vector3.ZERO, 1.0)
	check(field.cut(Vector3(NAN, 0, 0), 1.0) == 0 and field.cut(Vector3.ZERO, -1.0) == 0, "a cut")
	check(field.ignite(Vector3.INF, 1.0) != OK and field.advance(-1.0) != OK, "a fire, and time")
	check(field.load_state([1, 2, 3]) != OK, "a damaged save")
	check(
		field.set_setting("layer[9].density", 1) != OK and field.set_setting("wind", 5) != OK,
		"keys"
	)
	check(field.set_setting("layer.density", -1) != OK, "a number out of range")
	check(field.get_setting("layer.density") == 60, "that has been kept")
	check(field.get_setting("layer[.x") == null and field.get_setting("") == null, "paths")
	check(field.get_condition(Vector3.ZERO).cut > 0.7, "the cut has gone")


func test_a_bad_marker_spoils_no_other() -> void:
	var field := add_field()
	add(SwardBlocker.new(), add_box(Vector3.ONE * 4, Vector3.ZERO))
	add(SwardBlocker.new(), add_box(Vector3.ONE * 4, Vector3(9, 0, 0))).feather = -1
	add(SwardGround.new(), add(MeshInstance3D.new()))
	add(SwardBender.new(), add(Node3D.new()))
	add(SwardBlocker.new(), add(Path3D.new())).get_parent().curve = Curve3D.new()
	await settle(field)
	check(field.get_standing_height(Vector3.ZERO) == 0, "the good blocker has no effect")
	check(field.get_standing_height(Vector3(9, 0, 0)) > 0.4, "the bad one has")
