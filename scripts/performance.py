"""Usage: performance.py PROGRAM [SECTION...]

Prints the tables of PERFORMANCE.md, for a PROGRAM that has both backends. The sections are: costs, growth, methods,
paper, ratios, sets, threads, scans, large and searches. Without one it prints all.
"""

import csv
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
PROGRAM = sys.argv[1]
LINES = (ROOT / "benches/data/workloads.jsonl").read_text().splitlines()
WORKLOADS = {workload["name"]: workload for workload in map(json.loads, LINES)}
HESSENBERG = "--algorithm=hessenberg"
RECURRENCE = "--method=recurrence"


def race(name: str, precision: int, backends: str, *more: str) -> list[dict[str, Any]]:
    options = ["--workload", name, "--prec", str(precision), "--backend", backends, "--time-limit", "200", *more]
    return list(json.loads(subprocess.check_output([PROGRAM, "race", "--json", *options]))["entrants"])


def job(command: str, name: str, precision: int, *more: str) -> dict[str, Any]:
    """What a command prints of a workload, on one thread. `measure` is how the race times an entrant."""
    workload = WORKLOADS[name]
    options = [f"--q={workload['q']}", f"--place={workload['place']}", f"--prec={precision}", "--threads=1", *more]
    return dict(json.loads(subprocess.check_output([PROGRAM, command, "--json", *options, workload["motive"]])))


def duration(seconds: float) -> str:
    length, unit = next(pair for pair in ((1, "s"), (1e-3, "ms"), (0, "µs")) if seconds >= 0.9995 * pair[0])
    return f"{seconds / (length or 1e-6):.3g} {unit}"


def size(count: float) -> str:
    return f"{count / 2**20:.0f} MiB"


def power(precision: int) -> str:
    return f"10^{math.log10(precision):.0f}" if precision > 1000 else str(precision)


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def header(*names: str) -> None:
    print()
    row(*names)
    print("|" + "---|" * len(names))


def longest(*prefixes: str) -> list[tuple[str, int]]:
    return [(name, workload["precisions"][-1]) for name, workload in WORKLOADS.items() if name.startswith(prefixes)]


def costs() -> None:
    header("workload", "q", "place", "rank", "precision", "method", "time", "memory")
    for name, precision in longest("deep", "wide/rank"):
        plan = job("lseries", name, precision, "--dry-run")["summands"][0]
        run = job("measure", name, precision)
        facts = [WORKLOADS[name]["q"], WORKLOADS[name]["place"], plan["rank"], power(precision), plan["method"]]
        row(name, *facts, duration(run["seconds"]), size(run["peak_bytes"]))


def growth() -> None:
    header("workload", "10^4", "10^5", "10^6", "exponent")
    for name in ("deep/zeta", "deep/drinfeld", "deep/q2", "deep/rank-2"):
        runs = [job("measure", name, precision) for precision in (10**4, 10**5, 10**6)]
        cells = [f"{duration(run['seconds'])}, {size(run['peak_bytes'])}" for run in runs]
        row(name, *cells, math.log(runs[-1]["seconds"] / runs[0]["seconds"], 100))


def methods() -> None:
    """The time of the matrix over that of the recurrence."""
    precisions = (10, 100, 1000, 10**4)
    header("workload", *map(power, precisions))
    for name in ("zeta", "drinfeld", "q2", "q3", "q5", "q9", "q101"):
        races = [race(f"deep/{name}", n, "native", HESSENBERG, "--method=matrix,recurrence") for n in precisions]
        row(f"deep/{name}", *(matrix["seconds"] / recurrence["seconds"] for matrix, recurrence in races))


def paper() -> None:
    """From the table that `tmotive timings` wrote."""
    times: dict[tuple[str, str], dict[str, float]] = {}
    for line in csv.DictReader((ROOT / "docs/timings.csv").read_text().splitlines()):
        if line["precision"] == "500":
            times.setdefault((line["place"], line["rank"]), {})[line["source"].split()[0]] = float(line["seconds"])
    header("place", "rank", "native", "FLINT", "ratio", "paper")
    ratios = [cell["flint"] / cell["native"] for cell in times.values()]
    for (key, cell), ratio in zip(times.items(), ratios, strict=True):
        theirs = duration(cell["paper"]) if "paper" in cell else "–"
        row(*key, duration(cell["native"]), duration(cell["flint"]), ratio, theirs)
    print(f"\nThe geometric mean of the ratios is {statistics.geometric_mean(ratios):.1f}.")


def ratios() -> None:
    """Both backends on the same method, each at its best of three races."""
    header("workload", "precision", "matrix: native", "FLINT", "ratio", "recurrence: native", "FLINT", "ratio")
    short = [(f"deep/{name}", 10**4) for name in ("q2", "q9", "q3", "q5", "q101", "drinfeld", "zeta")]
    for name, precision in [*short, *longest("deep/q3", "deep/q101", "wide/rank")]:
        cells: list[object] = []
        for method in (HESSENBERG, RECURRENCE):
            if method == RECURRENCE and "wide" in name:
                cells += ["–"] * 3
                continue
            races = [race(name, precision, "native,flint", method) for _ in range(3 if precision < 10**5 else 1)]
            native, flint = (min(run["seconds"] for run in runs) for runs in zip(*races, strict=True))
            cells += [duration(native), duration(flint), flint / native]
        row(name, power(precision), *cells)


