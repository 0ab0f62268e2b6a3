"""Checks that a dependency on a release's package, by its path, version and features, still resolves today."""

import sys
import tomllib
from pathlib import Path

RELEASE, TODAY = map(Path, sys.argv[1:])


def features_of(manifest: dict) -> dict[str, list[str]]:
    return {"default": [], **manifest.get("features", {})}


def implied_by(feature: str, features: dict[str, list[str]]) -> set[str]:
    """The package's own features that this one turns on."""
    direct = set(features[feature]) & set(features)
    return direct.union(*(implied_by(other, features) for other in direct))


def compatible_part(version: str) -> list[str]:
    """Cargo accepts another version only if it is the same up to the first number that is not 0."""
    numbers = version.split(".")
    return numbers[:2] if numbers[0] == "0" else numbers[:1]


for path in [RELEASE / "Cargo.toml", *RELEASE.glob("integrations/*/Cargo.toml")]:
    name = path.relative_to(RELEASE)
    then, now = (tomllib.loads((tree / name).read_text()) for tree in (RELEASE, TODAY))
    assert then["package"]["name"] == now["package"]["name"], name
    assert compatible_part(then["package"]["version"]) == compatible_part(now["package"]["version"]), name
    assert set(then.get("lib", {}).get("crate-type", [])) <= set(now.get("lib", {}).get("crate-type", [])), name
    for feature in features_of(then):
        assert feature in features_of(now), f"{name} has lost the feature {feature}"
        lost = implied_by(feature, features_of(then)) - implied_by(feature, features_of(now))
        assert not lost, f"in {name}, {feature} no longer turns on {lost}"
    print(f"{name}: the same package, with all its features")
