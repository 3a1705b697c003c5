"""Motives."""

import json
import re
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _display, _from_sage, _native, _to_sage
from ._base import Result
from ._classes import ClassFormula, ClassModule
from ._errors import TmotiveError
from ._exact import RationalFunction, point_text
from ._from_sage import Field, is_sage
from ._numbers import Number
from ._options import Options, Settings, natural, takes_options
from ._pellarin import PellarinSeries
from ._results import LocalFactor, LPolynomial, LSeries, Polynomial, Series, SpecialValue
from ._zeros import Zeros

if TYPE_CHECKING:
    from typing_extensions import Unpack

# No working precision is higher, so a p-adic exponent that is known modulo this decides every result.
_MAX_PRECISION = 2**30


class Motive:
    """An Anderson t-motive over F_q(theta), from an expression of the command line or a SageMath object.

    `+` is the direct sum, `*` the tensor product and `**` the tensor power. A place or a prime is text, a
    `Polynomial`, or a SageMath polynomial. Row i of a matrix is the image of e_i: see `transpose(...)`.
    Work releases the GIL, Ctrl-C stops it, and what is refused raises a ValueError.
    """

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
        if warning := self._native.warning():
            warnings.warn(warning, stacklevel=2)
        self._variables = variables

    @classmethod
    def _wrap(cls, native: _native.Motive, variables: str = "") -> "Motive":
        motive = cls.__new__(cls)
        motive._native, motive._variables = native, variables
        return motive

    @classmethod
    def from_sage(cls, source: Any, t: object = None, theta: object = None) -> "Motive":
        """The motive of a SageMath AndersonMotive, a DrinfeldModule, or a matrix of tau by rows.

        Each may be over a function field. For a matrix, give `t` or `theta`, as a variable or its name, if neither
        the names nor the ring tell them apart.
        """
        field = _from_sage.field_of_motive(source)
        if field is None:
            raise TmotiveError("expected polynomials or rational functions over a finite field")
        return cls(field.q, _from_sage.motive_text(source, field, t, theta), field.modulus)

    @classmethod
    def taelman(cls, *coefficients: Any) -> "Motive":
        """What stands for Taelman's L-series of a SageMath DrinfeldModule, or of the t-module A0 + A1*tau + ....

        Each coefficient is a polynomial in theta, whatever its name, an integer of a function field, or a square
        matrix of those.
        """
        fields = (_from_sage.field_of_motive(c) for c in coefficients if is_sage(c))
        field = max(filter(None, fields), key=lambda field: field.q, default=None)
        if field is None:
            raise TmotiveError("expected a DrinfeldModule, or polynomials or matrices over a finite field")
        return cls(field.q, _from_sage.t_module_text(coefficients, field), field.modulus)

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
        return self._construct("dual")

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

    def over(self, f: object) -> "Motive":
        """This motive over F_q(theta)[y]/(f), as one over F_q(theta) with the same L-series.

        f is text in y and theta, the list of its coefficients in y, or SageMath's polynomial or function field. For
        entries that hold y, write the text `over(f, M)`, or give `from_sage` a matrix over that field.
        """
        if isinstance(f, list | tuple):
            coefficients = (self._place(a)[0] if is_sage(a) or isinstance(a, Polynomial) else str(a) for a in f)
            f = " + ".join(f"({re.sub(r'(?<![a-z])t(?![a-z])', 'theta', a)})*y^{k}" for k, a in enumerate(coefficients))
        text = _from_sage.equation_text(f, self._field) if is_sage(f) else f
        return self._wrap(_native.Motive(str(self.q), f"over({text}, {self})", self.modulus, ""), self._variables)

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

    def _place(self, at: object, settings: Settings | None = None) -> tuple[str, str]:
        """The text of a place or a prime, and the names of its variables."""
        if isinstance(at, Polynomial):
            return at._text_over(self._field, self._extension(settings)), ""
        if is_sage(at):
            return _from_sage.place_text(at, self._field, self._extension(settings)), ""
        return str(at), self._variables

    def _extension(self, settings: Settings | None) -> list[int] | None:
        """The codes of the minimal polynomial of w."""
        if settings is None or settings.extension is None:
            return None
        data = json.loads(self._native.place_json(("inf", self._variables), Settings(extension=settings.extension)))
        return list(data["extension"])

    def _settings(self, options: Mapping[str, Any]) -> Settings:
        """The settings, with SageMath's objects among them as text."""
        plain = dict(options)
        if is_sage(plain.get("extension")):
            plain["extension"] = _from_sage.extension_text(plain["extension"], self._field)
        if p_adic := _from_sage.p_adic_exponent(plain.get("goss"), self._field):
            plain["goss"] = p_adic[0]
        character = plain.get("character")
        if not isinstance(character, str | None):
            extension = self._extension(Settings(extension=plain.get("extension")))
            plain["character"] = [
                (_from_sage.root_text(root, self._field, extension) if is_sage(root) else root, k)
                for root, k in (character.items() if isinstance(character, dict) else character)
            ]
        return Settings.of(plain)

    def _check_exponent(self, name: str, place: tuple[str, str], prec: int, y: object, settings: Settings) -> None:
        """Refuses a p-adic exponent y if its unknown digits could change the result.

        A one-unit to the power p^k is 1 modulo u^(p^k). So y is needed modulo a p^k of at least the working precision.
        """
        _, modulus = _from_sage.p_adic_exponent(y, self._field) or (0, None)
        needed = _MAX_PRECISION
        if modulus is None or modulus >= needed:
            return
        if name in ("lseries", "value"):
            summands = json.loads(self._native.estimate(place, prec, settings))["summands"]
            needed = sum(summand["working_precision"] for summand in summands)
        if modulus < needed:
            raise TmotiveError(f"goss is known modulo {modulus}, and this job needs it modulo {needed} at least")

    def _place_data(self, at: object, options: Mapping[str, Any]) -> dict[str, Any]:
        settings = self._settings({"extension": options.get("extension")})
        return dict(json.loads(self._native.place_json(self._place(at, settings), settings)))

    def _place_text(self, at: object, options: Mapping[str, Any]) -> str:
        """The place in the usual names."""
        data = self._place_data(at, options)
        return (
            "inf" if data["place"] == "inf" else str(Polynomial.from_dict(data | {"coefficients": data.pop("place")}))
        )

    def _compute(
        self, name: str, at: object = "inf", size: SupportsIndex = 0, point: str = "", /, **options: Any
    ) -> _native.Value:
        settings = self._settings(options)
        place = self._place(at, settings)
        prec = natural(size, "prec")
        self._check_exponent(name, place, prec, options.get("goss"), settings)
        is_lseries = name in ("lseries", "lpolynomial", "value", "evaluate", "zeros", "pellarin")
        if is_lseries and self._native.differs_from_taelman(place, settings):
            warnings.warn(
                "this model is not maximal, so this is not Taelman's L-series: use taelman(...), or as_given=True",
                stacklevel=3,
            )
        return self._native.compute(name, place, prec, point, settings)

    @takes_options()
    def lseries(self, place: object = "inf", prec: SupportsIndex = 20, **options: "Unpack[Options]") -> LSeries:
        """The L-series modulo u^prec, in time quasilinear in prec."""
        return LSeries(self._compute("lseries", place, prec, **options))

    @takes_options()
    def estimate(self, place: object = "inf", prec: SupportsIndex = 20, **options: "Unpack[Options]") -> dict[str, Any]:
        """The method, the sizes and the likely `seconds` and `bytes` of `lseries`, as `--dry-run` gives them."""
        settings = self._settings(options)
        return dict(json.loads(self._native.estimate(self._place(place, settings), natural(prec, "prec"), settings)))

    @takes_options()
    def lpolynomial(self, place: object = "inf", **options: "Unpack[Options]") -> LPolynomial:
        """The exact L-series of an effective motive."""
        return LPolynomial(self._compute("lpolynomial", place, **options))

    @takes_options()
    def value(self, place: object = "inf", prec: SupportsIndex = 20, **options: "Unpack[Options]") -> SpecialValue:
        """The order of vanishing and the special value at T = 1."""
        return SpecialValue(self._compute("value", place, prec, **options))

    @takes_options()
    def order_lower_bound(self, place: object = "inf", **options: "Unpack[Options]") -> int:
        """A lower bound for the order of vanishing at T = 1, which is a theorem. It computes no series."""
        settings = self._settings(options)
        return self._native.order_lower_bound(self._place(place, settings), settings)

    @takes_options()
    def evaluate(
        self, point: object, place: object = "inf", prec: SupportsIndex = 20, **options: "Unpack[Options]"
    ) -> Series:
        """The L-series at T = point, a rational function in t, u and a, modulo u^prec.

        At a number, or a SageMath series with O(...), the value has the precision that the point allows.
        """
        text = point_text(point, self._place_data(place, options))
        return Series(self._compute("evaluate", place, prec, text, **options))

    @takes_options()
    def zeros(
        self, place: object = "inf", prec: SupportsIndex = 20, count: SupportsIndex = 1, **options: "Unpack[Options]"
    ) -> Zeros:
        """The first `count` sides of the Newton polygon. Each zero has `prec` digits from its valuation on."""
        return Zeros(self._compute("zeros", place, prec, str(natural(count, "count")), **options))

    @takes_options()
    def pellarin(
        self, place: object = "inf", prec: SupportsIndex = 20, count: SupportsIndex = 1, **options: "Unpack[Options]"
    ) -> PellarinSeries:
        """Pellarin's L-series in `count` variables, with its value at T = 1."""
        return PellarinSeries(self._compute("pellarin", place, prec, str(natural(count, "count")), **options))

    def _exponential(self, x: Number, is_inverse: bool) -> Series:
        if not isinstance(x, Number):
            raise TypeError("expected a number at a place: tmotive.expand makes one of a fraction in t")
        return Series(self._native.exponential(x._series()._native, is_inverse))

    def exponential(self, x: Number) -> Series:
        """The exponential of `drinfeld(...)` at a number, with t for theta. At a finite place it needs a small one."""
        return self._exponential(x, is_inverse=False)

    def logarithm(self, x: Number) -> Series:
        """The logarithm of `drinfeld(...)`. A number outside its proved disc of convergence is refused."""
        return self._exponential(x, is_inverse=True)

    def exponential_coefficients(self, count: SupportsIndex) -> list[RationalFunction]:
        """The exact coefficients of z, z^q, z^(q^2), ... in the exponential of `drinfeld(...)`, with t for theta."""
        return list(map(RationalFunction, self._native.exponential_coefficients(natural(count, "count"), False)))

    def logarithm_coefficients(self, count: SupportsIndex) -> list[RationalFunction]:
        """The exact coefficients of z, z^q, z^(q^2), ... in the logarithm of `drinfeld(...)`, with t for theta."""
        return list(map(RationalFunction, self._native.exponential_coefficients(natural(count, "count"), True)))

    @takes_options()
    def class_formula(self, prec: SupportsIndex = 20, unit: bool = False, **options: "Unpack[Options]") -> ClassFormula:
        """The class formula of its `TModule` at infinity. With `unit`, a Drinfeld module has the unit of its series."""
        return ClassFormula(
            self._compute("class_formula_with_unit" if unit else "class_formula", "inf", prec, **options)
        )

    @takes_options()
    def class_module(self, **options: "Unpack[Options]") -> ClassModule:
        """The class module of its `TModule` alone."""
        return ClassModule(self._compute("class_module", **options))

    @takes_options()
    def local_factor(self, prime: object, **options: "Unpack[Options]") -> LocalFactor:
        """The local factor at a prime, good or bad."""
        return LocalFactor(self._compute("local_factor", prime, **options))

    @takes_options()
    def euler_product(self, degree: SupportsIndex, place: object = "inf", **options: "Unpack[Options]") -> list[str]:
        """The exact a_0, ..., a_degree in F_q(t), as text. The cost is exponential in the degree."""
        return self._native.euler_product(self._place(place), natural(degree, "degree"), self._settings(options))

    @takes_options()
    def model(self, **options: "Unpack[Options]") -> "Model":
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
        """The matrix of tau, over the fraction field of F_q(theta)[t]. `field` is your own F_q.

        For `taelman(...)` it is the matrix that has Taelman's L-series as given, which may be singular.
        """
        return _to_sage.matrix(self._place_data("inf", {}), self._native.entries(), field)

    def to_anderson_motive(self, like: Any = None) -> Any:
        """SageMath's AndersonMotive, for a version that has the class.

        It is over F_q[T] and F_q(theta). `like` may be your own F_q, or a DrinfeldModule or an Anderson motive of
        SageMath, whose rings the result then has.
        """
        if "taelman(" in str(self):
            raise TmotiveError("taelman(...) stands for an L-series, and is no motive")
        return _to_sage.anderson_motive(self._place_data("inf", {}), self._native.entries(), like)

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
        return Motive._wrap(_native.Motive.of_model(self._native))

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
        return self.motive.to_sage(field), _to_sage.matrix(self.to_dict(), self._native.get("basis"), field)
