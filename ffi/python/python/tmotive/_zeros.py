"""The zeros of an L-series."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ._base import AtPlace
from ._numbers import Series


class Side(NamedTuple):
    """A side of a Newton polygon. It has `length` zeros of the valuation -slope, and `factor` is their polynomial."""

    start: int
    length: int
    slope: Fraction
    factor: list[Series]
    zero: Series | None


class Zeros(AtPlace):
    """The first sides of a Newton polygon. It is the sequence of the zeros of those of length 1."""

    @property
    def precision(self) -> int:
        """The digits of each zero, from its valuation on."""
        return int(self.to_dict()["precision"])

    @property
    def sides(self) -> list[Side]:
        """From the left."""
        return [
            Side(start, length, Fraction(rise, length), list(map(Series, factor)), zero and Series(zero))
            for start, length, rise, factor, zero in self._native.get("sides")
        ]

    @property
    def zeros(self) -> list[Series]:
        """Those of the sides of length 1."""
        return [side.zero for side in self.sides if side.zero is not None]

    @property
    def complete(self) -> bool:
        """Whether the L-series is known to have no other zero."""
        return bool(self._native.get("complete"))

    def __len__(self) -> int:
        return len(self.zeros)

    def __iter__(self) -> Iterator[Series]:
        return iter(self.zeros)

    def __getitem__(self, n: int) -> Series:
        return self.zeros[n]

    def to_sage(self, field: Any = None) -> list[Any]:
        """The zeros as Laurent series. `field` is your own F_q."""
        return [zero.to_sage(field) for zero in self.zeros]
