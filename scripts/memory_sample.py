"""Usage: memory_sample.py PROGRAM COUNT [FIRST_SEED] [--memory-only]

Runs a seeded sample of jobs over every command that takes --max-memory, each as a whole process, and checks what
docs/limits.md promises. A job runs once freely, and then with a limit between 0.3 and 3 times what it took:
by --max-memory, and by `ulimit -v`. It must stay within the limit, never abort, print the same or refuse, and not be
refused if it took under half. Then 95% of the estimates of --dry-run must be near the free runs, unless --memory-only
is given. It needs GNU time.
"""

import hashlib
import json
import math
import os
import random
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

MIB = 1 << 20
# The kinds of job, which the seeds take in turn.
KINDS = 40
# What the program itself holds and maps beside its own file: its stacks and the C library.
BESIDE_RESIDENT = 2 * MIB
BESIDE_MAPPED = 8 * MIB
TOLERANCE = 1.15
# A job takes this much without asking the system for its room.
ALWAYS_AVAILABLE = 16 * MIB
# A job is made smaller until its estimate is below the first time, and its run below the second.
ESTIMATED_SECONDS = 0.5
LONGEST_SECONDS = 4
# This much is kept of what a run prints, which is enough for any estimate.
OUTPUT_BYTES = MIB
REFUSAL = "the job needs about "
# The program says this when its allocator ends the job. Where the system has refused a block, C and Python would abort.
LAST_RESORT = " B more memory than it may take"
WITHOUT_ESTIMATE = {"local-factor", "model", "act", "exp", "log", "relation", "relations", "--latex", "--unit", "--at"}
UNITS = {"ms": 1e-3, "s": 1, "min": 60, "h": 3600, "days": 86_400, "years": 31_557_600}
UNITS |= {"MiB": 2**20, "GiB": 2**30, "TiB": 2**40}


class Run(NamedTuple):
    status: int
    seconds: float
    peak: int
    digest: str
    is_refused: bool
    output: str


class Job(NamedTuple):
    arguments: list[str]
    lines: str = ""


class Finding(NamedTuple):
    command: str
    faults: list[str]
    is_refused: bool
    peak: int
    # The estimate over the measured figure, for a job that has one and takes over 50 ms.
    time_ratio: float | None
    memory_ratio: float | None


def run(program: str, job: Job, extra: list[str], seconds: int = 120, mapped: int | None = None) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        figures, output = Path(folder, "figures"), Path(folder, "output")
        limits = ["prlimit", f"--cpu={seconds}", "--core=0"] + ([f"--as={mapped}"] if mapped else [])
        command = ["time", "-f", "%U %S %M", "-o", str(figures), *limits, program, *job.arguments, *extra]
        with output.open("wb") as sink:
            ended = subprocess.run(command, input=job.lines.encode(), stdout=sink, stderr=subprocess.PIPE, check=False)
        user, system, kibibytes = figures.read_text().split()[-3:]
        printed = output.read_bytes()
    is_refused = REFUSAL.encode() in printed + ended.stderr
    text = (printed[-OUTPUT_BYTES:] + ended.stderr[-OUTPUT_BYTES:]).decode(errors="replace")
    digest = hashlib.sha256(printed).hexdigest()
    return Run(ended.returncode, float(user) + float(system), int(kibibytes) << 10, digest, is_refused, text)


