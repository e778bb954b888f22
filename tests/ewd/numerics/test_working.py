import ast
import multiprocessing
import os
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mpmath as mp
import pytest

import ewd
from ewd.fisher import laws, report, schemes
from ewd.numerics import working

ROOT = Path(__file__).parents[3]
SETTERS = {"workdps", "workprec", "extradps", "extraprec", "autoprec"}


def places_that_set_precision(source):
    for node in ast.walk(ast.parse(source)) if re.search(r"(dps|prec)\b", source) else ():
        name = getattr(node, "attr", None) or getattr(node, "name", None)
        is_stored = isinstance(getattr(node, "ctx", None), ast.Store)
        if name in SETTERS or (name in ("dps", "prec") and is_stored):
            yield node.lineno


def test_only_one_module_sets_precision():
    others = "mp.dps = 5\nx, iv.prec = 1, 2\nctx.prec += 1\nmp.workdps(5)\nfrom m import workprec"
    assert sorted(places_that_set_precision(others)) == [1, 2, 3, 4, 5]
    paths = [p for folder in ("ewd", "derive", "generated") for p in (ROOT / folder).rglob("*.py")]
    found = {p.stem for p in paths if any(places_that_set_precision(p.read_text("utf-8")))}
    # Emitted code runs without ewd, so its helpers add their own guard digits.
    emitted = {"incomplete_mpmath", "sums_mpmath"}
    assert found - emitted == {"working"}, "use working.digits or working.bits"


@pytest.fixture
def restless_threads():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(4) as pool:
        yield pool
    sys.setswitchinterval(interval)


def test_threads_each_get_their_digits(restless_threads):
    life, cases = ewd.ExponentiatedWeibull(2, 1.5, 3), [(x, (100, 5)[x % 2]) for x in range(1, 60)]
    found = list(restless_threads.map(lambda case: life.sf(case[0], digits=case[1]), cases))
    assert mp.mp.prec == 53
    with mp.workdps(200):
        for (x, digits), value in zip(cases, found, strict=True):
            true = 1 - (1 - mp.exp(-((mp.mpf(x) / 3) ** 1.5))) ** 2
            assert abs(value / true - 1) < mp.mpf(10) ** -digits


@pytest.mark.slow
def test_threads_each_get_their_certified_digits(restless_threads):
    flint = pytest.importorskip("flint")
    law = laws.built_in({"sigma": 3}, "exponential")

    def certified(digits):
        return report.report(law, schemes.per_unit(1), digits, certify=True).tables["matrix"]

    found = list(restless_threads.map(certified, [20, 2, 3, 4]))
    assert found == [[["0." + "1" * digits]] for digits in (20, 2, 3, 4)]
    assert (flint.ctx.prec, mp.mp.prec) == (53, 53)


RESULTS = {
    "turning point": lambda: ewd.ExponentiatedWeibull(0.1, 2.3, 3.7).hazard_turning_point(),
    "remote turning point": lambda: ewd.Frechet(0.0011, 3.7).hazard_turning_point(),
    "remote tail": lambda: ewd.ExponentiatedWeibull(1.1e100, 1.3, 3.7).logsf(1234.567),
    "remote law": lambda: ewd.ExponentiatedWeibull._fitted(
        {"beta": 0.3}, {"alpha": 800.1, "sigma": -20.1}
    ).ppf(0.3),
    "moment": lambda: ewd.Frechet(2.3, 3.7).var(),
    "information": lambda: ewd.information(2, 1.5, 3, "0.8", digits=8).tolist(),
    "polish": lambda: ewd.fit([1.1, 2.3, 3.7, 5.3], "weibull").polish(20).params,
    "family": lambda: ewd.Family("1-exp(-x/s)").information({"s": 1.234567}, 0.8).tolist(),
    "verdict": lambda: str(ewd.Family("1-exp(-x/s)").check("pdf", "exp(-x/s)/s*1.000001")),
}


@pytest.mark.parametrize("name", RESULTS)
def test_the_callers_precision_neither_matters_nor_changes(name, monkeypatch):
    usual = RESULTS[name]()
    monkeypatch.setattr(mp.iv, "prec", 9)
    with mp.workdps(2):
        found = RESULTS[name]()
        assert (mp.mp.dps, mp.iv.prec) == (2, 9)
    assert found == usual


def test_a_change_from_outside_gives_no_number():
    meddler = threading.Thread(target=setattr, args=(mp.mp, "dps", 5))
    with pytest.raises(RuntimeError, match="another thread"), working.digits(50):
        meddler.start(), meddler.join()
    assert mp.mp.prec == 53


def precision_outside_and_inside():
    outside = mp.mp.dps
    with working.more_digits(10):
        return outside, mp.mp.dps


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_fork_during_another_threads_turn():
    def forked():
        with multiprocessing.get_context("fork").Pool(1) as pool:
            return pool.apply_async(precision_outside_and_inside).get(60)

    with ThreadPoolExecutor(1) as other, working.digits(70):
        assert other.submit(forked).result() == (15, 25)
