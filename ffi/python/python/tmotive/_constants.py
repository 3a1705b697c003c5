"""Numbers and polynomials that come from no motive."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, SupportsIndex

from . import _native
from ._errors import TmotiveError
from ._exact import Polynomial, point_text
from ._from_sage import default_precision
from ._motive import Motive
from ._numbers import Series
from ._options import Options, natural, small_integer, takes_options

if TYPE_CHECKING:
    from typing_extensions import Unpack

_OF_MOTIVES = ("goss", "character", "as_given", "route")


def polynomial(q: object, x: object = "t", modulus: object = None, extension: object = None) -> Polynomial:
    """A polynomial in t, from text, an integer or a SageMath element. Arithmetic on it gives fractions too."""
    data = Motive(q, "unit", modulus)._place_data("inf", {"extension": extension})
    found = Polynomial.from_dict(data | {"coefficients": []}) + x
    if not isinstance(found, Polynomial):
        raise TmotiveError(f"{found} is a fraction, and no polynomial")
    return found


def expand(
    q: object,
    x: object,
    place: object = "inf",
    prec: SupportsIndex | None = None,
    modulus: object = None,
    extension: object = None,
) -> Series:
    """An integer, a polynomial or a fraction in t, expanded at a place modulo u^prec.

    A SageMath series in u with O(...) keeps its precision, unless `prec` is lower. For all else the default is 20.
    """
    prec = default_precision([x]) if prec is None else prec
    unit = Motive(q, "unit", modulus)
    text = point_text(x, unit._place_data(place, {"extension": extension}))
    return Series(unit._compute("expand", place, prec, text, extension=extension))


def period(q: object, prec: SupportsIndex = 20, modulus: object = None, extension: object = None) -> Series:
    """The (q - 1)-th power of Carlitz's period, at infinity and modulo u^prec."""
    return Series(Motive(q, "unit", modulus)._compute("period", "inf", prec, extension=extension))


@takes_options(_OF_MOTIVES)
def multizeta(
    q: object,
    weights: Iterable[SupportsIndex],
    place: object = "inf",
    prec: SupportsIndex = 20,
    modulus: object = None,
    **options: "Unpack[Options]",
) -> Series:
    """Thakur's multizeta value zeta(s1, ..., sr), modulo u^prec. s1 belongs to the polynomial of the highest degree.

    At a finite place it is Thakur's interpolated value, and not that of Chang and Mishiba.
    """
    (value,) = multizetas(q, [weights], place, prec, modulus, **options).values()
    return value


@takes_options(_OF_MOTIVES)
def multizetas(
    q: object,
    indices: SupportsIndex | Iterable[Iterable[SupportsIndex]],
    place: object = "inf",
    prec: SupportsIndex = 20,
    modulus: object = None,
    **options: "Unpack[Options]",
) -> dict[tuple[int, ...], Series]:
    """The `multizeta` value under each index. They share their work. An integer stands for all of that weight."""
    if isinstance(indices, Iterable):
        lists = [[small_integer(s, "an integer of the index") for s in index] for index in indices]
    else:
        lists = _native.multizeta_indices(natural(indices, "the weight"))
    unit = Motive(q, "unit", modulus)
    settings = unit._settings(options)
    values = unit._native.multizetas(lists, unit._place(place, settings), natural(prec, "prec"), settings)
    return {tuple(index): Series(value) for index, value in zip(lists, values, strict=True)}


def cyclotomic(q: object, conductor: object, modulus: object = None) -> list[Polynomial]:
    """The coefficients in y of the cyclotomic polynomial of a conductor, with t for theta. `Motive.over` takes them."""
    unit = Motive(q, "unit", modulus)
    return list(map(Polynomial, unit._native.cyclotomic(unit._place(conductor))))
