"""Against SageMath itself, as the passagemath wheels give it."""

import pytest
from sage.all__sagemath_modules import GF, QQ, ZZ, Infinity, LaurentSeriesRing, PolynomialRing, matrix, set_random_seed
from sage.libs.pari import pari
from sage.rings.function_field.constructor import FunctionField
from sage.rings.function_field.drinfeld_modules.drinfeld_module import DrinfeldModule
from tmotive import Motive, TModule, expand, relation, scan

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


def test_a_point_is_read_by_its_structure():
    field = GF(9, "a")
    a, t = field.gen(), field["t"].gen()
    motive = Motive(9, "twist(unit, 1)")
    u = LaurentSeriesRing(field, "u").gen()
    for point, text in [
        (a, "z"),
        (a / (t + a), "z/(t + z)"),
        (a + 1 / u, "z + 1/u"),
        (GF(3)(2), "2"),
        (QQ(1) / 2, "2"),
    ]:
        assert motive.evaluate(point, "t + 1") == motive.evaluate(text, "t + 1")
        assert motive.lseries("t + 1")(point) == motive.lseries("t + 1")(text)
    for q, place in [(3, "t^2 + 1"), (4, "t^2 + t + z")]:
        series = Motive(q, "twist(unit, 1)").lseries(place)
        assert series(series.to_sage().base_ring().base_ring().gen() + 1) == series("a + 1")


@pytest.mark.parametrize(
    "refused",
    [
        lambda zeta: zeta.evaluate(GF(5)(4)),
        lambda zeta: zeta.evaluate(GF(9, "a").gen(), "t^2 + 1"),
        lambda zeta: zeta.evaluate(GF(3)["a"].gen(), "t"),
        lambda zeta: zeta.lseries()(GF(5)["t"].gen()),
        lambda zeta: zeta.lseries()(LaurentSeriesRing(GF(5), "u").gen().add_bigoh(3)),
        lambda zeta: zeta.lseries(GF(5)["t"].gen()),
        lambda zeta: zeta.lseries(1 / GF(5)["t"].gen()),
        lambda zeta: zeta.lseries(prec=GF(5)(4)),
        lambda zeta: zeta.lseries(goss=GF(5)(4)),
        lambda zeta: zeta.twist(GF(5)(4)),
        lambda zeta: zeta.lseries().to_sage(field=GF(5)),
        lambda _: Motive(GF(5)(3), "unit"),
        lambda _: Motive(3, matrix(GF(5), [[4]])),
        lambda _: Motive(3, [[GF(5)(4)]]),
        lambda _: Motive(9, "unit", modulus=GF(7)["x"]([1, 0, 1])),
        lambda _: Motive(9, matrix([[F9.gen()]]), modulus="z^2 + 2*z + 2"),
        lambda _: Motive(9, "unit").to_sage(field=F9),
        lambda _: list(scan(9, [matrix([[F9.gen()]])], 1)),
    ],
)
def test_an_object_over_another_field_is_refused(refused):
    with pytest.raises(ValueError):
        refused(Motive(3, "twist(unit, 1)"))


def test_fields_moduli_matrices_and_places_keep_their_meaning():
    field = GF(9, "z", modulus=[1, 0, 1])
    t, theta = PolynomialRing(field, "t,theta").gens()
    source = matrix([[field.gen() * (t - theta)]])
    expected = Motive(9, "[[z*(t - theta)]]", modulus="z^2 + 1")
    assert Motive(9, source) == Motive(ZZ(9), [list(source[0])]) == Motive(field, "[[z*(t - theta)]]") == expected
    assert Motive(9, "[[z*(t - theta)]]", modulus=field.modulus()) == expected
    assert (
        list(scan(field, [source], 1, variables="theta=y"))[0]["places"] == next(scan(field, [expected], 1))["places"]
    )
    x, y = PolynomialRing(ZZ, "x,y").gens()
    assert Motive(9, matrix([[x - y]]), variables="t=x,theta=y") == Motive(9, "carlitz")
    s = FunctionField(field, "s").gen()
    places = [(Infinity, "inf"), (1 / s, "inf"), ((s + field.gen()).zeros()[0], "t + z"), (s.poles()[0], "inf")]
    for place, text in [*places, (ZZ["x"]([1, 1]), "t + 1")]:
        assert expected.lseries(place, 3) == expected.lseries(text, 3)


