"""Multizeta values, bases of relations, and the values of Pellarin's series."""

import json
import pickle
import subprocess
from pathlib import Path

import pytest
import tmotive
from tmotive import Motive, Relations, multizeta, multizetas, polynomial, relations

TESTS = Path(__file__).parents[3] / "tests"


def test_multizeta_values_are_those_of_the_vectors():
    for case in map(json.loads, (TESTS / "vectors/multizeta.jsonl").read_text().splitlines()):
        options = dict(zip(case["options"][::2], case["options"][1::2], strict=True))
        index = tuple(map(int, case["motive"].split(",")))
        value = multizeta(case["q"], index, place=options["--place"], prec=int(options["--prec"]))
        assert value.to_dict()["value"] == case["expect"]["value"]
    assert list(multizetas(3, 3)) == [(1, 1, 1), (1, 2), (2, 1), (3,)] and multizetas(3, []) == {}
    for index in ([], [2**70]):
        with pytest.raises(ValueError):
            multizeta(3, index)


def test_a_basis_is_a_list_that_is_stored_and_checked():
    found = relations(multizetas(3, 5, prec=4000))
    assert isinstance(found, list) and (len(found), found.dimension, found.further_degree) == (5, 11, 360)
    longer = list(multizetas(3, 5, prec=9000).values())
    for relation in found:
        assert relation.is_strong and relation.check(longer)
        assert sum(p * x for p, x in zip(relation.coefficients, longer, strict=True)).is_zero()
    for copy in (pickle.loads(pickle.dumps(found)), Relations.from_dict(found.to_dict())):
        assert copy == found and copy.dimension == 11 and repr(copy) == str(found)
    assert relations([multizeta(3, [1], prec=100), tmotive.period(3, 100)]) == []
    with pytest.raises(tmotive.TooLargeError):
        relations(longer, max_memory=1000)


def test_pellarins_series_is_called_with_a_point_for_each_variable():
    series = Motive(3, "zeta(1)").pellarin(prec=300)
    assert str(series("t^27")) == "O(u^138)" and series(polynomial(3)) == 1 and series(0).precision == 300
    root = tmotive.expand(3, "w", prec=300, extension="w^2 + 1")
    assert series(root) == Motive(3, "zeta(1)").value(prec=300, extension="w^2 + 1", character=[("w", 1)])
    in_two = Motive(3, "zeta(3)").pellarin(prec=60, count=2)
    assert in_two("t", "t") == Motive(3, "zeta(1)").value(prec=60) and in_two("t", "t").precision > 40
    with pytest.raises(ValueError, match="one point for each"):
        in_two(1)
    stored = pickle.loads((TESTS / "stored/results-3.pickle").read_bytes())
    old = next(value for value, kind, *_ in stored if kind == "PellarinSeries")
    count = len(next(iter(old.monomials))) - 1
    assert old(*[1] * count) == sum(old.value.values())
    with pytest.raises(ValueError, match="compute it again"):
        old(*["1/u"] * count)


@pytest.mark.parametrize("kind", ["taelman", "dual"])
def test_drinfeld_modules_are_those_of_the_command(kind):
    lines = subprocess.check_output(["tmotive", "family", "drinfeld", "--q=2", "--degrees=3,2", f"--{kind}"], text=True)
    assert list(tmotive.drinfeld_modules(2, [3, 2], **{kind: True})) == [Motive(2, x) for x in lines.splitlines()]
