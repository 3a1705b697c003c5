"""Polynomials and fractions compute as SageMath's do."""

import operator
import pickle
from fractions import Fraction

import pytest
import tmotive
from sage.all__sagemath_modules import GF, ZZ, set_random_seed
from tmotive import Motive, Polynomial, RationalFunction, expand, polynomial


@pytest.mark.parametrize("field", [GF(2), GF(5), GF(9, "z")])
def test_arithmetic_is_that_of_sage(field):
    set_random_seed(1)
    for degrees in [(0, 0), (3, 1), (2, 5), (700, 600)]:
        a, b = (field["t"].random_element(degree) for degree in degrees)
        f, g = polynomial(field, a), polynomial(field, b)
        for operation in (operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod, operator.truediv):
            for result in (operation(f, g), operation(f, b), operation(f, str(g))):
                assert result.to_sage(field=field) == operation(a, b)
                assert type(result) is (RationalFunction if operation is operator.truediv else Polynomial)
        assert divmod(f, g) == a.quo_rem(b) and f.gcd(g) == a.gcd(b).monic() and -f == -a and f.degree == degrees[0]
        assert f**3 == a**3 and g**-2 == b**-2 and (f / g) ** 2 - 1 == (a / b) ** 2 - 1
        assert (f / g).degree == degrees[0] - degrees[1] and ZZ(2) * f == 2 * a == f * 2
        assert 1 - f == 1 - a and 1 / g == 1 / b and str(f) // g == a // b and 1 % g == b**0 % b
        x = field["t"].random_element(2) / field["t"].gen() ** 3
        assert f(1) == a(1) and f("t^2") == a(a.parent().gen() ** 2) and (g / f)(x) == (b / a)(x)


def test_results_can_be_summed_and_called():
    formula = Motive(3, "drinfeld(theta, theta^5, 1)").class_formula(prec=200, unit=True)
    module = Motive(3, "drinfeld(theta, theta^5, 1)")
    assert isinstance(sum(formula.unit), Polynomial) and module.exponential(formula.value) == sum(formula.unit)
    t = polynomial(3)
    x = expand(3, "1/(t + 1)", "t^2 + 1", 30)
    assert (t**2 + 1)(x) == x * x + 1 and (1 / t)(x) == "t + 1" and (t * 0 + 2)(x) == 2
    assert t + x == x + "t" and t / x == "t^2 + t" and t * Fraction(1, 2) == 2 * t and (t - t).degree == -1
    assert type(t(t + 1)) is Polynomial and pickle.loads(pickle.dumps(t / (t + 1))) == t / (t + 1)
    w = polynomial(3, "w", extension="w^2 + 1")
    assert (t**2 + 1)(w) == 0 and (t - w) * (w + t) == t**2 + 1 and type(w * (t / t)) is RationalFunction


def test_what_has_no_meaning_is_refused():
    t = polynomial(3)
    for work in (
        lambda: t // 0,
        lambda: t / (t - t),
        lambda: (1 / t)(0),
        lambda: t + polynomial(5),
        lambda: t ** (10**9),
    ):
        with pytest.raises(tmotive.TmotiveError):
            work()
    for work in (lambda: t + 1.5, lambda: t // (1 / t), lambda: t(None), lambda: t.gcd([]), lambda: t**0.5):
        with pytest.raises(TypeError):
            work()
    with pytest.raises(ValueError, match="no polynomial"):
        polynomial(3, "1/t")
