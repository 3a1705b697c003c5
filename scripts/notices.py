"""Prints the licence texts of the crates that the Python module links."""

import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def main() -> None:
    tree = cargo("tree", "-p", "tmotive-python", "-e", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    print("This module links the Rust standard library (MIT OR Apache-2.0), and the crates below.")
    for crate in json.loads(cargo("metadata", "--format-version", "1"))["packages"]:
        if crate["source"] is None or (crate["name"], "v" + crate["version"]) not in linked:
            continue
        print(f"\n{'=' * 80}\n{crate['name']} {crate['version']}: {crate['license']}", *crate["authors"], sep="\n")
        for file in sorted(Path(crate["manifest_path"]).parent.iterdir()):
            if file.is_file() and file.name.upper().startswith(("LICEN", "COPYING", "NOTICE", "UNLICENSE")):
                print(f"\n--- {file.name}\n\n{file.read_text(errors='replace')}")


if __name__ == "__main__":
    main()
