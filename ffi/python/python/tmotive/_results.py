"""Results. Each is its JSON, so it compares, pickles and reloads exactly."""

import json
from typing import Any, TypeVar

from . import _latex, _native, _sage

_Result = TypeVar("_Result", bound="Result")


class Result:
    """What all results share."""

    def __init__(self, data: str) -> None:
        self._data = data

    @classmethod
    def from_dict(cls: type[_Result], data: dict[str, Any]) -> _Result:
        """The result that `to_dict` or the command line's `--json` gave. Raises ValueError if it is not one."""
        result = cls(json.dumps(data))
        result.to_text()
        return result

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of the command line."""
        return dict(json.loads(self._data))

    def to_text(self, v_adic: bool = False) -> str:
        """The text of the command line. With `v_adic`, numbers are sums of c_i(t)*v^i, as in SageMath."""
        return _native.render(type(self).__name__, self._data, v_adic)

    def _part(self, cls: type[_Result], keys: tuple[str, ...], parts: list[dict[str, Any]]) -> list[_Result]:
        whole = self.to_dict()
        header = {key: whole[key] for key in ("format", "q", "modulus", *keys)}
        return [cls(json.dumps(header | part)) for part in parts]

    def __repr__(self) -> str:
        return self.to_text()

    def _latex_(self) -> str:
        return _latex.formula(str(self))

    def _repr_latex_(self) -> str | None:
        return _latex.display(self._latex_())

    def _key(self) -> str:
        return json.dumps({key: value for key, value in self.to_dict().items() if key != "tail"}, sort_keys=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


class Polynomial(Result):
    """A polynomial over F_q. It prints in t."""

    @property
    def coefficients(self) -> list[int]:
        """The codes, constant term first."""
        return list(self.to_dict()["coefficients"])

    def to_sage(self, variable: str = "t") -> Any:
        """An element of SageMath's F_q[variable]."""
        return _sage.polynomial(self.to_dict(), self.coefficients, variable)


class AtPlace(Result):
    """A result whose numbers lie in the completion at a place."""

    @property
    def precision(self) -> int:
        """Every digit below u^precision is right."""
        return int(self.to_dict()["precision"])

    def legend(self, v_adic: bool = False) -> str:
        """What u, a and z stand for."""
        return _native.render("Place", self._data, v_adic)

    def _series(self, values: list[dict[str, Any]]) -> list["Series"]:
        return self._part(Series, ("place", "precision"), [{"value": value} for value in values])


class Series(AtPlace):
    """An element of the completion F_v((u))."""

    @property
    def valuation(self) -> int:
        """The exponent of the first digit, and the precision for zero."""
        return int(self.to_dict()["value"]["valuation"])

    @property
    def digits(self) -> list[int]:
        """The codes from u^valuation on."""
        return list(self.to_dict()["value"]["digits"])

    def to_sage(self) -> Any:
        """A Laurent series in u."""
        data = self.to_dict()
        return _sage.series(data, data["value"])


class SpecialValue(AtPlace):
    """The order of vanishing and the leading coefficient at T = 1."""

    @property
    def order(self) -> int:
        """The order of vanishing: an upper bound, unless it is `proved`."""
        return int(self.to_dict()["order"])

    @property
    def proved(self) -> bool:
        """Whether the order is exact."""
        return bool(self.to_dict()["proved"])

    @property
    def value(self) -> Series:
        """The coefficient of (T - 1)^order."""
        return self._series([self.to_dict()["value"]])[0]

    def to_sage(self) -> tuple[int, Any]:
        """The order, and the value as a Laurent series."""
        return self.order, self.value.to_sage()

    def _latex_(self) -> str:
        relation = "=" if self.proved else r"\le"
        return rf"\operatorname{{ord}}_{{T=1}} {relation} {self.order}, \quad L^* = {self.value._latex_()}"


class NewtonPolygon(Result):
    """The Newton polygon of an L-series, from `LSeries.newton_polygon`. A notebook shows its picture."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of `tmotive newton`."""
        return dict(json.loads(_native.derive("newton", self._data, "")))

    @property
    def vertices(self) -> list[tuple[int, int]]:
        """The pairs (n, valuation of a_n) at the corners."""
        return [(n, valuation) for n, valuation in self.to_dict()["vertices"]]

    @property
    def certified_vertices(self) -> list[tuple[int, int]]:
        """The first vertices, which no higher precision can move."""
        return self.vertices[: self.to_dict()["certified"]]

    def to_svg(self, title: str = "Newton polygon") -> str:
        """An SVG picture."""
        return _native.derive("svg", self._data, title)

    def to_sage(self) -> list[tuple[Any, Any]]:
        """The vertices as pairs of SageMath integers, which its NewtonPolygon takes."""
        return [(_sage.integer(n), _sage.integer(valuation)) for n, valuation in self.vertices]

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
        return self._series(self.to_dict()["coefficients"])

    def __call__(self, point: object) -> Series:
        """The value at T = point: a Series, or a rational function in t, u and a. Its precision is guaranteed."""
        if isinstance(point, Series):
            return Series(_native.derive("evaluate_series", self._data, point._data))
        return Series(_native.derive("evaluate", self._data, str(point)))

    def special_value(self) -> SpecialValue:
        """What these digits show at T = 1. `Motive.value` can prove more."""
        return SpecialValue(_native.derive("value", self._data, ""))

    def newton_polygon(self) -> NewtonPolygon:
        """The Newton polygon, and the part of it that the precision certifies."""
        return NewtonPolygon(self._data)

    def to_sage(self) -> Any:
        """A polynomial in T over the Laurent series in u."""
        data = self.to_dict()
        return _sage.in_capital_t([_sage.series(data, value) for value in data["coefficients"]])


class LPolynomial(Result):
    """The exact L-series of an effective motive."""

    @property
    def coefficients(self) -> list[Polynomial]:
        """The coefficients of T^0, T^1, ...."""
        return self._part(Polynomial, (), [{"coefficients": codes} for codes in self.to_dict()["coefficients"]])

    def special_value(self) -> tuple[int, Polynomial]:
        """The order of vanishing at T = 1, and the coefficient of (T - 1)^order."""
        order, value = json.loads(_native.derive("exact_value", self._data, ""))
        return order, Polynomial(json.dumps(value))

    def to_sage(self) -> Any:
        """A polynomial in T over F_q[t]."""
        return _sage.in_capital_t([coefficient.to_sage() for coefficient in self.coefficients])


class LocalFactor(Result):
    """The local factor at a prime."""

    @property
    def degree(self) -> int:
        """The degree d of the prime."""
        return int(self.to_dict()["degree"])

    @property
    def coefficients(self) -> list[tuple[Polynomial, Polynomial]]:
        """The numerators and denominators at T^0, T^d, T^2d, ...."""
        fractions = self.to_dict()["coefficients"]
        tops, bottoms = (
            self._part(Polynomial, (), [{"coefficients": fraction[key]} for fraction in fractions])
            for key in ("numerator", "denominator")
        )
        return list(zip(tops, bottoms, strict=True))

    def to_sage(self) -> Any:
        """A polynomial in T over F_q(t)."""
        return _sage.in_capital_t([top.to_sage() / bottom.to_sage() for top, bottom in self.coefficients], self.degree)
