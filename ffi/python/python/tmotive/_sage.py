"""To and from SageMath, which is imported only when it is asked for."""

import importlib
import re
from typing import Any

from ._errors import TmotiveError


def _load(module: str, name: str) -> Any:
    try:
        try:
            importlib.import_module("sage.all")
        except ImportError:
            importlib.import_module("sage.all__sagemath_modules")
    except ImportError as error:
        raise ImportError("this needs SageMath: run under it, or install the extra `tmotive[sage]`") from error
    return getattr(importlib.import_module(f"sage.{module}"), name)


def integer(n: int) -> Any:
    return _load("rings.integer", "Integer")(n)


def integer_polynomial(coefficients: list[int]) -> str:
    """A polynomial in z, as the library prints it."""
    powers = ["", "z", *(f"z^{i}" for i in range(2, len(coefficients)))]
    terms = [(str(c), power) for c, power in zip(coefficients, powers, strict=False) if c]
    return " + ".join(power if c == "1" and power else f"{c}*{power}".rstrip("*") for c, power in terms[::-1]) or "0"


def _field(q: int, modulus: list[int] | str) -> Any:
    finite_field = _load("rings.finite_rings.finite_field_constructor", "GF")
    p, degree = integer(q).is_prime_power(get_data=True)
    return finite_field(p) if degree == 1 else finite_field(q, "z", modulus=finite_field(p)["z"](modulus))


def _element(field: Any, code: int) -> Any:
    return field(integer(code).digits(field.characteristic())) if field.degree() > 1 else field(code)


def polynomial(data: dict[str, Any], codes: list[int], variable: str) -> Any:
    field = _field(data["q"], data["modulus"])
    return field[variable]([_element(field, code) for code in codes])


def series(data: dict[str, Any], value: dict[str, Any]) -> Any:
    base = residue = _field(data["q"], data["modulus"])
    if data["place"] != "inf" and len(data["place"]) > 2:
        residue = base.extension(polynomial(data, data["place"], "t"), "a")

    def element(code: int) -> Any:
        parts = enumerate(integer(code).digits(data["q"]))
        return sum((residue(_element(base, part)) * residue.gen() ** i for i, part in parts), residue.zero())

    elements = {code: element(code) for code in set(value["digits"])}
    ring = _load("rings.laurent_series_ring", "LaurentSeriesRing")(residue, "u")
    return ring([elements[code] for code in value["digits"]], value["valuation"]).add_bigoh(data["precision"])


def in_capital_t(coefficients: list[Any], step: int = 1) -> Any:
    ring = _load("rings.polynomial.polynomial_ring_constructor", "PolynomialRing")(coefficients[0].parent(), "T")
    return ring({step * n: coefficient for n, coefficient in enumerate(coefficients)})


def _evaluate(text: str, names: dict[str, Any]) -> Any:
    """An entry as the library prints it, where a minus stands in `(t - theta)` and in exponents only."""
    tokens = iter([*re.findall(r"\^-?\d+|\w+|\S", text), ")"])

    def group() -> Any:
        total, term, operator = 0, names["t"] ** 0, "*"
        for token in tokens:
            factor = group() if token == "(" else names[token] if token in names else integer(int(token))
            following = next(tokens)
            if following.startswith("^"):
                factor, following = factor ** int(following[1:]), next(tokens)
            term, operator = (term / factor if operator == "/" else term * factor), following
            if following in "+-)":
                total, term = total + term, names["t"] ** 0 * (-1 if following == "-" else 1)
            if following == ")":
                break
        return total

    return group()


