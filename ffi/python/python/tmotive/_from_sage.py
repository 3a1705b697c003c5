"""SageMath objects as the library's text.

An object is walked, never printed: its own names would clash with ours, and its text does not show its field.
"""

import importlib
import operator
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, SupportsIndex

from . import _native
from ._errors import TmotiveError


def is_sage(value: object) -> bool:
    """Whether the value is a SageMath object, or a list that holds one."""
    if isinstance(value, list | tuple):
        return any(map(is_sage, value))
    return any(cls.__module__.startswith("sage.") for cls in type(value).__mro__)


def _is_a(value: object, *classes: str) -> bool:
    return any(cls.__name__ in classes for cls in type(value).__mro__)


def integer(value: SupportsIndex, name: str) -> int:
    """The value as an int. A residue, which Python would take for one, is refused."""
    if is_sage(value) and not _is_a(value, "Integer", "Rational", "Expression"):
        raise TmotiveError(f"{name} must be an integer, not {_described(value)}")
    return operator.index(value)


def rational_text(value: object, name: str) -> str:
    """An integer, a fraction or an expression for one."""
    if is_sage(value) and not _is_a(value, "Integer", "Rational", "Expression"):
        raise TmotiveError(f"{name} must be an integer or a fraction, not {_described(value)}")
    return str(value)


def precision_of(x: Any) -> int | None:
    """The n of a SageMath series with O(u^n), and None for anything else."""
    is_inexact = _is_a(x, "LaurentSeries", "PowerSeries") and not _is_a(x.prec(), "PlusInfinity")
    return int(x.prec()) if is_inexact else None


def default_precision(numbers: Iterable[object]) -> int:
    """The precision that loses no digit of a series with O(...), and is at least the usual 20."""
    return max([20, *(precision_of(x) or 0 for x in numbers)])


def _described(value: Any) -> str:
    return f"an element of {value.parent()}" if _is_a(value, "Element") else f"a {type(value).__name__}"


def integer_polynomial(coefficients: list[int]) -> str:
    """A polynomial in z, as the library prints it."""
    powers = ["", "z", *(f"z^{i}" for i in range(2, len(coefficients)))]
    terms = [(str(c), power) for c, power in zip(coefficients, powers, strict=False) if c]
    return " + ".join(power if c == "1" and power else f"{c}*{power}".rstrip("*") for c, power in terms[::-1]) or "0"


def _is_constant_field(ring: Any) -> bool:
    """Whether it is a finite field that is given over its prime field."""
    return _is_a(ring, "FiniteField") or (_is_a(ring, "IntegerModRing_generic") and bool(ring.is_field()))


@dataclass(frozen=True)
class Field:
    """F_q, with its modulus as the library prints it."""

    q: int
    modulus: str

    @classmethod
    def of(cls, ring: Any) -> "Field":
        if not _is_constant_field(ring):
            raise TmotiveError(f"expected a finite field such as GF(9, 'w'), not {ring}")
        modulus = "z" if ring.degree() == 1 else integer_polynomial([int(c) for c in ring.modulus().list()])
        return cls(int(ring.order()), modulus)

    def contains(self, other: "Field") -> bool:
        return other == self or (other.modulus == "z" and self.q % other.q == 0)

    def __str__(self) -> str:
        return f"F_{self.q}" if self.modulus in ("z", "") else f"F_{self.q} with the modulus {self.modulus}"


