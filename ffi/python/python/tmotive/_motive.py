"""Motives."""

import json
import warnings
from typing import Any, SupportsIndex

from . import _display, _from_sage, _native, _to_sage
from ._base import Result
from ._classes import ClassFormula, ClassModule
from ._errors import TmotiveError
from ._exact import point_text
from ._from_sage import Field, is_sage
from ._options import Settings, natural, takes_options
from ._results import LocalFactor, LPolynomial, LSeries, Polynomial, Series, SpecialValue
from ._zeros import Zeros


class Motive:
    """An Anderson t-motive over F_q(theta), from an expression of the command line or a SageMath object.

    `+` is the direct sum, `*` the tensor product and `**` the tensor power. A place or a prime is text, a
    `Polynomial`, or a SageMath polynomial. Row i of a matrix is the image of e_i: see `transpose(...)`.
    Work releases the GIL, Ctrl-C stops it, and what is refused raises a ValueError.
    """

    # How it was made: "drinfeld", "dual(drinfeld" or neither.
    _origin = ""

    def __init__(self, q: object, expression: object, modulus: object = None, variables: str = "") -> None:
        q, modulus = _from_sage.field_arguments(q, modulus)
        if is_sage(expression):
            own = _from_sage.field_of_motive(expression)
            if modulus is None and own is not None and own.q == Motive(q, "unit").q:
                modulus = own.modulus
            field = Motive(q, "unit", modulus, variables)._field
            text = _from_sage.motive_text(expression, field, **_from_sage.renamed(expression, variables))
            self._native = _native.Motive(q, text, field.modulus, "")
        else:
            text = str(expression)
            self._native = _native.Motive(q, text, modulus, variables)
        bare = "".join(text[:200].split()).lower()
        self._origin = next((start for start in ("drinfeld", "dual(drinfeld") if bare.startswith(start)), "")
        self._variables = variables

    @classmethod
    def _wrap(cls, native: _native.Motive, variables: str = "") -> "Motive":
        motive = cls.__new__(cls)
        motive._native, motive._variables = native, variables
        return motive

    @classmethod
    def from_sage(cls, source: Any, t: object = None, theta: object = None) -> "Motive":
        """The motive of a SageMath matrix of tau, by rows, or of a DrinfeldModule over F_q(T).

        Give `t` or `theta`, as a variable or its name, if neither the names nor the ring tell them apart.
        """
        field = _from_sage.field_of_motive(source)
        if field is None:
            raise TmotiveError("expected polynomials or rational functions over a finite field")
        return cls(field.q, _from_sage.motive_text(source, field, t, theta), field.modulus)

    @property
    def _field(self) -> Field:
        return Field(self.q, self.modulus)

    @property
    def q(self) -> int:
        """The size of the field."""
        return self._native.facts()[0]

    @property
    def modulus(self) -> str:
        """The modulus of F_q, in z."""
        return self._native.facts()[1]

    @property
    def rank(self) -> int:
        """The rank."""
        return self._native.facts()[2]

    @property
    def is_effective(self) -> bool:
        """Whether tau has no pole at t = theta."""
        return self._native.facts()[3]

    def _construct(self, name: str, n: SupportsIndex = 0) -> "Motive":
        number = _from_sage.integer(n, "n")
        encoded = number.to_bytes(number.bit_length() // 8 + 1, "little", signed=True)
        return self._wrap(self._native.construct(name, encoded), self._variables)

    def dual(self) -> "Motive":
        """The dual."""
        dual = self._construct("dual")
        dual._origin = "dual(drinfeld" if self._origin == "drinfeld" else ""
        return dual

    def det(self) -> "Motive":
        """The highest exterior power."""
        return self._construct("det")

    def twist(self, n: SupportsIndex) -> "Motive":
        """The motive with tau divided by (t - theta)^n."""
        return self._construct("twist", n)

    def sym(self, n: SupportsIndex) -> "Motive":
        """The n-th symmetric power."""
        return self._construct("sym", natural(n, "n"))

    def wedge(self, n: SupportsIndex) -> "Motive":
        """The n-th exterior power."""
        return self._construct("wedge", natural(n, "n"))

    def __pow__(self, n: SupportsIndex) -> "Motive":
        return self._construct("power", n)

    def __add__(self, other: "Motive") -> "Motive":
        if not isinstance(other, Motive):
            return NotImplemented
        return self._wrap(self._native.combine(other._native, False), self._variables)

    def __mul__(self, other: "Motive") -> "Motive":
        if not isinstance(other, Motive):
            return NotImplemented
        return self._wrap(self._native.combine(other._native, True), self._variables)

    def _place(self, at: object) -> tuple[str, str]:
        """The text of a place or a prime, and the names of its variables."""
        if isinstance(at, Polynomial):
            return at._text_over(self._field), ""
        return (_from_sage.place_text(at, self._field), "") if is_sage(at) else (str(at), self._variables)

    def _place_data(self, at: object, options: dict[str, Any]) -> dict[str, Any]:
        return dict(json.loads(self._native.place_json(self._place(at), Settings(extension=options.get("extension")))))

    def _place_text(self, at: object) -> str:
        """The place in the usual names."""
        data = self._place_data(at, {})
        return (
            "inf" if data["place"] == "inf" else str(Polynomial.from_dict(data | {"coefficients": data.pop("place")}))
        )

    def _compute(
        self, name: str, at: object = "inf", size: SupportsIndex = 0, point: str = "", /, **options: Any
    ) -> _native.Value:
        is_lseries = name in ("lseries", "lpolynomial", "value", "evaluate", "zeros")
        may_differ = is_lseries and self._origin == "dual(drinfeld" and not options.get("as_given")
        if may_differ and not self._native.is_maximal_as_given():
            warnings.warn(
                "this model is not maximal, so this is not Taelman's L-series: use taelman(...)", stacklevel=3
            )
        return self._native.compute(name, self._place(at), natural(size, "prec"), point, Settings.of(options))

    @takes_options()
    def lseries(self, place: object = "inf", prec: SupportsIndex = 20, **options: Any) -> LSeries:
        """The L-series modulo u^prec, in time quasilinear in prec."""
        return LSeries(self._compute("lseries", place, prec, **options))

    @takes_options()
    def estimate(self, place: object = "inf", prec: SupportsIndex = 20, **options: Any) -> dict[str, Any]:
        """The method, the sizes and the likely `seconds` and `bytes` of `lseries`, as `--dry-run` gives them."""
        return dict(json.loads(self._native.estimate(self._place(place), natural(prec, "prec"), Settings.of(options))))

    @takes_options()
    def lpolynomial(self, place: object = "inf", **options: Any) -> LPolynomial:
        """The exact L-series of an effective motive."""
        return LPolynomial(self._compute("lpolynomial", place, **options))

    @takes_options()
    def value(self, place: object = "inf", prec: SupportsIndex = 20, **options: Any) -> SpecialValue:
        """The order of vanishing and the special value at T = 1."""
        return SpecialValue(self._compute("value", place, prec, **options))

    @takes_options()
    def evaluate(self, point: object, place: object = "inf", prec: SupportsIndex = 20, **options: Any) -> Series:
        """The L-series at T = point, a rational function in t, u and a, modulo u^prec."""
        text = point_text(point, self._place_data(place, options))
        return Series(self._compute("evaluate", place, prec, text, **options))

    @takes_options()
    def zeros(self, place: object = "inf", prec: SupportsIndex = 20, count: SupportsIndex = 1, **options: Any) -> Zeros:
        """The first `count` sides of the Newton polygon. Each zero has `prec` digits from its valuation on."""
        return Zeros(self._compute("zeros", place, prec, str(natural(count, "count")), **options))

    @takes_options()
    def class_formula(self, prec: SupportsIndex = 20, **options: Any) -> ClassFormula:
        """The class module, L(1) and the regulator of `drinfeld(...)`."""
        return ClassFormula(self._compute("class_formula", "inf", prec, **options))

    @takes_options()
    def class_module(self, **options: Any) -> ClassModule:
        """The class module of `drinfeld(...)` alone."""
        return ClassModule(self._compute("class_module", **options))

    @takes_options()
    def local_factor(self, prime: object, **options: Any) -> LocalFactor:
        """The local factor at a prime, good or bad."""
        return LocalFactor(self._compute("local_factor", prime, **options))

    @takes_options()
    def euler_product(self, degree: SupportsIndex, place: object = "inf", **options: Any) -> list[str]:
        """The exact a_0, ..., a_degree in F_q(t), as text. The cost is exponential in the degree."""
        return self._native.euler_product(self._place(place), natural(degree, "degree"), Settings.of(options))

    @takes_options()
    def model(self, **options: Any) -> "Model":
        """The maximal model, its basis, its discriminant and the bad places."""
        return Model(self._compute("model", **options))

    def discriminant(self) -> Polynomial:
        """The discriminant of the maximal model."""
        return Polynomial(self._compute("discriminant"))

    def bad_places(self) -> list[Polynomial]:
        """The primes of the discriminant."""
        return list(map(Polynomial, self._native.bad_places()))

    def has_good_reduction(self, prime: object) -> bool:
        """Whether the prime does not divide the discriminant."""
        return self._native.has_good_reduction(self._place(prime))

    def to_sage(self, field: Any = None) -> Any:
        """The matrix of tau, over the fraction field of F_q(theta)[t]. `field` is your own F_q."""
        return _to_sage.motive_matrix(self.q, self.modulus, str(self), field)

    def __str__(self) -> str:
        return str(self._native)

    def __repr__(self) -> str:
        modulus = "" if self.modulus == "z" else f", modulus={self.modulus!r}"
        return f"Motive({self.q}, {str(self)!r}{modulus})"

    def _latex_(self) -> str:
        return self._native.latex()

    def _repr_latex_(self) -> str | None:
        return _display.in_dollars(self._latex_())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Motive) and self._native == other._native

    def __hash__(self) -> int:
        return hash(repr(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Motive, (self.q, str(self), self.modulus), {"_variables": self._variables}


class Model(Result):
    """The maximal model of a motive."""

    @property
    def motive(self) -> Motive:
        """The motive in a basis of its maximal model."""
        return Motive._wrap(self._native.get("motive"))

    @property
    def basis(self) -> list[list[str]]:
        """The matrix P of the new basis P*e, by rows."""
        return list(self.to_dict()["basis"])

    @property
    def discriminant(self) -> Polynomial:
        """The monic discriminant."""
        return Polynomial(self._native.get("discriminant"))

    @property
    def bad_places(self) -> list[Polynomial]:
        """The primes of the discriminant."""
        return list(map(Polynomial, self._native.get("bad_places")))

    def to_sage(self, field: Any = None) -> tuple[Any, Any]:
        """The matrices of tau and of the basis. `field` is your own F_q."""
        motive = self.motive
        basis = str(self.basis).replace("'", "")
        return motive.to_sage(field), _to_sage.motive_matrix(motive.q, motive.modulus, basis, field)
