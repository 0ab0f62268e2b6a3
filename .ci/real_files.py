"""Loads every file of a folder of users' data through the command, and compares with values read another way."""

import csv
import pathlib
import re
import struct
import subprocess
import sys
import tempfile

import png

SWARD, DATA = sys.argv[1], pathlib.Path(sys.argv[2]).resolve()
WORK = tempfile.TemporaryDirectory()
seen = set()


def data(name):
    seen.add(DATA / name)
    return DATA / name


def run(command, world, *arguments):
    pathlib.Path(WORK.name, "w.toml").write_text(world)
    done = subprocess.run([SWARD, command, "w.toml", *arguments], cwd=WORK.name, capture_output=True, text=True)
    assert done.returncode == 0, f"{world}\n{done.stderr}"
    return done.stdout, done.stderr


def blades(world, area):
    rows = csv.DictReader(run("scatter", world, "--area", area)[0].splitlines())
    return [(row["layer"], *(float(row[key]) for key in ("x", "y", "z", "height"))) for row in rows]


def bilinear(grid, x, z):
    column, row = int(x), int(z)
    u, v = x - column, z - row
    near, far = ((1 - u) * line[column] + u * line[column + 1] for line in grid[row : row + 2])
    return (1 - v) * near + v * far


def pixels(path):
    """Each channel's rows, on the scale from 0 to 1."""
    width, _, rows, info = png.Reader(filename=str(path)).read()
    if "palette" in info and not info["greyscale"] and info["planes"] == 1:
        rows, planes, full = [[part for index in row for part in info["palette"][index]] for row in rows], len(info["palette"][0]), 255
    else:
        rows, planes, full = [list(row) for row in rows], info["planes"], 2 ** info["bitdepth"] - 1
    names = {1: "r", 2: "ra", 3: "rgb", 4: "rgba"}[planes]
    return width, {name: [[value / full for value in row[plane::planes]] for row in rows] for plane, name in enumerate(names)}


def check_mask(path):
    """A layer for each channel, whose blades are as tall as the mask says, and as many."""
    size, channels = pixels(path)
    density = 40000 / size**2
    world = "".join(
        f"[[layer]]\nname = '{name}'\nsize = [{size}, {size}]\ndensity = {density}\nmask = {{ image = '{path}', filter = 'nearest' }}\n"
        f"species = [{{ channel = '{name}', min_height = 0, max_height = 1 }}]\n"
        for name in channels
    )
    found = blades(world, f"0,0,{size},{size}")
    for name, x, _, z, height in found:
        if min(x % 1, z % 1) > 0:
            assert abs(channels[name][int(z)][int(x)] - height) < 0.0006, (path, name, x, z)
    for name, rows in channels.items():
        expected = sum(map(sum, rows)) * density
        assert abs(sum(blade[0] == name for blade in found) - expected) <= 0.02 * expected + 4 * expected**0.5, (path, name)


def check_heights(path, grid, keys=""):
    size = len(grid) - 1
    found = blades(f"[terrain]\nheightmap = '{path}'\n{keys}\n[[layer]]\ndensity = {2000 / size**2}", f"0,0,{size},{size}")
    assert len(found) > 100
    for _, x, y, z, _ in found:
        # The CSV rounds to 0.1 mm, which on a cliff is a visible step in height.
        near = [bilinear(grid, min(max(x + dx, 0), size - 1e-9), min(max(z + dz, 0), size - 1e-9)) for dx in (-5e-5, 5e-5) for dz in (-5e-5, 5e-5)]
        assert min(near) - 0.002 < y < max(near) + 0.002, (path, x, z)


def tiff_grid(path):
    """An uncompressed little-endian float TIFF in strips."""
    raw, tags = path.read_bytes(), {}
    (start,) = struct.unpack_from("<I", raw, 4)
    for entry in range(start + 2, start + 2 + 12 * struct.unpack_from("<H", raw, start)[0], 12):
        tag, kind, count, place = struct.unpack_from("<HHII", raw, entry)
        if kind in (3, 4):
            form = f"<{count}{'HI'[kind - 3]}"
            tags[tag] = struct.unpack_from(form, raw, place if struct.calcsize(form) > 4 else entry + 8)
    body, (width,) = b"".join(raw[at : at + length] for at, length in zip(tags[273], tags[279])), tags[256]
    return [struct.unpack_from(f"<{width}f", body, 4 * width * row) for row in range(tags[257][0])]


