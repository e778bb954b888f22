import mpmath as mp
import numpy as np
import pytest
import sympy

import ewd
from tests import reference

WEIBULL = "1 - exp(-(x/s)**k)"
LOGNORMAL = "(1 + erf((log(x) - mu)/(sigma*sqrt(2))))/2"


@pytest.fixture(autouse=True)
def long_arithmetic():
    with mp.workdps(50):
        yield


def assert_digits(matrix, triangle, digits):
    found = [matrix[i, j] for i in range(matrix.rows) for j in range(i, matrix.rows)]
    for entry, expected in zip(found, map(mp.mpf, triangle), strict=True):
        assert abs(entry - expected) <= abs(expected) * mp.mpf(10) ** -digits


@pytest.mark.slow
def test_the_ewd_as_text_gives_the_reference():
    family = ewd.Family("(1 - exp(-(x/sigma)**beta))**alpha")
    for row in reference.rows("information")[:6:5]:
        at = {name: row[name] for name in family.parameters}
        triangle = [value for key, value in row.items() if key.startswith("I")]
        assert_digits(family.information(at, row["p"], digits=30), triangle, 30)


@pytest.mark.parametrize(("cdf", "sign"), [(WEIBULL, -1), ("exp(-(x/s)**-k)", 1)])
def test_weibull_and_frechet(cdf, sign):
    shift = 1 - mp.euler
    textbook = [(shift**2 + mp.pi**2 / 6) / 9, sign * shift / 2, 2.25]
    assert_digits(ewd.Family(cdf).information({"k": 3, "s": 2}, digits=20), textbook, 20)


def test_burr_xii():
    c, k = 2, 3
    mean, variance = mp.psi(0, 2) - mp.psi(0, k + 1), mp.psi(1, 2) + mp.psi(1, k + 1)
    in_c = (1 + k * (mean**2 + variance) / (k + 2)) / c**2
    textbook = [in_c, (mp.psi(0, 2) - mp.psi(0, k)) / (c * (k + 1)), mp.mpf(1) / k**2]
    found = ewd.Family("1 - (1 + x**c)**-k").information({"c": c, "k": k}, digits=20)
    assert_digits(found, textbook, 20)


def test_the_lognormal_has_a_zero_and_rows_in_the_order_given(run):
    options = ["--real", "mu", "--at", "sigma=2,mu=-1", "--digits", 6, "--json"]
    result = run("info", "--cdf", LOGNORMAL, *options).json
    assert result["parameters"] == ["sigma", "mu"]
    assert result["matrix"] == [["0.500000", "0.0"], ["0.0", "0.250000"]]
    assert result["inverse"] == [["2.00000", "0.0"], ["0.0", "4.00000"]]


def test_the_censored_weibull_has_its_published_values():
    # f11, f12 and f22 from Escobar and Meeker's LSINF routine, at z = k ln(x/s) = -1.
    x, k, s = sympy.symbols("x k s")
    family = ewd.Family(1 - sympy.exp(-1.0 * (x / s) ** k))
    (f11, minus_f12), (_, f22) = family.information({"s": 1, "k": 1}, n=1, time=np.exp(-1))
    assert (round(f11, 3), round(-minus_f12, 5), round(f22, 3)) == (0.308, -0.33663, 0.704)


def test_a_cdf_with_no_closed_inverse_that_cancels_in_a_tail():
    # The gamma law of shape 2 has the information 2 / s^2.
    found = ewd.Family("1 - (1 + x/s)*exp(-x/s)").information({"s": "1e-6"}, digits=10)
    assert_digits(found, [2e12], 10)


def test_a_fixed_parameter_and_the_second_route(run):
    options = ["--at", "s=2", "--fix", "k=3", "--p", 0.5, "--digits", 8, "--check", "--json"]
    result = run("info", "--cdf", WEIBULL, *options).json
    # p k^2 / s^2
    assert (result["matrix"], result["check"]) == ([["1.1250000"]], {"score": 8})
