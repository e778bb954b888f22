import mpmath as mp
import numpy as np
import pytest

import ewd
from tests import oracle


def twelve_digits(expected):
    return pytest.approx(float(expected), rel=1e-12, abs=0)


@pytest.mark.parametrize("alpha", [1, 2, 40])
@pytest.mark.parametrize("beta", [0.05, 0.7, 3, 1e4])
@mp.workdps(60)
def test_moments_match_the_finite_sum_for_whole_alpha(alpha, beta):
    def moment(k):
        order = mp.mpf(k) / beta
        terms = [
            (-1) ** j * mp.binomial(alpha - 1, j) / (j + 1) ** (order + 1) for j in range(alpha)
        ]
        return alpha * 3**k * mp.gamma(order + 1) * mp.fsum(terms)

    life = ewd.ExponentiatedWeibull(alpha, beta, 3)
    assert life.mean() == twelve_digits(moment(1))
    assert life.moment(2.5) == twelve_digits(moment(2.5))
    assert life.var() == twelve_digits(moment(2) - moment(1) ** 2)


@pytest.mark.parametrize("alpha", [1e-3, 0.4, 1e6, 1e100])
@mp.workdps(40)
def test_moments_match_the_polygamma_forms_for_beta_one(alpha):
    life, after = ewd.ExponentiatedWeibull(alpha, 1, 1), mp.mpf(alpha) + 1
    assert life.mean() == twelve_digits(mp.psi(0, after) - mp.psi(0, 1))
    assert life.var() == twelve_digits(mp.psi(1, 1) - mp.psi(1, after))


@pytest.mark.parametrize("t", [1e-30, 1e-5, 1, 30, 60, 1e9, 1e40])
@pytest.mark.parametrize("beta", [0.3, 8])
@mp.workdps(100)
def test_weibull_residual_life_is_an_incomplete_gamma(t, beta):
    x = 2 * t ** (1 / beta)
    t = (mp.mpf(x) / 2) ** beta
    expected = 2 / mp.mpf(beta) * mp.exp(t) * mp.gammainc(1 / mp.mpf(beta), t)
    assert ewd.ExponentiatedWeibull(1, beta, 2).mean_residual_life(x) == twelve_digits(expected)


@pytest.mark.parametrize(("alpha", "x"), [(0.01, 0.001), (0.01, 2), (500, 3.5), (3, 9)])
@mp.workdps(25)
def test_residual_life_is_the_integral_of_survival(alpha, x):
    def sf(time):
        return oracle.functions(time, alpha, 1.5, 1)["sf"]

    expected = mp.quad(sf, [x + step for step in (0, 0.01, 0.1, 1, 3, 9, 30)]) / sf(x)
    assert ewd.ExponentiatedWeibull(alpha, 1.5, 1).mean_residual_life(x) == twelve_digits(expected)


@pytest.mark.parametrize("law", [ewd.PowerFunction(2.5, 3), ewd.Frechet(4.5, 3)], ids=repr)
def test_the_limits_moments_match_scipy(law):
    peer = law.to_scipy()
    assert [law.mean(), law.var(), law.moment(3)] == pytest.approx([*peer.stats(), peer.moment(3)])
    beyond = peer.expect(lb=2.5, conditional=True) - 2.5
    assert law.mean_residual_life([-1, 2.5]) == pytest.approx([peer.mean() + 1, beyond])


def test_moments_that_diverge_are_infinite():
    assert ewd.Frechet(1.5, 1).var() == ewd.Frechet(1, 1).mean_residual_life(2) == np.inf
