import dataclasses

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import ewd
from ewd.distributions import tiers
from tests import oracle, reference

FUNCTIONS = ["logpdf", "pdf", "logcdf", "cdf", "logsf", "sf", "hazard", "cumulative_hazard"]
LAWS = [ewd.ExponentiatedWeibull(2, 1.5, 3), ewd.PowerFunction(2.5, 3), ewd.Frechet(4.5, 3)]
PROBABILITIES = [1e-300, 1e-200, 1e-60, 1e-17, 1e-4, 0.3, 0.5, 0.99, 1 - 1e-15]


def twelve_digits(expected):
    return pytest.approx(float(expected), rel=1e-12, abs=1e-307)


def random_parameters(seed):
    low, high = np.log([1e-3, 0.02, 1e-9]), np.log([1e6 if seed % 4 else 1e200, 3000, 1e9])
    return np.exp(np.random.default_rng(seed).uniform(low, high)).tolist()


@pytest.fixture(params=[True, False], ids=["long double", "mpmath"])
def _either_tier(request, monkeypatch):
    monkeypatch.setattr(tiers, "HAS_WIDE_FLOATS", request.param and tiers.HAS_WIDE_FLOATS)


@pytest.mark.usefixtures("_either_tier")
def test_reference_values():
    rows = reference.rows("functions")
    table = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
    life = ewd.ExponentiatedWeibull(table["alpha"], table["beta"], table["sigma"])
    for name in FUNCTIONS[:-1]:
        np.testing.assert_allclose(getattr(life, name)(table["x"]), table[name], rtol=1e-12)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.usefixtures("_either_tier")
def test_functions_and_quantiles_in_both_tails(seed):
    alpha, beta, sigma = parameters = random_parameters(seed)
    life = ewd.ExponentiatedWeibull(*parameters)
    for p in PROBABILITIES:
        for inverse, log_cdf in [(life.ppf, mp.log), (life.isf, lambda p: mp.log1p(-p))]:
            with mp.workdps(600):
                log_base = log_cdf(mp.mpf(p)) / alpha
                t = -mp.log1p(-mp.exp(log_base))
                x = float(sigma * t ** (1 / mp.mpf(beta)))
            assert inverse(p) == twelve_digits(x)
            for name, value in oracle.functions(x, *parameters).items() if 0 < x < np.inf else []:
                assert getattr(life, name)(x) == twelve_digits(value), (name, x)


@pytest.mark.parametrize("x", [1e-300, 1e-9, 0.11, 1, 3 - 1e-13, 3.5, 1e12, 1e300])
@pytest.mark.parametrize("power", [0.01, 2.0, 900.0])
@pytest.mark.usefixtures("_either_tier")
@mp.workdps(60)
def test_the_limits_in_both_tails(x, power):
    ratio = mp.mpf(x) / 3
    cases = []
    if x < 3:
        cases.append((ewd.PowerFunction(power, 3), power * mp.log(ratio), power / mp.mpf(x)))
    if ratio**-power < 1e300:
        cases.append((ewd.Frechet(power, 3), -(ratio**-power), power * ratio**-power / x))
    for law, logcdf, reversed_hazard in cases:
        pdf, sf = mp.exp(logcdf) * reversed_hazard, -mp.expm1(logcdf)
        expected = {"logcdf": logcdf, "sf": sf, "pdf": pdf, "hazard": pdf / sf}
        for name, value in expected.items():
            assert getattr(law, name)(x) == twelve_digits(value), name
        if 1e-300 < sf < 0.5:
            assert law.isf(float(sf)) == twelve_digits(x)


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_values_at_and_beyond_the_ends(law):
    x = [-np.inf, -1, 0, np.inf, np.nan]
    np.testing.assert_equal(law.cdf(x), [0, 0, 0, 1, np.nan])
    np.testing.assert_equal(law.pdf(x), [0, 0, 0, 0, np.nan])
    np.testing.assert_equal(law.cumulative_hazard(x), [0, 0, 0, np.inf, np.nan])
    np.testing.assert_equal(law.hazard(x[:3]), [0, 0, 0])
    np.testing.assert_equal(law.ppf([0, 1, np.nan]), law.to_scipy().ppf([0, 1, np.nan]))
    np.testing.assert_equal(law.isf([0, 1]), law.to_scipy().isf([0, 1]))


def test_density_and_hazard_take_their_limiting_values():
    life = ewd.ExponentiatedWeibull([0.5, 1, 2], [0.5, 1, 2], 4)
    assert life.pdf(0).tolist() == life.hazard(0).tolist() == [np.inf, 0.25, 0]
    assert life.hazard(np.inf).tolist() == [0, 0.25, np.inf]
    assert life.hazard(1e200) == pytest.approx([0.25e-100, 0.25, 1.25e199], rel=1e-12, abs=0)
    assert ewd.ExponentiatedWeibull(2, 500, 1).logpdf(1e100) == -np.inf
    assert ewd.PowerFunction(2, 4).pdf([4, 4.1]) == pytest.approx([0.5, 0])
    assert ewd.PowerFunction(2, 4).hazard(4) == np.inf
    assert ewd.Frechet(500, 1).hazard(1e-100) == 0


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_agrees_with_scipy_in_the_bulk(law):
    x, peer = law.ppf(np.linspace(0.01, 0.99, 40000)), law.to_scipy()
    for name in FUNCTIONS[:6]:
        np.testing.assert_allclose(getattr(law, name)(x), getattr(peer, name)(x), 1e-10, 1e-13)
    assert stats.kstest(law.rvs(5000, rng=0), peer.cdf).pvalue > 0.01


def test_broadcasts_and_is_frozen():
    life = ewd.ExponentiatedWeibull([[1], [2]], [1, 2, 3], 2)
    assert life.sf(1).shape == life.mean().shape == life.rvs(rng=0).shape == (2, 3)
    assert life.pdf(np.ones((4, 1, 1))).shape == (4, 2, 3)
    assert life.ppf(0.3)[1, 2] == pytest.approx(stats.exponweib.ppf(0.3, 2, 3, scale=2))
    assert isinstance(LAWS[0].pdf(1), float)
    assert LAWS[0].cdf([]).shape == (0,)
    with pytest.raises(dataclasses.FrozenInstanceError):
        life.alpha = 3


def test_a_fitted_alpha_beyond_doubles_still_works():
    life = ewd.ExponentiatedWeibull._fitted({"beta": 0.002}, {"alpha": 900.0, "sigma": -3400.0})
    with mp.workdps(60):
        expected = oracle.functions(4.0, mp.exp(900), 0.002, mp.exp(-3400))
    assert (life.alpha, life.sigma) == (np.inf, 0)
    for name, value in expected.items():
        assert getattr(life, name)(4.0) == twelve_digits(value)
    assert life.ppf(float(expected["cdf"])) == twelve_digits(4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ewd.ExponentiatedWeibull(0, 1, 1), "alpha is 0"),
        (lambda: ewd.ExponentiatedWeibull(1, np.nan, 1), "beta is nan"),
        (lambda: ewd.ExponentiatedWeibull(1, 1, "wide"), "sigma must be a number"),
        (lambda: ewd.ExponentiatedWeibull([1, 2], [1, 2, 3], 1), "broadcast"),
        (lambda: LAWS[0].ppf(10), "p is 10"),
        (lambda: LAWS[0].rvs(2.5), "size must be"),
        (lambda: LAWS[0].moment(-1), "k is -1"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(ewd.InputError, match=cause):
        call()
