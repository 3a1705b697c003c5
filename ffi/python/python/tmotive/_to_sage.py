"""Results as SageMath objects. SageMath is imported only when it is asked for."""

import importlib
from collections.abc import Callable
from functools import partial
from typing import Any

from ._errors import TmotiveError
from ._from_sage import Field

# Takes a code to its element.
Reader = Callable[[int], Any]

# The codes and the exponent of numerator*(t - theta)^power/denominator.
Entry = tuple[list[list[int]], int, list[int]]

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


def constant_field(q: int, modulus: list[int], own: Any) -> Any:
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


def in_several_variables(monomials: dict[tuple[int, ...], Any]) -> Any:
    """A polynomial in T, and in x or else x1, x2, ...."""
    exponents, coefficient = next(iter(monomials.items()))
    names = ["T", "x"] if len(exponents) == 2 else ["T", *(f"x{i}" for i in range(1, len(exponents)))]
    return _load("rings.polynomial.polynomial_ring_constructor", "PolynomialRing")(coefficient.parent(), names)(
        monomials
    )


def matrix(data: dict[str, Any], rows: list[list[Entry]], own: Any) -> Any:
    """The matrix over the field in `data`."""
    field, element = _coefficient_field(data, own)
    in_t = field["theta"].fraction_field()["t"]
    return _matrix_in(in_t.gen() - in_t.base_ring().gen(), element, rows, 0)


def _matrix_in(difference: Any, element: Reader, rows: list[list[Entry]], shift: int) -> Any:
    """The matrix times (t - theta)^shift, over the fractions of the ring of the `difference` t - theta."""
    in_t = difference.parent()
    theta = -difference[0]
    ring = in_t.fraction_field()
    polynomials = element(0).parent()["theta"]

    def at_theta(codes: list[int]) -> Any:
        return in_t.base_ring()(polynomials([element(code) for code in codes])(theta))

    def entry(numerator: list[list[int]], power: int, denominator: list[int]) -> Any:
        bottom = at_theta(denominator)
        return in_t([at_theta(codes) / bottom for codes in numerator]) * ring(difference) ** (power + shift)

    return _load("matrix.constructor", "matrix")(ring, [[entry(*parts) for parts in row] for row in rows])


def anderson_motive(data: dict[str, Any], rows: list[list[Entry]], like: Any) -> Any:
    """SageMath's motive with this matrix. `like` is None, the user's F_q, or an object that has the category."""
    try:
        construct = _load("rings.function_field.drinfeld_modules.anderson_motive", "AndersonMotive")
    except ModuleNotFoundError as error:
        raise ImportError("this SageMath has no Anderson motives yet: to_sage() gives the matrix") from error
    if hasattr(like, "function_ring"):
        field = constant_field(data["q"], data["modulus"], like.function_ring().base_ring())
        category = like.category()
    else:
        field = constant_field(data["q"], data["modulus"], like)
        characteristic = field["T"].hom([field["theta"].fraction_field().gen()])
        category = _load("categories.drinfeld_modules", "DrinfeldModules")(characteristic)
    difference = construct(category).category().divisor()
    # SageMath takes a matrix without poles, and twists it afterwards.
    least = min(power for row in rows for numerator, power, _ in row if numerator)
    phi = _matrix_in(difference, partial(_element, field), rows, -least)
    return construct(category, phi.change_ring(difference.parent())).carlitz_twist(-least)
