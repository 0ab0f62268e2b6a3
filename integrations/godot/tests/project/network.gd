extends "pictures.gd"
## Run `server` with --headless, and `client` in another process. They meet at the port SWARD_PORT.

const CLIENTS_CUT := Vector3(0, 0, 20)
const GREEDY_CUT := Vector3(0, 0, -30)
const BARRED_CUT := Vector3(20, 0, 0)

var peer := ENetMultiplayerPeer.new()
var port := int(OS.get_environment("SWARD_PORT"))


func share(field: SwardField) -> void:
	scene.name = "Scene"
	field.name = "Field"
	add(SwardSynchronizer.new(), field).name = "Synchronizer"
	get_multiplayer().multiplayer_peer = peer


func is_cut(field: SwardField, place: Vector3) -> bool:
	return field.get_condition(place).cut > 0.7


func test_server() -> void:
	peer.set_bind_ip("127.0.0.1")
	check(peer.create_server(port) == OK, "the port is taken")
	var field := add_field()
	field.cut(Vector3.ZERO, 1.5, 1.0)
	share(field)
	var is_allowed := func(_peer: int, at: Vector3, _radius: float) -> bool: return at != BARRED_CUT
	field.get_node("Synchronizer").client_filter = is_allowed
	print("Listening")
	await get_multiplayer().peer_disconnected
	check(is_cut(field, CLIENTS_CUT), "the client's cut has not come")
	check(not is_cut(field, GREEDY_CUT), "a cut beyond a client's reach was carried out")
	check(not is_cut(field, BARRED_CUT), "a cut that the filter refused was carried out")
	check(field.get_condition(CLIENTS_CUT, "grass").lean.x > 0.9, "the client's lean has not come")
	await frames(2)


func test_client() -> void:
	add_light()
	var field := await lawn()
	var whole := await picture("before-joining")
	peer.create_client("127.0.0.1", port)
	share(field)
	await until(is_cut.bind(field, Vector3.ZERO), "the server's cut has come")
	await create_timer(2.5).timeout
	var cut := await picture("joined")
	check(mean(cut, MIDDLE).g < 0.3 * mean(whole, MIDDLE).g, "the cut does not show")
	field.cut(CLIENTS_CUT, 1.0)
	field.lay(CLIENTS_CUT, CLIENTS_CUT + Vector3.RIGHT, 1.0, 1.0, ["grass"])
	field.cut(BARRED_CUT, 1.0)
	field.cut(GREEDY_CUT, 9.0)
	check(is_cut(field, GREEDY_CUT), "a client's cut is not predicted")
	await until(func() -> bool: return not is_cut(field, GREEDY_CUT), "a refused cut has gone")
	check(is_cut(field, CLIENTS_CUT), "a cut that was allowed has gone")
	peer.close()
	await frames(2)
	check(
		is_cut(field, Vector3.ZERO) and field.ignite(Vector3.ZERO, 1.0) == OK,
		"it cannot go on alone"
	)
