"""Results as SageMath objects. SageMath is imported only when it is asked for."""

import importlib
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from ._errors import TmotiveError
from ._from_sage import Field

# Takes a code to its element.
Reader = Callable[[int], Any]

# SageMath's own default precision.
_USUAL_PRECISION = 20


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


def constant_field(q: int, modulus: list[int] | str, own: Any) -> Any:
    """The user's `own` field after a check, or for None a field whose generator is named z."""
    finite_field = _load("rings.finite_rings.finite_field_constructor", "GF")
    p, degree = integer(q).is_prime_power(get_data=True)
    ours = finite_field(p) if degree == 1 else finite_field(q, "z", modulus=finite_field(p)["z"](modulus))
    if own is None:
        return ours
    if Field.of(own) != Field.of(ours):
        raise TmotiveError(f"the result is over {Field.of(ours)}, and `field` is {Field.of(own)}")
    return own


def _element(field: Any, code: int) -> Any:
    return field(integer(code).digits(field.characteristic())) if field.degree() > 1 else field(code)


def _extended(base: Any, element: Reader, order: int, modulus: list[int], name: str) -> tuple[Any, Reader]:
    """An extension of a field of this order, and the reader of its codes."""
    field = base.extension(base["t"]([element(code) for code in modulus]), name)

    def in_extension(code: int) -> Any:
        parts = enumerate(integer(code).digits(order))
        return sum((field(element(part)) * field.gen() ** i for i, part in parts), field.zero())

    return field, in_extension


def _coefficient_field(data: dict[str, Any], own: Any) -> tuple[Any, Reader]:
    """F_q or F_q(w), and the reader of its codes."""
    base = constant_field(data["q"], data["modulus"], own)
    element = partial(_element, base)
    if "extension" not in data:
        return base, element
    return _extended(base, element, data["q"], data["extension"], "omega" if "w" in base.variable_names() else "w")


def polynomial(data: dict[str, Any], codes: list[int], variable: str, own: Any) -> Any:
    field, element = _coefficient_field(data, own)
    return field[variable]([element(code) for code in codes])


def _completion(data: dict[str, Any], precision: int, own: Any) -> tuple[Any, Reader]:
    """The Laurent series in u over the residue field of the place in `data`, and the reader of their digits."""
    field, element = _coefficient_field(data, own)
    if data["place"] != "inf" and len(data["place"]) > 2:
        order = data["q"] ** (len(data.get("extension", [0, 1])) - 1)
        field, element = _extended(
            field, element, order, data["place"], "alpha" if "a" in field.variable_names() else "a"
        )
    default = max(precision, _USUAL_PRECISION if own is None else 1)
    return _load("rings.laurent_series_ring", "LaurentSeriesRing")(field, "u", default_prec=default), element


def series(data: dict[str, Any], valuation: int, digits: list[int], precision: int, own: Any) -> Any:
    ring, element = _completion(data, precision, own)
    elements = {code: element(code) for code in set(digits)}
    return ring([elements[code] for code in digits], valuation).add_bigoh(precision)


def embedding(data: dict[str, Any], precision: int, own: Any) -> Any:
    """The map from F_q(t) into the completion."""
    field, _ = _coefficient_field(data, own)
    ring, element = _completion(data, precision, own)
    if data["place"] == "inf":
        t = ring.gen() ** -1
    else:
        t = ring.gen() + (ring.base_ring().gen() if len(data["place"]) > 2 else -element(data["place"][0]))

    def image(x: Any) -> Any:
        return ring(x.numerator()(t)) / ring(x.denominator()(t))

    maps = _load("categories.homset", "Hom")(field["t"].fraction_field(), ring, _load("categories.rings", "Rings")())
    return _load("categories.morphism", "SetMorphism")(maps, image)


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


def motive_matrix(q: int, modulus: str, text: str, own: Any) -> Any:
    """The matrix of a sum of twisted matrices, as the library prints it."""
    field = constant_field(q, modulus, own)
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
