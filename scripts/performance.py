"""Usage: performance.py PROGRAM SECTION...

Prints the tables of PERFORMANCE.md, for a PROGRAM that has both backends. The sections are: ratios, growth, threads,
scans and models.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
PROGRAM = sys.argv[1]


def race(name: str, precision: int, backends: str = "native,flint", *more: str) -> list[dict[str, Any]]:
    options = ["--workload", name, "--prec", str(precision), "--backend", backends, "--time-limit", "200", *more]
    algorithm = [] if "--algorithm" in more else ["--algorithm", "hessenberg"]
    return list(json.loads(subprocess.check_output([PROGRAM, "race", "--json", *options, *algorithm]))["entrants"])


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def ratios() -> None:
    for place in ("inf", "degree-1", "degree-2"):
        name = f"figure3/{place}/rank-4"
        native, _, builtin = race(name, 500, "native,flint", "--algorithm", "hessenberg,gr_mat_charpoly")
        row(f"{name}, gr_mat_charpoly", 500, native["seconds"], builtin["seconds"], builtin["ratio"])
    deep = [(f"deep/{name}", 10**4) for name in ("q2", "q2-degree-4", "q9", "q3", "q5", "q101")]
    longer = [(f"deep/{name}", 10**5) for name in ("q101", "q5", "q3")]
    for name, precision in [*deep, ("wide/rank-12", 100), ("wide/twist-243", 1), ("deep/zeta", 10**6), *longer]:
        native, flint = race(name, precision)
        row(name, precision, native["seconds"], flint["seconds"], flint["seconds"] / native["seconds"])


def growth() -> None:
    for line in (ROOT / "benches/data/workloads.jsonl").read_text().splitlines()[9:]:
        workload = json.loads(line)
        sizes = workload["precisions"]
        runs = [race(workload["name"], precision, "native")[0] for precision in sizes]
        cells = [f"{run['seconds']:.3g} s, {run['peak_bytes'] >> 20} MiB" for run in runs]
        exponent = math.log(runs[-1]["seconds"] / runs[0]["seconds"], sizes[-1] / sizes[0]) if runs[1:] else ""
        row(workload["name"], *cells, *[""] * (4 - len(cells)), exponent)


def threads() -> None:
    """The ceiling is what two separate processes get from two cores, which share the last cache and the memory."""
    long = [(f"deep/{name}", 10**5) for name in ("q2", "q3", "q5", "q101", "q9")]
    for name, precision in [("deep/q2-degree-4", 10**4), *long, ("deep/zeta", 10**6)]:

        def seconds(count: int, name: str = name, precision: int = precision) -> float:
            return float(race(name, precision, "native", "--threads", str(count))[0]["seconds"])

        with ThreadPoolExecutor(2) as pool:
            times = [[seconds(1), seconds(2), max(pool.map(seconds, [1, 1]))] for _ in range(5)]
        one, two, side_by_side = map(min, zip(*times, strict=True))
        row(name, precision, one, two, one / two, 2 * one / side_by_side)


def timed(*arguments: str) -> tuple[float, int]:
    """The seconds and the peak KiB of one run."""
    start = time.perf_counter()
    with subprocess.Popen([PROGRAM, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        peak, status = 0, Path(f"/proc/{child.pid}/status")
        while not os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
            peak = max([peak, *(int(line.split()[1]) for line in status.read_text().splitlines() if "VmHWM" in line)])
            time.sleep(0.002)
    if child.returncode:
        raise RuntimeError(f"{arguments[0]} failed")
    return time.perf_counter() - start, peak


def scans() -> None:
    families = [
        ("2", "2", "random --rank 2 --theta-degree 3 --twist 1 --count 2000"),
        ("3", "1", "twists --degree 10 carlitz"),
    ]
    for q, degree, family in families:
        lines = subprocess.check_output([PROGRAM, "family", *family.split(), "--q", q], text=True).splitlines()
        with tempfile.NamedTemporaryFile("w") as file:
            tenth = lines[::10]
            runs = [("native", 1, tenth * 10), ("native", 2, tenth * 10), ("flint", 1, tenth), ("native", 2, tenth)]
            for backend, count, chosen in runs:
                Path(file.name).write_text("\n".join(chosen))
                options = ["--q", q, "--max-degree", degree, "--backend", backend, "--threads", str(count)]
                seconds, peak = min(timed("scan", "--json", *options, file.name) for _ in range(3))
                row(f"F_{q}", backend, count, len(chosen), round(len(chosen) / seconds), peak / 1024)


def models() -> None:
    cases = map(json.loads, (ROOT / "tests/vectors/bad.jsonl").read_text().splitlines())
    row("bad.jsonl", max(timed(c["command"], "--q", str(c["q"]), *c["options"], c["motive"])[0] for c in cases))


for section in sys.argv[2:]:
    {"ratios": ratios, "growth": growth, "threads": threads, "scans": scans, "models": models}[section]()
