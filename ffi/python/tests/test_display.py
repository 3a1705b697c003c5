"""What a prompt, a notebook and `help()` show."""

import inspect
import subprocess
from xml.etree import ElementTree

import pytest
import tmotive
from tmotive import Motive, _notice

ZETA = Motive(3, "dual(carlitz)^2")


def test_a_long_series_is_abridged_only_where_it_is_shown():
    series = ZETA.lseries("t", 5000)
    command = ["tmotive", "lseries", "--q=3", "--place=t", "--prec=5000", "dual(carlitz)^2"]
    assert str(series) == subprocess.check_output(command, text=True).splitlines()[0]
    assert series.to_latex() == subprocess.check_output([*command, "--latex"], text=True).splitlines()[0]
    assert "..." not in str(series) and len(str(series)) > 50_000
    for result in series, series[1]:
        for shown in repr(result), result._repr_latex_():
            assert len(shown) < 3000 and "str()" in shown and "5000" in shown


def test_a_notebook_says_what_the_letters_are():
    assert ZETA.lseries()._repr_latex_().endswith(r"\text{where } u = \frac{1}{t}$")
    assert ZETA.value("t^2 + 1")._repr_latex_().endswith(r"u = t - a,\ a^{2} + 1 = 0$")


def test_help_lists_the_keywords():
    for function in Motive.lseries, Motive.value, Motive.zeros, tmotive.scan, tmotive.scan_file:
        assert {"backend", "threads", "max_memory"} <= inspect.signature(function).parameters.keys()
        assert "max_memory: " in function.__doc__
    with pytest.raises(TypeError, match="did you mean 'prec'"):
        ZETA.lseries(precision=5)


@pytest.mark.parametrize(
    ("refused", "name"),
    [
        (lambda: Motive(5, "[[t - z]]"), "variables="),
        (lambda: Motive(2**60, "unit"), "modulus="),
        (lambda: ZETA.lseries(prec=10**6, max_memory=1000), "max_memory"),
        (lambda: ZETA.lseries(prec=-1), "prec "),
        (lambda: tmotive.random_motives(3, 2, -1), "theta_degree"),
    ],
)
def test_messages_name_keywords_and_no_flags(refused, name):
    with pytest.raises(tmotive.TmotiveError) as error:
        refused()
    assert name in str(error.value) and "--" not in str(error.value)


def test_an_estimate_has_the_method_and_the_sizes():
    estimate = ZETA.estimate("t", 10**7)
    assert [(part["method"], part["rank"]) for part in estimate["summands"]] == [("recurrence", 1)]
    assert estimate["bytes"] > ZETA.estimate("t", 10)["bytes"]


def test_a_long_job_says_once_how_long_it_will_take(capsys):
    notice = _notice.Notice()
    for remaining in None, 3.0, 600.0, 590.0:
        notice("recurrence", remaining)
    assert capsys.readouterr().err == "tmotive: recurrence, about 10 min left\n"


def test_a_polygon_takes_a_title_and_a_logarithmic_axis():
    polygon = ZETA.lseries("t", 1000).newton_polygon()
    words = list(ElementTree.fromstring(polygon.to_svg("a < b", log=True)).itertext())
    assert {"a < b", "100", "484"} <= set(words) and "600" not in words


def test_a_parse_error_shows_its_place():
    with pytest.raises(tmotive.ParseError) as error:
        Motive(3, "carlitz + oops")
    assert "carlitz + oops" in str(error.value) and "^^^^" in str(error.value)


def test_mypy_knows_the_keywords(tmp_path):
    from mypy import api

    start = "import tmotive\ntmotive.Motive(3, 'unit')"
    check = [
        api.run(["--cache-dir", str(tmp_path), "-c", f"{start}.lseries({keyword}=3)"])
        for keyword in ("threads", "precc")
    ]
    assert check[0][2] == 0 and "precc" in check[1][0]