@pytest.mark.parametrize("field", [F9, GF(9, "a")])
def test_results_come_back_over_the_users_field(field):
    w, (t, theta) = field.gen(), PolynomialRing(field, "t,theta").gens()
    motive = Motive.from_sage(matrix([[w * (t - theta)]]))
    value = motive.twist(2).value("t", 50).to_sage(field=field)[1]
    assert value.base_ring() is field and value.parent().default_prec() == 50 and value * w / w == value
    assert motive.local_factor("t").to_sage(field=field)[1] == -w * field["t"].gen()
    assert motive.lpolynomial("t").to_sage(field=field).base_ring().base_ring() is field
    assert Motive.from_sage(motive.model().to_sage(field=field)[0] / w) == Motive(field, "carlitz")
    place = field["t"].irreducible_element(2)
    assert (motive.twist(2).lseries(place, 5).to_sage(field=field) * w)[0] == w


def test_a_t_module_comes_from_sage_and_gives_its_matrix():
    ring = GF(3)["T"]
    (theta,) = ring.gens()
    assert Motive.taelman(theta, theta**3) == Motive(3, "taelman(theta, theta^3)")
    assert Motive.taelman(DrinfeldModule(ring, [ring.fraction_field()(theta), 1])) == Motive(3, "taelman(theta, 1)")
    assert Motive(3, "taelman(theta, 1)").to_sage() == Motive(3, "dual(carlitz)").to_sage()
    module = Motive.taelman(matrix([[theta, 1], [0, theta]]), matrix(ring, [[0, 0], [1, 0]]))
    assert module.to_sage().nrows() == module.rank and not module.to_sage().is_diagonal()


def test_an_extension_and_an_exponent_may_be_sage_objects():
    from sage.rings.padics.factory import Zp

    zeta = Motive(3, "zeta(1)")
    (x,) = GF(3)["x"].gens()
    expected = zeta.value(extension="w^2 + 1", character="w:1")
    field = GF(9, "i", modulus=x**2 + 1)
    assert zeta.value(extension=x**2 + 1, character="w:1") == expected
    assert zeta.value(extension=field, character={field.gen(): 1}) == expected
    assert zeta.lseries(goss=Zp(3, 30)(1) / 2) == zeta.lseries(goss="1/2")
    with pytest.raises(ValueError, match="known modulo"):
        zeta.lseries(prec=100, goss=Zp(3, 2)(1) / 2)


@pytest.mark.parametrize("place", ["inf", "t + 1", "t^2 + 1"])
def test_series_are_taken_at_their_precision(place):
    zeta = Motive(3, "zeta(1)")
    ours = zeta.value(place, 40).value
    theirs = ours.to_sage()
    assert expand(3, theirs, place).to_dict() == ours.to_dict() and expand(3, theirs, place, 5).precision == 5
    longer = zeta.value(place, 90)
    assert (longer + theirs).precision == 40 and longer == theirs and relation([longer, theirs]).is_strong
    for value in (zeta.evaluate(theirs, place, 90), zeta.evaluate(ours, place, 90), zeta.lseries(place, 90)(theirs)):
        assert value == zeta.lseries(place, 90)(longer) and 40 <= value.precision < 50
    small = theirs * theirs.parent().gen()
    assert TModule(3, "carlitz").logarithm([small], place)[0].precision == 41
    in_t = LaurentSeriesRing(GF(3), "t").gen().add_bigoh(5)
    assert str(expand(3, in_t, "t")) == "u + O(u^5)"
    with pytest.raises(ValueError, match="must be in u"):
        expand(3, in_t, place)
    with pytest.raises(ValueError, match="another place"):
        expand(3, ours, "t")
    with pytest.raises(ValueError, match="not exact"):
        Motive(3, "carlitz").discriminant() + in_t