@dataclass(frozen=True)
class _Reader:
    """Writes elements over `field`, with our `names` for their variables. `place` is the JSON of the place, if any."""

    field: Field
    names: dict[str, str]
    place: dict[str, Any] | None = None
    # The codes of the minimal polynomial of w, if there is a field of coefficients.
    extension: list[int] | None = None
    # The variable of a tower of this height is t, though one below it may have the same name.
    height_of_t: int | None = None

    def text(self, x: Any) -> str:
        if isinstance(x, int) or _is_a(x, "Integer", "Rational"):
            return str(x)
        if not _is_a(x, "Element"):
            raise TmotiveError(f"expected a polynomial or a rational function, not {_described(x)}")
        ring = x.parent()
        if _is_a(x, "Expression"):
            # A symbolic expression has no field, and nothing but the names of its variables.
            return str(x)
        if _is_constant_field(ring) and self.field.contains(Field.of(ring)):
            return integer_polynomial([int(x)] if ring.degree() == 1 else [int(c) for c in x.polynomial().list()])
        if _is_constant_field(ring) or _is_a(x, "PolynomialQuotientRingElement"):
            return self._residue(x)
        if _is_a(x, "FractionFieldElement", "FpTElement", "FunctionFieldElement_rational"):
            return f"({self.text(x.numerator())})/({self.text(x.denominator())})"
        if _is_a(x, "FunctionFieldElement_polymod") and "y" in self.names.values():
            coefficients = ring.simple_model()[2](x).list()
            return " + ".join(f"({self.text(c)})*y^{i}" for i, c in enumerate(coefficients))
        if _is_a(x, "LaurentSeries", "PowerSeries"):
            # A sum without denominators is read in linear time.
            pole = -min([0, *x.exponents()])
            terms = {n + pole: c for n, c in zip(x.exponents(), x.coefficients(), strict=True)}
            return f"({self._sum(ring, terms)})/({self._sum(ring, {pole: 1})}){self._big_o(x)}"
        if _is_a(x, "Polynomial", "MPolynomial", "LaurentPolynomial"):
            return self._sum(ring, x.dict())
        raise TmotiveError(f"expected a polynomial or a rational function over {self.field}, not {_described(x)}")

    def rows(self, matrix: Any) -> str:
        return f"[{', '.join('[' + ', '.join(map(self.text, row)) + ']' for row in matrix.rows())}]"

    def _big_o(self, series: Any) -> str:
        if (precision := precision_of(series)) is None:
            return ""
        if self.place is None:
            raise TmotiveError("a SageMath series with O(...) is not exact: truncate it, or pass a tmotive.Series")
        variable = self.names.get(series.parent().variable_name())
        if variable != "u" and (variable, self.place["place"]) != ("t", [0, 1]):
            raise TmotiveError("a SageMath series with O(...) must be in u, the uniformizer of the place")
        return f" + O(u^({precision}))"

    def _sum(self, ring: Any, coefficients: dict[Any, Any]) -> str:
        # The zero of the base ring is read too, so that a foreign field is refused whatever the element.
        terms = [self.text(ring.base_ring().zero())]
        is_of_t = self.height_of_t is not None and len(_tower(ring)[1]) == self.height_of_t
        names = dict.fromkeys(ring.variable_names(), "t") if is_of_t else self.names
        for exponents, c in coefficients.items():
            factors = [f"({self.text(c)})"]
            listed = exponents if hasattr(exponents, "__len__") else [exponents]
            for name, exponent in zip(ring.variable_names(), listed, strict=True):
                if exponent and name not in names:
                    raise TmotiveError(f"the variable {name} is none of {', '.join(names) or 'those expected'}")
                factors += [f"{names[name]}^{exponent}"] if exponent else []
            terms.append("*".join(factors))
        return " + ".join(terms)

    def _residue(self, x: Any) -> str:
        """An element of F_q[a]/(v), for the v of the place, or of the field of coefficients F_q(w)."""
        ring = x.parent()
        base = ring.base_ring()
        if _is_constant_field(base) and Field.of(base) == self.field and base is not ring:
            p = int(base.characteristic())
            digits = [[c] if base.degree() == 1 else c.polynomial().list() for c in ring.modulus().list()]
            modulus = [sum(int(d) * p**i for i, d in enumerate(c)) for c in digits]
            if modulus in (self.extension, (self.place or {}).get("place")):
                root = "w" if modulus == self.extension else "a"
                coefficients = (x.polynomial() if _is_constant_field(ring) else x.lift()).list()
                return " + ".join(["0", *(f"({self.text(c)})*{root}^{i}" for i, c in enumerate(coefficients))])
        theirs = Field.of(ring) if _is_constant_field(ring) else ring
        raise TmotiveError(f"the argument is over {theirs}, and the motive is over {self.field}")


def _tower(ring: Any) -> tuple[Any, list[list[str]]]:
    """The ring of constants, and the names of the variables at each level from the top."""
    levels: list[list[str]] = []
    while not _is_constant_field(ring) and (_is_a(ring, "RationalFunctionField") or ring.base_ring() is not ring):
        levels.append(list(ring.variable_names()))
        ring = ring.constant_base_field() if _is_a(ring, "RationalFunctionField") else ring.base_ring()
    return ring, levels


def _variables(x: Any) -> list[str]:
    if not _is_a(x, "Element"):
        raise TmotiveError(f"expected a polynomial, not {_described(x)}")
    return [name for level in _tower(x.parent())[1] for name in level]


def _function_field(ring: Any) -> Any:
    """The finite extension of F_q(theta) that the ring is built on, if there is one."""
    while not _is_a(ring, "FunctionField_polymod"):
        if _is_constant_field(ring) or _is_a(ring, "RationalFunctionField") or ring.base_ring() is ring:
            return None
        ring = ring.base_ring()
    return ring