for path in sorted([*DATA.glob("pngsuite/*.png"), *DATA.glob("masks/*.png")]):
    check_mask(data(path))
    if path.name.endswith("16.png"):
        check_heights(path, [[value * 500 for value in row] for row in pixels(path)[1]["r"]], "height_range = [0, 500]")

raw = data("heightmaps/gameplay_heightmap.r16")
levels = struct.unpack("<65536H", raw.read_bytes())
check_heights(raw, [[level / 655.35 for level in levels[row * 256 : row * 256 + 256]] for row in range(256)], "height_range = [0, 100]")
assert "byte_order" in run("check", f"[terrain]\nheightmap = '{raw}'\nbyte_order = 'big'\n[[layer]]")[1]

for name in ("gz_dem_squared", "gz_dem_unfinished"):
    path = data(f"heightmaps/{name}.tif")
    check_heights(path, tiff_grid(path))
    assert ("no_data = -32768" in run("check", f"[terrain]\nheightmap = '{path}'\n[[layer]]")[1]) == (name == "gz_dem_unfinished")

said, warned = run("check", f"[terrain]\nheightmap = '{data('heightmaps/terrain3d_terrain1.exr')}'\n[[layer]]")
assert "EXR, 512×512, float" in said and "height_range" in warned and 0.1 < float(re.search(r"to ([\d.]+) m", said)[1]) <= 1, (said, warned)


def outline(name):
    found = blades(f"[[layer]]\nmesh_mask = [{{ mesh = '{data(name)}', mode = 'include' }}]", "-99,-99,99,99")
    return len(found) / 64, [pick(blade[axis] for blade in found) for axis in (1, 3) for pick in (min, max)]


area, ends = outline("meshes/kaykit_road_corner_curved.obj")
assert abs(area - 4) < 0.05 and all(abs(abs(end) - 1) < 0.05 for end in ends), (area, ends)
area, (left, right, near, far) = outline("meshes/highway_onramp.glb")
assert abs(right - left - 32) < 1.5 and abs(far - near - 44) < 1.5 and 300 < area < 32 * 44, (area, left, right, near, far)


def picture(world, *arguments):
    run("shot", world, "--size", "128x128", "--grass-only", "--msaa", "1", *arguments)
    return pixels(pathlib.Path(WORK.name, "shot.png"))[1]


cards = f"[[layer]]\nshape = 'cross'\ndensity = 3\natlas.image = '{data('cards/grassbushcc008.png')}'\nspecies = [{{ aspect = 1 }}]"
red, green, blue = (sum(map(sum, rows)) for rows in picture(cards).values())
assert green > red > blue and green > 1000, (red, green, blue)

# Real terrain with a real mask: it streams, and from above the grass is where the mask says.
mask = DATA / "masks/warbler_grass_density_map.png"
field = f"[terrain]\nheightmap = '{raw}'\nsize = [64, 64]\nheight_range = [0, 4]\n[[layer]]\nmax_distance = 300\nthinning = false\nmask.image = '{mask}'"
assert "0 of them late" in run("fly", field, "--frames", "5", "--size", "160x90", "--lockstep")[0]
drawn, allowed = picture(field, "--mode", "coverage", "--eye", "32,57.3,32", "--look", "32,0,32")["r"], pixels(mask)[1]["r"]
pairs = [(allowed[2 * z][2 * x], drawn[z][x]) for z in range(128) for x in range(128)]
bare, full = ([cover for level, cover in pairs if wanted(level)] for wanted in (lambda level: level == 0, lambda level: level > 0.5))
assert sum(full) / len(full) > 0.08 > 0.01 > sum(bare) / len(bare), (sum(full) / len(full), sum(bare) / len(bare))

missed = {path for path in DATA.glob("*/*") if path.parent.name != "licences"} - seen
assert not missed, missed
print(f"{len(seen)} files hold the right values")
