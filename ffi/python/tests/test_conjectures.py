import pickle

import pytest
import tmotive
from tmotive import Motive, expand, relation


def test_rows_are_flat_and_keep_values_and_errors():
    records = list(tmotive.scan(3, ["zeta(2)", "carlitz", "("], places=["inf", "t^2 + 1"], prec=9, values=True))
    rows = list(tmotive.scan_rows(records))
    assert [(row["line"], row.get("place"), row.get("degree")) for row in rows] == [
        (1, "inf", 1),
        (1, "t^2 + 1", 2),
        (2, "inf", 1),
        (2, "t^2 + 1", 2),
        (3, None, None),
    ]
    for row in rows[:4]:
        assert row["value"].to_dict() == Motive(3, row["motive"]).value(row["place"], 9).value.to_dict()
        assert not any(isinstance(cell, list | dict) for cell in row.values())
    assert "error" in rows[4]
    kept = list(tmotive.scan_rows(tmotive.scan(3, ["zeta(1)"], 6, positive_valuation=True)))
    assert [(row["place"], row["undecided"]) for row in kept] == [("t^6 + t^4 + t^3 + t^2 + 2*t + 2", False)]


def test_scans_and_local_factors_take_a_character():
    twist = {"extension": "w^2 + 1", "character": [("w", 1)]}
    zeta = Motive(3, "zeta(1)")
    rows = list(tmotive.scan_rows(tmotive.scan(3, [zeta], places=["t + w", "t"], values=True, **twist)))
    assert [row["value"] for row in rows] == [zeta.value(place, **twist) for place in ("t + w", "t")]
    factor = zeta.local_factor("t + 1", **twist)
    assert str(factor) == "1 + ((2*w + 2)/(t + 1))*T"
    assert factor("w") == "1 + w*(2*w + 2)/(t + 1)" and pickle.loads(pickle.dumps(factor)) == factor


def test_the_exponential_and_the_logarithm():
    carlitz = Motive(3, "carlitz")
    zeta = Motive(3, "zeta(1)").value(prec=50)
    assert carlitz.exponential(zeta) == 1 and carlitz.logarithm(expand(3, 1, prec=50)) == zeta
    assert carlitz.exponential_coefficients(2) == [1, "1/(t^3 - t)"]
    assert carlitz.logarithm_coefficients(2) == [1, "1/(t - t^3)"]
    with pytest.raises(tmotive.TmotiveError, match="disc of valuation -1 or more"):
        carlitz.logarithm(expand(3, "t^2"))
    with pytest.raises(TypeError, match="expand"):
        carlitz.exponential(1)
    module = Motive(2, "drinfeld(theta, theta^3 + theta + 1)")
    assert module.class_formula(unit=True).unit == [1, "t + 1", "t"] and module.class_formula().unit is None


def test_relations_say_what_is_proved():
    zeta = Motive(3, "zeta(2)").value(prec=60)
    found = relation([zeta, tmotive.period(3, 60)])
    assert found.coefficients == ["t^3 - t", 1] and found.spare_digits > 50 and "no proof" in str(found)
    none = relation([zeta, 1, Motive(3, "zeta(1)").value(prec=60)])
    assert not none and f"degree at most {none.least_degree - 1} (proved)" in str(none)
    assert [pickle.loads(pickle.dumps(result)) for result in (found, none)] == [found, none]
    twisted = Motive(3, "zeta(1)").value(prec=60, extension="w^2 + 1", character="w:1")
    assert relation([twisted * zeta, twisted * tmotive.period(3, 60)]).coefficients == ["t^3 - t", 1]
    assert twisted * zeta / twisted == zeta


def test_pellarin_series_pickle_and_go_to_sage():
    series = Motive(3, "zeta(1)").pellarin(prec=9, count=2)
    assert series.monomials[1, 1, 0] == series.monomials[1, 0, 1]
    assert series.value[1, 0] == series.monomials[1, 1, 0] + series.monomials[2, 1, 0]
    assert pickle.loads(pickle.dumps(series)) == series
    assert "x_{1}" in series.to_latex()
    pytest.importorskip("sage.all__sagemath_modules")
    assert series.to_sage()[1, 1, 0] == series.monomials[1, 1, 0].to_sage()


def test_a_search_counts_the_places_where_the_value_is_zero(tmp_path):
    with pytest.warns(UserWarning, match=r"L_v\(1\) = 0: 23\..*divisible by v"):
        assert not list(tmotive.scan_rows(tmotive.scan(2, ["dual(carlitz)"], 6, positive_valuation=True)))
    (tmp_path / "in").write_text("dual(carlitz)")
    assert tmotive.scan_file(2, tmp_path / "in", tmp_path / "out", 6, positive_valuation=True)["vanishing_places"] == 23
