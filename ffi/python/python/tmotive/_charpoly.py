"""The characteristic polynomial of a matrix of numbers."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _native
from ._errors import TmotiveError
from ._numbers import Number, Series
from ._options import CommonOptions, Settings, takes_options

if TYPE_CHECKING:
    from typing_extensions import Unpack


@takes_options(("goss", "extension", "character", "as_given", "method", "route"))
def charpoly(rows: Iterable[Iterable[object]], **options: "Unpack[CommonOptions]") -> list[Series]:
    """The coefficients of det(T - A), constant term first, each with the precision that is guaranteed.

    The entries are numbers of one completion. Integers, polynomials and fractions may stand among them.
    """
    entries = [list(row) for row in rows]
    numbers = [entry for row in entries for entry in row if isinstance(entry, Number)]
    if not numbers:
        raise TmotiveError("at least one entry must be a number at a place, such as tmotive.expand gives")
    zero = numbers[0] - numbers[0]
    natives = [[(x._series() if isinstance(x, Number) else zero + x)._native for x in row] for row in entries]
    return list(map(Series, _native.Value.charpoly(natives, Settings.of(options))))
