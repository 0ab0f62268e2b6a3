extends Node3D
## The player, with a scythe, a watering can and a torch.

const Hills := preload("hills.gd")
const SPEED := 4.0
const TURNING := 2.0
const SAVE := "user://grass.save"
const KEYS := "Arrows: walk  Space: scythe  W: water  F: fire  F5: save  F9: load  F12: picture"

@export var field: SwardField
@export var label: Label

var _blades := 0.0


func _ready() -> void:
	_say("Ready, with %d warnings" % field.get_warnings().size())


func _process(delta: float) -> void:
	rotate_y(Input.get_axis("ui_right", "ui_left") * TURNING * delta)
	position += basis.z * Input.get_axis("ui_up", "ui_down") * SPEED * delta
	position.y = Hills.height_at(position)


func _unhandled_key_input(event: InputEvent) -> void:
	if not event.is_pressed() or event.is_echo():
		return
	var ahead := -basis.z
	match event.keycode:
		KEY_SPACE:
			_blades += field.cut_arc(position, ahead, 2.5, deg_to_rad(160))
			_say("Cut %d blades, at %d m" % [_blades, position.length()])
		KEY_W:
			field.wet(position + 2.0 * ahead, 2.0)
			_say("Watered")
		KEY_F:
			field.ignite(position + 9.0 * ahead - 5.0 * basis.x, 5.0, 0.7)
			_say("Lit")
		KEY_F5:
			FileAccess.open(SAVE, FileAccess.WRITE).store_buffer(field.save_state())
			_say("Saved")
		KEY_F9 when FileAccess.file_exists(SAVE):
			_say("Loaded: " + error_string(field.load_state(FileAccess.get_file_as_bytes(SAVE))))
		KEY_F12:
			_take_picture()
		KEY_ESCAPE:
			get_tree().quit()


func _take_picture() -> void:
	field.grow_now()
	label.hide()
	await RenderingServer.frame_post_draw
	get_viewport().get_texture().get_image().save_png("user://picture.png")
	label.show()
	_say("Took a picture of %d plants" % field.get_stats().listed_blades)


func _say(text: String) -> void:
	label.text = KEYS + "\n" + text
	print(text)
