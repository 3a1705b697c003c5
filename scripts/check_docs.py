"""Usage: check_docs.py [--update] FILE...

Runs the commands in the `console` blocks of Markdown files, and compares their output with what the block shows.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path


def rerun(block: str, folder: str) -> str:
    text = ""
    for command in re.findall(r"^\$ (.*)$", block, re.MULTILINE):
        run = subprocess.run(["bash", "-c", command], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        text += f"$ {command}\n{run.stdout.decode()}"
    return text


def main(arguments: list[str]) -> int:
    stale = 0
    for path in (Path(argument) for argument in arguments if argument != "--update"):
        shown = path.read_text()
        with tempfile.TemporaryDirectory() as folder:
            pattern = r"(?<=```console\n).*?(?=```)"
            actual = re.sub(pattern, lambda block: rerun(block[0], folder), shown, flags=re.DOTALL)
        if "--update" in arguments:
            path.write_text(actual)
        elif actual != shown:
            print(f"{path.name} shows other output than its commands give: run this with --update, and read the diff")
            stale += 1
    return stale


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
