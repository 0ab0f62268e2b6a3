"""Fails if files in the given folders of src/ import each other in a circle.

A name that a `mod.rs` re-exports counts as an import of the file that defines it.
"""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]

USE = re.compile(r"^\s*(pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)
INNER_MODULE = re.compile(r"^\S* ?mod \w+ \{$.*?^\}", re.MULTILINE | re.DOTALL)
INLINE_PATH = re.compile(r"\b(?:crate|super)(?:::\w+)+")


def module_of(file: Path) -> Module:
    parts = file.with_suffix("").parts
    parts = parts[parts.index("src") + 1 :]
    return parts[:-1] if parts[-1] == "mod" else parts


def code_of(file: Path) -> str:
    """The file without its comments and its closing module of tests."""
    code = re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", file.read_text(encoding="utf-8"))[0]
    # To a module inside the file, `super` is the file itself.
    code = INNER_MODULE.sub(lambda module: re.sub(r"(?<!::)super::", "self::", module[0]), code)
    return re.sub(r"//.*", "", code)


def paths_in(tree: str) -> list[list[str]]:
    """Expands `a::{b, c::d}` to `a::b` and `a::c::d`."""
    paths, prefixes, path = [], [[]], []
    for token in re.findall(r"\w+|[{},]", re.sub(r"\s+as\s+\w+", "", tree)) + [","]:
        if token == "{":
            prefixes.append(prefixes[-1] + path)
        elif token not in ",}":
            path.append(token)
            continue
        elif path:
            paths.append(prefixes[-1] + path)
        if token == "}":
            prefixes.pop()
        path = []
    return paths


def absolute(path: list[str], module: Module) -> Module:
    for name in path:
        if name == "crate":
            module = ()
        elif name == "super":
            module = module[:-1]
        elif name != "self":
            module += (name,)
    return module


def imports_of(folder: Path) -> dict[Path, set[Path]]:
    files = {module_of(file): file for file in folder.rglob("*.rs") if "tests" not in module_of(file)}
    reexports: dict[Module, Module] = {}
    used: dict[Module, list[Module]] = {module: [] for module in files}
    for module, file in files.items():
        code = code_of(file)
        for public, tree in USE.findall(code):
            for path in paths_in(tree):
                reexports[module + (path[-1],)] = absolute(path, module)
                if not public:
                    used[module].append(absolute(path, module))
        used[module] += [absolute(path.split("::"), module) for path in INLINE_PATH.findall(USE.sub("", code))]

    def defining_file(path: Module) -> Path | None:
        length = next((length for length in range(len(path), 0, -1) if path[:length] in files), None)
        if length is None:
            return None
        item = path[: length + 1]
        source = reexports.get(item, item)
        return files[path[:length]] if source[: len(item)] == item else defining_file(source + path[len(item) :])

    return {files[module]: set(map(defining_file, paths)) - {None, files[module]} for module, paths in used.items()}


def main() -> int:
    circles = 0
    for folder in sys.argv[1:]:
        imports = imports_of(Path(folder))
        while True:
            try:
                TopologicalSorter(imports).prepare()
                break
            except CycleError as error:
                circle = error.args[1][::-1]
                print(" uses ".join(map(str, circle)))
                imports[circle[0]].remove(circle[1])
                circles += 1
    print(f"{circles} circles of imports")
    return 1 if circles else 0


if __name__ == "__main__":
    sys.exit(main())
