"""Records what a release's command makes of its worlds and saves, or checks that today's command makes the same.

Usage: released_data.py record|check COMMAND RELEASED_TREE FIXTURES
"""

import hashlib
import shutil
import subprocess
import sys
from pathlib import Path

MODE = sys.argv[1]
SWARD, TREE, FIXTURES = (Path(argument).resolve() for argument in sys.argv[2:])
RESULTS = FIXTURES / "results.txt"

SCRIPTS = {"walk": "world/walk.toml", "starter": "world/starter/script.toml"}
NEAR = "--area -24,-24,24,24"
FAR = "--area 900000,-700040,900040,-700000"
PROBE = "--probe -20,-20,20,20,0.5"
# Each script has a fire burning at this time, so a save's future is compared too.
MID_FIRE = "--until 4"
FEWEST_LINES = 20


def printed(arguments: str) -> bytes:
    return subprocess.run([SWARD, *arguments.split()], cwd=TREE, check=True, stdout=subprocess.PIPE).stdout


def result(arguments: str) -> str:
    """A line of results.txt: a hash of what the command prints, its number of lines, and its arguments."""
    output = printed(arguments)
    lines = output.count(b"\n")
    assert lines >= FEWEST_LINES, f"too little to compare: sward {arguments}"
    return f"{hashlib.sha256(output).hexdigest()[:16]} {lines} {arguments}"


def worlds_in(*patterns: str) -> list[str]:
    found = {path.relative_to(TREE).as_posix() for pattern in patterns for path in TREE.glob(pattern)}
    return sorted(found - set(SCRIPTS.values()))


def save_mid_fire(world: str, script: str, save: str) -> None:
    (TREE / save).unlink(missing_ok=True)
    printed(f"play {world} {script} {MID_FIRE} --save {save}")


def record() -> None:
    showcases = worlds_in("world/*.toml", "world/*/world.toml", "tests/fixtures/format-1.toml")
    others = worlds_in("world/presets/*.toml", "world/bench/*.toml", "stored/*/world.toml", "stored/*.zip")
    commands = [f"scatter {world} {NEAR}" for world in showcases + others]
    commands += [f"scatter world/{world}.toml {FAR}" for world in ("meadow", "pampas")]
    commands += [f"play world/walk.toml --until 15 {PROBE}"]
    commands += [f"play world/reference.toml /dev/null --load tests/fixtures/version-1.save --until 60 {PROBE}"]
    (FIXTURES / "saves").mkdir(exist_ok=True)
    (TREE / "stored/saves").mkdir(exist_ok=True)
    for world in showcases:
        for name, script in SCRIPTS.items():
            stem = Path(world.removesuffix("/world.toml")).stem
            save = f"stored/saves/{stem}-{name}.save"
            save_mid_fire(world, script, save)
            shutil.copy(TREE / save, FIXTURES / "saves")
            commands.append(f"play {world} {script} --load {save} --until 15 {PROBE}")
    RESULTS.write_text("".join(f"{result(command)}\n" for command in commands))


def check() -> None:
    expected = RESULTS.read_text().splitlines()
    differing = []
    for line in expected:
        arguments = line.split(" ", 2)[2]
        if result(arguments) != line:
            differing.append(f"sward {arguments}")
        match arguments.split():
            case ["play", world, script, "--load", save, *_] if save.startswith("stored/saves/"):
                save_mid_fire(world, script, save)
                if result(arguments) != line:
                    differing.append(f"sward {arguments}, with today's save in place of the release's")
    assert expected and not differing, "these differ from the release:\n" + "\n".join(differing)
    print(f"{len(expected)} commands print what they did in the release")


shutil.copytree(FIXTURES, TREE / "stored")
{"record": record, "check": check}[MODE]()
