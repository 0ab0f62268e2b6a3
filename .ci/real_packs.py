"""Follows the advice of `check` on real packs and Z-up plants until it has none left, and draws each plant."""

import pathlib
import re
import subprocess
import sys
import tempfile

import png

SWARD, PACKS = sys.argv[1], pathlib.Path(sys.argv[2]).resolve()
WORK = tempfile.TemporaryDirectory()
SIDE = 120
# One plant a metre high, near (1, 1).
WORLD = """wind.strength = 0
[[layer]]
shape = "mesh"
density = 0.25
size = [2, 2]
rows = {{ spacing = 2, width = 0 }}
tufts = {{ spacing = 2, radius = 0 }}
[[layer.species]]
max_height = 1
max_bend = 0
mesh = '{}'
{}
"""


def run(path, keys, command, *arguments):
    pathlib.Path(WORK.name, "w.toml").write_text(WORLD.format(path, keys))
    return subprocess.run([SWARD, command, "w.toml", *arguments], cwd=WORK.name, capture_output=True, text=True)


def cures(path):
    """The keys that `check` names for a file: one for each plant of a pack."""
    said = run(path, "", "check").stderr
    if pack := re.search(r"pick one of its plants, (.*?), as with objects", said):
        return [f"objects = ['{name}']" for name in pack[1].split(", ")]
    return re.findall(r"add (z_up = true)", said)


plants = [(path, keys) for path in sorted(PACKS.rglob("*")) if path.suffix in (".glb", ".obj") for keys in cures(path)]
assert len(plants) == 5, plants
for path, keys in plants:
    assert run(path, keys, "check").stdout.endswith("ok, with 0 warnings\n"), (path, keys)
    run(path, keys, "shot", "--grass-only", "--eye=-9,0,1", "--look=1,0,1", "--ortho", "8", "--size", f"{SIDE}x{SIDE}")
    rows = png.Reader(filename=str(pathlib.Path(WORK.name, "shot.png"))).asRGB8()[2]
    drawn = [(x // 3, y) for y, row in enumerate(rows) for x in range(0, len(row), 3) if any(row[x : x + 3])]
    columns, lines = zip(*drawn)
    # Its top is a metre above the middle of the picture, and it stands around its root.
    assert abs(min(lines) - SIDE * 3 / 8) <= 2 and min(columns) < SIDE / 2 < max(columns), (path, keys)
    print(f"{path.name}, with {keys}: it stands at its root")
