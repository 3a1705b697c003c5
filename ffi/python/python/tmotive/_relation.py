"""Linear relations between numbers."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._base import Result
from ._exact import Polynomial
from ._numbers import Number
from ._options import CommonOptions, Settings, takes_options

if TYPE_CHECKING:
    from typing_extensions import Unpack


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


class Basis(Result):
    """What `Relations` holds beside its list."""


class Relations(list[Relation]):
    """A list of independent relations, by rising degree. Each says whether it `is_strong`."""

    def __init__(self, basis: Basis) -> None:
        super().__init__(map(Relation, basis._native.get("basis")))
        self._basis = basis

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Relations":
        """The relations that `to_dict` or the command line's `--json` gave."""
        return cls(Basis.from_dict(data))

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of the command line."""
        return self._basis.to_dict()

    @property
    def dimension(self) -> int:
        """That of the span of the numbers over F_q(t), if the strong relations are true and there is no other."""
        return int(self._basis._native.get("dimension"))

    @property
    def further_degree(self) -> int | None:
        """Every true relation that is no combination of these has at least this degree. That is proved."""
        degree = self._basis._native.get("further_degree")
        return None if degree is None else int(degree)

    def to_latex(self) -> str:
        """The relations as a formula, without dollars."""
        return self._basis.to_latex()

    def __str__(self) -> str:
        return str(self._basis)

    def __repr__(self) -> str:
        return repr(self._basis)

    def _repr_latex_(self) -> str | None:
        return self._basis._repr_latex_()


_OF_SERIES = (
    "goss",
    "extension",
    "character",
    "as_given",
    "method",
    "route",
    "algorithm",
    "backend",
    "instruction_set",
)


@takes_options(_OF_SERIES)
def relation(numbers: Iterable[object], **options: "Unpack[CommonOptions]") -> Relation:
    """Looks for the relation p_1(t)*x1 + ... + p_k(t)*xk = 0 of least degree, over F_q[t] or F_q(w)[t].

    The numbers lie in one completion. Integers, polynomials and fractions in t may stand among them.
    """
    return Relation(_native.Value.relations(_in_one_completion(numbers), False, Settings.of(options)))


@takes_options(_OF_SERIES)
def relations(numbers: Iterable[object], **options: "Unpack[CommonOptions]") -> Relations:
    """A basis of all the relations that the digits support, between numbers as `relation` takes them.

    It is in Popov's form, so the same relations come out at each precision that shows them.
    """
    return Relations(Basis(_native.Value.relations(_in_one_completion(numbers), True, Settings.of(options))))


def _in_one_completion(numbers: Iterable[object]) -> list[_native.Value]:
    listed = list(numbers.values() if isinstance(numbers, Mapping) else numbers)
    known = [x for x in listed if isinstance(x, Number)]
    if not known:
        raise TypeError("a relation needs at least one number at a place, such as tmotive.expand gives")
    longest = max(known, key=lambda x: x.precision)
    return [longest._beside(x) for x in listed]
