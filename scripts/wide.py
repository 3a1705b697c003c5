"""Usage: wide.py PROGRAM [SECTION...]

Prints the tables of PERFORMANCE.md on wide jobs, from whole processes. The sections are: jobs, growth and threads.
Without one it prints all. With the path of an earlier program as a section, it times the jobs on both, and checks that
they print the same.
"""

import json
import math
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from processes import Job, duration, header, row, run, run_once

PROGRAM = sys.argv[1]
LINES = (Path(__file__).resolve().parent.parent / "benches/wide/jobs.jsonl").read_text().splitlines()
JOBS = [Job(**json.loads(line)) for line in LINES]


def jobs() -> None:
    header("job", "time", "memory", "`--dry-run`: time", "memory")
    for job in JOBS:
        timed = run(PROGRAM, job)
        estimate = json.loads(run_once(PROGRAM, job, "--dry-run", "--json").output)
        announced = [duration(estimate["seconds"]), f"{estimate['bytes'] / 2**20:.0f} MiB"]
        row(job.name, duration(timed.seconds), f"{timed.mebibytes:.0f} MiB", *announced)


def beside(earlier: str) -> None:
    header("job", "before", "after", "faster")
    for job in JOBS:
        before = run(earlier, job)
        after = run(PROGRAM, job)
        if before.output != after.output:
            sys.exit(f"the programs differ on {job.name}")
        row(job.name, duration(before.seconds), duration(after.seconds), f"{before.seconds / after.seconds:.3g}")


def monic(degree: int, variable: str, seed: int = 1) -> str:
    """A random one over F_3."""
    rng = random.Random(seed)
    return "+".join([f"{variable}^{degree}", *(f"{rng.randrange(3)}*{variable}^{n}" for n in range(degree))])


def random_place(degree: int) -> str:
    candidates = (monic(degree, "t", seed) for seed in range(100 * degree))
    arguments = [PROGRAM, "local-factor", "--q=3", "carlitz", "--place"]
    return next(f for f in candidates if subprocess.run([*arguments, f], capture_output=True).returncode == 0)


def of_rank(rank: int) -> str:
    options = ["--q=3", f"--rank={rank}", "--theta-degree=3", "--twist=2", "--count=1", "--seed=1"]
    return subprocess.check_output([PROGRAM, "family", "random", *options], text=True)


def growth_row(name: str, sizes: list[int], command: str, cases: list[tuple[list[str], str]]) -> None:
    runs = [run(PROGRAM, Job(name, 3, command, options, motive)) for options, motive in cases]
    cells = [
        f"{size}: {duration(each.seconds)}, {each.mebibytes:.0f} MiB" for size, each in zip(sizes, runs, strict=True)
    ]
    exponent = math.log(runs[-1].seconds / runs[0].seconds, sizes[-1] / sizes[0])
    row(name, *cells, f"{exponent:.1f}")


def growth() -> None:
    header("size that grows, and job", "small", "medium", "large", "exponent")
    degrees = [2001, 6001, 20001]
    growth_row(
        "degree in θ, `lseries --exact`",
        degrees,
        "lseries",
        [(["--exact"], f"[[{monic(d, 'theta')}]]") for d in degrees],
    )
    for command in ["lseries", "value"]:
        degrees = [501, 1001, 2001] if command == "lseries" else [1001, 2001, 4001]
        cases = [(["--place=t"], f"twist([[{monic(d, 'theta')}]], 1)") for d in degrees]
        growth_row(f"degree in θ, `{command}`", degrees, command, cases)
    ranks = [16, 32, 64]
    for command in ["lseries", "value"]:
        growth_row(f"rank, `{command}`", ranks, command, [(["--place=t"], of_rank(rank)) for rank in ranks])
    degrees = [50, 100, 200]
    motive = next(job.motive for job in JOBS if job.name == "wide/value-place-100")
    cases = [([f"--place={random_place(d)}"], motive) for d in degrees]
    for command in ["lseries", "value"]:
        growth_row(f"degree of the place, `{command}`", degrees, command, cases)


def on_cores(job: Job) -> tuple[float, float, float]:
    """The times of one thread, of two, and of two processes. They take turns, since the speed of a host drifts."""
    alone = run_once(PROGRAM, job).seconds
    shared = run_once(PROGRAM, job, "--threads=2").seconds
    with ThreadPoolExecutor(2) as pool:
        return alone, shared, max(each.seconds for each in pool.map(run_once, [PROGRAM] * 2, [job] * 2))


def threads() -> None:
    header("job", "one thread", "two", "ratio", "two processes")
    curve = Job("a curve of dimension 3000", 3, "lseries", ["--exact"], f"[[{monic(6001, 'theta')}]]")
    value = Job("a value of dimension 1500", 3, "value", [], f"twist([[{monic(3001, 'theta')}]], 1)")
    for job in [*JOBS, curve, value]:
        if run(PROGRAM, job).seconds > 0.1:
            alone, shared, together = map(min, zip(*(on_cores(job) for _ in range(12)), strict=True))
            row(job.name, duration(alone), duration(shared), f"{alone / shared:.2f}", f"{2 * alone / together:.2f}")


SECTIONS = {"jobs": jobs, "growth": growth, "threads": threads}
for section in sys.argv[2:] or SECTIONS:
    if section in SECTIONS:
        SECTIONS[section]()
    else:
        beside(section)
