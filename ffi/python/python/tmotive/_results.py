"""Results. Each holds the library's own value, and is stored as its JSON."""

from typing import Any, TypeVar

from . import _from_sage, _json, _latex, _native, _to_sage
from ._errors import TmotiveError
from ._from_sage import Field

_Result = TypeVar("_Result", bound="Result")


def _field_of(data: dict[str, Any]) -> Field:
    return Field(data["q"], _from_sage.integer_polynomial(data["modulus"]))


def point_text(point: object, place: dict[str, Any]) -> str:
    """A value of T as text, for the place with this JSON."""
    if isinstance(point, Polynomial):
        return point._text_over(_field_of(place))
    return _from_sage.point_text(point, _field_of(place), place) if _from_sage.is_sage(point) else str(point)


class Result:
    """What all results share."""

    def __init__(self, data: "str | _native.Value") -> None:
        self._native = self._read(data) if isinstance(data, str) else data

    @classmethod
    def _read(cls, data: str) -> _native.Value:
        ours = next(base for base in cls.__mro__ if base.__module__.startswith("tmotive."))
        return _native.Value(ours.__name__, data)

    @classmethod
    def from_dict(cls: type[_Result], data: dict[str, Any]) -> _Result:
        """The result that `to_dict` or the command line's `--json` gave. Raises ValueError if it is not one."""
        return cls(_json.dumps(data))

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of the command line."""
        return dict(_json.loads(self._native.json()))

    def to_text(self, v_adic: bool = False) -> str:
        """The text of the command line. With `v_adic`, numbers are sums of c_i(t)*v^i, as in SageMath."""
        return self._native.text(v_adic)

    def __getstate__(self) -> dict[str, Any]:
        others = {name: value for name, value in vars(self).items() if name != "_native"}
        return others | {"_data": self._native.json()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: value for name, value in state.items() if name != "_data"})
        self._native = self._read(state["_data"])

    def __repr__(self) -> str:
        return self.to_text()

    def _latex_(self) -> str:
        return _latex.formula(str(self))

    def _repr_latex_(self) -> str | None:
        return _latex.display(self._latex_())

    def _key(self) -> str:
        shown = {key: value for key, value in self.to_dict().items() if key not in ("tail", "points")}
        return _json.dumps(shown)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


class Polynomial(Result):
    """A polynomial over F_q. It prints in t."""

    @property
    def coefficients(self) -> list[int]:
        """The codes, constant term first."""
        return list(self._native.get("coefficients"))

    def _text_over(self, field: Field) -> str:
        if _field_of(self.to_dict()) != field:
            raise TmotiveError("the polynomial and the motive are over different fields")
        return str(self)

    def to_sage(self, variable: str = "t", field: Any = None) -> Any:
        """An element of SageMath's F_q[variable]. `field` is your own F_q."""
        return _to_sage.polynomial(self.to_dict(), self.coefficients, variable, field)


class AtPlace(Result):
    """A result whose numbers lie in the completion at a place."""

    @property
    def precision(self) -> int:
        """Every digit below u^precision is right."""
        return int(self._native.get("precision"))

    def legend(self, v_adic: bool = False) -> str:
        """What u, a and z stand for."""
        return self._native.legend(v_adic)

    def _place(self) -> dict[str, Any]:
        return dict(_json.loads(self._native.place_json()))


class Series(AtPlace):
    """An element of the completion F_v((u))."""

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


class SpecialValue(AtPlace):
    """The order of vanishing and the leading coefficient at T = 1."""

    @property
    def order(self) -> int:
        """The order of vanishing: an upper bound, unless it is `proved`."""
        return int(self._native.get("order"))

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

    def _latex_(self) -> str:
        relation = "=" if self.proved else r"\le"
        return rf"\operatorname{{ord}}_{{T=1}} {relation} {self.order}, \quad L^* = {self.value._latex_()}"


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

    def to_svg(self, title: str = "Newton polygon") -> str:
        """An SVG picture."""
        return self._native.svg(title)

    def to_sage(self, field: Any = None) -> list[tuple[Any, Any]]:
        """The vertices as pairs of SageMath integers, which its NewtonPolygon takes. They do not depend on `field`."""
        return [(_to_sage.integer(n), _to_sage.integer(valuation)) for n, valuation in self.vertices]

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def _repr_latex_(self) -> None:
        return None

    def _latex_(self) -> str:
        return str(self.vertices)


class LSeries(AtPlace):
    """An L-series, with each coefficient known modulo u^precision."""

    @property
    def coefficients(self) -> list[Series]:
        """a_0, a_1, ..., up to the last that is not zero."""
        return list(map(Series, self._native.get("coefficients")))

    def __call__(self, point: object) -> Series:
        """The value at T = point: a Series, or a rational function in t, u and a. Its precision is guaranteed."""
        if isinstance(point, Series):
            return Series(self._native.evaluate(point._native))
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

    def to_sage(self, field: Any = None) -> Any:
        """A polynomial in T over F_q(t). `field` is your own F_q."""
        fractions = [top.to_sage(field=field) / bottom.to_sage(field=field) for top, bottom in self.coefficients]
        return _to_sage.in_capital_t(fractions, self.degree)
