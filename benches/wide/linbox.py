"""Reads p, n and the n·n residues of a matrix. Prints the seconds that LinBox takes, and its characteristic polynomial.

It needs the wheels passagemath-linbox, -flint, -modules and -pari. `benches/peers.rs` calls it.
"""

import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sage.all__sagemath_linbox  # noqa: E402, F401
from sage.matrix.matrix_modn_dense_double import Matrix_modn_dense_double  # noqa: E402
from sage.matrix.matrix_modn_dense_float import Matrix_modn_dense_float  # noqa: E402
from sage.matrix.matrix_space import MatrixSpace  # noqa: E402
from sage.rings.finite_rings.finite_field_constructor import GF  # noqa: E402

p, n, *residues = map(int, sys.stdin.read().split())
# This is SageMath's own choice for odd p. For p = 2 its `charpoly` would take a far slower generic algorithm.
kind = Matrix_modn_dense_float if p < 256 else Matrix_modn_dense_double
matrix = MatrixSpace(GF(p), n, implementation=kind)(residues)
times: list[float] = []
while len(times) < 2 or sum(times) < 1:
    started = time.perf_counter()
    polynomial = matrix._charpoly_linbox("x")
    times.append(time.perf_counter() - started)
print(min(times), *polynomial.list())
