"""Anderson t-modules."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _display, _from_sage, _native
from ._classes import ClassFormula, ClassModule
from ._exact import Polynomial, RationalFunction, point_text
from ._motive import Motive
from ._numbers import Number, Series
from ._options import Options, natural, takes_options

if TYPE_CHECKING:
    from typing_extensions import Unpack

Matrix = list[list[RationalFunction]]
Precision = SupportsIndex | None


class TModule:
    """A t-module over F_q[theta], or over the integers of a function field.

    It is made from a `Motive`, or from the arguments of one: `drinfeld(...)`, `taelman(...)`, `carlitz^n`, or
    `over(f, ...)` of one of these. A point is a list of coordinates, in which t stands for theta. Each is a number at
    a place, or exact: an integer, a polynomial, a fraction or text.
    """

    def __init__(self, source: object, expression: object = None, modulus: object = None, variables: str = "") -> None:
        if expression is not None:
            source = Motive(source, expression, modulus, variables)
        self._motive = source if isinstance(source, Motive) else Motive.from_sage(source)
        self._native = _native.TModule(self._motive._native)

    @property
    def dimension(self) -> int:
        """The number of coordinates of a point."""
        return self._native.dimension()

    def matrices(self) -> list[list[list[Polynomial]]]:
        """A0, ..., As by rows, with t for theta."""
        return [[list(map(Polynomial, row)) for row in matrix] for matrix in self._native.matrices()]

    def integral_basis(self) -> Matrix:
        """Over a function field, the basis that gives the coordinates: each element by its coefficients in y."""
        return [list(map(RationalFunction, element)) for element in self._native.integral_basis()]

    def taelman_series(self) -> Motive:
        """What has Taelman's L-series of this module, at every place."""
        return Motive._wrap(self._native.taelman_series(), self._motive._variables)

    def _text(self, x: object, place: object) -> str:
        """An exact coordinate, with t for theta."""
        if _from_sage.is_sage(x) and (text := _from_sage.text_in_theta(x, self._motive._field)):
            x = text
        return point_text(x, self._motive._place_data(place, {})).replace("theta", "t").replace("θ", "t")

    def _map(self, name: str, x: Sequence[object], place: object, prec: Precision, a: object = "t") -> list[Series]:
        """Exact coordinates are expanded beside the first number, or else at `place` modulo u^prec."""
        prec = _from_sage.default_precision(x) if prec is None else prec
        first = next((coordinate for coordinate in x if isinstance(coordinate, Number)), None)
        if first is not None:
            place, prec = first._place()["place"], first.precision
            place = place if place == "inf" else Polynomial.from_dict(first._place() | {"coefficients": place})
        numbers = [
            coordinate._series()._native
            if isinstance(coordinate, Number)
            else self._motive._compute("expand", place, prec, self._text(coordinate, place))
            for coordinate in x
        ]
        return list(map(Series, self._native.map(name, self._motive._place(a), numbers)))

    def action(self, a: object, x: Sequence[object]) -> list[Series] | list[RationalFunction]:
        """phi_a(x), for a polynomial a. It is exact if x is."""
        if any(isinstance(coordinate, Number) for coordinate in x):
            return self._map("action", x, "inf", 1, a)
        texts = [self._text(coordinate, "inf") for coordinate in x]
        return list(map(RationalFunction, self._native.exact_action(self._motive._place(a), texts)))

    def exponential(self, x: Sequence[object], place: object = "inf", prec: Precision = None) -> list[Series]:
        """The exponential at a point. One that is all exact is first expanded at `place`, modulo u^prec.

        The default is 20, or the precision of a SageMath series with O(...).
        """
        return self._map("exponential", x, place, prec)

    def logarithm(self, x: Sequence[object], place: object = "inf", prec: Precision = None) -> list[Series]:
        """The logarithm, with the arguments of `exponential`. A point outside its proved disc is refused."""
        return self._map("logarithm", x, place, prec)

    def extended_logarithm(self, x: Sequence[object], place: object = "inf", prec: Precision = None) -> list[Series]:
        """The extended logarithm of any point without a pole at a finite place, with the arguments of `exponential`."""
        return self._map("extended_logarithm", x, place, prec)

    def _coefficients(self, count: SupportsIndex, is_inverse: bool) -> list[Matrix]:
        matrices = self._native.coefficients(natural(count, "count"), is_inverse)
        return [[list(map(RationalFunction, row)) for row in matrix] for matrix in matrices]

    def exponential_coefficients(self, count: SupportsIndex) -> list[Matrix]:
        """The exact matrices of tau^0, tau^1, ... in the exponential, by rows and with t for theta."""
        return self._coefficients(count, is_inverse=False)

    def logarithm_coefficients(self, count: SupportsIndex) -> list[Matrix]:
        """The exact matrices of tau^0, tau^1, ... in the logarithm, by rows and with t for theta."""
        return self._coefficients(count, is_inverse=True)

    def _compute(self, name: str, place: object, prec: SupportsIndex, /, **options: Any) -> _native.Value:
        settings = self._motive._settings(options)
        return self._native.compute(name, self._motive._place(place, settings), natural(prec, "prec"), settings)

    @takes_options()
    def class_module(self, **options: "Unpack[Options]") -> ClassModule:
        """The class module alone."""
        return ClassModule(self._compute("class_module", "inf", 0, **options))

    @takes_options()
    def class_formula(
        self, place: object = "inf", prec: SupportsIndex = 20, closed_form: bool = False, **options: "Unpack[Options]"
    ) -> ClassFormula:
        """The class module, L(1) and the regulator at a place.

        With `closed_form` it has a basis of the `units`, whose determinant of logarithms was checked against L(1).
        """
        return ClassFormula(self._compute("closed_form" if closed_form else "class_formula", place, prec, **options))

    def __str__(self) -> str:
        return str(self._native)

    def __repr__(self) -> str:
        modulus = "" if self._motive.modulus == "z" else f", modulus={self._motive.modulus!r}"
        return f"TModule({self._motive.q}, {str(self)!r}{modulus})"

    def _latex_(self) -> str:
        return self._native.latex()

    def _repr_latex_(self) -> str | None:
        return _display.in_dollars(self._latex_())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TModule) and self._native == other._native

    def __hash__(self) -> int:
        # One module has several texts.
        return hash((self._motive.q, self.dimension))

    def __reduce__(self) -> tuple[Any, ...]:
        return TModule, (self._motive,)
