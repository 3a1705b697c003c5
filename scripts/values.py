"""Usage: values.py PROGRAM

Prints the tables of PERFORMANCE.md on special values and on proved orders.
"""

import json
import math
import os
import random
import subprocess
import sys
import time
from itertools import product
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

WORKLOADS = Path(__file__).resolve().parent.parent / "benches/data/workloads.jsonl"
NAMES = ["deep/rank-2", "deep/q2", "deep/q3", "deep/q5", "deep/q9", "deep/q101"]


def measure(program: str, command: str, workload: dict[str, Any], precision: int) -> tuple[float, float]:
    """The least seconds of up to five whole processes, and their peak memory in MiB."""
    job = ["--q", str(workload["q"]), "--place", workload["place"], "--prec", str(precision), workload["motive"]]
    times: list[float] = []
    while len(times) < 5 and sum(times) < 1:
        started = time.perf_counter()
        process = subprocess.Popen([program, command, "--threads", "1", "--json", *job], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        times.append(time.perf_counter() - started)
        if status:
            sys.exit(f"{command} failed on {workload['name']}")
    return min(times), usage.ru_maxrss / 1024


def values(program: str) -> None:
    workloads = {workload["name"]: workload for workload in map(json.loads, WORKLOADS.read_text().splitlines())}
    print(
        "| workload | `lseries` at 10^5 | `value` at 10^4 | at 10^5 | at 10^6 | exponent |\n|---|---|---|---|---|---|"
    )
    for name in NAMES:
        runs = [measure(program, "lseries", workloads[name], 10**5)]
        runs += [measure(program, "value", workloads[name], 10**n) for n in (4, 5, 6)]
        cells = [f"{1000 * seconds:.0f} ms, {memory:.0f} MiB" for seconds, memory in runs]
        print(f"| {name} | {' | '.join(cells)} | {math.log(runs[3][0] / runs[1][0], 100):.2f} |", flush=True)


def output(program: str, *arguments: str, text: str = "") -> str:
    return subprocess.run([program, *arguments], input=text, check=True, capture_output=True, text=True).stdout


def positive_orders(program: str, q: str, motives: str) -> tuple[int, int]:
    """Their number and that of the proved ones, at infinity and at the places up to degree 2."""
    records = output(program, "scan", "--q", q, "--max-degree", "2", "--json", "-", text=motives).splitlines()
    with NamedTemporaryFile("w") as infinity:
        print("inf", file=infinity, flush=True)
        scan = ["scan", "--q", q, "--places", infinity.name, "--json", "-"]
        records += output(program, *scan, text=motives).splitlines()
    proved = [at["proved"] for record in map(json.loads, records) for at in record["places"] if at["order"] > 0]
    return len(proved), sum(proved)


def orders(program: str) -> None:
    print("\n| q | rank | twist | positive orders | proved |\n|---|---|---|---|---|")
    totals = [0, 0]
    for q, rank, twist in product("23", "23", "12"):
        family = ["--q", q, "--rank", rank, "--twist", twist, "--theta-degree", "3", "--count", "2500", "--seed", "1"]
        positive, proved = positive_orders(program, q, output(program, "family", "random", *family))
        totals = [totals[0] + positive, totals[1] + proved]
        print(f"| {q} | {rank} | {twist} | {positive} | {proved} |", flush=True)
    print(f"| | | all | {totals[0]} | {totals[1]}, or {100 * totals[1] / totals[0]:.2f}% |")


def random_t_module(q: int, dimension: int, tau_degree: int, rng: random.Random) -> str:
    """A0 - theta is strictly upper triangular. Half of the entries are zero, so that many matrices are singular."""

    def entry() -> str:
        return "+".join(f"{rng.randrange(q)}*theta^{n}" for n in range(4)) if rng.random() < 0.5 else "0"

    indices = range(dimension)
    matrices = [[["theta" if i == j else entry() if i < j else "0" for j in indices] for i in indices]]
    matrices += [[[entry() for _ in indices] for _ in indices] for _ in range(tau_degree)]
    return "taelman(" + ", ".join(str(matrix).replace("'", "") for matrix in matrices) + ")"


def orders_of_t_modules(program: str) -> None:
    print("\n| q | modules | number | positive orders | proved |\n|---|---|---|---|---|")
    families = []
    for q, degrees in [("2", "3,3"), ("2", "2,3,4"), ("3", "3,3")]:
        modules = output(program, "family", "drinfeld", "--q", q, "--degrees", degrees, "--taelman")
        families.append((q, f"all Drinfeld modules with `--degrees {degrees}`", modules))
    for q, (dimension, tau_degree) in product("23", [(2, 1), (2, 2), (3, 1), (5, 2)]):
        rng = random.Random(1)
        count = 1000 if dimension < 5 else 50
        modules = "".join(random_t_module(int(q), dimension, tau_degree, rng) + "\n" for _ in range(count))
        families.append((q, f"random t-modules of dimension {dimension} and degree {tau_degree} in τ", modules))
    for q, name, modules in families:
        positive, proved = positive_orders(program, q, modules)
        print(f"| {q} | {name} | {len(modules.splitlines())} | {positive} | {proved} |", flush=True)


if __name__ == "__main__":
    values(sys.argv[1])
    orders(sys.argv[1])
    orders_of_t_modules(sys.argv[1])