def _reader_over(extension: Any, field: Field, outer: list[str]) -> _Reader:
    """The reader for a function field, with at most one further variable, which is t."""
    if Field.of(extension.constant_base_field()) != field:
        raise TmotiveError(f"the function field is over {Field.of(extension.constant_base_field())}, not over {field}")
    theta = extension.rational_function_field().variable_name()
    if len(outer) > 1:
        raise TmotiveError(f"expected at most one further variable t over the function field, and found {outer}")
    # No variable has the empty name: the elements of the field are written in y whatever their own names.
    names = dict.fromkeys(outer, "t") | {theta: "theta", "": "y"}
    return _Reader(field, names, height_of_t=len(_tower(extension)[1]) + 1 if outer else None)


def equation_text(f: Any, field: Field) -> str:
    """The polynomial in y and theta of a function field, which for a tower is that of its simple model.

    In a polynomial, the outer variable or the one named y is y.
    """
    if _is_a(f, "RationalFunctionField"):
        f = f["y" if f.variable_name() != "y" else "x"].gen()
    elif _is_a(f, "FunctionField_polymod"):
        f = f.simple_model()[0].polynomial()
    names = _variables(f)
    constants, levels = _tower(f.parent())
    if constants.characteristic() and Field.of(constants) != field and not _is_a(f, "Expression"):
        raise TmotiveError(f"the function field is over {Field.of(constants)}, not over {field}")
    y = levels[0][0] if levels and len(levels[0]) == 1 else "y"
    if y not in names or len(set(names)) < len(names) or len(names) > 2:
        raise TmotiveError(
            f"expected a function field, or a polynomial in y and theta, and found the variables {names}"
        )
    return _Reader(field, {name: "y" if name == y else "theta" for name in names}).text(f)


def text_in_theta(x: Any, field: Field) -> str | None:
    """A fraction in one variable of any name but u, with theta for it."""
    names = _variables(x)
    return _Reader(field, {names[0]: "theta"}).text(x) if len(names) == 1 and names != ["u"] else None


def field_arguments(q: Any, modulus: Any) -> tuple[str, str | None]:
    """The texts of q and of the modulus."""
    if is_sage(q) and not _is_a(q, "Element"):
        if modulus is not None:
            raise TmotiveError("a SageMath field has its own modulus: give q as a number, or leave the modulus out")
        field = Field.of(q)
        return str(field.q), field.modulus
    q = rational_text(q, "q")
    if not is_sage(modulus):
        return q, None if modulus is None else str(modulus)
    if not _is_a(modulus, "Polynomial", "Expression"):
        raise TmotiveError(f"the modulus must be a polynomial over the prime field, not {_described(modulus)}")
    # No field has the empty modulus, so this one contains its prime field alone.
    prime_field = Field(_native.Motive(q, "unit", None, "").facts()[0], "")
    return q, _Reader(prime_field, dict.fromkeys(_variables(modulus)[:1], "z")).text(modulus)


def extension_text(extension: Any, field: Field) -> str:
    """The minimal polynomial of w, from that polynomial or from a field that is given by it over F_q."""
    if not _is_a(extension, "Element"):
        if not hasattr(extension, "modulus") or not _is_a(extension.modulus(), "Polynomial"):
            raise TmotiveError(f"the extension is a polynomial over {field} or a field over it, not {extension}")
        if Field.of(extension.base_ring()) != field:
            raise TmotiveError(f"{extension} is not given over {field}: pass the minimal polynomial of its generator")
        extension = extension.modulus()
    names = [str(name) for name in extension.variables()] if _is_a(extension, "Expression") else _variables(extension)
    if len(names) != 1:
        raise TmotiveError("the extension is a polynomial in one variable")
    if _is_a(extension, "Expression"):
        return str(extension.subs({extension.variables()[0]: extension.parent().var("w")}))
    return _Reader(field, {names[0]: "w"}).text(extension)


def root_text(root: Any, field: Field, extension: list[int] | None) -> str:
    """An element of F_q or of the field of coefficients."""
    return _Reader(field, {}, None, extension).text(root)


def p_adic_exponent(y: Any, field: Field) -> tuple[int, int | None] | None:
    """For a p-adic integer, its lift and the power of p that it is known modulo. None for anything else."""
    if not _is_a(y, "pAdicGenericElement"):
        return None
    p = int(y.parent().prime())
    if field.q % p or y.valuation() < 0 or y.parent().absolute_degree() > 1:
        raise TmotiveError(f"goss must be a p-adic integer for the characteristic of {field}, not {_described(y)}")
    known = y.precision_absolute()
    return int(y.lift()), None if _is_a(known, "PlusInfinity") else p ** int(known)


