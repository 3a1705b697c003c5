"""Jobs that are timed as whole processes, and the tables of their figures."""

import hashlib
import os
import subprocess
import sys
import time
from tempfile import TemporaryFile
from typing import NamedTuple


class Job(NamedTuple):
    name: str
    q: int
    command: str
    options: list[str]
    motive: str


class Run(NamedTuple):
    seconds: float
    mebibytes: float
    # A long output is replaced by its hash, since a process counts the memory of the one that starts it.
    output: bytes


def run_once(program: str, job: Job, *more: str) -> Run:
    with TemporaryFile() as motive, TemporaryFile() as output:
        motive.write(job.motive.encode())
        motive.seek(0)
        arguments = [program, job.command, f"--q={job.q}", *job.options, *(more or ["--threads=1"]), "-"]
        started = time.perf_counter()
        process = subprocess.Popen(arguments, stdin=motive, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            sys.exit(f"{program} failed on {job.name}")
        is_long = output.seek(0, os.SEEK_END) > 1 << 20
        output.seek(0)
        text = hashlib.file_digest(output, "sha256").digest() if is_long else output.read()
        return Run(seconds, usage.ru_maxrss / 1024, text)


def run(program: str, job: Job, *more: str) -> Run:
    """The fastest of the runs that start within two seconds."""
    runs = [run_once(program, job, *more)]
    while sum(each.seconds for each in runs) < 2:
        runs.append(run_once(program, job, *more))
    return min(runs)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*names: str) -> None:
    print()
    row(*names)
    print("|---" * len(names) + "|")