def sets() -> None:
    """The matrix method on each instruction set of x86 that this CPU has, at its best of three rounds."""
    flags = Path("/proc/cpuinfo").read_text().split()
    needs = {"avx512": "avx512bw", "avx2": "avx2", "pclmul": "pclmulqdq", "portable": "processor"}
    names = [name for name, flag in needs.items() if flag in flags]
    choices = [f"--instruction-set={lanes}" for lanes in names]
    header("workload", *names)
    for name in ("deep/q2", "deep/q3", "deep/q101"):
        rounds = [[job("measure", name, 10**4, HESSENBERG, choice)["seconds"] for choice in choices] for _ in range(3)]
        row(name, *(duration(min(times)) for times in zip(*rounds, strict=True)))


def threads() -> None:
    """The ceiling is what two separate processes get from two cores, which share the last cache and the memory."""
    header("workload", "precision", "method", "one thread", "two", "ratio", "two processes")
    jobs = [("deep/q3", HESSENBERG), ("deep/q2", HESSENBERG), ("deep/q3", RECURRENCE), ("deep/q2", RECURRENCE)]
    for name, method in jobs:

        def seconds(count: int, name: str = name, method: str = method) -> float:
            return float(race(name, 10**5, "native", method, f"--threads={count}")[0]["seconds"])

        with ThreadPoolExecutor(2) as pool:
            times = [[seconds(1), seconds(2), max(pool.map(seconds, [1, 1]))] for _ in range(3)]
        one, two, side_by_side = map(min, zip(*times, strict=True))
        label = "matrix" if method == HESSENBERG else "recurrence"
        row(name, "10^5", label, duration(one), duration(two), one / two, 2 * one / side_by_side)


def timed(*arguments: str) -> tuple[float, int]:
    """The seconds and the peak bytes of one run."""
    start = time.perf_counter()
    with subprocess.Popen([PROGRAM, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        peak, status = 0, Path(f"/proc/{child.pid}/status")
        while not os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
            peak = max([peak, *(int(line.split()[1]) for line in status.read_text().splitlines() if "VmHWM" in line)])
            time.sleep(0.002)
    if child.returncode:
        raise RuntimeError(f"{arguments[0]} failed")
    return time.perf_counter() - start, peak << 10


def scans() -> None:
    header("scan", "backend", "threads", "motives", "motives a second", "memory")
    families = [
        ("2", "2", "random --rank 2 --theta-degree 3 --twist 1 --count 20000"),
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
                row(f"F_{q}", backend, count, len(chosen), round(len(chosen) / seconds), size(peak))


def random_polynomial(q: int, degree: int) -> str:
    rng = random.Random(degree)
    return " + ".join([f"theta^{degree}", *(f"{rng.randrange(q)}*theta^{i}" for i in range(degree))])


def large() -> None:
    header("job", "time", "memory")
    jobs = {
        "a place of degree 1000": ["value", "--q=2", "--prec=4", "--place=t^1000+t^5+t^4+t^3+1", "dual(carlitz)"],
        "q = 2^61 - 1": ["lseries", "--q=2^61-1", "--prec=10^4", "twist([[t + theta, 1], [2*theta, 1]], 2)"],
        "Pellarin, three variables": ["pellarin", "--q=3", "--count=3", "--prec=1000", "zeta(1)"],
        "model, degree 1000": ["model", "--q=3", f"[[{random_polynomial(3, 1000)}]]"],
    }
    with tempfile.NamedTemporaryFile("w") as file:
        Path(file.name).write_text(f"[[{random_polynomial(3, 10_000)}]]")
        for name, arguments in (jobs | {"model, degree 10000": ["model", "--q=3", f"@{file.name}"]}).items():
            seconds, peak = timed(*arguments, "--threads=1")
            row(name, duration(seconds), size(peak))


def searches() -> None:
    """The time for each place of the Wieferich search over F_3, one degree at a time."""
    counts = {10: 5880, 12: 44220, 14: 341484}
    header("motive", *(f"degree {degree}" for degree in counts), "memory")
    with tempfile.NamedTemporaryFile("w") as file:
        for motive in ("dual(carlitz)", "taelman(theta, theta+1, 1)", "taelman(theta, theta+1, theta^2+2, 1)"):
            Path(file.name).write_text(motive)
            cells = []
            for degree, places in counts.items():
                options = [f"--min-degree={degree}", f"--max-degree={degree}", "--positive-valuation", "--threads=1"]
                seconds, peak = min(timed("scan", "--q=3", *options, file.name) for _ in range(3))
                cells.append(duration(seconds / places))
            row(f"`{motive}`", *cells, size(peak))


FUNCTIONS = (costs, growth, methods, paper, ratios, sets, threads, scans, large, searches)
SECTIONS = {function.__name__: function for function in FUNCTIONS}
for section in sys.argv[2:] or SECTIONS:
    SECTIONS[section]()
