"""The module against the command line, which must be on PATH."""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pytest
import tmotive
from tmotive import Motive

ZETA = "dual(carlitz)^2"
MODULE = "drinfeld(theta, z, theta)"


def cli(*arguments, stdin=None):
    run = subprocess.run(["tmotive", *arguments, "--json"], input=stdin, capture_output=True, text=True, check=True)
    return [json.loads(line) for line in run.stdout.splitlines()]


@pytest.mark.parametrize(
    ("compute", "command"),
    [
        (lambda: Motive(3, ZETA).lseries(place="t", prec=100), ["lseries", "--q=3", "--place=t", "--prec=100", ZETA]),
        (lambda: Motive(3, ZETA).value(goss=Fraction(-1, 2)), ["value", "--q=3", "--goss=-1/2", ZETA]),
        (lambda: Motive(3, ZETA).evaluate("1/t", "t"), ["evaluate", "--q=3", "--place=t", "--at=1/t", ZETA]),
        (lambda: Motive(3, ZETA).lseries("t").newton_polygon(), ["newton", "--q=3", "--place=t", ZETA]),
        (lambda: Motive(4, MODULE).lpolynomial("t"), ["lseries", "--q=4", "--place=t", "--exact", MODULE]),
        (lambda: Motive(4, MODULE).local_factor("t+z"), ["local-factor", "--q=4", "--prime=t+z", MODULE]),
        (lambda: Motive(4, MODULE).model(), ["model", "--q=4", MODULE]),
    ],
)
def test_results_equal_the_command_line_and_pickle(compute, command):
    result = compute()
    assert [result.to_dict()] == cli(*command)
    for copy in pickle.loads(pickle.dumps(result)), type(result).from_dict(result.to_dict()):
        assert (copy, copy.to_dict(), repr(copy)) == (result, result.to_dict(), repr(result))
    assert repr(result) in subprocess.run(["tmotive", *command], capture_output=True, text=True).stdout


def test_operators_reprs_and_latex():
    c, m = Motive(9, "carlitz", modulus="z^2+1"), Motive(9, MODULE, modulus="z^2+1")
    assert c**-2 + m * c == Motive(9, f"{ZETA} + {MODULE} * carlitz", modulus="z^2+1")
    assert (c ** (10**40), m.wedge(2), m.sym(2).rank) == (c.twist(1 - 10**40), m.det(), 3)
    assert eval(repr(m)) == m == pickle.loads(pickle.dumps(m))
    assert all(not m.has_good_reduction(prime) for prime in m.bad_places()) and m.bad_places()
    latex = Motive(5, "twist(unit, 3)").lseries()._latex_()
    assert latex == r"1 + \left(4 u^{15} + 2 u^{19} + O\left(u^{20}\right)\right) T"
    assert Motive(3, "[[t, 1], [theta, 1]]")._latex_() == r"\begin{pmatrix}t & 1 \\ \theta & 1\end{pmatrix}"
    assert Motive(3, ZETA).lseries("t").newton_polygon()._repr_svg_().startswith("<svg")


@pytest.mark.parametrize(
    "refused",
    [
        lambda: Motive(6, "unit"),
        lambda: Motive(3, "[[t]]"),
        lambda: Motive(3, "unit") + Motive(5, "unit"),
        lambda: Motive(3, "unit").lseries(prec=0),
        lambda: Motive(3, "unit").lseries(prec=-1),
        lambda: Motive(3, "unit").lseries(prec=10**30),
        lambda: Motive(3, "unit").lseries(backend="other"),
        lambda: Motive(3, "unit + unit") ** 99,
        lambda: Motive(3, ZETA).lpolynomial(),
        lambda: tmotive.LSeries.from_dict({"format": 2}),
    ],
)
def test_refusals_are_value_errors(refused):
    with pytest.raises(ValueError):
        refused()


def test_other_threads_run_and_a_callback_can_stop_the_work():
    started, ran = threading.Event(), threading.Event()
    thread = threading.Thread(target=lambda: started.wait() and ran.set())
    thread.start()

    def progress(stage, done, total):
        started.set()
        if ran.is_set():
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        Motive(3, "[[t, 1], [theta, 1]]^2 * carlitz^-3").lseries("t", 10**5, progress=progress, algorithm="berkowitz")
    thread.join()


