"""Generated derivatives against mpmath's numerical ones of the plain cdf."""

from importlib import import_module
from itertools import combinations_with_replacement

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ewd.generated import ewd_mpmath, ewd_numpy
from tests import oracle

CDFS = {
    "ewd": oracle.cdf,
    "power": lambda x, c, sigma: (x / sigma) ** c,
    "frechet": lambda x, k, sigma: mp.exp(-((x / sigma) ** -k)),
    "lognormal": lambda x, mu, sigma: mp.ncdf((mp.log(x) - mu) / sigma),
    "loglogistic": lambda x, beta, sigma: x**beta / (x**beta + mp.mpf(sigma) ** beta),
}
STANDARD = {
    "ewd": lambda w, shape: (-mp.expm1(-mp.exp(w))) ** mp.exp(shape),
    "power": mp.exp,
    "frechet": lambda w: mp.exp(-mp.exp(-w)),
    "weibull": lambda w: -mp.expm1(-mp.exp(w)),
    "lognormal": mp.ncdf,
    "loglogistic": lambda w: 1 / (1 + mp.exp(-w)),
}
sizes = st.floats(0.3, 4)


def derivatives(function, point, order):
    indices = combinations_with_replacement(range(len(point)), order)
    orders = [[index.count(i) for i in range(len(point))] for index in indices]
    return [float(mp.diff(function, point, n)) for n in orders]


def close(expected):
    return pytest.approx(expected, rel=1e-10, abs=1e-11)


@pytest.mark.parametrize("family", CDFS)
@pytest.mark.parametrize("backend", ["numpy", "mpmath"])
@settings(max_examples=8)
@given(st.floats(0.05, 0.95), sizes, sizes, sizes)
@mp.workdps(30)
def test_scores_hessians_and_hazard_derivatives(family, backend, p, alpha, beta, sigma):
    code, cdf = import_module(f"ewd.generated.{family}_{backend}"), CDFS[family]
    point = [alpha, beta, sigma] if family == "ewd" else [beta, sigma]
    x = float(code.ppf(p, *point))

    def log_pdf(*theta, x=x):
        return mp.log(mp.diff(lambda t: cdf(t, *theta), x))

    def log_sf(*theta, x=x):
        return mp.log(1 - cdf(mp.mpf(x), *theta))

    for name, function, order in [
        ("score_pdf", log_pdf, 1),
        ("score_sf", log_sf, 1),
        ("hessian_pdf", log_pdf, 2),
        ("hessian_sf", log_sf, 2),
        ("log_hazard_gradient", lambda *theta: log_pdf(*theta) - log_sf(*theta), 1),
    ]:
        values = [float(value) for value in getattr(code, name)(x, *point)]
        assert values == close(derivatives(function, point, order)), name
    slope = mp.diff(lambda t: mp.exp(log_pdf(*point, x=t) - log_sf(*point, x=t)), x)
    assert float(code.hazard_derivative(x, *point)) == close(float(slope))


@pytest.mark.parametrize("family", STANDARD)
@pytest.mark.parametrize("kind", ["exact", "right", "left", "interval", "hazard", "exposure"])
@settings(max_examples=4)
@given(st.floats(-0.6, -0.1), st.floats(0.001, 0.5), st.floats(-4, 3), sizes, st.floats(-1, 0))
@mp.workdps(40)
def test_likelihood_rows(family, kind, y, width, shape, slope, offset):
    def term(*point):
        *outer, slope, offset = point

        def cdf(y):
            return STANDARD[family](slope * y + offset, *outer)

        lower = mp.mpf(y) - width
        if kind in ("hazard", "exposure"):
            hazard = mp.diff(cdf, y) / (1 - cdf(y))
            return mp.log(hazard) if kind == "hazard" else -hazard
        probability = {"right": 1 - cdf(y), "left": cdf(y), "interval": cdf(y) - cdf(lower)}
        return mp.log(mp.diff(cdf, y) if kind == "exact" else probability[kind])

    point = [shape] * (family == "ewd") + [slope, offset]
    row = [y, width] if kind == "interval" else [y]
    code = import_module(f"ewd.generated.{family}_likelihood_numpy")
    expected = [value for order in range(3) for value in derivatives(term, point, order)]
    if hasattr(code, f"{kind}_row"):
        assert list(getattr(code, f"{kind}_row")(*row, *point)) == close(expected)
    else:
        upper, lower = (np.array(code.left_row(end, *point)) for end in (y, y - width))
        assert list(upper + code.remainder_row(*(upper - lower))) == close(expected)


@pytest.mark.parametrize("v", [-1e5, -700, -50.1, -49.9, -8, -1, -0.37, -0.36, 0, 3, 3.7, 7, 30])
@mp.workdps(60)
def test_the_normal_quantile_inverts_the_cdf_in_both_tails(v):
    for backend, tolerance in [("numpy", 2e-15), ("mpmath", 1e-55)]:
        code = import_module(f"ewd.generated.lognormal_likelihood_{backend}")
        (w,) = code.standard_quantile(float(v) if backend == "numpy" else mp.mpf(v))

        def gap(w):
            return mp.log(-mp.log1p(-mp.ncdf(-w)) if w > 0 else -mp.log(mp.ncdf(w))) - v

        assert abs(w - mp.findroot(gap, mp.mpf(w), tol=1e-80)) < tolerance * max(abs(w), 1)


@pytest.mark.parametrize("t", [1e-200, 40.0, 600.0])
@mp.workdps(400)
def test_the_survival_score_holds_in_the_tails(t):
    def log_sf(*theta):
        return mp.log(1 - oracle.cdf(t, *theta))

    expected = derivatives(log_sf, [0.7, 1.0, 1.0], 1)
    assert list(ewd_numpy.score_sf(t, 0.7, 1.0, 1.0)) == pytest.approx(expected, rel=1e-12, abs=0)


def test_constant_entries_take_the_shape_of_the_arguments():
    assert {np.shape(entry) for entry in ewd_numpy.hessian_pdf(np.ones(4), 2.0, 1.5, 3.0)} == {(4,)}


@pytest.mark.parametrize("code", [ewd_numpy, ewd_mpmath])
@mp.workdps(80)
def test_psi_and_s_hold_where_the_printed_forms_cancel(code):
    a, b = mp.mpf(2.5), mp.mpf(0.75)
    for z in map(mp.mpf, [1e-20, 0.3, 1 - 1e-15]):
        psi = 1 + mp.log(1 - z) * (1 + (1 - z) / z * (1 - a / (1 - z**a)))
        assert float(code.psi(float(z), 2.5)) == pytest.approx(float(psi), rel=1e-12)
    for z in map(mp.mpf, [1 + 1e-12, 3, 1e18]):
        s = b * z * mp.log(z) * ((z - 1) ** a + (a - z) * z ** (a - 1))
        s += (b - 1) * (z - 1) * (z**a - (z - 1) ** a)
        assert float(code.s(float(z), 2.5, 0.75)) == pytest.approx(float(s), rel=1e-12, abs=0)
