"""Scans, on one machine or on a Dask cluster, and families to feed them."""

import json
import os
import re
import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from os import PathLike
from typing import Any

from . import _from_sage, _native
from ._errors import TmotiveError
from ._motive import Motive
from ._options import Settings, natural

Record = dict[str, Any]

# Batches start at one motive, so that the first record comes at once, and double while they take less than this.
_BATCH_SECONDS = 0.25
_MAX_BATCH = 4096

# Dask pauses a worker at this share of its memory limit.
_WORKER_SHARE = 0.8


@dataclass(frozen=True)
class _Job:
    """A scan's settings, in a form that can be sent to a worker."""

    unit: Motive
    max_degree: int
    prec: int
    variables: str
    options: dict[str, Any]

    def native(self) -> _native.Scan:
        degree, precision = natural(self.max_degree, "max_degree"), natural(self.prec, "the precision")
        return _native.Scan(self.unit._native, degree, precision, self.variables, Settings(**self.options))

    def line(self, motive: object) -> str:
        if _from_sage.is_sage(motive):
            return self._renamed(Motive(self.unit.q, motive, self.unit.modulus, self.variables))
        if not isinstance(motive, Motive):
            return " ".join(line.partition("#")[0] for line in str(motive).splitlines()).replace("\0", "\ufffd")
        if (motive.q, motive.modulus) != (self.unit.q, self.unit.modulus) or self.variables:
            raise TmotiveError("a Motive in a scan must be over the scan's field, and `variables` is for text only")
        return str(motive)

    def _renamed(self, motive: Motive) -> str:
        """Its text, in the scan's names."""
        pairs = (pair.replace("θ=", "theta=").partition("=") for pair in self.variables.replace(" ", "").split(","))
        names = {ours: theirs for ours, _, theirs in pairs}
        return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), str(motive))

    def lines(self, motives: Iterable[object]) -> Iterator[str]:
        """The line of each motive, after a check of the settings."""
        if isinstance(motives, str):
            raise TmotiveError("expected a list or an iterator of motives")
        self.native().records("")
        return map(self.line, motives)

    def records(self, before: int, lines: list[str]) -> list[Record]:
        records = map(json.loads, self.native().records("\n".join(lines)))
        return [record | {"line": record["line"] + before} for record in records]

    def stream(self, motives: Iterable[object]) -> Iterator[Record]:
        remaining = self.lines(motives)
        before, size, started = 0, 1, time.monotonic()
        while lines := list(islice(remaining, size)):
            records = self.records(before, lines)
            quick = time.monotonic() - started < _BATCH_SECONDS
            yield from records
            before += len(lines)
            size = min(2 * size, _MAX_BATCH) if quick else max(size // 2, min(size, os.cpu_count() or 1))
            started = time.monotonic()

    def records_on_worker(self, before: int, lines: list[str]) -> list[Record]:
        """`records`, within this task's share of its Dask worker's memory."""
        from distributed import get_worker

        worker = get_worker()
        limit, asked = worker.memory_manager.memory_limit, self.options.get("max_memory")
        if not limit:
            return self.records(before, lines)
        room = _WORKER_SHARE * limit - worker.monitor.get_process_memory()
        share = int(max(room, limit / 20)) // worker.state.nthreads
        options = self.options | {"max_memory": share if asked is None else min(share, asked)}
        return replace(self, options=options).records(before, lines)

    def collect(self, client: Any, future: Any, before: int, lines: list[str]) -> list[Record]:
        """The records of a task. If it kills its workers, the motive that does so gets an error."""
        from distributed import KilledWorker

        try:
            return list(future.result())
        except KilledWorker:
            if len(lines) == 1:
                message = "the workers that ran this motive died, probably for lack of memory"
                return [self.records(before, ["?"])[0] | {"motive": lines[0].strip(), "error": message}]
        records = []
        for position, line in enumerate(lines, before):
            if line.strip():
                alone = client.submit(self.records_on_worker, position, [line], pure=False)
                records += self.collect(client, alone, position, [line])
        return records


def scan(
    q: object,
    motives: Iterable[object],
    max_degree: int,
    prec: int = 20,
    modulus: object = None,
    variables: str = "",
    **options: Any,
) -> Iterator[Record]:
    """The records of `tmotive scan` for motives or expressions, in order and in constant memory.

    An expression that is refused gives a record with `error`, and the scan goes on.
    """
    job = _Job(Motive(q, "unit", modulus, variables), max_degree, prec, variables, options)
    return job.stream(motives)


def scan_file(
    q: object,
    source: str | PathLike[str],
    output: str | PathLike[str],
    max_degree: int,
    prec: int = 20,
    modulus: object = None,
    variables: str = "",
    csv: bool = False,
    **options: Any,
) -> dict[str, Any]:
    """Scans a file of motives into `output`, or resumes that scan, and returns its summary."""
    job = _Job(Motive(q, "unit", modulus, variables), max_degree, prec, variables, options)
    if os.path.exists(output) and os.path.samefile(source, output):
        raise TmotiveError("the output is the list of motives itself: choose another file for the records")
    return dict(json.loads(job.native().to_file(source, output, csv)))


def scan_cluster(
    client: Any,
    q: object,
    motives: Iterable[object],
    max_degree: int,
    prec: int = 20,
    modulus: object = None,
    variables: str = "",
    batch_size: int = 256,
    **options: Any,
) -> Iterator[Record]:
    """`scan`, spread over the cluster of a `distributed.Client`. Every worker needs this module.

    Each task is a batch on one thread, unless `threads` says more. Dask runs the tasks of a lost worker again, so
    the records are those of `scan`, in the same order. A few batches for each thread are in flight at a time.
    A motive that needs more than its task's share of the worker's memory limit gives a record with `error`.
    """
    job = _Job(Motive(q, "unit", modulus, variables), max_degree, prec, variables, {"threads": 1} | options)
    if batch_size < 1:
        raise TmotiveError("batch_size must be at least 1")
    remaining, before = job.lines(motives), 0
    pending: deque[tuple[Any, int, list[str]]] = deque()
    while lines := list(islice(remaining, batch_size)):
        pending.append((client.submit(job.records_on_worker, before, lines, pure=False), before, lines))
        before += len(lines)
        while pending and (pending[0][0].done() or len(pending) > 4 * max(1, sum(client.nthreads().values()))):
            yield from job.collect(client, *pending.popleft())
    while pending:
        yield from job.collect(client, *pending.popleft())


def random_motives(
    q: object, rank: int, theta_degree: int, t_degree: int = 1, seed: int = 0, modulus: object = None
) -> Iterator[Motive]:
    """The seeded random motives of `tmotive family random`, without end."""
    numbers = (natural(n, "a rank, degree or seed") for n in (rank, t_degree, theta_degree, seed))
    return map(Motive._wrap, _native.Family.random(Motive(q, "unit", modulus)._native, *numbers))


def drinfeld_modules(q: object, degrees: Sequence[int], modulus: object = None) -> Iterator[Motive]:
    """The motives of all Drinfeld modules whose coefficients g_1, ..., g_r are within these degrees."""
    bounds = [natural(degree, "a degree") for degree in degrees]
    return map(Motive._wrap, _native.Family.drinfeld(Motive(q, "unit", modulus)._native, bounds))


def twists(motive: Motive, degree: int, monic: bool = False) -> Iterator[Motive]:
    """The twists of a motive by all polynomials of this degree that are free of (q - 1)-th powers."""
    return map(Motive._wrap, _native.Family.twists(motive._native, natural(degree, "the degree"), monic))
