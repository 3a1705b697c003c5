"""Against SageMath itself, as the passagemath wheels give it."""

import pytest
from sage.all__sagemath_modules import GF, PolynomialRing, matrix, set_random_seed
from sage.libs.pari import pari
from sage.rings.function_field.drinfeld_modules.drinfeld_module import DrinfeldModule
from tmotive import Motive

F9 = GF(9, "w", modulus=[1, 0, 1])


def test_matrices_convert_whatever_their_variables_are_named():
    expected = Motive(9, "[[t, z], [theta, z]]", modulus="z^2+1")
    w = F9.gen()
    tower = F9["z"].fraction_field()["x"]
    x, z = tower.gen(), tower.base_ring().gen()
    assert Motive.from_sage(matrix([[x, w], [z, w]])) == expected
    assert Motive.from_sage(matrix([[x, w], [z, w]]) / (z * (x - z) ** 2)) == expected.twist(2) * Motive(
        9, "[[1/theta]]", modulus="z^2+1"
    )
    a, b = PolynomialRing(F9, "a,b").gens()
    assert Motive.from_sage(matrix([[b, w], [a, w]]), t=b) == expected
    with pytest.raises(ValueError, match="pass t="):
        Motive.from_sage(matrix([[b, w], [a, w]]))
    module = DrinfeldModule(F9["Y"], [F9["Y"].fraction_field()(c) for c in (F9["Y"].gen(), w, 1)])
    assert Motive.from_sage(module) == Motive(9, "drinfeld(theta, z, 1)", modulus="z^2+1")
    whole = expected.twist(2) + expected.dual()
    assert Motive.from_sage(whole.to_sage()) == whole


@pytest.mark.parametrize("field", [GF(5), GF(9, "z"), GF(8, "z")])
def test_what_sage_and_pari_print_can_be_pasted(field):
    ring = field["theta"].fraction_field()["t"]
    t, theta, g = ring.gen(), ring.base_ring().gen(), field.gen() + 1
    original = matrix([[g * t - theta**2, -g / (theta + 1)], [(theta**2 - g * theta) * (theta + 1), g]])
    expected = Motive.from_sage(original)
    assert Motive(field.order(), str(original)) == expected == Motive(field.order(), str(list(map(list, original))))
    assert Motive(field.order(), str(original / (t - theta) ** 2)) == expected.twist(2)
    assert Motive(5, str(pari("Mod(1,5) * [t, -1; y, -1]")), variables="theta=y") == Motive(5, "[t, -1; theta, -1]")
    place = 7 * field["t"].irreducible_element(2)
    assert expected.lseries(str(place), 3) == expected.lseries(place, 3)


@pytest.mark.parametrize("field", [GF(2), GF(3), GF(4), GF(5), GF(9)])
def test_local_factors_are_sages_frobenius_charpolys(field):
    set_random_seed(1)
    ring, compared = field["Y"], 0
    for rank, degree in [(1, 2), (2, 1), (2, 3), (2, 5), (3, 2), (3, 4)] * 2:
        coefficients = [ring.gen(), *(ring.random_element(degree=(0, 3)) for _ in range(rank))]
        prime = ring.irreducible_element(degree, algorithm="random")
        if coefficients[-1] % prime == 0 or prime == ring.gen():
            continue
        motive = Motive.from_sage(DrinfeldModule(ring, [ring.fraction_field()(c) for c in coefficients]))
        root = prime.roots(GF(field.order() ** degree))[0][0]
        reduced = DrinfeldModule(ring, [c(root) for c in coefficients])
        ours = motive.local_factor(prime).to_sage().list()[::degree]
        # The default algorithm needs the symbolic ring, which these wheels lack.
        theirs = reduced.frobenius_charpoly(algorithm="CSA").reverse().list()
        assert [str(c).replace("t", "Y").replace("z", "z2") for c in ours] == list(map(str, theirs))
        compared += 1
    assert compared >= 5


@pytest.mark.parametrize(("q", "place"), [(5, "inf"), (5, "t^2+t+1"), (4, "t^2+t+z")])
def test_results_become_sage_objects(q, place):
    motive = Motive(q, "twist(unit, 1)")
    series, (order, value) = motive.lseries(place, 10).to_sage(), motive.value(place, 10).to_sage()
    assert order == 0 and sum(series.list()) == value and value.precision_absolute() == 10
    assert (Motive(q, "carlitz") ** (q - 1)).lpolynomial().to_sage()(1) == 0
