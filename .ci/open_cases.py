"""Holds the small worlds of artists' plants, geodata and heavy use to the results in their notes."""

import collections
import csv
import functools
import math
import pathlib
import shutil
import subprocess
import sys
import tempfile

import png

SWARD = sys.argv[1]
WORK = tempfile.TemporaryDirectory()
CASES = pathlib.Path(shutil.copytree(sys.argv[2], pathlib.Path(WORK.name, "cases"), copy_function=shutil.copyfile))
OF_A_PLANT = "--eye 2,0.8,4 --look 2,0.5,2 --size 200x150 --no-shadows"
OF_A_POST = "--eye=-0.3,1.3,5.2 --look=-0.6,1,1.55 --fov 40 --size 200x150"
OF_A_CARD = "--eye=-0.6172,1,5.2 --look=-0.6172,1,1.55 --fov 40 --size 240x180"
OF_A_FIELD = "--eye=-9,3,0 --look=0,0,0 --size 200x150 --no-shadows"
seen = set()


def world(name, add="", after="", drop=""):
    """A case's world. `add` goes after the text `after`, or else at the end, and the text `drop` is taken out."""
    path = CASES / (name if name.endswith(".toml") else f"{name}/world.toml")
    seen.add(path.parent.name)
    if not add:
        return path
    text = path.read_text().replace(drop, "") if drop else path.read_text()
    changed = path.with_name(f"changed-{len(list(path.parent.iterdir()))}.toml")
    changed.write_text(text.replace(after, after + add) if after else f"{text}\n{add}\n")
    return changed


def run(*arguments, status=0):
    done = subprocess.run([SWARD, *arguments], capture_output=True, text=True)
    assert done.returncode == status, (arguments, done.stderr)
    return done


def checks(path, *warned, noted="", status=0):
    """`check` says each of `warned` on stderr, or nothing if there are none."""
    done = run("check", path, status=status)
    assert all(text in done.stderr for text in warned) and (warned or not done.stderr), (path, done.stderr)
    assert noted in done.stdout, (path, done.stdout)
    return path


def plants(path, area):
    rows = csv.DictReader(run("scatter", path, "--area", area).stdout.splitlines())
    return [{key: float(row[key]) for key in ("x", "y", "z", "height")} for row in rows]