def draw(program: str, seed: int, scale: float) -> Job:
    """The job of a seed. One of its sizes is large, and `scale` makes that smaller."""
    rng = random.Random(seed)
    q = rng.choice([2, 2, 3, 3, 3, 4, 5, 7, 9, 101])

    def ask(*arguments: object) -> list[str]:
        return subprocess.check_output([program, "family", *map(str, arguments), f"--q={q}"], text=True).splitlines()

    def size(least: int, most: int) -> int:
        return max(1, round(scale * math.exp(rng.uniform(math.log(3 * least), math.log(most)))))

    def degree(most: float) -> int:
        """The degree up to which there are about `most` places."""
        return max(1, round(math.log(most + 1, q)))

    def prime(of_degree: int) -> str:
        family = shlex.join([program, "family", "primes", f"--q={q}", f"--min-degree={of_degree}"])
        return subprocess.check_output(f"{family} --max-degree={of_degree} | head -1", shell=True, text=True).strip()

    def motives(rank: int, theta_degree: int, twist: int, count: int = 1) -> list[str]:
        sizes = [f"--rank={rank}", f"--theta-degree={theta_degree}", f"--twist={twist}", f"--count={count}"]
        return ask("random", *sizes, f"--seed={seed}")

    def motive(rank: int = 0, theta_degree: int = 0, twist: int | None = None) -> str:
        twist = rng.randint(1, 5) if twist is None else twist
        return motives(rank or rng.randint(1, 3), theta_degree or rng.randint(1, 3), twist)[0]

    def module(theta_degree: int) -> str:
        rest = rng.choice(["", ", 1"])
        return f"drinfeld(theta, theta^{theta_degree} + theta^{rng.randrange(theta_degree)}{rest})"

    def field(theta_degree: int) -> str:
        return (
            f"y^{rng.choice([2, 3])} + (theta + 1)*y + theta^{theta_degree} + theta^{rng.randrange(theta_degree)} + 1"
        )

    def of_module(command: str, *extra: str, digits: int = 100_000) -> Job:
        varied: list[Callable[[], tuple[int, str]]] = [
            lambda: (size(digits // 30, digits), rng.choice(["carlitz^3", module(3), f"over({field(3)}, carlitz)"])),
            lambda: (20, f"over({field(size(50, 2000))}, carlitz)"),
            lambda: (20, f"over(y^{size(5, 100)} + theta*y + theta^2 + 1, drinfeld(theta, y))"),
            lambda: (20, f"carlitz^{size(5, 60)}"),
        ]
        precision, text = rng.choice(varied)()
        return Job([command, f"--place={rng.choice(['inf', 't', prime(2)])}", f"--prec={precision}", *extra, text])

    def at_point(command: str, *extra: str) -> Job:
        place = prime(rng.randint(1, 2)) if extra else "inf"
        return Job([command, *extra, f"--place={place}", f"--prec={size(10_000, 1_000_000)}", "-", "1, t"], "carlitz^2")

    def series(command: str, *extra: str, digits: int = 300_000) -> Job:
        place = rng.choice(["inf", "t", "t + 1", prime(2), prime(3)])
        few = rng.randint(2, 40)
        varied: list[Callable[[], tuple[str, int, str]]] = [
            lambda: (place, size(digits // 30, digits), motive()),
            lambda: (place, size(digits // 30, digits), f"zeta({rng.randint(1, 9)})"),
            lambda: (place, few, motive(rank=size(3, 30))),
            lambda: (place, few, motive(theta_degree=size(20, 600))),
            lambda: (place, few, f"zeta({size(300, 30_000)})"),
            lambda: (place, few, f"carlitz^{size(1000, 300_000)}"),
            lambda: (prime(size(4, 60)), few, motive()),
            lambda: (place, 30 * few, f"({motive()})^{{\\oplus {size(5, 300)}}}"),
        ]
        at, precision, text = rng.choice(varied)()
        return Job([command, f"--place={at}", f"--prec={precision}", *extra, text])

    def multizeta(weight: int, precision: int) -> list[str]:
        place = rng.choice(["inf", "t", prime(2)])
        return ["multizeta", f"--weight={weight}", f"--place={place}", f"--prec={precision}", "--json"]

    def relations(weight: int) -> Job:
        arguments = [program, *multizeta(weight, max(9, size(10_000, 2_000_000) >> weight)), f"--q={q}"]
        return Job([rng.choice(["relation", "relations"]), "-"], subprocess.check_output(arguments, text=True))

    def scan(lines: list[str], *extra: str) -> Job:
        return Job(["scan", *extra, *rng.choice([[], ["--json"], ["--csv"]]), "-"], "\n".join(lines))

    kinds: list[Callable[[], Job]] = [
        lambda: series("lseries"),
        lambda: series("lseries", "--json"),
        lambda: series("lseries", "--method=matrix", digits=30_000),
        lambda: Job(["lseries", "--exact", f"--place={prime(2)}", motive(twist=-size(300, 30_000))]),
        lambda: Job(["lseries", "--exact", motive(theta_degree=size(30, 1000), twist=0)]),
        lambda: series("value"),
        lambda: series("value", "--json", digits=3_000_000),
        lambda: series("evaluate", f"--at={rng.choice(['t + 1', '1/(t^2 + t + 1)', 'u'])}"),
        lambda: series("newton"),
        lambda: series("zeros", digits=100_000),
        lambda: Job(["pellarin", f"--count={rng.randint(1, 2)}", f"--prec={size(50, 3000)}", motive(rank=1)]),
        lambda: Job(["pellarin", f"--count={degree(size(20, 3000))}", "zeta(1)"]),
        lambda: Job(["pellarin", "--count=2", f"carlitz^{size(100, 10_000)}"]),
        lambda: Job(["class-formula", f"--prec={size(10_000, 1_000_000)}", module(rng.randint(1, 9))]),
        lambda: Job(["class-formula", module(q * q * size(20, 400))]),
        lambda: Job(["class-scan", "-"], "\n".join(module(q * q * size(10, 100)) for _ in range(size(3, 30)))),
        lambda: Job(["local-factor", f"--prime={prime(2)}", motive(twist=-size(10_000, 1_000_000))]),
        lambda: Job(["local-factor", f"--prime={prime(size(20, 200))}", motive()]),
        lambda: Job(["local-factor", f"--prime={prime(3)}", motive(rank=size(4, 30))]),
        lambda: Job(["model", f"({motive()}) * [[1/theta^{size(10_000, 500_000)}]]"]),
        lambda: scan(motives(2, 2, rng.randint(0, 3), size(100, 3000)), "--max-degree=1"),
        lambda: scan(["carlitz", motive()][: rng.randint(1, 2)], f"--max-degree={degree(size(1000, 300_000))}"),
        lambda: scan(motives(1, 2, 2, 3), f"--max-degree={degree(30)}", "--values", f"--prec={size(3000, 300_000)}"),
        lambda: scan(["zeta(1)"], f"--max-degree={degree(size(10_000, 3_000_000))}", "--positive-valuation"),
        lambda: series(rng.choice(["lseries", "value", "zeros"]), "--latex", *rng.choice([[], ["--v-adic"]])),
        lambda: series("lseries", rng.choice(["--goss=-1/11", "--character=1:1", "--as-given"]), digits=30_000),
        lambda: Job(["value", "--exact", *rng.choice([[], ["--latex"]]), f"carlitz^{size(3000, 300_000)}"]),
        lambda: Job(["class-formula", "--unit", module(q * size(3, 12))]),
        lambda: Job(["local-factor", f"--max-degree={degree(30)}", "--csv", f"carlitz^{size(3000, 300_000)}"]),
        lambda: Job(["model", rng.choice([f"sym({motive(2)}, {size(4, 40)})", f"unit^{{\\oplus {size(50, 1500)}}}"])]),
        lambda: Job(["model", f"[[0, 1], [theta, (t + theta + 1)^{size(50, 1500)}]]"]),
        lambda: Job(["lseries", f"[[(t - theta)*(1{' + theta - theta' * size(10_000, 500_000)})]]"]),
        lambda: Job(["value", f"over({field(size(50, 3000))}, zeta(1))"]),
        lambda: of_module("class-formula", digits=1_000_000),
        lambda: of_module("class-formula", "--closed-form"),
        lambda: of_module("class-formula", "--closed-form", "--json"),
        lambda: at_point(*rng.choice([["exp"], ["log"], ["log", "--extended"], ["act", "--by=t^9"]])),
        lambda: Job(multizeta(weight := rng.randint(2, 10), size(100_000, 10_000_000) >> weight or 1), "unread"),
        lambda: relations(rng.randint(2, 6)),
        lambda: Job(["pellarin", "--at", "t^2", f"--prec={size(1000, 100_000)}", "zeta(1)"]),
    ]
    assert len(kinds) == KINDS
    job = kinds[seed % KINDS]()
    if not job.lines:
        job = Job([*job.arguments[:-1], "-"], job.arguments[-1])
    return Job([*job.arguments, f"--q={q}", f"--threads={rng.randint(1, 2)}"], job.lines)


def sized(program: str, seed: int) -> tuple[Job, Run, Run | None]:
    """The job of a seed at a size that ends soon, its free run, and its dry run if its command has one."""
    scale = 1.0
    for attempt in range(60):
        # Where no size is small enough, the seed gives way to a later one of the same kind.
        job = draw(program, seed + KINDS * 1_000_000 * (attempt // 6), scale if attempt % 6 else (scale := 1.0))
        has_estimate = WITHOUT_ESTIMATE.isdisjoint(job.arguments)
        dry = run(program, job, ["--dry-run"], LONGEST_SECONDS) if has_estimate else None
        estimated = estimate_of(dry)[0] if dry and dry.status == 0 else 0.0
        if (dry is None or dry.status == 0) and estimated < ESTIMATED_SECONDS:
            free = run(program, job, [], LONGEST_SECONDS)
            if free.status == 0 and not free.is_refused:
                return job, free, dry
            if free.status not in (0, 2, 128 + 9, 128 + 24):
                sys.exit(f"{shlex.join(job.arguments)} ends with {free.status}: {free.output[-2000:]}")
        scale /= min(max(2.0, math.sqrt(estimated / ESTIMATED_SECONDS)), 10.0)
    sys.exit(f"the seed {seed} gives no job that ends soon")


def estimate_of(dry: Run) -> tuple[float, int]:
    """The seconds and the bytes, from JSON or from text."""
    if dry.output.startswith("{"):
        figures = json.loads(dry.output)
        return figures["seconds"], figures["bytes"]
    seconds, size = (float(count) * UNITS[unit] for count, unit in re.findall(r"about (\S+) (\w+)", dry.output))
    return seconds, round(size)


def examine(program: str, seed: int, idle: int) -> Finding:
    job, free, dry = sized(program, seed)
    taken = max(free.peak - idle, 2 * MIB)
    limit = round(taken * 0.3 * 10 ** random.Random(-seed).random())
    by_option = run(program, job, [f"--max-memory={limit}"])
    by_ulimit = run(program, job, [], mapped=limit + os.path.getsize(program) + BESIDE_MAPPED)
    faults = []
    if by_option.peak > TOLERANCE * limit + os.path.getsize(program) + BESIDE_RESIDENT:
        faults.append(f"it holds {by_option.peak / MIB:.1f} MiB")
    if LAST_RESORT in by_ulimit.output and limit > ALWAYS_AVAILABLE:
        faults.append("under ulimit -v a block is refused that was not claimed")
    if by_option.is_refused and 2 * taken < limit:
        faults.append(f"it is refused: {by_option.output[-120:]}")
    for name, limited in [("--max-memory", by_option), ("ulimit -v", by_ulimit)]:
        if not (
            limited.status in (0, 2) if limited.is_refused else (limited.status, limited.digest) == (0, free.digest)
        ):
            faults.append(f"under {name} it ends with {limited.status} and other output: {limited.output[-120:]}")
    command = shlex.join(word[:60] for word in [*job.arguments, job.lines.partition("\n")[0]])
    label = f"seed {seed}: {command} takes {free.seconds:.2f} s and {free.peak / MIB:.1f} MiB"
    for fault in faults:
        print(f"FAULT {label}. With {limit / MIB:.1f} MiB {fault}", flush=True)
    if dry is None or free.seconds <= 0.05:
        return Finding(job.arguments[0], faults, by_option.is_refused, free.peak, None, None)
    seconds, size = estimate_of(dry)
    finding = Finding(
        job.arguments[0], faults, by_option.is_refused, free.peak, seconds / free.seconds, size / free.peak
    )
    if not is_well_estimated(finding):
        print(f"far   {label}, and its estimate is {seconds:.3f} s and {size / MIB:.1f} MiB", flush=True)
    return finding


def is_well_estimated(finding: Finding) -> bool:
    return 1 / 3 <= (finding.time_ratio or 1) <= 3 and 1 / 2 <= (finding.memory_ratio or 1) <= 2


def main(program: str, count: str, first_seed: str = "0") -> None:
    idle = run(program, Job(["lseries", "--q=3", "zeta(1)"]), []).peak
    seeds = range(int(first_seed), int(first_seed) + int(count))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        findings = list(pool.map(lambda seed: examine(program, seed, idle), seeds))
    print(
        "| command | jobs | largest peak | refused | faults | estimated | within 3 and 2 times |\n" + "|---" * 7 + "|"
    )
    for command in [*sorted({finding.command for finding in findings}), "all"]:
        own = [finding for finding in findings if command in (finding.command, "all")]
        estimated = [finding for finding in own if finding.time_ratio is not None]
        good = sum(map(is_well_estimated, estimated))
        faults = sum(bool(finding.faults) for finding in own)
        peak = max(finding.peak for finding in own) // MIB
        refused = sum(finding.is_refused for finding in own)
        print(f"| {command} | {len(own)} | {peak} MiB | {refused} | {faults} | {len(estimated)} | {good} |")
    for name, ratios in [
        ("time", [finding.time_ratio or 1 for finding in findings]),
        ("memory", [finding.memory_ratio or 1 for finding in findings]),
    ]:
        print(f"The estimates of {name} are from {1 / min(ratios):.1f} times too low to {max(ratios):.1f} too high.")
    if faults or (good < 0.95 * len(estimated) and "--memory-only" not in sys.argv):
        sys.exit("the sample has faults, or under 95% of its estimates are near")


if __name__ == "__main__":
    main(*(word for word in sys.argv[1:] if word != "--memory-only"))
