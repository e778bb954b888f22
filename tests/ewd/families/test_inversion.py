"""The inverters, on cdfs written here so that their quantiles are known."""

from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
from scipy import special, stats

import ewd
from ewd.distributions import expectations
from ewd.families.quantiles import inversion

POSITIVE = (0.0, np.inf)
CURE = SimpleNamespace(
    logcdf=lambda x, p: np.log(-p * np.expm1(-x)),
    logsf=lambda x, p: np.log1p(p * np.expm1(-x)),
    logpdf=lambda x, p: np.log(p) - x,
)


def as_v(u):
    return np.log(-np.log(u))


def test_quantiles_broadcast_and_take_a_few_passes():
    passes = []
    code = SimpleNamespace(
        logcdf=lambda x, mu, sigma: special.log_ndtr((np.log(x) - mu) / sigma),
        logsf=lambda x, mu, sigma: special.log_ndtr((mu - np.log(x)) / sigma),
        logpdf=lambda x, mu, sigma: (
            passes.append(1) or stats.lognorm.logpdf(x, sigma, 0, np.exp(mu))
        ),
    )
    u, mu = np.array([1e-100, 1e-3, 0.5, 0.99]), np.array([[-20.0], [0], [9]])
    y, is_found = inversion.in_doubles(code, POSITIVE, as_v(u), mu, 0.7)
    assert is_found.all()
    assert y == pytest.approx(mu + 0.7 * special.ndtri(u), abs=1e-13)
    assert len(passes) <= 6


def test_a_cure_fraction_has_infinite_quantiles_and_no_mean():
    u, p = np.array([0.1, 0.29, 0.31, 0.9]), np.array([[0.3], [0.95]])
    y, is_found = inversion.in_doubles(CURE, POSITIVE, as_v(u), p)
    assert is_found.all()
    assert np.exp(y) == pytest.approx(stats.expon.ppf(np.minimum(u / p, 1)), rel=1e-12)
    log_times, _ = inversion.in_doubles(CURE, POSITIVE, expectations.nodes(), 0.95)
    with np.errstate(all="ignore"):
        assert expectations.log_expectation(expectations.extended(log_times)) == np.inf


def test_a_cdf_that_cancels_is_not_taken_for_a_defective_one():
    _, is_found = inversion.in_doubles(CURE, POSITIVE, np.array([-10.0, -60]), 1 - 2e-16)
    assert is_found.tolist() == [True, False]


def test_in_mpmath_from_a_distant_start():
    with mp.workdps(50):
        root = inversion.in_mpmath(lambda y: (mp.atan(y - 30), 1 / (1 + (y - 30) ** 2)), 0)
        assert abs(root - 30) < 1e-48
        with pytest.raises(ewd.ConvergenceError, match="could not be inverted"):
            inversion.in_mpmath(lambda y: (mp.tanh(y) - 2, mp.sech(y) ** 2), 0)
