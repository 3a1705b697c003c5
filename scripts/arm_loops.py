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


def is_multiplication(text: str) -> bool:
    return text.startswith(MULTIPLIES) and "\tv" in text


def successors(address: int, text: str) -> list[int]:
    branch = re.match(r"(b|b\.\w+|cbn?z|tbn?z)\t.*?(\w+) <", text)
    if not branch:
        return [] if text.startswith(("ret", "br\t", "brk")) else [address + 4]
    return [int(branch[2], 16)] + ([] if branch[1] == "b" else [address + 4])


def shortest_cycle(code: dict[int, str], start: int) -> list[int]:
    """The addresses of the innermost loop through `start`, by a breadth-first search. Empty if there is none."""
    before: dict[int, int] = {}
    queue = [start]
    for address in queue:
        for after in successors(address, code[address]):
            if after in code and after not in before:
                before[after] = address
                queue.append(after)
        if start in before:
            cycle = [address]
            while cycle[-1] != start:
                cycle.append(before[cycle[-1]])
            return cycle
    return []


def inner_loops(body: str) -> list[list[str]]:
    code = {int(address, 16): text for address, text in re.findall(r"^ *(\w+):\t(.*)$", body, re.MULTILINE)}
    cycles = [set(shortest_cycle(code, address)) for address, text in code.items() if is_multiplication(text)]
    # A cycle that meets a shorter one is an outer loop.
    inner = [cycle for cycle in cycles if not any(len(other) < len(cycle) and other & cycle for other in cycles)]
    return [[code[address] for address in cycle] for cycle in inner]


def multiplications(loop: list[str]) -> int:
    return sum(map(is_multiplication, loop))


listing = subprocess.check_output(["aarch64-linux-gnu-objdump", "-dC", "--no-show-raw-insn", build()], text=True)
loops: dict[str, list[list[str]]] = {}
for kernel, body in re.findall(r"^\w+ <\S*neon::run_\w+::<(.*?)>>:\n(.*?)\n\n", listing, re.MULTILINE | re.DOTALL):
    name = re.sub(r"^tmotive::backend::native::|<core.*|(?<=<)[\w:]*::", "", kernel)
    loops.setdefault(name, []).extend(inner_loops(body))
print("| kernel | instructions | vector multiplications | stack accesses |\n|---|---|---|---|")
for name in sorted(name for name in loops if any(loops[name])):
    loop = max(loops[name], key=multiplications)
    print(f"| `{name}` | {len(loop)} | {multiplications(loop)} | {sum('[sp' in text for text in loop)} |")
