"""Usage: performance.py PROGRAM SECTION...

Prints the tables of PERFORMANCE.md, for a PROGRAM that has both backends. The sections are: ratios, growth, threads,
scans, models, large and searches.
"""

import json
import math
import os
import random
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
    entrants = [] if {"--algorithm", "--method"} & set(more) else ["--method", "auto"]
    return list(json.loads(subprocess.check_output([PROGRAM, "race", "--json", *options, *entrants]))["entrants"])


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def ratios() -> None:
    """Both backends on the same method."""
    deep = [(f"deep/{name}", 10**4) for name in ("q2", "q9", "q3", "q5", "q101", "drinfeld", "zeta")]
    for name, precision in [("figure3/degree-1/rank-4", 500), *deep, ("wide/rank-12", 100)]:
        cells = []
        for entrants in (["--algorithm", "hessenberg"], ["--method", "recurrence"])[: 1 if "wide" in name else 2]:
            native, flint = race(name, precision, "native,flint", *entrants)
            cells += [native["seconds"], flint["seconds"], flint["seconds"] / native["seconds"]]
        row(name, precision, *cells)


def growth() -> None:
    for name in ("zeta", "drinfeld", "rank-2", "q2"):
        runs = [race(f"deep/{name}", precision, "native")[0] for precision in (10**4, 10**5, 10**6)]
        cells = [f"{run['seconds']:.3g} s, {run['peak_bytes'] >> 20} MiB" for run in runs]
        row(f"deep/{name}", *cells, math.log(runs[-1]["seconds"] / runs[0]["seconds"], 100))


def threads() -> None:
    """The ceiling is what two separate processes get from two cores, which share the last cache and the memory."""
    for name, precision in [("deep/q2", 10**5), ("deep/q3", 10**5), ("deep/q101", 10**4), ("deep/zeta", 10**6)]:

        def seconds(count: int, name: str = name, precision: int = precision) -> float:
            return float(race(name, precision, "native", "--threads", str(count))[0]["seconds"])

        with ThreadPoolExecutor(2) as pool:
            times = [[seconds(1), seconds(2), max(pool.map(seconds, [1, 1]))] for _ in range(2)]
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


def random_polynomial(q: int, degree: int) -> str:
    rng = random.Random(degree)
    return " + ".join([f"theta^{degree}", *(f"{rng.randrange(q)}*theta^{i}" for i in range(degree))])


def large() -> None:
    jobs = {
        "a place of degree 1000": ["value", "--q=2", "--prec=4", "--place=t^1000+t^5+t^4+t^3+1", "dual(carlitz)"],
        "q = 2^61 - 1": ["lseries", "--q=2^61-1", "--prec=10^4", "twist([[t + theta, 1], [2*theta, 1]], 2)"],
        "class formula, degree 2000": ["class-formula", "--q=3", f"drinfeld(theta, {random_polynomial(3, 2000)})"],
        "model, degree 1000": ["model", "--q=3", f"[[{random_polynomial(3, 1000)}]]"],
    }
    with tempfile.NamedTemporaryFile("w") as file:
        Path(file.name).write_text(f"[[{random_polynomial(3, 10_000)}]]")
        for name, arguments in (jobs | {"model, degree 10000": ["model", "--q=3", f"@{file.name}"]}).items():
            seconds, peak = timed(*arguments, "--threads=1")
            row(name, seconds, peak / 1024)


def searches() -> None:
    """The Wieferich search over F_3, one degree at a time."""
    with tempfile.NamedTemporaryFile("w") as file:
        Path(file.name).write_text("dual(carlitz)")
        for degree, places in ((8, 810), (10, 5880), (12, 44220)):
            degrees = [f"--min-degree={degree}", f"--max-degree={degree}"]
            seconds, peak = timed("scan", "--q=3", *degrees, "--positive-valuation", "--threads=1", file.name)
            row(degree, places, seconds, 1e6 * seconds / places, peak / 1024)


SECTIONS = (ratios, growth, threads, scans, models, large, searches)
for section in sys.argv[2:]:
    {function.__name__: function for function in SECTIONS}[section]()
