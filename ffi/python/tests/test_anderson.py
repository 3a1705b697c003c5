"""SageMath's Anderson motives.

Where SageMath lacks them, a stand-in takes their place, and the run warns of that. It has the few methods that we call,
on SageMath's own OreModule, which is the base class of the real one and gives the matrix.
"""

import importlib
import sys
import types
import warnings

import pytest
from sage.all__sagemath_modules import GF, Factorization, PolynomialRing, matrix
from sage.categories.drinfeld_modules import DrinfeldModules
from sage.modules.ore_module import OreModule
from sage.rings.function_field.constructor import FunctionField
from sage.rings.function_field.drinfeld_modules.drinfeld_module import DrinfeldModule
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from tmotive import Motive, TModule

NAME = "sage.rings.function_field.drinfeld_modules.anderson_motive"


class Category:
    def __init__(self, of_modules):
        self.of_modules = of_modules

    def divisor(self):
        theta = self.of_modules.constant_coefficient()
        return PolynomialRing(theta.parent(), self.of_modules.function_ring().variable_name()).gen() - theta


class AndersonMotive_general:
    __module__ = NAME

    def __init__(self, category, tau=None, twist=0):
        self._category = category if isinstance(category, Category) else Category(category)
        ring = self._category.divisor().parent()
        self._tau, self._twist = matrix(ring, [[1]]) if tau is None else tau, twist
        assert self._tau.base_ring() is ring

    def category(self):
        return self._category

    def function_ring(self):
        return self._category.of_modules.function_ring()

    def carlitz_twist(self, n):
        return AndersonMotive_general(self._category, self._tau, self._twist + n)

    def matrix(self):
        ring = self._tau.base_ring()
        frobenius = ring.hom([ring.gen()], base_map=self._category.of_modules.ore_polring().twisting_morphism())
        twisted = OrePolynomialRing(ring, frobenius, "tau", polcast=False)
        return OreModule(
            self._tau, twisted, denominator=Factorization([(self._category.divisor(), self._twist)])
        ).matrix()


@pytest.fixture
def construct(monkeypatch):
    try:
        return importlib.import_module(NAME).AndersonMotive
    except ModuleNotFoundError:
        with pytest.raises(ImportError, match="no Anderson motives"):
            Motive(3, "unit").to_anderson_motive()
        warnings.warn("this SageMath has no Anderson motives, so a stand-in is tested", stacklevel=1)
        monkeypatch.setitem(sys.modules, NAME, types.SimpleNamespace(AndersonMotive=AndersonMotive_general))
        return AndersonMotive_general


def motive_at(construct, theta, rows):
    """The rows are a function of t and theta."""
    constants = theta.parent().constant_base_field() if hasattr(theta, "divisor") else theta.parent().base_ring()
    category = DrinfeldModules(constants["T"].hom([theta]))
    ring = construct(category).category().divisor().parent()
    return construct(category, matrix(ring, rows(ring.gen(), ring(theta))))


@pytest.mark.parametrize("name", ["T", "z"])
@pytest.mark.parametrize("field", [GF(3), GF(9, "w", modulus=[1, 0, 1])])
def test_a_motive_comes_in_and_goes_back(construct, field, name):
    theirs = motive_at(construct, field[name].fraction_field().gen(), lambda t, theta: [[t, 1], [theta**2, theta]])
    ours = Motive(field, "[[t, 1], [theta^2, theta]]")
    for twist in (0, 2, -3):
        twisted = theirs.carlitz_twist(twist)
        assert Motive.from_sage(twisted) == Motive(field, twisted) == ours.twist(twist)
        assert ours.twist(twist).to_anderson_motive(theirs).matrix() == twisted.matrix()
    for motive in (ours.dual() + ours, Motive(field, "drinfeld(theta, 1, theta)"), Motive(field, "zeta(2)")):
        assert Motive.from_sage(motive.to_anderson_motive()) == motive
        assert Motive.from_sage(motive.to_anderson_motive(field)) == motive
    module = DrinfeldModule(field["T"], [field["T"].fraction_field().gen(), 1, 1])
    assert TModule(Motive.from_sage(module).to_anderson_motive(module)) == TModule(module)


def test_the_image_of_t_may_be_any_fraction_or_lie_in_a_function_field(construct):
    z = GF(3)["z"].fraction_field().gen()
    carlitz = motive_at(construct, z**2 + 1, lambda t, theta: [[t - theta]]).carlitz_twist(2)
    assert Motive.from_sage(carlitz).lseries(prec=50) == Motive(3, "over(y^2 + 1 - theta, zeta(1))").lseries(prec=50)
    rational = FunctionField(GF(3), "T")
    curve = rational.extension(rational["y"].gen() ** 2 - rational.gen() ** 3 - 2, "y")
    theirs = motive_at(construct, curve(rational.gen()), lambda t, theta: [[curve.gen() * (t - theta)]])
    expected = Motive(3, "over(y^2 - theta^3 - 2, twist([[y]], 1))")
    assert Motive.from_sage(theirs.carlitz_twist(2)).lseries(prec=50) == expected.lseries(prec=50)


def test_what_is_no_motive_of_ours_is_refused(construct):
    with pytest.raises(ValueError, match="generic characteristic"):
        Motive.from_sage(construct(DrinfeldModules(GF(3)["T"].hom([GF(27, "z").gen()]))))
    with pytest.raises(ValueError, match="no motive"):
        Motive(3, "taelman(theta, 1)").to_anderson_motive()
    with pytest.raises(ValueError, match="F_5"):
        Motive(3, "carlitz").to_anderson_motive(GF(5))


def test_of_two_variables_with_one_name_the_outer_is_t():
    inner = GF(5)["T"]
    outer = inner.fraction_field()["T"]
    t, theta = outer.gen(), outer(inner.fraction_field().gen())
    theirs = matrix(outer, [[t, 1], [theta**2, theta]])
    ours = Motive(5, "[[t, 1], [theta^2, theta]]")
    for names in ({}, {"t": t}, {"t": "T"}, {"t": inner.gen()}, {"t": t, "theta": inner.gen()}):
        assert Motive.from_sage(theirs, **names) == ours
        assert Motive.from_sage(theirs / (t - theta), **names) == ours.twist(1)
    for names in ({"theta": t}, {"t": "x"}):
        with pytest.raises(ValueError, match="named T"):
            Motive.from_sage(theirs, **names)