@functools.cache
def picture(path, camera, msaa="1"):
    """The colour of each pixel of the plants, by its place."""
    run("shot", path, *camera.split(), "--grass-only", "--msaa", msaa, "--out", CASES / "shot.png")
    rows = png.Reader(filename=str(CASES / "shot.png")).asRGB8()[2]
    pixels = {(x // 3, y): tuple(row[x : x + 3]) for y, row in enumerate(rows) for x in range(0, len(row), 3)}
    return {place: color for place, color in pixels.items() if any(color)}


def looks_like(path, other, camera=OF_A_PLANT, levels=4):
    """They cover the same pixels within 3%, in colours that differ by no more than so many levels on average."""
    found, right = picture(path, camera), picture(path.with_name(other), camera)
    both = found.keys() & right.keys()
    assert len(both) > 100 and len(found.keys() ^ right.keys()) <= 0.03 * len(right), (path, len(found), len(right), len(both))
    difference = sum(max(abs(a - b) for a, b in zip(found[place], right[place])) for place in both) / len(both)
    assert difference <= levels, (path, difference)


def specifications():
    names = "alpha-factor-zero double-sided-trunk flat-normals mtl-map-d-alone node-visibility skinned-node-transform"
    for name in [*names.split(), "wrap-per-axis"]:
        looks_like(world(name), "control.toml", OF_A_POST, levels=1)

    # Inside its outline, MSAA changes nothing of a flat card, however many triangles it has.
    plain, smooth = (picture(world("msaa-centroid-uv"), OF_A_CARD, msaa) for msaa in "14")
    inside = [(x, y) for x, y in plain if all((x + dx, y + dy) in plain for dx in (-2, 2) for dy in (-2, 2))]
    changed = sum(max(abs(a - b) for a, b in zip(plain[place], smooth[place])) > 8 for place in inside)
    assert len(inside) > 1000 and changed < 0.002 * len(inside), (changed, len(inside))


def artists_plants():
    # With no ground, its buried half shows too.
    centred, right = (picture(checks(world(f"plant-centred-dark/{name}.toml")), OF_A_PLANT) for name in ("world", "right"))
    for channel in range(3):
        assert 0.9 < sum(centred[place][channel] for place in right) / sum(color[channel] for color in right.values()) < 1.1

    checks(world("plant-jpeg-alpha"), "opacity")
    looks_like(checks(world("plant-jpeg-alpha/opacity.toml")), "right.toml", levels=10)
    looks_like(checks(world("plant-jpeg-alpha/both.toml"), "`texture` is not used"), "right.toml", levels=10)
    looks_like(checks(world("plant-lods-in-one-file"), noted="32, 8, 2 triangles"), "right.toml")
    checks(world("plant-lods-in-one-file/collider.toml"), noted=": 32")

    checks(world("plant-off-origin"), 'pivot = "foot"', status=2)
    checks(world("plant-off-origin/near.toml"), 'pivot = "foot"')
    for name in ("world", "near"):
        looks_like(checks(world(f"plant-off-origin/{name}.toml", 'pivot = "foot"')), "right.toml")

    checks(world("plant-own-size"), 'max_height = "file"', noted="12 m")
    trees = plants(checks(world("plant-own-size", ', max_height = "file"', after='"tree.glb"')), "0,0,100,100")
    assert abs(sum(tree["height"] for tree in trees) / len(trees) - 12) < 0.3

    checks(world("plant-pack"), "objects", "sedge_a", "sedge_b", "sedge_c")
    looks_like(checks(world("plant-pack", 'objects = ["sedge_b"]'), noted=": 12"), "right.toml")

    parts = 'parts = [{ name = "Trunk", texture = "bark.png" }, { name = "Leaves", texture = "leaves.png" }]'
    looks_like(checks(world("plant-trunk-and-leaves", parts, drop='texture = "leaves.png"')), "right.toml")
    red, green, _ = picture(world("plant-trunk-and-leaves/brown.toml"), OF_A_PLANT)[101, 90]
    assert red > green, "its trunk stays brown"

    checks(world("plant-wind-colours"), "vertex_colors = false")
    for name in ("world", "grey"):
        looks_like(checks(world(f"plant-wind-colours/{name}.toml", "vertex_colors = false")), "right.toml")


def georeferenced(name, drop=""):
    return checks(world(name, "\ngeoreferenced = true", after="[terrain]", drop=drop))


def geodata():
    checks(world("geotiff-mask-extent"), "origin = [-100, -100] and size = [400, 400]")
    for path in (checks(world("geotiff-mask-extent/right.toml")), georeferenced("geotiff-mask-extent", "size = [200, 200]")):
        grown = plants(path, "0,0,200,200")
        assert abs(len(grown) - 10_000) < 300 and max(plant["x"] for plant in grown) < 51, (path, len(grown))

    checks(world("mask-packed-bits"), "bits")
    grown = plants(checks(world("mask-packed-bits", ", bits = [27, 31]", after="ids = [1]")), "0,0,16,16")
    assert abs(len(grown) - 1280) < 39 and max(plant["x"] for plant in grown) < 8

    for name in ("tiff-cog-jpeg", "tiff-nir-as-alpha"):
        looks_like(world(name), "control.toml", OF_A_FIELD)
    checks(world("tiff-degrees"), "laid out in degrees")
    checks(world("tiff-degrees/drone.toml"), "size = [0.32, 0.32]")
    checks(world("tiff-south-up"), "flip_z", "30 m apart")
    south_up, north_up = (plants(georeferenced(f"tiff-south-up/{name}.toml"), "0,0,30,30") for name in ("world", "control"))
    assert south_up == north_up and min(plant["y"] for plant in south_up) > 100


def wrong_results():
    for name, count, spacing in (("world", 288, 2.5), ("four", 180, 4)):
        trees = plants(checks(world(f"rows-stacked/{name}.toml")), "0,0,60,60")
        spots = sorted({(tree["x"], tree["z"]) for tree in trees})
        nearest = [min(abs(x - u) + abs(z - v) for u, v in spots if (u, v) != (x, z)) for x, z in spots]
        assert len(trees) == len(spots) == count and all(abs(gap - spacing) < 0.03 for gap in nearest), (name, len(spots))

    field = world("ceiling-reburns")
    said = run("play", field, field.with_name("fire.toml"), "--until", "100", "--save", CASES / "at-100.save").stderr
    assert "warning: state.memory_mb" in said, said
    assert "still burning" not in run("play", field, "--load", CASES / "at-100.save").stderr


def levels():
    def least_gap(plants, others):
        return min(math.hypot(one["x"] - other["x"], one["z"] - other["z"]) for one in plants for other in others if one != other)

    checks(world("avenue"), "along")
    lined = world("avenue", '\nalong = { path = "road", every = 10 }\n', after="density = 0.2", drop='mode = "include"')
    lined.write_text(lined.read_text().replace("density = 0.2", "") + 'name = "road"\n')
    assert sorted((round(tree["x"], 2), round(tree["z"], 2)) for tree in plants(lined, "-5,-5,205,5")) == [(x, 0) for x in range(0, 201, 10)]

    tree = world("felled-tree")
    for x in (-11.22, -41.22, -106.22):
        view = f"--eye={x},2,0.03 --look 3.78,4,0.03 --size 320x180 --mode coverage --time 0.2"
        whole, cut = (len(picture(tree, view + more)) for more in ("", f" --script {tree.with_name('fell.toml')}"))
        assert cut <= whole * 0.03 and whole > 20, (x, cut, whole)

    checks(world("field-outline"), "outline")
    checks(world("field-outline/geojson.toml"), "GeoJSON", status=2)
    for name, table in (("world", "path"), ("geojson", "mesh_mask")):
        filled = world(f"field-outline/{name}.toml", " ")
        filled.write_text(filled.read_text().replace(f"layer.{table}", "layer.outline").replace("mesh =", "file ="))
        grown = plants(checks(filled), "-30,-30,150,120")
        assert abs(len(grown) - 7800) < 78 and all(one["x"] <= 60 or one["z"] <= 40 for one in grown), (name, len(grown))

    checks(world("orientation-blend"))
    checks(world("plant-variants/list.toml"), "variants")
    rows = list(csv.DictReader(run("scatter", checks(world("plant-variants")), "--area", "0,0,100,100").stdout.splitlines()))
    counts = collections.Counter(row["species"] for row in rows)
    assert len(counts) == 7 and all(abs(count - 1000) < 100 for count in counts.values()), counts

    checks(world("plants-overlap"), "avoid")
    apart = checks(world("plants-overlap", '\nspacing = 2\navoid = { layer = "rocks", distance = 2 }', after='name = "trees"'))
    grown = plants(apart, "0,0,200,200")
    trees, rocks = ([one for one in grown if (one["height"] > 3) == is_tree] for is_tree in (True, False))
    assert len(trees) > 500 and least_gap(trees, trees) >= 2 and least_gap(trees, rocks) >= 1.999

    checks(world("road-corner"), "straight")
    assert not plants(checks(world("road-corner", "straight = true")), "60,-1.5,80,1.5")


for group in (specifications, artists_plants, geodata, wrong_results, levels):
    group()
missed = {path.name for path in CASES.iterdir() if path.is_dir()} - seen
assert not missed, missed
print(f"{len(seen)} cases give the right results")