def motive_matrix(q: int, modulus: str, text: str) -> Any:
    """The matrix of a sum of twisted matrices, as the library prints it."""
    field = _field(q, modulus)
    inner = field["theta"].fraction_field()
    ring = inner["t"].fraction_field()
    names = {"t": ring.gen(), "theta": ring(inner.gen()), "z": ring(field.gen())}
    matrix = _load("matrix.constructor", "matrix")
    blocks = [
        matrix(ring, [[_evaluate(x, names) for x in row.split(", ")] for row in rows[2:-2].split("], [")])
        * (names["t"] - names["theta"]) ** -int(twist or 0)
        for rows, twist in re.findall(r"(\[\[.*?\]\])(?:, (-?\d+)\))?", text)
    ]
    return _load("matrix.special", "block_diagonal_matrix")(blocks, subdivide=False)


def is_polynomial(value: object) -> bool:
    return type(value).__module__.startswith("sage.") and hasattr(value, "is_irreducible")


def _is_constant_field(ring: Any) -> bool:
    return bool(ring.is_field() and ring.is_finite())


def _modulus(field: Any) -> str:
    return "z" if field.degree() == 1 else integer_polynomial([int(c) for c in field.modulus().list()])


def _text(x: Any, names: dict[str, str]) -> str:
    """An element in our variables. It is walked, not printed, so its own names cannot clash with ours."""
    ring = x.parent()
    if _is_constant_field(ring):
        return integer_polynomial([int(x)] if ring.degree() == 1 else [int(c) for c in x.polynomial().list()])
    if ring.is_field():
        return f"({_text(x.numerator(), names)})/({_text(x.denominator(), names)})"
    terms = []
    for exponents, c in x.dict().items():
        powers = zip(
            ring.variable_names(),
            [exponents] if ring.ngens() == 1 and not hasattr(exponents, "__len__") else exponents,
            strict=True,
        )
        terms.append("*".join([f"({_text(c, names)})", *(f"{names[name]}^{n}" for name, n in powers)]))
    return " + ".join(terms) or "0"


def _tower(ring: Any) -> tuple[Any, list[list[str]]]:
    """The constant field, and the names of the variables at each level from the top."""
    levels: list[list[str]] = []
    while not _is_constant_field(ring):
        if ring.characteristic() == 0 or ring.base_ring() is ring:
            raise TmotiveError(f"expected polynomials or rational functions over a finite field, not {ring}")
        levels.append(list(ring.variable_names()))
        ring = ring.base_ring()
    return ring, levels


def place_text(place: Any, q: int, modulus: str) -> str:
    field, levels = _tower(place.parent())
    if field.order() not in (q, integer(q).prime_factors()[0]) or _modulus(field) not in (modulus, "z"):
        raise TmotiveError(f"the place is over {field}, which is not the motive's field with its modulus")
    names = [name for level in levels for name in level]
    if len(names) > 2:
        raise TmotiveError("a place is a polynomial in one variable")
    return _text(place, dict(zip(names, ("t", "theta"), strict=False)))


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
    if not given and names:
        raise TmotiveError(f"cannot tell which of {names} is t and which is theta: pass t= or theta=")
    other = "theta" if "t" in given.values() else "t"
    return {name: given.get(name, other) for name in names}


def motive_arguments(source: Any, t: object, theta: object) -> tuple[int, str, str]:
    """q, the expression and the modulus."""
    if hasattr(source, "function_ring"):
        coefficients = [c.backend() if hasattr(c, "backend") else c for c in source.coefficients(sparse=False)]
        field, levels = _tower(coefficients[0].parent())
        if len(levels) != 1 or len(levels[0]) != 1 or field != source.function_ring().base_ring():
            raise TmotiveError("the Drinfeld module must be defined over F_q(T), in generic characteristic")
        expression = f"drinfeld({', '.join(_text(c, {levels[0][0]: 'theta'}) for c in coefficients)})"
    elif hasattr(source, "rows"):
        field, levels = _tower(source.base_ring())
        names = _roles(levels, t, theta)
        expression = f"[{', '.join('[' + ', '.join(_text(x, names) for x in row) + ']' for row in source.rows())}]"
    else:
        raise TmotiveError(f"expected a SageMath matrix or DrinfeldModule, not {type(source).__name__}")
    return int(field.order()), expression, _modulus(field)
