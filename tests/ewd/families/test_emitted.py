import json
import runpy
import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest

import ewd
from ewd.derive import driver
from ewd.families.member import Code
from tests import formulas

STANDALONE = """
import json, sys
sys.modules.update(ewd=None, sympy=None, scipy=None)
import family_mpmath, family_numpy
at = 0.8, 1.5, 2.5, 0.7, 1.2
print(json.dumps([list(map(float, m.score_pdf(*at))) for m in (family_numpy, family_mpmath)]))
"""


def code(cdf, real=()):
    return Code.load(driver.custom_modules(formulas.family(cdf, real)))


@pytest.mark.slow
def test_the_kumaraswamy_weibull_stands_alone_and_has_the_right_score(tmp_path):
    family = ewd.Family("1 - (1 - (1 - exp(-(lambda*x)**c))**a)**b")
    accuracy = family.write(tmp_path, {"a": 1.5, "b": 2.5, "c": 0.7, "lambda": 1.2})
    printed = subprocess.check_output([sys.executable, "-c", STANDALONE], cwd=tmp_path)

    def log_pdf(a, b, c, rate):
        return mp.log(mp.diff(lambda x: -((1 - (1 - mp.exp(-((rate * x) ** c))) ** a) ** b), 0.8))

    orders = np.eye(4, dtype=int).tolist()
    numerical = [float(mp.diff(log_pdf, (1.5, 2.5, 0.7, 1.2), order)) for order in orders]
    assert json.loads(printed) == [pytest.approx(numerical, rel=1e-13)] * 2
    assert max(accuracy.errors["relative"]["logpdf"].values()) < 1e-13
    assert r"\partial_{\lambda} \ln f" in (tmp_path / "formulas.tex").read_text()


@pytest.mark.slow
def test_the_table_shows_where_the_numpy_code_fails(run, tmp_path):
    options = ["--cdf", "2/pi*atan(x/s)", "--at", "s=1", "--out", tmp_path, "--json"]
    errors = run("derive", *options).json["accuracy"]["relative"]["sf"]
    x = 1 / np.tan(np.pi / 2 * 1e-6)
    seen = abs(runpy.run_path(tmp_path / "family_numpy.py")["sf"](x, 1.0) / 1e-6 - 1)
    assert errors["middle"] < 1e-13 < seen
    assert errors["S=1e-06"] == pytest.approx(seen, rel=0.01)
    assert errors["S=1e-20"] >= 1
    assert "fails" in (tmp_path / "accuracy.md").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("names", ["lambda gamma v", "p p_ np", "w rate_w x0"])
def test_any_name_gives_the_same_numbers(names):
    template = "(1 - exp(-(x/{})**{}))**{}"
    family = formulas.family(template.format(*names.split()))
    given = dict(zip(names.split(), (3, 1.5, 2), strict=True))
    values = [given[symbol.name] for symbol in family.parameters]
    emitted, life = Code.load(driver.custom_modules(family)), ewd.ExponentiatedWeibull(2, 1.5, 3)
    for module in (emitted.numpy, emitted.mpmath):
        assert float(module.hazard(0.7, *values)) == pytest.approx(life.hazard(0.7), rel=1e-14)
        assert float(module.ppf(0.3, *values)) == pytest.approx(life.ppf(0.3), rel=1e-14)


def test_both_normal_tails():
    emitted = code("erfc((mu - log(x))/sqrt(2))/2", ["mu"])
    z = np.array([-300, -35.5, -35.2, -9, -1, 0, 1, 9, 30])
    with mp.workdps(250):
        expected = [float(mp.log(mp.ncdf(each))) for each in z]
    for found in (emitted.numpy.logcdf(1.0, -z), emitted.numpy.logsf(1.0, z)):
        assert found == pytest.approx(expected, rel=3e-13, abs=0)


def test_a_tower_of_powers_keeps_its_order():
    emitted = code("1 - exp(-x**(k**2) - x**pi)")
    assert emitted.numpy.logsf(2.0, 3.0) == pytest.approx(-(2**9) - 2**np.pi)
