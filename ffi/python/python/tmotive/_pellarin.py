"""Pellarin's L-series."""

from typing import Any

from . import _to_sage
from ._base import AtPlace
from ._numbers import Series


class PellarinSeries(AtPlace):
    """A series in T and in x1, ..., xS. The monomials that it leaves out are zero modulo u^precision."""

    @property
    def monomials(self) -> dict[tuple[int, ...], Series]:
        """The coefficient of T^n*x1^e1*...*xS^eS, under (n, e1, ..., eS)."""
        return {tuple(exponents): Series(c) for exponents, c in self._native.get("monomials")}

    @property
    def value(self) -> dict[tuple[int, ...], Series]:
        """The value at T = 1: the coefficient of x1^e1*...*xS^eS, under (e1, ..., eS)."""
        return {tuple(exponents): Series(c) for exponents, c in self._native.get("value")}

    def __call__(self, *points: object) -> Series:
        """The value at T = 1 and at one point for each x_i: a number, or a rational function in t, u and a.

        Its precision is guaranteed. It allows for the monomials that are left out, so it is lower at a pole.
        """
        longest = min(self.monomials.values(), key=lambda c: c.valuation)
        return Series(self._native.evaluate_in_several([longest._beside(x) for x in points]))

    def to_sage(self, field: Any = None) -> Any:
        """A polynomial in T and the x_i over the Laurent series in u. `field` is your own F_q.

        SageMath takes the monomials that are left out for exact zeros. At a point with a pole, call the series itself.
        """
        return _to_sage.in_several_variables({key: c.to_sage(field) for key, c in self.monomials.items()})
