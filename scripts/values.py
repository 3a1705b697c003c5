"""Usage: values.py PROGRAM

Prints the tables of PERFORMANCE.md on special values and on proved orders.
"""

import json
import math
import os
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


def orders(program: str) -> None:
    def output(*arguments: str, text: str = "") -> str:
        return subprocess.run([program, *arguments], input=text, check=True, capture_output=True, text=True).stdout

    print("\n| q | rank | twist | positive orders | proved |\n|---|---|---|---|---|")
    totals = [0, 0]
    for q, rank, twist in product("23", "23", "12"):
        family = ["--q", q, "--rank", rank, "--twist", twist, "--theta-degree", "3", "--count", "2500", "--seed", "1"]
        motives = output("family", "random", *family)
        records = output("scan", "--q", q, "--max-degree", "2", "--json", "-", text=motives).splitlines()
        with NamedTemporaryFile("w") as infinity:
            print("inf", file=infinity, flush=True)
            records += output("scan", "--q", q, "--places", infinity.name, "--json", "-", text=motives).splitlines()
        proved = [at["proved"] for record in map(json.loads, records) for at in record["places"] if at["order"] > 0]
        totals = [totals[0] + len(proved), totals[1] + sum(proved)]
        print(f"| {q} | {rank} | {twist} | {len(proved)} | {sum(proved)} |", flush=True)
    print(f"| | | all | {totals[0]} | {totals[1]}, or {100 * totals[1] / totals[0]:.2f}% |")


if __name__ == "__main__":
    values(sys.argv[1])
    orders(sys.argv[1])