def place_text(place: Any, field: Field, extension: list[int] | None = None) -> str:
    """A polynomial, its ideal, a place of F_q(t), 1/t or infinity."""
    if _is_a(place, "PlusInfinity", "UnsignedInfinity"):
        return "inf"
    if _is_a(place, "FunctionFieldPlace"):
        place = place.local_uniformizer()
    elif _is_a(place, "Ideal_generic") and len(place.gens()) == 1:
        place = place.gens()[0]
    names = _variables(place)
    if len(names) > 2:
        raise TmotiveError("a place is a polynomial in one variable")
    text = _Reader(field, dict(zip(names, ("t", "theta"), strict=False)), None, extension).text(place)
    return "inf" if len(names) == 1 and place * place.parent().gen() == 1 else text


def point_text(point: Any, field: Field, place: dict[str, Any]) -> str:
    """A rational function in t or in u, over F_q or the residue field."""
    return _Reader(field, {"t": "t", "T": "t", "u": "u"}, place, place.get("extension")).text(point)


def _roles(levels: list[list[str]], t: object, theta: object) -> dict[str, str]:
    names = [name for level in levels for name in level]
    if len(names) > 2 or len(set(names)) < len(names):
        raise TmotiveError(f"expected at most two different variables, t and theta, and found {names}")
    given = {str(name): role for name, role in ((t, "t"), (theta, "theta")) if name is not None}
    if set(given) - set(names) or (t is not None and str(t) == str(theta)):
        raise TmotiveError(f"t and theta must be different variables among {names}")
    if not given:
        given = {name: role for name, role in (("t", "t"), ("theta", "theta"), ("θ", "theta")) if name in names}
    if not given and len(levels) == 2:
        given = {names[0]: "t"}
    if not given and "T" in names:
        given = {"T": "t"}
    if not given and names:
        raise TmotiveError(f"cannot tell which of {names} is t and which is theta: pass t= or theta=")
    other = "theta" if "t" in given.values() else "t"
    return {name: given.get(name, other) for name in names}


def _reader_of_matrix(ring: Any, field: Field, t: Any, theta: Any) -> _Reader:
    levels = _tower(ring)[1]
    if len(levels) != 2 or len(levels[0]) != 1 or levels[0] != levels[1]:
        return _Reader(field, _roles(levels, t, theta))
    # Both variables have one name, as in SageMath's Anderson motives. There the outer one is t.
    (name,) = levels[0]
    if any(str(given) != name for given in (t, theta) if given is not None):
        raise TmotiveError(f"both variables are named {name}")
    if _is_a(theta, "Element") and len(_tower(theta.parent())[1]) == 2:
        raise TmotiveError(f"of two variables that are named {name}, the outer one is t")
    return _Reader(field, {name: "theta"}, height_of_t=2)


def _is_anderson_motive(source: object) -> bool:
    return _is_a(source, "AndersonMotive_general")


def _anderson_text(motive: Any, field: Field) -> str:
    """SageMath's tau acts on rows, as ours does. Its theta is the image of T in a field K, and may be any element."""
    divisor = motive.category().divisor()
    theta = -divisor[0]
    constants, levels = _tower(theta.parent())
    extension = _function_field(theta.parent())
    if (len(levels) != 1 and extension is None) or constants != motive.function_ring().base_ring():
        raise TmotiveError("the Anderson motive must be over F_q(T) or a function field, in generic characteristic")
    matrix = motive.matrix()
    twist = max(x.denominator().degree() for x in matrix.list()) if matrix.base_ring().is_field() else 0
    phi = (matrix * divisor**twist).change_ring(divisor.parent())
    if extension is not None:
        if theta != extension.rational_function_field().gen():
            raise TmotiveError("over a function field, the image of T must be the variable of its rational field")
        return f"twist({motive_text(phi, field)}, {twist})"
    reader = _Reader(field, {levels[0][0]: "theta"}, height_of_t=2)
    if theta == theta.parent().gen():
        return f"twist({reader.rows(phi)}, {twist})"
    # K is then an extension of F_q(theta), with its variable as the generator y.
    in_y = replace(reader, names={levels[0][0]: "y"})
    equation = f"{in_y.text(theta.numerator())} - theta*({in_y.text(theta.denominator())})"
    return f"over({equation}, twist({in_y.rows(phi)}, {twist}))"


def _matrix(source: Any) -> Any:
    if isinstance(source, list | tuple):
        try:
            return importlib.import_module("sage.matrix.constructor").matrix(source)
        except (TypeError, ValueError) as error:
            raise TmotiveError(f"the rows are no matrix over one ring: {error}") from error
    if not _is_a(source, "Matrix"):
        raise TmotiveError(f"expected a SageMath matrix, DrinfeldModule or Anderson motive, not {_described(source)}")
    return source


