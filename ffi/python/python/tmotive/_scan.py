"""Scans, on one machine or on a Dask cluster, and families to feed them."""

import json
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from typing import Any

from . import _native
from ._errors import TmotiveError
from ._motive import Motive
from ._options import Settings, natural

Record = dict[str, Any]

_BATCH = 4096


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
        if not isinstance(motive, Motive):
            return " ".join(line.partition("#")[0] for line in str(motive).splitlines()).replace("\0", "\ufffd")
        if (motive.q, motive.modulus) != (self.unit.q, self.unit.modulus) or self.variables:
            raise TmotiveError("a Motive in a scan must be over the scan's field, and `variables` is for text only")
        return str(motive)

    def batches(self, motives: Iterable[object], size: int) -> Iterator[tuple[int, list[str]]]:
        """The number of lines before each batch, and its lines."""
        if isinstance(motives, str) or size < 1:
            raise TmotiveError("expected a list or an iterator of motives, in batches of at least 1")
        self.native().records("")
        remaining, before = iter(motives), 0
        while lines := [self.line(motive) for motive in islice(remaining, size)]:
            yield before, lines
            before += len(lines)

    def records(self, before: int, lines: list[str]) -> list[Record]:
        records = map(json.loads, self.native().records("\n".join(lines)))
        return [record | {"line": record["line"] + before} for record in records]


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
    job = _Job(Motive(q, "unit", modulus), max_degree, prec, variables, options)
    return (record for batch in job.batches(motives, _BATCH) for record in job.records(*batch))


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
    job = _Job(Motive(q, "unit", modulus), max_degree, prec, variables, options)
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
    """
    job = _Job(Motive(q, "unit", modulus), max_degree, prec, variables, {"threads": 1} | options)
    pending: deque[Any] = deque()
    for batch in job.batches(motives, batch_size):
        pending.append(client.submit(job.records, *batch, pure=False))
        while len(pending) > 4 * max(1, sum(client.nthreads().values())):
            yield from pending.popleft().result()
    while pending:
        yield from pending.popleft().result()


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