def test_ctrl_c_stops_long_work():
    code = """import tmotive
motive = tmotive.Motive(3, "[[t, 1], [theta, 1]]^4 * carlitz^-7")
motive.lseries("t", 3000, algorithm="berkowitz", progress=lambda *_: print(flush=True))"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in child.communicate()[1]


def test_scans_and_families_equal_the_command_line(tmp_path):
    lines = [*map(str, islice(tmotive.random_motives(3, 2, 3, seed=5), 4)), "", "oops", ZETA]
    records = cli("scan", "--q=3", "--max-degree=2", "-", stdin="\n".join(lines))
    assert list(tmotive.scan(3, lines, 2)) == records
    (tmp_path / "in").write_text("\n".join(lines))
    assert tmotive.scan_file(3, tmp_path / "in", tmp_path / "out", 2)["errors"] == 1
    assert [json.loads(line) for line in (tmp_path / "out").read_text().splitlines()] == records
    assert len(set(tmotive.twists(Motive(3, "carlitz"), 2))) == 12
    assert len(set(tmotive.drinfeld_modules(2, [1, 1]))) == 12


def test_a_lone_constant_term_shows_its_precision():
    assert Motive(3, "twist(unit, 30)").lseries()._latex_() == r"1 + O\left(u^{20}\right)"


def test_a_scan_yields_its_first_record_after_one_motive():
    lines = iter(["unit", "carlitz"])
    assert next(tmotive.scan(2, lines, 1))["motive"] == "unit" and next(lines) == "carlitz"


def test_a_scan_does_not_write_into_its_input(tmp_path):
    (tmp_path / "list").write_text("unit")
    with pytest.raises(ValueError, match="another file"):
        tmotive.scan_file(2, tmp_path / "list", tmp_path / "list", 1)


@pytest.mark.skipif(sys.platform != "linux", reason="it lists the threads in /proc")
@pytest.mark.parametrize("method", ["bad_places", "discriminant"])
def test_an_interrupt_ends_the_work_and_not_only_the_call(method):
    motive = Motive(65521, "[[(theta^30000 + theta^7 + 2)*(t - theta)]]")
    if method == "discriminant":
        motive = Motive(2, "[[t, 1], [theta*(theta^30001 + theta^7 + 1), theta^30001 + theta^7 + 1]]")
    before = set(os.listdir("/proc/self/task"))
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    with pytest.raises(KeyboardInterrupt):
        getattr(motive, method)()
    for _ in range(100):
        if set(os.listdir("/proc/self/task")) <= before:
            return
        time.sleep(0.1)
    pytest.fail("the work goes on")


def test_each_method_gives_the_same_series():
    motive = Motive(3, "[[t, 1], [theta, 1]] * carlitz^-3")
    stages = set()
    series = motive.lseries("t", 300, method="recurrence", progress=lambda stage, *_: stages.add(stage))
    assert series == motive.lseries("t", 300, method="matrix")
    assert stages <= {"recurrence", "determinant"}
    with pytest.raises(ValueError, match="method"):
        motive.lseries("t", 5, method="fast")


def test_the_pickles_of_the_release_open_whole():
    stored = pickle.loads((Path(__file__).parents[3] / "tests/stored/results-1.pickle").read_bytes())
    assert len(stored) == 12
    for value, kind, text, data in stored:
        # The release printed an L-series without another term as an exact 1.
        assert type(value).__name__ == kind and str(value) in (text, f"{text} + O(u^9)")
        assert data is None or data.items() <= value.to_dict().items()


@pytest.mark.parametrize(("release", "count"), [(3, 18), (4, 12)])
def test_the_pickles_of_later_releases_open_whole(release, count):
    stored = pickle.loads((Path(__file__).parents[3] / f"tests/stored/results-{release}.pickle").read_bytes())
    assert len(stored) == count
    for value, kind, text, data in stored:
        # The third release took a mere approximation for a relation.
        is_weak = kind == "Relation" and value and not value.is_strong
        assert type(value).__name__ == kind and (text.splitlines()[0] in str(value) if is_weak else text == str(value))
        assert data is None or data.items() <= value.to_dict().items()


def test_codes_of_any_size_are_integers():
    series = Motive(2**61 - 1, "dual(carlitz)").lseries("t^2 + 1", 2)
    assert max(max(a.digits, default=0) for a in series.coefficients) >> 64
    assert tmotive.LSeries.from_dict(series.to_dict()) == series == pickle.loads(pickle.dumps(series))
    long = {"digits": [7**6000, 1]}
    assert tmotive._json.loads(tmotive._json.dumps(long)) == long


def test_a_search_over_places_gives_the_records_of_the_program():
    records = list(tmotive.scan(3, ["dual(carlitz)", "x"], 7, min_degree=5, positive_valuation=True))
    options = ["--q", "3", "--min-degree", "5", "--max-degree", "7", "--positive-valuation", "--json", "-"]
    printed = subprocess.run(["tmotive", "scan", *options], input="dual(carlitz)\nx", capture_output=True, text=True)
    assert records == list(map(json.loads, printed.stdout.splitlines())) and len(records) == 4
    (listed,) = tmotive.scan(3, ["dual(carlitz)"], places=["inf", *tmotive.primes(3, 1)])
    assert [at["place"] for at in listed["places"]] == ["inf", [0, 1], [1, 1], [2, 1]]


def test_a_child_that_is_forked_during_a_long_product_computes_on_one_thread():
    code = """import os, signal, threading, tmotive
