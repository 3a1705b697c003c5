"""Usage: multizeta.py PROGRAM

Prints the table of PERFORMANCE.md on multizeta values and their relations, from whole processes on one thread.
"""

import json
import subprocess
import sys
import time
from tempfile import TemporaryFile

from processes import duration, header, row

PROGRAM = sys.argv[1]
# q, the place, the weight, the precision, and whether the relations are searched for.
JOBS = [
    (3, "inf", 10, 10**4, False),
    (2, "inf", 10, 10**4, False),
    (9, "t", 10, 10**4, False),
    (3, "t^2 + 1", 10, 10**4, False),
    (3, "inf", 10, 10**5, False),
    (3, "inf", 2, 10**6, True),
    (3, "inf", 5, 4000, True),
    (3, "t^2 + 1", 5, 4000, True),
    (3, "inf", 7, 30_000, True),
    (2, "inf", 8, 30_000, True),
    (3, "inf", 8, 10**5, True),
]


def timed(arguments: list[str], given: bytes = b"") -> tuple[float, bytes]:
    """The least seconds of the runs that start within one, and the output."""
    times: list[float] = []
    while sum(times) < 1:
        with TemporaryFile() as output:
            started = time.perf_counter()
            subprocess.run([PROGRAM, *arguments, "--json", "--threads=1"], input=given, stdout=output, check=True)
            times.append(time.perf_counter() - started)
            output.seek(0)
            printed = output.read()
    return min(times), printed


header("q", "place", "weight", "values", "precision", "`multizeta`", "`relations`", "dimension")
for q, place, weight, precision, has_search in JOBS:
    seconds, values = timed(["multizeta", f"--q={q}", f"--place={place}", f"--weight={weight}", f"--prec={precision}"])
    of_search = ["", ""]
    if has_search:
        searching, found = timed(["relations", "-"], values)
        of_search = [duration(searching), json.loads(found)["dimension"]]
    row(q, place, weight, 2 ** (weight - 1), precision, duration(seconds), *of_search)