def field_of_motive(source: Any) -> Field | None:
    """The constant field of a matrix or a Drinfeld module, or None if it is over the integers or the rationals."""
    constants, _ = _tower(ring_of(source))
    return Field.of(constants) if constants.characteristic() else None


def _coefficients(module: Any) -> tuple[Any, ...]:
    """Those of a Drinfeld module, as elements of the field that it was given over."""
    return tuple(c.backend() if hasattr(c, "backend") else c for c in module.coefficients(sparse=False))


def motive_text(source: Any, field: Field, t: object = None, theta: object = None) -> str:
    """The expression of a matrix, a Drinfeld module or an Anderson motive."""
    if _is_anderson_motive(source):
        return _anderson_text(source, field)
    if _is_a(source, "DrinfeldModule"):
        coefficients = _coefficients(source)
        if (extension := _function_field(coefficients[0].parent())) is not None:
            reader = _reader_over(extension, field, [])
            return f"over({equation_text(extension, field)}, drinfeld({', '.join(map(reader.text, coefficients))}))"
        constants, levels = _tower(coefficients[0].parent())
        if len(levels) != 1 or len(levels[0]) != 1 or constants != source.function_ring().base_ring():
            raise TmotiveError("the Drinfeld module must be over F_q(T) or a function field, in generic characteristic")
        if Field.of(constants) != field:
            raise TmotiveError(f"the Drinfeld module is over {Field.of(constants)}, not over {field}")
        return f"drinfeld({', '.join(map(_Reader(field, {levels[0][0]: 'theta'}).text, coefficients))})"
    matrix = _matrix(source)
    if (extension := _function_field(matrix.base_ring())) is not None:
        names = [name for level in _tower(matrix.base_ring())[1][: -len(_tower(extension)[1])] for name in level]
        reader = _reader_over(extension, field, names)
        expected = (t, names), (theta, [extension.rational_function_field().variable_name()])
        if any(given is not None and str(given) not in allowed for given, allowed in expected):
            raise TmotiveError(
                "over a function field, theta is the variable of its rational field, and t the outer one"
            )
        return f"over({equation_text(extension, field)}, {reader.rows(matrix)})"
    return _reader_of_matrix(matrix.base_ring(), field, t, theta).rows(matrix)


def t_module_text(coefficients: tuple[Any, ...], field: Field) -> str:
    """The expression taelman(...) of a Drinfeld module, or of polynomials and matrices in one variable."""
    if len(coefficients) == 1 and _is_a(coefficients[0], "DrinfeldModule"):
        if _function_field(_coefficients(coefficients[0])[0].parent()) is None:
            return f"taelman({motive_text(coefficients[0], field)})"
        coefficients = _coefficients(coefficients[0])
    rings = [ring_of(c) for c in coefficients if is_sage(c)]
    extensions = {extension for ring in rings if (extension := _function_field(ring)) is not None}
    names = {name for ring in rings for level in _tower(ring)[1] for name in level}
    if len(extensions) > 1 or (len(names) > 1 and not extensions):
        raise TmotiveError(f"the coefficients of a t-module lie in one ring or function field, not in {sorted(names)}")
    extension = next(iter(extensions), None)
    reader = _Reader(field, dict.fromkeys(names, "theta")) if extension is None else _reader_over(extension, field, [])
    text = f"taelman({', '.join(reader.rows(c) if _is_a(c, 'Matrix') else reader.text(c) for c in coefficients)})"
    return text if extension is None else f"over({equation_text(extension, field)}, {text})"


def ring_of(source: Any) -> Any:
    """The ring of the variable of a Drinfeld module or a motive, of a matrix's entries, or of an element."""
    if _is_a(source, "DrinfeldModule") or _is_anderson_motive(source):
        return source.function_ring()
    return source.parent() if _is_a(source, "RingElement") else _matrix(source).base_ring()


def renamed(source: Any, variables: str) -> dict[str, str]:
    """The arguments `t` and `theta` of `motive_text`, as far as `variables` names variables of the matrix."""
    if _is_a(source, "DrinfeldModule") or _is_anderson_motive(source):
        return {}
    names = [name for level in _tower(_matrix(source).base_ring())[1] for name in level]
    pairs = [pair.replace("θ=", "theta=").partition("=") for pair in variables.replace(" ", "").split(",")]
    return {ours: theirs for ours, _, theirs in pairs if ours in ("t", "theta") and theirs in names}
