"""Scans, on one machine or on a Dask cluster."""

import json
import os
import re
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count, islice, takewhile
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _cluster, _from_sage, _json, _native
from ._errors import TmotiveError
from ._motive import Motive
from ._options import ScanOptions, Settings, natural, takes_options

if TYPE_CHECKING:
    from typing_extensions import Unpack

Record = dict[str, Any]

# Batches start at one motive, so that the first record comes at once, and double while they take less than this.
_BATCH_SECONDS = 0.25
_MAX_BATCH = 4096

# Dask pauses a worker at this share of its memory limit.
_WORKER_SHARE = 0.8


@dataclass(frozen=True)
class _Selection:
    """The places of a scan."""

    min_degree: int
    max_degree: int
    places: str | None
    positive_valuation: bool
    values: bool


@dataclass(frozen=True)
class _Job:
    """A scan's settings, in a form that can be sent to a worker."""

    unit: Motive
    selection: _Selection
    prec: int
    variables: str
    options: dict[str, Any]

    @classmethod
    def of(cls, unit: Motive, max_degree: int | None, prec: int, variables: str, given: Mapping[str, Any]) -> "_Job":
        """Takes the keywords that select the places out of the options."""
        options = dict(given)
        min_degree = natural(options.pop("min_degree", 1), "min_degree")
        places = options.pop("places", None)
        if (places is None) == (max_degree is None) or (places is not None and min_degree != 1):
            raise TmotiveError("give either max_degree, with min_degree if you like, or places")
        if isinstance(places, str):
            raise TmotiveError("places is a list or an iterator of places")
        # As text, a character can be sent to a worker.
        settings = unit._settings({name: options.get(name) for name in ("extension", "character")})
        options |= {"extension": settings.extension, "character": settings.character}
        lines = None if places is None else "\n".join(unit._place_text(place, options) for place in places)
        flags = bool(options.pop("positive_valuation", False)), bool(options.pop("values", False))
        selection = _Selection(min_degree, natural(max_degree or 0, "max_degree"), lines, *flags)
        return cls(unit, selection, prec, variables, options)

    def native(self) -> _native.Scan:
        precision = natural(self.prec, "prec")
        return _native.Scan(self.unit._native, self.selection, precision, self.variables, Settings.of(self.options))

    def line(self, motive: object) -> str:
        if _from_sage.is_sage(motive):
            return self._renamed(Motive(self.unit.q, motive, self.unit.modulus, self.variables))
        if not isinstance(motive, Motive):
            return "\n".join(str(motive).splitlines()).replace("\0", "\ufffd")
        if (motive.q, motive.modulus) != (self.unit.q, self.unit.modulus) or self.variables:
            raise TmotiveError("a Motive in a scan must be over the scan's field, and `variables` is for text only")
        return str(motive)

    def _renamed(self, motive: Motive) -> str:
        """Its text, in the scan's names."""
        pairs = (pair.replace("θ=", "theta=").partition("=") for pair in self.variables.replace(" ", "").split(","))
        names = {ours: theirs for ours, _, theirs in pairs}
        return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), str(motive))

    def lines(self, motives: Iterable[object]) -> Iterator[str]:
        """The text of each motive, after a check of the settings. That of a blank line or a comment is empty."""
        if isinstance(motives, str):
            raise TmotiveError("expected a list or an iterator of motives")
        native = self.native()
        native.records("[]")

        def is_item(text: str) -> bool:
            has_code = any(line.replace("\ufeff", "").strip() for line in _code(text))
            return has_code or ("#" in text and native.is_item(text))

        return (text if is_item(text) else "" for text in map(self.line, motives))

    def records(self, before: int, lines: list[str]) -> list[Record]:
        items = dict(_numbered(lines))
        records = map(_json.loads, self.native().records(json.dumps(list(items.values()))))
        return [record | {"line": before + number} for number, record in zip(items, records, strict=True)]

    def stream(self, motives: Iterable[object]) -> Iterator[Record]:
        remaining = self.lines(motives)
        native = self.native()
        if parts := native.parts():
            yield from _in_parts(remaining, lambda number, line: _parts_in_turn(native, number, line, parts))
            return
        before, size, started = 0, 1, time.monotonic()
        while lines := list(islice(remaining, size)):
            records = self.records(before, lines)
            quick = time.monotonic() - started < _BATCH_SECONDS
            yield from records
            before += len(lines)
            size = min(2 * size, _MAX_BATCH) if quick else max(size // 2, min(size, os.cpu_count() or 1))
            started = time.monotonic()

    def on_worker(self) -> "_Job":
        """The same job, within this task's share of its Dask worker's memory."""
        from distributed import get_worker

        worker = get_worker()
        limit, asked = worker.memory_manager.memory_limit, self.options.get("max_memory")
        if not limit:
            return self
        room = _WORKER_SHARE * limit - worker.monitor.get_process_memory()
        share = int(max(room, limit / 20)) // worker.state.nthreads
        return replace(self, options=self.options | {"max_memory": share if asked is None else min(share, asked)})

    def records_on_worker(self, before: int, lines: list[str]) -> list[Record]:
        return self.on_worker().records(before, lines)

    def part_on_worker(self, number: int, line: str, part: int) -> tuple[str, bool, int]:
        return self.on_worker().native().part(number, line, part)

    def parts_on_cluster(self, client: Any, number: int, line: str, parts: int) -> Iterator[tuple[Record, int]]:
        """The records of one motive, with a task for each part. A part that kills its workers ends it with an error."""
        has_ended = False
        calls = takewhile(lambda _: not has_ended, ((number, line, part) for part in range(parts)))
        # The parts in flight after the end are waited for, so that none runs beside a later suspect.
        for arguments, result in _cluster.results(client, self.part_on_worker, calls):
            if has_ended:
                continue
            result = result or _cluster.call(client, self.part_on_worker, arguments)
            if result is None:
                yield json.loads(self.native().part(number, "?", arguments[2])[0]) | _killed(line), 0
                has_ended = True
            else:
                text, has_ended, vanishing = result
                yield _json.loads(text), vanishing

    def one_by_one(self, client: Any, before: int, lines: list[str]) -> Iterator[Record]:
        """The records of a batch whose workers died. A motive that kills them while it runs alone gets an error."""
        for number, line in _numbered(lines):
            records = _cluster.call(client, self.records_on_worker, (before + number - 1, [line]))
            yield from records or [self.records(before + number - 1, ["?"])[0] | _killed(line)]


def _parts_in_turn(native: _native.Scan, number: int, line: str, parts: int) -> Iterator[tuple[Record, int]]:
    for part in range(parts):
        text, ends_line, vanishing = native.part(number, line, part)
        yield _json.loads(text), vanishing
        if ends_line:
            return


def _in_parts(lines: Iterable[str], parts_of: Callable[[int, str], Iterator[tuple[Record, int]]]) -> Iterator[Record]:
    """The records of all parts. Each comes with its places where L_v(1) = 0, of which a search warns at its end."""
    total = 0
    for number, line in _numbered(lines):
        for record, vanishing in parts_of(number, line):
            total += vanishing
            yield record
    if total:
        remark = "There L_v(1) is divisible by v too, but the search has tested the leading coefficient at T = 1"
        warnings.warn(f"places where L_v(1) = 0: {total}. {remark}", stacklevel=3)


def _killed(line: str) -> Record:
    return {
        "motive": " ".join(_code(line)).strip(),
        "error": "the workers that ran this motive died, probably for lack of memory",
    }


def _code(text: str) -> list[str]:
    """The lines without their comments."""
    return [line.partition("#")[0] for line in text.splitlines()]


def _numbered(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    return ((number, line) for number, line in enumerate(lines, 1) if line)


_takes_scan_options = takes_options(("goss",), min_degree=1, places=None, positive_valuation=False, values=False)


@_takes_scan_options
def scan(
    q: object,
    motives: Iterable[object],
    max_degree: int | None = None,
    prec: int = 20,
    modulus: object = None,
    variables: str = "",
    **options: "Unpack[ScanOptions]",
) -> Iterator[Record]:
    """The records of `tmotive scan` for motives or expressions, in order and in constant memory.

    An expression that is refused gives a record with `error`, and the scan goes on. Beside the options of a
    computation, the keywords are `min_degree`, `places` (a list, instead of `max_degree`), `values` and
    `positive_valuation`. With the last, or with more than 2^17 places, a motive has a record for each part of its
    places. `scan_rows` makes a table of the records. A search warns at its end if L_v(1) is 0 at some places, since
    it keeps those only if v divides the leading coefficient too.
    """
    job = _Job.of(Motive(q, "unit", modulus, variables), max_degree, prec, variables, options)
    return job.stream(motives)


@_takes_scan_options
def scan_file(
    q: object,
    source: str | PathLike[str],
    output: str | PathLike[str],
    max_degree: int | None = None,
    prec: int = 20,
    modulus: object = None,
    variables: str = "",
    csv: bool = False,
    **options: "Unpack[ScanOptions]",
) -> dict[str, Any]:
    """Scans a file of motives into `output`, or resumes that scan, and returns its summary."""
    job = _Job.of(Motive(q, "unit", modulus, variables), max_degree, prec, variables, options)
    if os.path.exists(output) and os.path.samefile(source, output):
        raise TmotiveError("the output is the list of motives itself: choose another file for the records")
    return dict(json.loads(job.native().to_file(source, output, csv)))


@takes_options(("goss",), min_degree=1, places=None, positive_valuation=False, values=False, threads=1)
def scan_cluster(
    client: Any,
    q: object,
    motives: Iterable[object],
    max_degree: int | None = None,
    prec: int = 20,
    modulus: object = None,
    variables: str = "",
    batch_size: int = 256,
    **options: "Unpack[ScanOptions]",
) -> Iterator[Record]:
    """`scan`, spread over the cluster of a `distributed.Client`. Every worker needs this module.

    Each task is a batch of motives, or one part of a motive's places. It runs on
    one thread, unless `threads` says more. Dask runs the tasks of a lost worker again, so
    the records are those of `scan`, in the same order. A few batches for each thread are in flight at a time.
    A motive that needs more than its task's share of the worker's memory limit gives a record with `error`. So does one
    that kills its workers while no other task of the scan runs.
    """
    job = _Job.of(Motive(q, "unit", modulus, variables), max_degree, prec, variables, {"threads": 1, **options})
    if batch_size < 1:
        raise TmotiveError("batch_size must be at least 1")
    remaining = job.lines(motives)
    if parts := job.native().parts():
        yield from _in_parts(remaining, lambda number, line: job.parts_on_cluster(client, number, line, parts))
        return
    batches = iter(lambda: list(islice(remaining, batch_size)), [])
    for (before, lines), records in _cluster.results(client, job.records_on_worker, zip(count(0, batch_size), batches)):
        yield from job.one_by_one(client, before, lines) if records is None else records
