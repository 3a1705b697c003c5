"""Usage: stages.py

Splits the time of the workloads of `benches/stages.rs` by kernel. It needs Linux's perf, and addr2line.
"""

import json
import os
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

# A sample belongs to the outermost of these files among the functions that are inlined at its address.
PARTS = {"odd/pointwise.rs": "pointwise", "odd/packing.rs": "packing", "odd/fft.rs": "transforms"}


def build() -> str:
    command = ["cargo", "bench", "-q", "--no-default-features", "--bench=stages", "--no-run", "--message-format=json"]
    environment = {**os.environ, "CARGO_PROFILE_BENCH_DEBUG": "line-tables-only"}
    lines = subprocess.check_output(command, env=environment, cwd=Path(__file__).parent).splitlines()
    return str(next(message["executable"] for message in map(json.loads, lines) if message.get("executable")))


def split(program: str, workload: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        data = f"{folder}/samples"
        subprocess.run(["perf", "record", "-q", "-F", "10000", "-o", data, program, workload], check=True)
        trace = subprocess.check_output(["perf", "script", "-i", data, "-F", "ip,dso", "--show-mmap-events"], text=True)
    mapping = re.search(rf"\[(0x\w+)\(\w+\) @ (\w+) .*: r-xp {re.escape(program)}", trace)
    headers = subprocess.check_output(["readelf", "-lW", program], text=True)
    segment = re.search(r"LOAD +(\w+) (\w+) .* R E ", headers)
    if not mapping or not segment:
        raise RuntimeError("the program's code was not found in the profile")
    shift = int(mapping[1], 16) - int(mapping[2], 16) + int(segment[1], 16) - int(segment[2], 16)
    samples = re.findall(r"^ *(\w+) \((.*)\)$", trace, re.MULTILINE)
    own = Counter(hex(int(address, 16) - shift) for address, file in samples if file == program)
    chains = subprocess.check_output(["addr2line", "-ai", "-e", program], input="\n".join(own), text=True)
    shares: Counter[str] = Counter()
    for count, chain in zip(own.values(), re.split(r"^0x.*$", chains, flags=re.MULTILINE)[1:], strict=True):
        files = re.findall("|".join(PARTS), chain)
        shares.update({PARTS[files[-1]]: count} if files else {})
    print("  " + ", ".join(f"{part} {shares[part] / len(samples):.0%}" for part in PARTS.values()), flush=True)


executable = build()
for name in ("figure3", "deep", "wide"):
    split(executable, name)
