"""Calls on a Dask cluster, some of which may kill their workers.

Dask counts the death of a worker against every task on it. So a task that Dask gives up is only a suspect, and is to
blame if it also fails while no other task runs.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any

Arguments = tuple[Any, ...]

# The tasks in flight, for each thread of the cluster.
_TASKS_PER_THREAD = 4


def _result(future: Any) -> Any:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return None


def call(client: Any, function: Callable[..., Any], arguments: Arguments) -> Any:
    """The result of one call, or None if its workers died."""
    return _result(client.submit(function, *arguments, pure=False))


def results(client: Any, function: Callable[..., Any], calls: Iterable[Arguments]) -> Iterator[tuple[Arguments, Any]]:
    """The arguments and the result of each call, in order.

    The result is None if its workers died. No call runs then until the next result is asked for, so `call` runs alone.
    """
    pending: deque[tuple[Arguments, Any]] = deque()

    def oldest() -> Iterator[tuple[Arguments, Any]]:
        arguments, future = pending.popleft()
        finished = [(arguments, _result(future))]
        while finished[0][1] is None and pending:
            arguments, future = pending.popleft()
            finished.append((arguments, _result(future)))
        return iter(finished)

    for arguments in calls:
        pending.append((arguments, client.submit(function, *arguments, pure=False)))
        while pending and (pending[0][1].done() or len(pending) > _tasks_in_flight(client)):
            yield from oldest()
    while pending:
        yield from oldest()


def _tasks_in_flight(client: Any) -> int:
    return _TASKS_PER_THREAD * max(1, int(sum(client.nthreads().values())))
