"""Polynomials and fractions in t."""

from fractions import Fraction
from typing import Any

from . import _from_sage, _to_sage
from ._base import Result
from ._errors import TmotiveError
from ._from_sage import Field


def _field_of(data: dict[str, Any]) -> Field:
    return Field(data["q"], _from_sage.integer_polynomial(data["modulus"]))


def is_exact(x: object) -> bool:
    """Whether `point_text` reads it by its structure."""
    return isinstance(x, int | Fraction | Exact) or _from_sage.is_sage(x)


def point_text(point: object, place: dict[str, Any]) -> str:
    """A value of T as text, for the place with this JSON."""
    if isinstance(point, Exact):
        return point._text_over(_field_of(place), place.get("extension"))
    if not _from_sage.is_sage(point):
        return str(point)
    # The residue field of a place over an extension is not one that SageMath's objects are checked against.
    at = place if "place" in place and "extension" not in place else place | {"place": "inf"}
    return _from_sage.point_text(point, _field_of(place), at)


class Exact(Result):
    """An element of F_q(t). It compares with integers, text and SageMath's elements too."""

    def _text_over(self, field: Field, extension: list[int] | None = None) -> str:
        data = self.to_dict()
        if _field_of(data) != field or data.get("extension") not in (None, extension):
            raise TmotiveError("the polynomial and the motive are over different fields")
        return str(self)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Exact) and type(other) is type(self):
            return super().__eq__(other)
        if not is_exact(other) and not isinstance(other, str):
            return NotImplemented
        try:
            return self._native.equals_text(point_text(other, self.to_dict()))
        except TmotiveError:
            return False

    def __bool__(self) -> bool:
        return self != 0

    def __hash__(self) -> int:
        text = str(self)
        return hash(int(text) if text.isdigit() else text)


class Polynomial(Exact):
    """A polynomial over F_q. It prints in t."""

    @property
    def coefficients(self) -> list[int]:
        """The codes, constant term first."""
        return list(self._native.get("coefficients"))

    def to_sage(self, variable: str = "t", field: Any = None) -> Any:
        """An element of SageMath's F_q[variable]. `field` is your own F_q."""
        return _to_sage.polynomial(self.to_dict(), self.coefficients, variable, field)


class RationalFunction(Exact):
    """A fraction in t, in lowest terms."""

    @property
    def numerator(self) -> Polynomial:
        """The numerator."""
        return Polynomial(self._native.get("parts")[0])

    @property
    def denominator(self) -> Polynomial:
        """The monic denominator."""
        return Polynomial(self._native.get("parts")[1])

    def to_sage(self, variable: str = "t", field: Any = None) -> Any:
        """An element of SageMath's F_q(variable). `field` is your own F_q."""
        return self.numerator.to_sage(variable, field) / self.denominator.to_sage(variable, field)
