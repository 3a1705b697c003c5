"""Usage: packed.py PROGRAM [EARLIER]

Prints the tables of PERFORMANCE.md on long values, searches and scans over small fields, from whole processes on one
thread. With the path of an earlier program, it times the jobs on both, and says whether they print the same.
"""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from processes import Job, duration, header, row, run

PROGRAM = sys.argv[1]
LINES = (Path(__file__).resolve().parent.parent / "benches/packed/jobs.jsonl").read_text().splitlines()


def jobs() -> Iterator[tuple[Job, list[str]]]:
    """Each job, with the words of its family if it has one. The motives of that are listed beforehand."""
    for line in LINES:
        fields = json.loads(line)
        family = fields.pop("family", [])
        if family:
            fields["motive"] = subprocess.check_output([PROGRAM, "family", *family, f"--q={fields['q']}"], text=True)
        yield Job(**fields), family


def seconds_without_list(job: Job, family: list[str]) -> float:
    arguments = [PROGRAM, job.command, f"--q={job.q}", *job.options, "--threads=1", "--family", *family]
    started = time.perf_counter()
    subprocess.run(arguments, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


def memory_is_shown(job: Job) -> bool:
    """A process counts the memory of this script too, which is more than a scan takes."""
    return job.command != "scan"


def alone() -> None:
    header("job", "time", "memory", "on two threads", "with `--family`")
    for job, family in jobs():
        timed = run(PROGRAM, job)
        shared = run(PROGRAM, job, "--threads=2")
        if timed.output != shared.output:
            sys.exit(f"the threads change the output of {job.name}")
        direct = duration(min(seconds_without_list(job, family) for _ in range(3))) if family else ""
        memory = f"{timed.mebibytes:.0f} MiB" if memory_is_shown(job) else ""
        row(job.name, duration(timed.seconds), memory, duration(shared.seconds), direct)


def beside(earlier: str) -> None:
    header("job", "before", "after", "faster", "less memory", "same output")
    for job, _ in jobs():
        before = run(earlier, job)
        after = run(PROGRAM, job)
        memory = f"{before.mebibytes / after.mebibytes:.2g}" if memory_is_shown(job) else ""
        ratios = [f"{before.seconds / after.seconds:.3g}", memory]
        row(job.name, duration(before.seconds), duration(after.seconds), *ratios, before.output == after.output)


if len(sys.argv) > 2:
    beside(sys.argv[2])
else:
    alone()
