"""L-series, and what is read off them. Pickles of release 0.1.0 look for all their classes here."""

from collections.abc import Iterator
from typing import Any, overload

from . import _native, _to_sage
from ._base import AtPlace, Result
from ._exact import Polynomial, RationalFunction, point_text
from ._numbers import Number, Series, SpecialValue

__all__ = ["LPolynomial", "LSeries", "LocalFactor", "NewtonPolygon", "Polynomial", "Series", "SpecialValue"]


def _at_number(coefficients: list[str], x: Number) -> Series:
    """By Horner's rule. The constant term is 1."""
    value = x**0
    if len(coefficients) > 1:
        value = x * coefficients[-1]
        for coefficient in reversed(coefficients[1:-1]):
            value = (value + coefficient) * x
        value += 1
    return value


class NewtonPolygon(Result):
    """The Newton polygon of an L-series, from `LSeries.newton_polygon`. A notebook shows its picture."""

    @classmethod
    def _read(cls, data: str) -> _native.Value:
        # A pickle of release 0.1.0 holds the L-series.
        if '"coefficients"' in data:
            polygon: _native.Value = _native.Value("LSeries", data).get("newton_polygon")
            return polygon
        return super()._read(data)

    @property
    def vertices(self) -> list[tuple[int, int]]:
        """The pairs (n, valuation of a_n) at the corners."""
        return list(self._native.get("vertices"))

    @property
    def certified_vertices(self) -> list[tuple[int, int]]:
        """The first vertices, which no higher precision can move."""
        return list(self._native.get("certified"))

    def to_svg(self, title: str | None = None, log: bool = False) -> str:
        """An SVG picture. The title names the place by default, and `log` makes the vertical axis logarithmic."""
        return self._native.svg(title, log)

    def to_sage(self, field: Any = None) -> list[tuple[Any, Any]]:
        """The vertices as pairs of SageMath integers, which its NewtonPolygon takes. They do not depend on `field`."""
        return [(_to_sage.integer(n), _to_sage.integer(valuation)) for n, valuation in self.vertices]

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def _repr_latex_(self) -> None:
        return None


class LSeries(AtPlace):
    """An L-series, with each coefficient known modulo u^precision. It is the sequence of its `coefficients`."""

    @property
    def coefficients(self) -> list[Series]:
        """a_0, a_1, ..., up to the last that is not zero."""
        return list(map(Series, self._native.get("coefficients")))

    def __eq__(self, other: object) -> bool:
        """Whether both are of one completion, and no known digit tells them apart."""
        if not isinstance(other, LSeries):
            return NotImplemented
        shorter, longer = sorted((self, other), key=len)
        rest_vanishes = all(a.valuation >= min(shorter.precision, a.precision) for a in longer[len(shorter) :])
        return rest_vanishes and all(a == b for a, b in zip(shorter, longer, strict=False))

    def __hash__(self) -> int:
        return hash(self._native.place_json())

    def __len__(self) -> int:
        return self._native.count()

    def __iter__(self) -> Iterator[Series]:
        return iter(self.coefficients)

    @overload
    def __getitem__(self, n: int) -> Series: ...

    @overload
    def __getitem__(self, n: slice) -> list[Series]: ...

    def __getitem__(self, n: int | slice) -> Series | list[Series]:
        if isinstance(n, slice):
            return [self[index] for index in range(len(self))[n]]
        return Series(self._native.coefficient(range(len(self))[n]))

    def __call__(self, point: object) -> Series:
        """The value at T = point: a Series, or a rational function in t, u and a. Its precision is guaranteed."""
        if isinstance(point, Number):
            return Series(self._native.evaluate(point._series()._native))
        return Series(self._native.evaluate_text(point_text(point, self._place())))

    def special_value(self) -> SpecialValue:
        """What these digits show at T = 1. `Motive.value` can prove more."""
        return SpecialValue(self._native.get("special_value"))

    def newton_polygon(self) -> NewtonPolygon:
        """The Newton polygon, and the part of it that the precision certifies."""
        return NewtonPolygon(self._native.get("newton_polygon"))

    def to_sage(self, field: Any = None) -> Any:
        """A polynomial in T over the Laurent series in u. `field` is your own F_q.

        Warning: the coefficients past the last are O(u^precision), but SageMath takes them for exact zeros. So at a
        point with a pole, the value of this polynomial has wrong digits. Call the series itself, `series(point)`, or
        use `Motive.evaluate`: both know the tail, and give right digits only.
        """
        return _to_sage.in_capital_t([coefficient.to_sage(field) for coefficient in self.coefficients])


class LPolynomial(Result):
    """The exact L-series of an effective motive."""

    @property
    def coefficients(self) -> list[Polynomial]:
        """The coefficients of T^0, T^1, ...."""
        return list(map(Polynomial, self._native.get("coefficients")))

    def __call__(self, point: object) -> Polynomial | RationalFunction | Series:
        """The value at T = point. It is exact unless the point is a Series."""
        if isinstance(point, Number):
            return _at_number([point_text(c, point._place()) for c in self.coefficients], point)
        value = RationalFunction(self._native.evaluate_exactly(point_text(point, self.to_dict() | {"place": "inf"})))
        return value.numerator if value.denominator == 1 else value

    def special_value(self) -> tuple[int, Polynomial]:
        """The order of vanishing at T = 1, and the coefficient of (T - 1)^order."""
        order, value = self._native.get("special_value")
        return order, Polynomial(value)

    def to_sage(self, field: Any = None) -> Any:
        """A polynomial in T over F_q[t]. `field` is your own F_q."""
        return _to_sage.in_capital_t([coefficient.to_sage(field=field) for coefficient in self.coefficients])


class LocalFactor(Result):
    """The local factor at a prime."""

    @property
    def degree(self) -> int:
        """The degree d of the prime."""
        return int(self._native.get("degree"))

    @property
    def coefficients(self) -> list[tuple[Polynomial, Polynomial]]:
        """The numerators and denominators at T^0, T^d, T^2d, ...."""
        return [(Polynomial(top), Polynomial(bottom)) for top, bottom in self._native.get("coefficients")]

    def __call__(self, point: object) -> RationalFunction | Series:
        """The value at T = point. It is exact unless the point is a Series."""
        if isinstance(point, Number):
            fractions = [f"({point_text(top, point._place())})/({bottom})" for top, bottom in self.coefficients]
            return _at_number(fractions, point**self.degree)
        return RationalFunction(self._native.evaluate_exactly(point_text(point, self.to_dict())))

    def to_sage(self, field: Any = None) -> Any:
        """A polynomial in T over F_q(t). `field` is your own F_q."""
        fractions = [top.to_sage(field=field) / bottom.to_sage(field=field) for top, bottom in self.coefficients]
        return _to_sage.in_capital_t(fractions, self.degree)
