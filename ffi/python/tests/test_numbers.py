"""Arithmetic, and the results that are made of numbers."""

import pickle
import warnings
from fractions import Fraction

import pytest
import tmotive
from sage.all__sagemath_modules import GF
from tmotive import Motive, expand


def test_numbers_mix_with_exact_values():
    x = expand(5, "1/(t + 1)", "t", 12)
    assert x * "t + 1" == 1 and x != 1 and 1 / x == GF(5)["t"]([1, 1]) and x * Fraction(1, 2) + x / 2 == x
    assert (x * "t^1000").precision == 1012 and (x / "t^7").valuation == -7 and (x * 0).is_zero()
    assert [x[n] for n in (-1, 0, 1)] == [0, 1, 4] and (-x)[0] == 4 and x.frobenius().truncated(12) == x**5
    with pytest.raises(IndexError):
        x[12]
    with pytest.raises(ValueError, match="zero"):
        x / (x - x)
    with pytest.raises(ValueError, match="different places"):
        x + expand(5, 1)
    assert Motive(3, "unit").value() == 1


def test_zeta_is_recognised_in_one_line():
    ratio = (Motive(3, "twist(unit, 4)").value(prec=80) / tmotive.period(3, 80) ** 2).rational()
    t = GF(3)["t"].gen()
    assert ratio == 1 / (t**3 - t) ** 2 and ratio.to_sage() == 1 / (t**3 - t) ** 2
    with pytest.raises(ValueError, match="higher precision"):
        Motive(3, "twist(unit, 1)").value(prec=80).rational()


def test_series_are_sequences_and_polynomials_can_be_called():
    series = Motive(3, "twist(unit, 2)").lseries("t", 100)
    assert list(series) == series.coefficients and series[-1] == series[len(series) - 1]
    polynomial = Motive(3, "carlitz^5").lpolynomial()
    assert polynomial(1) == polynomial.special_value()[1]
    x = expand(3, "1/(t + 2)", "t", 30)
    factor = Motive(3, "twist(unit, 2)").local_factor("t^2 + 1")
    assert polynomial(x) == polynomial("1/(t + 2)") and factor(x) == factor("1/(t + 2)") and factor(0) == 1


@pytest.mark.parametrize("place", ["inf", "t + 1", "t^2 + 1"])
def test_the_embedding_lands_in_the_ring_of_to_sage(place):
    x = expand(3, "(t^2 + 2)/(t^3 + 2*t + 1)", place, 15)
    embed = x.sage_embedding()
    t = embed.domain().gen()
    assert embed.codomain() is x.to_sage().parent() and embed((t**2 + 2) / (t**3 + 2 * t + 1)) == x.to_sage()


def test_characters_zeros_and_classes():
    zeta = Motive(3, "dual(carlitz)")
    value = zeta.value(extension="w^2 + 1", character=[("w", 1)])
    assert value.to_dict() == zeta.value(extension="w^2 + 1", character="w:9").to_dict()
    w = value.value.to_sage().base_ring().gen()
    assert w**2 == -1 and (value * "w" * "w").to_sage() == -value.value.to_sage()
    zeros = zeta.zeros(count=2)
    assert len(zeros) == 2 and zeta.lseries(prec=200)(zeros[0]).is_zero() and zeros.sides[1].slope == 9
    formula = Motive(5, "drinfeld(theta, 2*theta^14 + 2*theta^4)").class_formula()
    assert (formula.regulator * formula.class_polynomial - formula.value).is_zero() and formula.invariant_factors
    for result in (value, zeros, formula, formula.class_module, Motive(3, "taelman(theta, theta^2)")):
        assert pickle.loads(pickle.dumps(result)) == result


def test_a_model_that_is_not_maximal_warns_of_taelman():
    with pytest.warns(UserWarning, match="taelman"):
        Motive(3, "drinfeld(theta, theta^2)").dual().lseries()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        Motive(3, "dual(drinfeld(theta, theta))").lseries()
        Motive(3, "dual(drinfeld(theta, theta^2))").lseries(as_given=True)


def test_true_identities_are_equal_whatever_the_type_and_the_precision():
    def zeta(n, prec=30, place="inf"):
        return Motive(3, f"zeta({n})").value(place, prec)

    assert zeta(3) == zeta(1) ** 3 and zeta(1) ** 3 == zeta(3) and zeta(1) == zeta(1) * 1
    assert zeta(1) / zeta(1) == "1" and zeta(1) == zeta(1, 60) and not zeta(1) - zeta(1)
    assert len({zeta(1), zeta(1, 60), zeta(1) * 1}) == 1
    assert zeta(1) != zeta(2) and zeta(1) != zeta(1, place="t") and expand(3, 1) != expand(3, 1, "t")
    assert zeta(1) * "T^2+1" == zeta(1) * "t^2+1"


def test_an_order_has_both_bounds():
    value = Motive(3, "zeta(2)").value("t")
    assert (value.order, value.order_lower_bound, value.proved) == (1, 1, True)
    assert [Motive(3, f"zeta({n})").order_lower_bound("t") for n in (1, 2)] == [0, 1]


def test_the_characteristic_polynomial_has_the_trace_and_the_determinant():
    x = expand(3, "1/(1 - t)", "t", 9)
    assert tmotive.charpoly([[x, 1], ["t", x * x]]) == [x**3 - "t", -x - x * x, 1]


def test_a_mere_approximation_is_named_and_can_be_refuted():
    def zeta(prec):
        return Motive(3, "zeta(1)").value(prec=prec)

    candidate = tmotive.relation([zeta(1000), 1])
    assert candidate and not candidate.is_strong and "approximation" in str(candidate).splitlines()[0]
    assert not candidate.check([zeta(candidate.strong_precision), 1])
    assert pickle.loads(pickle.dumps(candidate)).strong_precision == candidate.strong_precision
    with pytest.warns(UserWarning, match=f"approximation.*{candidate.strong_precision}"):
        zeta(1000).rational()
    with pytest.warns(UserWarning, match="approximation"):
        Motive(5, "zeta(1)").value().rational()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert (zeta(50) ** 3 / Motive(3, "zeta(3)").value(prec=50)).rational() == 1
