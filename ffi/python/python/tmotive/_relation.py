"""Linear relations between numbers."""

from collections.abc import Iterable
from typing import Any

from . import _native
from ._base import Result
from ._exact import Polynomial
from ._numbers import Number


class Relation(Result):
    """What the digits of some numbers x1, x2, ... show of their relations. It is true if one was found.

    One that was found may be a mere approximation, unless it `is_strong`.
    """

    @property
    def coefficients(self) -> list[Polynomial] | None:
        """The p_i(t) whose sum with the numbers is zero in all known digits. That is evidence, and no proof."""
        found = self._native.get("coefficients")
        return None if found is None else list(map(Polynomial, found))

    @property
    def spare_digits(self) -> int:
        """The digits that confirm the relation, beyond those that were needed to choose it."""
        return int(self._native.get("spare_digits"))

    @property
    def least_degree(self) -> int:
        """No true relation has a lower degree. That is proved."""
        return int(self._native.get("least_degree"))

    @property
    def is_strong(self) -> bool:
        """Whether the digits that it meets are at least q times its unknowns. If not, it may be an approximation."""
        return bool(self._native.get("is_strong"))

    @property
    def strong_precision(self) -> int | None:
        """For a relation that is not strong, the precision at which `check` refutes it or makes it strong."""
        precision = self._native.get("strong_precision")
        return None if precision is None else int(precision)

    def check(self, numbers: Iterable[object]) -> "Relation":
        """The same relation, tested on the same numbers at a higher precision. It is false if a digit refutes it."""
        return Relation(self._native.check(_in_one_completion(numbers)))

    def __bool__(self) -> bool:
        return self.coefficients is not None

    def to_sage(self, field: Any = None) -> list[Any] | None:
        """The coefficients in F_q[t]. `field` is your own F_q."""
        return None if self.coefficients is None else [p.to_sage(field=field) for p in self.coefficients]


def relation(numbers: Iterable[object]) -> Relation:
    """Looks for the relation p_1(t)*x1 + ... + p_k(t)*xk = 0 of least degree, over F_q[t] or F_q(w)[t].

    The numbers lie in one completion. Integers, polynomials and fractions in t may stand among them.
    """
    return Relation(_native.Value.relation(_in_one_completion(numbers)))


def _in_one_completion(numbers: Iterable[object]) -> list[_native.Value]:
    listed = list(numbers)
    known = [x for x in listed if isinstance(x, Number)]
    if not known:
        raise TypeError("a relation needs at least one number at a place")
    longest = max(known, key=lambda x: x.precision)
    return [longest._beside(x) for x in listed]
