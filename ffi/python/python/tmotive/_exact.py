"""Polynomials and fractions in t."""

from fractions import Fraction
from typing import Any, SupportsIndex

from . import _from_sage, _native, _to_sage
from ._base import Result
from ._errors import TmotiveError
from ._from_sage import Field
from ._options import small_integer


def _field_of(data: dict[str, Any]) -> Field:
    return Field(data["q"], _from_sage.integer_polynomial(data["modulus"]))


def is_exact(x: object) -> bool:
    """Whether `point_text` reads it by its structure."""
    return isinstance(x, int | Fraction | Exact) or _from_sage.is_sage(x)


def point_text(point: object, place: dict[str, Any]) -> str:
    """A value of T as text, for the place with this JSON."""
    if isinstance(point, Exact):
        return point._text_over(_field_of(place), place.get("extension"))
    # The classes of the numbers at a place are built on this file.
    if hasattr(point, "_series"):
        if point._series()._place() != place:
            raise TmotiveError("the point is a number at another place, or over another field")
        return str(point._series())
    if not _from_sage.is_sage(point):
        return str(point)
    if "place" not in place and _from_sage.precision_of(point) is not None:
        raise TmotiveError("a SageMath series with O(...) is not exact: tmotive.expand makes it a number at a place")
    # The residue field of a place over an extension is not one that SageMath's objects are checked against.
    at = place if "place" in place and "extension" not in place else place | {"place": "inf"}
    return _from_sage.point_text(point, _field_of(place), at)


class Exact(Result):
    """An element of F_q(t). It computes and compares with integers, text and SageMath's elements too.

    One over F_q mixes with one over F_q(w). With a number at a place, the result is such a number.
    """

    def _beside(self, other: object) -> tuple[_native.Value, _native.Value]:
        """Both over one field."""
        if isinstance(other, Exact) and self._native.has_field_of(other._native):
            return self._native, other._native
        if isinstance(other, Exact) and "extension" in other._header() and "extension" not in self._header():
            theirs, own = other._beside(self)
            return own, theirs
        text = str(int(other)) if isinstance(other, int) else point_text(other, self._header())
        theirs = _native.exact_beside(self._native, text)
        # A fraction stays one, whatever its denominator.
        return self._native, (_wrapped(theirs) / 1)._native if isinstance(other, RationalFunction) else theirs

    def _header(self) -> dict[str, Any]:
        """The JSON of the field."""
        return _wrapped(_native.exact_beside(self._native, "0")).to_dict()

    def _operate(self, operator: str, other: object, reflected: bool = False) -> Any:
        if not is_exact(other) and not isinstance(other, str):
            return NotImplemented
        own, theirs = self._beside(other)
        if operator in ("//", "%", "gcd") and not (own.is_polynomial() and theirs.is_polynomial()):
            raise TypeError(f"{operator} is for polynomials, and not for fractions")
        return _wrapped(_native.exact_operation(operator, *((theirs, own) if reflected else (own, theirs))))

    def __add__(self, other: object) -> Any:
        return self._operate("+", other)

    def __radd__(self, other: object) -> Any:
        return self._operate("+", other, reflected=True)

    def __sub__(self, other: object) -> Any:
        return self._operate("-", other)

    def __rsub__(self, other: object) -> Any:
        return self._operate("-", other, reflected=True)

    def __mul__(self, other: object) -> Any:
        return self._operate("*", other)

    def __rmul__(self, other: object) -> Any:
        return self._operate("*", other, reflected=True)

    def __truediv__(self, other: object) -> Any:
        return self._operate("/", other)

    def __rtruediv__(self, other: object) -> Any:
        return self._operate("/", other, reflected=True)

    def __neg__(self) -> Any:
        return self * -1

    def __pow__(self, n: SupportsIndex) -> Any:
        return _wrapped(_native.exact_power(self._native, small_integer(n)))

    def __call__(self, point: object) -> Any:
        """The value at t = point. It is exact, unless the point is a number at a place."""
        # The classes of those numbers are built on this one.
        if hasattr(point, "_put_into"):
            return point._put_into(self)
        value = self._operate("at", point)
        if value is NotImplemented:
            raise TypeError(f"a polynomial or a fraction has no value at {type(point).__name__}")
        return value

    def _text_over(self, field: Field, extension: list[int] | None = None) -> str:
        data = self._header()
        if _field_of(data) != field or data.get("extension") not in (None, extension):
            raise TmotiveError("the polynomial and the other argument are over different fields")
        return str(self)

    def __eq__(self, other: object) -> bool:
        if not is_exact(other) and not isinstance(other, str):
            return NotImplemented
        try:
            return _native.exact_equal(*self._beside(other))
        except TmotiveError:
            return False

    def __bool__(self) -> bool:
        return not self._native.get("is_zero")

    def __hash__(self) -> int:
        text = str(self)
        return hash(int(text) if text.isdigit() else text)


class Polynomial(Exact):
    """A polynomial over F_q. It prints in t."""

    @property
    def coefficients(self) -> list[int]:
        """The codes, constant term first."""
        return list(self._native.get("coefficients"))

    @property
    def degree(self) -> int:
        """The degree, which is -1 for zero, as in SageMath."""
        degree = self._native.get("degree")
        return -1 if degree is None else int(degree)

    def __floordiv__(self, other: object) -> Any:
        return self._operate("//", other)

    def __rfloordiv__(self, other: object) -> Any:
        return self._operate("//", other, reflected=True)

    def __mod__(self, other: object) -> Any:
        return self._operate("%", other)

    def __rmod__(self, other: object) -> Any:
        return self._operate("%", other, reflected=True)

    def __divmod__(self, other: object) -> tuple["Polynomial", "Polynomial"]:
        return self // other, self % other

    def gcd(self, other: object) -> "Polynomial":
        """The monic greatest common divisor."""
        divisor = self._operate("gcd", other)
        if not isinstance(divisor, Polynomial):
            raise TypeError(f"a polynomial has no gcd with {type(other).__name__}")
        return divisor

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

    @property
    def degree(self) -> int:
        """The degree of the numerator less that of the denominator, which is the order of the pole at infinity."""
        if not self:
            raise TmotiveError("the fraction 0 has no degree")
        return self.numerator.degree - self.denominator.degree

    def to_sage(self, variable: str = "t", field: Any = None) -> Any:
        """An element of SageMath's F_q(variable). `field` is your own F_q."""
        return self.numerator.to_sage(variable, field) / self.denominator.to_sage(variable, field)


def _wrapped(native: _native.Value) -> Polynomial | RationalFunction:
    return Polynomial(native) if native.is_polynomial() else RationalFunction(native)
