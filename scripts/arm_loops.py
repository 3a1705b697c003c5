"""Usage: arm_loops.py

Builds the library for 64-bit ARM, and counts the instructions in the inner loop of each NEON kernel. That is the loop
with the most multiplications among those that hold no other. It needs what `scripts/test-aarch64` installs.
"""

import json
import re
import subprocess
from pathlib import Path

MULTIPLIES = ("pmull", "fmla", "fmls", "fmul", "mla", "mul")


def build() -> str:
    # This mangling keeps the kernel's type in the name of the function.
    flags = '--config=build.rustflags=["-Csymbol-mangling-version=v0"]'
    cargo = ["build", "-q", "--release", "--no-default-features", "--example=long_zeta", "--message-format=json", flags]
    lines = subprocess.check_output([Path(__file__).parent / "test-aarch64", *cargo], text=True).splitlines()
    messages = [json.loads(line) for line in lines if line.startswith("{")]
    return str(next(message["executable"] for message in messages if message.get("executable")))


def inner_loops(body: str) -> list[list[str]]:
    """A loop runs from the target of a backward branch to that branch."""
    code = {int(address, 16): text for address, text in re.findall(r"^ *(\w+):\t(.*)$", body, re.MULTILINE)}
    loops = []
    for end, text in code.items():
        branch = re.match(r"(?:b|b\.\w+|cbn?z|tbn?z)\t.*?(\w+) <", text)
        if branch and min(code) <= int(branch[1], 16) <= end:
            loops.append(range(int(branch[1], 16), end + 4, 4))
    inner = [loop for loop in loops if not any(other != loop and other[-1] in loop for other in loops)]
    return [[code[address] for address in loop] for loop in inner]


def multiplications(loop: list[str]) -> int:
    return sum(text.startswith(MULTIPLIES) and "\tv" in text for text in loop)


listing = subprocess.check_output(["aarch64-linux-gnu-objdump", "-dC", "--no-show-raw-insn", build()], text=True)
print("| kernel | instructions | vector multiplications | stack accesses | calls |\n|---|---|---|---|---|")
rows = set()
for kernel, body in re.findall(r"^\w+ <\S*neon::run_\w+::<(.*?)>>:\n(.*?)\n\n", listing, re.MULTILINE | re.DOTALL):
    loop = max(inner_loops(body), key=multiplications, default=[])
    counts = [len(loop), multiplications(loop), *(sum(word in text for text in loop) for word in ("[sp", "bl\t"))]
    if multiplications(loop):
        rows.add(" | ".join([kernel.replace("tmotive::backend::native::", ""), *map(str, counts)]))
for row in sorted(rows):
    print(f"| {row} |")
