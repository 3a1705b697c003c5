"""Numbers in the completion at a place, and their arithmetic."""

import warnings
from typing import Any, SupportsIndex

from . import _native, _to_sage
from ._base import AtPlace
from ._errors import ParseError, TmotiveError
from ._exact import Exact, RationalFunction, is_exact, point_text
from ._options import small_integer


class Number(AtPlace):
    """Arithmetic with tracked precision. Integers, polynomials, fractions and text in t mix with numbers.

    Two of these are equal if no known digit tells them apart, as in SageMath, and a number is false if all its known
    digits are zero. A number over F_q mixes with one over F_q(w) at a place above its own. Numbers of other
    completions are unequal.
    """

    def _series(self) -> "Series":
        raise NotImplementedError

    def _beside(self, other: object) -> _native.Value:
        """Another number, or an exact one that is expanded far enough for arithmetic with this."""
        if isinstance(other, Number):
            return other._series()._native
        if not is_exact(other) and not isinstance(other, str):
            raise TypeError(f"a number at a place does not mix with {type(other).__name__}")
        return self._series()._native.beside(point_text(other, self._place()))

    def _put_into(self, function: Exact) -> "Series":
        return Series(_native.exact_at_number(function._native, self._series()._native))

    def _operate(self, operator: str, other: object, reflected: bool = False) -> "Series":
        own, theirs = self._series()._native, self._beside(other)
        return Series(theirs.operate(operator, own) if reflected else own.operate(operator, theirs))

    def __add__(self, other: object) -> "Series":
        return self._operate("+", other)

    def __radd__(self, other: object) -> "Series":
        return self._operate("+", other, reflected=True)

    def __sub__(self, other: object) -> "Series":
        return self._operate("-", other)

    def __rsub__(self, other: object) -> "Series":
        return self._operate("-", other, reflected=True)

    def __mul__(self, other: object) -> "Series":
        return self._operate("*", other)

    def __rmul__(self, other: object) -> "Series":
        return self._operate("*", other, reflected=True)

    def __truediv__(self, other: object) -> "Series":
        return self._operate("/", other)

    def __rtruediv__(self, other: object) -> "Series":
        return self._operate("/", other, reflected=True)

    def __neg__(self) -> "Series":
        return self * -1

    def __pow__(self, n: SupportsIndex) -> "Series":
        return Series(self._series()._native.power(small_integer(n)))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Number):
            return self._series()._native.agrees_with(other._series()._native)
        if not is_exact(other) and not isinstance(other, str):
            return NotImplemented
        try:
            return (self - other).is_zero()
        except ParseError:
            return False

    def __hash__(self) -> int:
        # A number without a known digit equals every other, also over F_q(w). So only F_q can decide the hash.
        return hash(self._place()["q"])

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __getitem__(self, n: SupportsIndex) -> int:
        """The code of the digit at u^n. From the precision on, that is an IndexError."""
        digit = self._series()._native.digit(small_integer(n))
        if digit is None:
            raise IndexError(f"the digits are known below u^{self.precision} only")
        coordinates, order = digit
        return sum(coordinate * int(order**i) for i, coordinate in enumerate(coordinates))

    # Indexing starts at the valuation, which Python's own iteration would not know.
    __iter__ = None

    def is_zero(self) -> bool:
        """Whether every known digit is zero."""
        return bool(self._series()._native.get("is_zero"))

    def frobenius(self) -> "Series":
        """The q-th power, whose precision is q times as high."""
        return Series(self._series()._native.power(None))

    def truncated(self, prec: SupportsIndex) -> "Series":
        """The same number modulo u^prec, or as it is if it is known to less."""
        return Series(self._series()._native.truncated(small_integer(prec)))

    def rational(self) -> RationalFunction:
        """The short fraction in t that has all these digits. That is evidence, and no proof.

        It warns if the fraction may be a mere approximation, by the rule of `Relation.is_strong`.
        """
        found = self._series()._native.rational()
        if found is None:
            raise TmotiveError("no fraction is much shorter than these digits: try a higher precision")
        fraction, precision = found
        if precision is not None:
            advice = f"compare it with the number at precision {precision}"
            warnings.warn(f"this fraction may be a mere approximation: {advice}", stacklevel=2)
        return RationalFunction(fraction)

    def sage_embedding(self, field: Any = None) -> Any:
        """The map from SageMath's F_q(t) into the ring of `to_sage(field)`."""
        return _to_sage.embedding(self._place(), self.precision, field)


class Series(Number):
    """An element of the completion F_v((u))."""

    def _series(self) -> "Series":
        return self

    @property
    def valuation(self) -> int:
        """The exponent of the first digit, and the precision for zero."""
        return int(self._native.get("valuation"))

    @property
    def digits(self) -> list[int]:
        """The codes from u^valuation on, which are integers of any size."""
        if self._native.get("codes_per_digit") == 1:
            return list(self._native.get("digits"))
        return list(self.to_dict()["value"]["digits"])

    def to_sage(self, field: Any = None) -> Any:
        """A Laurent series in u. With `field`, your own F_q, its ring has this precision as the default."""
        return _to_sage.series(self._place(), self.valuation, self.digits, self.precision, field)


class SpecialValue(Number):
    """The order of vanishing and the leading coefficient at T = 1. In arithmetic it stands for the latter."""

    def _series(self) -> Series:
        return self.value

    @property
    def order(self) -> int:
        """The order of vanishing: an upper bound, unless it is `proved`."""
        return int(self._native.get("order"))

    @property
    def order_lower_bound(self) -> int:
        """A lower bound for the order, which is a theorem."""
        return int(self._native.get("order_lower_bound"))

    @property
    def proved(self) -> bool:
        """Whether the order is exact."""
        return bool(self._native.get("proved"))

    @property
    def value(self) -> Series:
        """The coefficient of (T - 1)^order."""
        return Series(self._native.get("value"))

    def to_sage(self, field: Any = None) -> tuple[int, Any]:
        """The order, and the value as a Laurent series. `field` is your own F_q."""
        return self.order, self.value.to_sage(field)