def child():
    if (pid := os.fork()) == 0:
        signal.alarm(120)
        x = tmotive.expand(3, "1/(1 - t)", "t", 300_000)
        tmotive.Motive(3, "[[t, 1], [theta, 1]] * zeta(2)").lseries("t", 20_000)
        os._exit(int((x * x)[1] != 2 or len(os.listdir("/proc/self/task")) > 2))
    assert os.waitpid(pid, 0)[1] == 0
child()
def multiply():
    for length in range(300_000, 1_500_000, 300_000):
        tmotive.expand(3, "1/(1 - t)", "t", length) ** 2
thread = threading.Thread(target=multiply)
thread.start()
for _ in range(4):
    child()
thread.join()"""
    subprocess.run(
        [sys.executable, "-W", "ignore", "-c", code], check=True, env=os.environ | {"RAYON_NUM_THREADS": "8"}
    )


def test_ctrl_c_stops_the_search_for_a_prime():
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    with pytest.raises(KeyboardInterrupt):
        next(iter(tmotive.primes(3, 4000, min_degree=4000)))


def test_a_child_that_is_forked_during_the_first_call_does_not_hang():
    code = """import os, signal, sys, threading, time, tmotive
def first_calls():
    tmotive.Motive(3, "zeta(1)").lseries("t", 10)
    list(tmotive.scan(3, ["carlitz"], 1))
    try:
        tmotive.Motive(3, "(")
    except tmotive.ParseError:
        pass
thread = threading.Thread(target=first_calls)
thread.start()
children = []
while thread.is_alive() and len(children) < 60:
    if (pid := os.fork()) == 0:
        signal.alarm(60)
        first_calls()
        os._exit(0)
    children.append(pid)
    time.sleep(1e-5)
assert not any(os.waitpid(pid, 0)[1] for pid in children)"""
    for _ in range(3):
        subprocess.run([sys.executable, "-W", "ignore", "-c", code], check=True)


@pytest.mark.filterwarnings("ignore:places where")
def test_every_item_of_a_scan_has_its_record():
    items = [
        "motive",
        "[",
        "\ufeff# comment",
        "",
        "#N/A",
        "carlitz # one\n+ carlitz^2",
        "[t 1\ntheta 1]",
        '["unit"]',
        None,
    ]
    expected = [(1, False), (2, False), (5, False), (6, True), (7, True), (8, False), (9, False)]
    for is_search in (False, True):
        records = tmotive.scan(3, items, 1, positive_valuation=is_search)
        assert [(record["line"], "error" not in record) for record in records] == expected


@pytest.mark.skipif(sys.platform != "linux", reason="the limit is read from /proc")
@pytest.mark.parametrize(
    ("job", "room"),
    [
        ("tmotive.relation([tmotive.expand(3, '1/t', prec=1)] * 12000)", 3 << 30),
        ("str(tmotive.Motive(3, 'zeta(1)').lseries(prec=10**7, threads=1))", 200 << 20),
        ("tmotive.Motive(3, 'zeta(1)').lseries(prec=10**7, threads=1).to_latex()", 200 << 20),
        ("tmotive.Motive(3, 'unit^⊕3000').model()", 400 << 20),
        ("tmotive.Motive(3, 'carlitz^500000').local_factor('t^2 + 1')", 24 << 20),
        # The job's thread has no room for a heap of its own, so each small block takes a page.
        ("tmotive.Motive(3, 'unit^⊕600').model()", 36 << 20),
    ],
)
def test_what_has_no_room_is_refused_and_the_interpreter_lives(job, room):
    program = f"""
import resource, tmotive
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + {room}, resource.RLIM_INFINITY))
try:
    {job}
except tmotive.TooLargeError as error:
    print(error)
"""
    assert "of memory" in subprocess.check_output([sys.executable, "-c", program], text=True)
