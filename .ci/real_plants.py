"""Loads every mesh in a folder of artists' plants through the command, and draws it near and far."""

import json
import math
import pathlib
import re
import struct
import subprocess
import sys
import tempfile

import png

SWARD, PLANTS = sys.argv[1], pathlib.Path(sys.argv[2]).resolve()
WORK = tempfile.TemporaryDirectory()
SIDE = 160
FAR_ROWS = 1600
# One plant a metre high, near (1, 1).
WORLD = """wind.strength = 0
look.fog_density = 0
[[layer]]
shape = "mesh"
density = 0.25
size = [2, 2]
max_distance = 600
thinning = false
rows = {{ spacing = 2, width = 0 }}
tufts = {{ spacing = 2, radius = 0 }}
species = [{{ mesh = '{}', max_height = 1, max_bend = 0 }}]
"""


def run(command, *arguments):
    done = subprocess.run([SWARD, command, "w.toml", *arguments], cwd=WORK.name, capture_output=True, text=True)
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    return done.stdout


def document_of(path):
    data = path.read_bytes()
    return json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]] if data.startswith(b"glTF") else data)


def drawn(*arguments):
    """The row and the colour of each pixel that is not black."""
    run("shot", "--grass-only", "--msaa", "1", "--look", "1,0.5,1", *arguments)
    rows = png.Reader(filename=str(pathlib.Path(WORK.name, "shot.png"))).asRGB8()[2]
    return [(y, tuple(row[x : x + 3])) for y, row in enumerate(rows) for x in range(0, len(row), 3) if any(row[x : x + 3])]


def afar(distance):
    return "--eye", f"{1 - distance},0.5,1", "--size", f"{SIDE}x{FAR_ROWS}"


def is_impostor_from(distance):
    return {color for _, color in drawn(*afar(distance), "--mode", "lod")} == {(255, 255, 0)}


def mean_color(pixels):
    return [sum(color[channel] for _, color in pixels) / len(pixels) for channel in range(3)]


meshes = sorted(path for path in PLANTS.rglob("*") if path.suffix in (".glb", ".gltf", ".obj"))
assert len(meshes) >= 5, meshes
for path in meshes:
    pathlib.Path(WORK.name, "w.toml").write_text(WORLD.format(path))
    document = document_of(path)
    primitives = [primitive for mesh in document["meshes"] for primitive in mesh["primitives"]]
    triangles = sum(document["accessors"][primitive["indices"]]["count"] for primitive in primitives) // 3
    said = run("check")
    assert int(re.search(r": (\d+)[\d, ]* triangles", said)[1]) == triangles, said
    assert ("its own colours" in said) == ("materials" in document), said

    # Its top is at its height. Half a metre is an eighth of this picture.
    near = drawn("--eye", "-4,0.5,1", "--ortho", "4", "--size", f"{SIDE}x{SIDE}")
    assert abs(min(y for y, _ in near) - SIDE * 3 / 8) <= 2, path
    red, green, blue = mean_color(near)
    assert green > red + 10 and green > blue, (path, red, green, blue)

    # Far enough away it is an impostor, of the same area and colour.
    distance = next(distance for distance in (25, 50, 100, 200, 400) if is_impostor_from(distance))
    far = drawn(*afar(distance))
    areas = [len(near) * (4 / SIDE) ** 2, len(far) * (distance * 2 * math.tan(math.radians(30)) / FAR_ROWS) ** 2]
    assert 0.8 < areas[1] / areas[0] < 1.15, (path, areas)
    assert all(abs(a - b) < 12 for a, b in zip(mean_color(near), mean_color(far))), (path, mean_color(near), mean_color(far))
    print(f"{path.name}: {triangles} triangles, and from {distance} m an impostor like them")
