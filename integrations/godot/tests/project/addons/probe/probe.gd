@tool
extends EditorPlugin
## Tells the test of the editor where its controls are, and what grows in the viewport's middle.
## It changes nothing but the selection, unless SWARD_PROBE is `help`. Then it opens the keys' page.

var _said: Dictionary[String, String] = {}


func _process(_delta: float) -> void:
	var scene := EditorInterface.get_edited_scene_root()
	if scene == null or not OS.has_environment("SWARD_PROBE"):
		return
	var field: SwardField = scene.get_node("Field")
	if EditorInterface.get_selection().get_selected_nodes().is_empty():
		EditorInterface.set_main_screen_editor("3D")
		EditorInterface.get_selection().add_node(field)
	if not field.is_ready():
		return
	var base := EditorInterface.get_base_control()
	var viewport: Control = EditorInterface.get_editor_viewport_3d().get_parent()
	_say("Broken", "".join(scene.get_node("Broken").get_warnings()))
	_say("Viewport", _centre(viewport))
	var toolbar := base.find_child("SwardToolbar", true, false)
	for control: String in ["Erase", "Outline", "Whole world", "Plant", "Palette"]:
		_say(control, _centre(toolbar.get_node(control)))
	var palette: PopupMenu = toolbar.get_node("Palette").get_popup()
	_say("Thumbnail", str(palette.item_count > 0 and palette.get_item_icon(0) != null))
	_say("Plants", str(field.world_text.count("[[layer.plant]]")))
	_say("Blades", str(field.get_stats().listed_blades > 0))
	_say("Origin", "grass" if field.get_standing_height(Vector3.ZERO) > 0.02 else "bare")
	for row in EditorInterface.get_inspector().find_children("*", "EditorProperty", true, false):
		if row.get_edited_property() == "seed":
			_say("Tooltip", row.tooltip_text)
	if OS.get_environment("SWARD_PROBE") == "help" and not _said.has("Help"):
		EditorInterface.get_script_editor().goto_help("class_name:SwardWorld")
		for page: RichTextLabel in base.find_children("*", "RichTextLabel", true, false):
			if page.get_parsed_text().contains("This many plants grow on a square metre"):
				_say("Help", "it explains the density")


func _centre(control: Control) -> String:
	var centre := control.get_screen_position() + control.size / 2
	return "%d %d" % [centre.x, centre.y] if control.is_visible_in_tree() else ""


func _say(subject: String, text: String) -> void:
	if _said.get(subject) != text:
		_said[subject] = text
		print("%s: %s" % [subject, text])
