"""Fails if files of src/ import each other, directly or through others, or if one imports from a later layer.

The layers and their order are those of the table in docs/architecture.md.
A name that a module only passes on counts as an import of the file that defines it.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"
Name = tuple[str, ...]


def leaves(tree: str) -> Iterator[tuple[str, Name]]:
    """The local names and the paths of a `use` tree, such as `a::{b, c::d as e}`."""
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        spread = ",".join(group[1] + item.strip() for item in group[2].split(",") if item.strip())
        tree = tree[: group.start()] + spread + tree[group.end() :]
    for item in tree.split(","):
        text, _, alias = item.strip().partition(" as ")
        path = tuple(text.removesuffix("::self").split("::"))
        yield alias or path[-1], path


class Module:
    def __init__(self, file: Path) -> None:
        parts = file.relative_to(SOURCE).with_suffix("").parts
        self.name: Name = parts[:-1] if parts[-1] in ("mod", "lib") else parts
        code = re.sub(r"//.*", "", file.read_text()).split("#[cfg(test)]\nmod tests {")[0]
        self.imported: dict[str, Name] = {}
        self.used: list[Name] = []
        for public, tree in re.findall(r"(pub(?:\([^)]*\))? )?\buse ([^;]+);", code):
            for alias, path in leaves(tree):
                self.imported[alias] = path
                self.used += [] if public else [path]
        body = re.sub(r"\buse [^;]+;|pub\(in [^)]*\)", "", code)
        self.used += [tuple(path.split("::")) for path in re.findall(r"\w+(?:::\w+)+", body)]
        self.used += [
            path for alias, path in self.imported.items() if re.search(rf"(?<!mod )\b{re.escape(alias)}\b", body)
        ]


FILES = [file for file in SOURCE.rglob("*.rs") if "bin" not in file.relative_to(SOURCE).parts and file.stem != "tests"]
MODULES = {module.name: module for module in map(Module, FILES)}


def definition(module: Name, path: Name) -> Name:
    """The module that defines what `path` means in `module`."""
    for i, part in enumerate(path):
        imported = MODULES[module].imported.get(part, (part,))
        if part in ("crate", "super", "self"):
            module = {"crate": (), "super": module[:-1], "self": module}[part]
        elif (*module, part) in MODULES:
            module = (*module, part)
        elif imported[0] in ("crate", "super") or (*module, imported[0]) in MODULES:
            return definition(module, imported + path[i + 1 :])
        else:
            break
    return module


def layers() -> list[Name]:
    """The modules in the first column of the table of layers, from the top."""
    table = (SOURCE.parent / "docs/architecture.md").read_text().split("## Layers")[1].split("\n## ")[0]
    return [tuple(path.split("/")) for path in re.findall(r"^\| `([\w/]+?)(?:/|\.rs)` ", table, re.MULTILINE)]


def check_layers(imports: dict[Name, set[Name]]) -> None:
    order = layers()

    def layer(module: Name) -> int | None:
        return next((index for index, prefix in enumerate(order) if module[: len(prefix)] == prefix), None)

    for name, imported in imports.items():
        own = layer(name)
        if own is None and not any(prefix[: len(name)] == name for prefix in order):
            sys.exit(f"{'/'.join(name)} is in no layer of docs/architecture.md")
        for other in imported:
            if own is not None and (layer(other) or 0) > own:
                sys.exit(f"{'/'.join(name)} imports {'/'.join(other)}, which is in a later layer")


def main() -> None:
    imports = {name: {definition(name, path) for path in module.used} - {name} for name, module in MODULES.items()}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        sys.exit("an import cycle: " + " <- ".join("/".join(name) or "lib" for name in error.args[1]))
    check_layers(imports)


main()
