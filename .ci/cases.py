"""Runs the command on each small world that used to be misread, as it is and with the key that cures it."""

import csv
import pathlib
import re
import shutil
import subprocess
import sys
import tempfile

SWARD = sys.argv[1]
WORK = tempfile.TemporaryDirectory()
CASES = pathlib.Path(shutil.copytree(sys.argv[2], pathlib.Path(WORK.name, "cases"), copy_function=shutil.copyfile))
seen = set()


def world(name, after="", add="", drop=""):
    """A case's world, with a line added after the one that starts with `after`, and without any that starts with `drop`."""
    path = CASES / (name if name.endswith(".toml") else f"{name}/world.toml")
    seen.add(path.parent)
    lines = [line for line in path.read_text().splitlines() if not (drop and line.startswith(drop))]
    changed = path.with_name("changed.toml")
    changed.write_text("\n".join(f"{line}\n{add}" if after and line.startswith(after) else line for line in lines))
    return changed


def run(*arguments):
    done = subprocess.run([SWARD, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, (arguments, done.stderr)
    return done


def warns(path, text):
    assert text in run("check", path).stderr, (path, text)


def heights(path, low, high):
    said = run("check", path)
    found = [float(end) for end in re.search(r"heights (\S+) to (\S+) m", said.stdout).groups()]
    assert all(abs(end - wanted) < 1 for end, wanted in zip(found, (low, high))), (path, found)
    assert all("8 bits" in warning for warning in said.stderr.splitlines()), (path, said.stderr)


def plants(path, area):
    return list(csv.DictReader(run("scatter", path, "--area", area).stdout.splitlines()))


def terrain(name, key, drop=""):
    return world(name, "[terrain]", key, drop)


def picture(path):
    run("shot", path, "--size", "96x54", "--grass-only", "--out", CASES / "shot.png")
    return (CASES / "shot.png").read_bytes()


for name in ("exr-height-and-mask", "raw-8-bit", "raw-8-bit/sized.toml", "raw-float32", "heightmap-flip"):
    heights(world(name), 22, 85)
for name in ("u16-metres", "u16-metres/hgt.toml"):
    heights(world(name), 444, 1698)
heights(world("tiles-padded"), 24.5, 62.8)
heights(terrain("terrain-rgb", "encoding = 'terrain-rgb'", "height_range"), 666, 2548)
heights(terrain("raw-half-float", "raw_type = 'f16'", "height_range"), 22, 85)
heights(terrain("tiles-rows-reversed", "reverse_tile_z = true"), 22, 85)

for name, text in {
    "terrain-rgb": "encoding",
    "raw-half-float": "raw_type",
    "heightmap-alpha-hole": "alpha_holes",
    "tiles-first-is-flat": "byte_order",
    "tiles-first-is-flat/floats.toml": "height_range",
    "tiles-rows-reversed": "reverse_tile_z",
    "tile-mask-takes-layer-size": "lie outside",
    "mask-opaque-alpha-species": "all 255",
    "mask-in-alpha-only": "only its alpha varies",
    "level-with-canopy": "objects",
    "bridge": "clearance",
    "vertex-colours": "vertex_colors",
}.items():
    warns(world(name), text)

assert not plants(terrain("heightmap-alpha-hole", "alpha_holes = true"), "21,21,39,39")
assert [len(plants(world("mask-palette-tiff"), area)) for area in ("0,0,8,16", "8,0,16,16")] == [0, 1280]
for name in ("world", "webp", "r16"):
    assert [len(plants(world(f"mask-dds-webp-raw/{name}.toml"), area)) for area in ("0,0,8,16", "8,0,16,16")] == [1280, 0]
assert not plants(world("gltf-quantised"), "0,0,16,4")
assert {float(plant["y"]) for plant in plants(terrain("level-with-canopy", "objects = ['ground']"), "4,4,8,8")} == {0}
assert len(plants(world("bridge", "mesh =", "clearance = 2"), "0,0,16,4")) == 640
colours = world("vertex-colours", "density", "density = 200\nmask.vertex_colors = true")
colours.write_text(colours.read_text().replace("density = 10\n", ""))
assert abs(len(plants(colours, "8,0,16,16")) / len(plants(colours, "0,0,8,16")) - 3) < 0.09
assert picture(world("card-exr-dark")) == picture(world("card-exr-dark/png.toml")) == picture(world("card-opacity-map"))

missed = {path for path in CASES.iterdir() if path.is_dir()} - seen
assert not missed, missed
print(f"{len(seen)} cases give the right results")
