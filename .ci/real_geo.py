"""Grows each land-cover class of a real park on its terrain, and asks PROJ which class each plant stands on."""

import csv
import pathlib
import subprocess
import sys
import tempfile

import pyproj
from PIL import Image

SWARD, GEO = sys.argv[1], pathlib.Path(sys.argv[2]).resolve()
WORK = tempfile.TemporaryDirectory()
# Barren land, two kinds of forest, and shrubs.
CLASSES = (31, 41, 42, 52)
LEAST_SHARE = 0.97
PIXEL_SCALE, TIE_POINT = 33550, 33922


def run(terrain, command, *arguments):
    layers = (f"[[layer]]\nname = '{id}'\ndensity = 2e-5\nmask = {{ image = '{GEO}/nlcd2011.tif', ids = [{id}] }}\n" for id in CLASSES)
    pathlib.Path(WORK.name, "w.toml").write_text(f"[terrain]\n{terrain}\n{''.join(layers)}")
    return subprocess.run([SWARD, command, "w.toml", *arguments], cwd=WORK.name, capture_output=True, text=True, check=True)


def grid_of(image):
    """Its corner in the north-west, and its cell."""
    return image.tag_v2[TIE_POINT][3:5], image.tag_v2[PIXEL_SCALE][:2]


heights, cover = Image.open(GEO / "srtm.tif"), Image.open(GEO / "nlcd2011.tif")
(west, north), (across, down) = grid_of(heights)
(cover_west, cover_north), (cover_across, cover_down) = grid_of(cover)
# The terrain's size through its middle, from its first sample to its last.
spans = across * (heights.width - 1), down * (heights.height - 1)
first = west + across / 2, north - down / 2
middle = first[0] + spans[0] / 2, first[1] - spans[1] / 2
earth = pyproj.Geod(ellps="WGS84")
width = earth.inv(first[0], middle[1], first[0] + spans[0], middle[1])[2]
depth = earth.inv(middle[0], first[1], middle[0], first[1] - spans[1])[2]
to_cover = pyproj.Transformer.from_crs("EPSG:4326", "+proj=utm +zone=12 +ellps=GRS80", always_xy=True)


def class_at(x, z):
    east, up = to_cover.transform(first[0] + x / width * spans[0], first[1] - z / depth * spans[1])
    pixel = (east - cover_west) // cover_across, (cover_north - up) // cover_down
    return cover.getpixel(tuple(map(int, pixel))) if 0 <= pixel[0] < cover.width and 0 <= pixel[1] < cover.height else None


park = f"heightmap = '{GEO}/srtm.tif'"
assert "from where its coordinates put it" in run(park, "check").stderr
for name in ("dem.tif", "srtm.tif"):
    assert "georeferenced = true" in run(f"heightmap = '{GEO / name}'", "check").stderr
grown = run(f"{park}\ngeoreferenced = true", "scatter", "--area", f"0,0,{width},{depth}")
plants = list(csv.DictReader(grown.stdout.splitlines()))
assert not grown.stderr and len(plants) > 10_000 and all(1024 <= float(plant["y"]) <= 2892 for plant in plants), grown.stderr
share = sum(class_at(float(plant["x"]), float(plant["z"])) == int(plant["layer"]) for plant in plants) / len(plants)
assert share >= LEAST_SHARE, share
print(f"{share:.1%} of {len(plants)} plants stand on their class")
