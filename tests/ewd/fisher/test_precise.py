import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest

import ewd
from tests import reference

NAMES = ("alpha", "beta", "sigma", "p")
ROWS = reference.rows("information")


def worst(matrix, expected):
    """The largest relative error of an entry."""
    return abs(np.array(matrix.tolist()) / np.array(mp.matrix(expected).tolist()) - 1).max()


def square(row):
    return mp.matrix([[row[f"I{min(i, j)}{max(i, j)}"] for j in "123"] for i in "123"])


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["alpha"])
def test_reference_values(row):
    matrix = ewd.information(*(row[name] for name in NAMES), digits=50)
    with mp.workdps(60):
        assert worst(matrix, square(row)) < 1e-50


@pytest.mark.slow
def test_closed_forms_to_300_digits():
    matrix = ewd.information(1, 1, 1, digits=300)
    with mp.workdps(320):
        # E[X ln X / (e^X - 1)] comes from the series for Gamma(s) (zeta(s) - 1) at s = 2.
        a, z = 1 - mp.euler, mp.zeta(2) - 1
        mixed = -(a * z + mp.zeta(2, derivative=1))
        expected = [[1, mixed, z], [mixed, a**2 + mp.zeta(2), -a], [z, -a, 1]]
        assert worst(matrix, expected) < mp.mpf(10) ** -300


@pytest.mark.parametrize(
    ("z", "f11", "f22", "f12"),
    [(-1, 0.308, 0.704, -0.33663), (0, 0.632, 0.821, -0.16448), (1, 0.934, 1.476, 0.27208)],
)
def test_escobar_and_meeker(z, f11, f22, f12):
    """Figures from their LSINF routine, for the location and scale of ln x."""
    matrix = ewd.information(beta=1, sigma=1, p=-np.expm1(-np.exp(z)), model="weibull")
    assert matrix.diagonal() == pytest.approx([f22, f11], abs=5e-4)
    assert -matrix[0, 1] == pytest.approx(f12, abs=5e-6)


def test_every_spelling_is_the_same_decimal():
    spellings = [0.8, "0.8", "4/5", "8e-1", Fraction(4, 5), Decimal("0.8"), np.float32(0.8)]
    entries = [ewd.information(1, 1, 1, p, digits=20)[2, 2] for p in spellings]
    with mp.workdps(30):
        assert all(abs(entry - mp.mpf("0.8")) < 1e-21 for entry in entries)
        binary = mp.mpf(0.8)
        assert abs(ewd.information(1, 1, 1, binary, digits=20)[2, 2] - binary) < 1e-21
    assert ewd.information(1, 1, 1, "4/5")[2, 2] == pytest.approx(0.8, rel=1e-14)


def test_the_callers_precision_is_neither_used_nor_changed():
    with mp.workprec(11):
        matrix = ewd.information(*(ROWS[3][name] for name in NAMES), digits=20)
        assert mp.mp.prec == 11
    with mp.workdps(30):
        assert worst(matrix, square(ROWS[3])) < 1e-20


@pytest.mark.parametrize("row", [ROWS[9], ROWS[11]], ids=lambda row: row["alpha"])
def test_inverse_of_the_reference(row):
    inverse = ewd.information(*(row[name] for name in NAMES), digits=30, inverse=True)
    with mp.workdps(80):
        assert worst(inverse, square(row) ** -1) < 1e-30


def test_an_inverse_that_loses_more_digits_than_are_asked_for():
    inverse = ewd.information(0.01, 40, 1, 0.5, digits=10, inverse=True)
    with mp.workdps(100):
        assert worst(inverse, ewd.information(0.01, 40, 1, 0.5, digits=80) ** -1) < 1e-10


def test_an_inverse_out_of_reach_raises(monkeypatch):
    monkeypatch.setattr("ewd.fisher.precise.PROBES", (30, 40, 50, 160))
    with pytest.raises(ewd.ConvergenceError, match="nearly singular"):
        ewd.information(0.001, 1, 1, 1e-6, digits=10, inverse=True)


def test_inverse_in_doubles_ignores_units_and_warns_when_short_of_digits():
    exact = ewd.information(2, 1.5, 1e30, 0.8, digits=15, inverse=True)
    assert worst(ewd.information(2, 1.5, 1e30, 0.8, inverse=True), exact) < 1e-11
    with pytest.warns(ewd.AccuracyWarning, match="about . digits"):
        ewd.information(2, 1, 1, 1e-6, inverse=True)


@pytest.mark.parametrize("alpha", [1e-7, 1e-3, 1e6, 1e30])
@pytest.mark.parametrize("p", [1e-6, 1])
def test_doubles_at_the_corners(alpha, p):
    exact = np.array(ewd.information(alpha, 1.5, 3, p, digits=15).tolist(), float)
    size = np.sqrt(exact.diagonal())
    assert abs((ewd.information(alpha, 1.5, 3, p) - exact) / size / size[:, None]).max() < 2e-14


def test_doubles_refuse_an_alpha_that_they_would_get_wrong():
    with pytest.raises(ewd.ConvergenceError, match="digits"):
        ewd.information(1e-12, 1, 1)


def test_submodels_are_blocks():
    whole = ewd.information(2, 1, [3, 4], 0.8)
    assert (ewd.information(2, sigma=[3, 4], p=0.8, model="eed") == whole[:, ::2, ::2]).all()
    block = ewd.information(2, 1, p=0.8, fixed={"sigma": 3}, digits=15, inverse=True)
    assert worst(block, np.linalg.inv(whole[0, :2, :2]).tolist()) < 1e-12


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"p": "1.00000000000000000001"}, "p is"),
        ({"p": 0}, "p is"),
        ({"beta": -1}, "beta is"),
        ({"beta": mp.mpf(-1)}, "beta is"),
        ({"alpha": "two"}, "alpha is"),
        ({"alpha": "1/0"}, "alpha is"),
        ({"alpha": [1, 2]}, "alpha is"),
        ({"sigma": "1e999999999"}, "sigma is"),
        ({"sigma": np.nan}, "sigma is"),
        ({"sigma": None}, "sigma is missing"),
        ({"digits": 1001}, "digits is"),
        ({"digits": 0}, "digits is"),
        ({"model": "weibull"}, "alpha is 2, but the model"),
        ({"fixed": {"alpha": 2, "beta": 1, "sigma": 1}}, "every parameter"),
    ],
)
def test_impossible_arguments_are_named(change, message):
    with pytest.raises(ewd.InputError, match=message):
        ewd.information(**{"alpha": 2, "beta": 1, "sigma": 1, "digits": 1000} | change)


def test_doubles_load_no_other_library():
    script = (
        "import sys, ewd; ewd.information(2, 1, 1); ewd.plan(2, 1, 1);"
        "assert not {'mpmath', 'scipy', 'sympy', 'matplotlib', 'flint'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
