"""Families of motives, and the primes, to feed a scan."""

from collections.abc import Iterator, Sequence
from itertools import chain

from . import _native
from ._errors import TmotiveError
from ._motive import Motive
from ._options import natural
from ._results import Polynomial


def random_motives(
    q: object, rank: int, theta_degree: int, t_degree: int = 1, seed: int = 0, modulus: object = None
) -> Iterator[Motive]:
    """The seeded random motives of `tmotive family random`, without end."""
    named = {"rank": rank, "t_degree": t_degree, "theta_degree": theta_degree, "seed": seed}
    numbers = (natural(number, name) for name, number in named.items())
    return map(Motive._wrap, _native.Family.random(Motive(q, "unit", modulus)._native, *numbers))


def drinfeld_modules(
    q: object, degrees: Sequence[int], modulus: object = None, *, dual: bool = False, taelman: bool = False
) -> Iterator[Motive]:
    """The motives of all Drinfeld modules whose coefficients g_1, ..., g_r are within these degrees.

    With `taelman` each is `taelman(...)`, which has Taelman's L-series of the module. With `dual` it is the dual
    motive, whose series differs from that where the model is not maximal.
    """
    if dual and taelman:
        raise TmotiveError("choose one of dual and taelman")
    bounds = [natural(degree, "each of degrees") for degree in degrees]
    motives = map(Motive._wrap, _native.Family.drinfeld(Motive(q, "unit", modulus)._native, bounds, taelman))
    return map(Motive.dual, motives) if dual else motives


def twists(motive: Motive, degree: int, monic: bool = False) -> Iterator[Motive]:
    """The twists of a motive by all polynomials of this degree that are free of (q - 1)-th powers."""
    return map(Motive._wrap, _native.Family.twists(motive._native, natural(degree, "degree"), monic))


def primes(q: object, max_degree: int, min_degree: int = 1, modulus: object = None) -> Iterator[Polynomial]:
    """The monic primes of F_q[t] of these degrees, in the order of a scan and in constant memory."""
    degrees = natural(min_degree, "min_degree"), natural(max_degree, "max_degree")
    stream = _native.Primes(Motive(q, "unit", modulus)._native, *degrees)
    return map(Polynomial, chain.from_iterable(iter(stream.next_batch, [])))
