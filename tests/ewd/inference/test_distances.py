from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

import ewd
from ewd.inference.goodness import distances

LIFE, IN_SCIPY = ewd.ExponentiatedWeibull(1, 2.5, 3), stats.weibull_min(2.5, scale=3)
TIED = np.sort(ewd.datasets.carbon_fibres().lower)


def anderson_darling(family, sample, **known):
    test = stats.goodness_of_fit(family, sample, known_params=known, statistic="ad", n_mc_samples=1)
    return test.statistic


def test_complete_data_with_ties_against_scipy():
    found = distances(ewd.LifeData(TIED), LIFE)
    expected = [
        stats.kstest(TIED, IN_SCIPY.cdf).statistic,
        anderson_darling(stats.weibull_min, TIED, c=2.5, loc=0, scale=3),
        stats.cramervonmises(TIED, IN_SCIPY.cdf).statistic,
    ]
    own = [found.kolmogorov_smirnov, found.anderson_darling, found.cramer_von_mises]
    assert own == pytest.approx(expected, rel=1e-11)
    times, counts = np.unique(TIED, return_counts=True)
    assert distances(ewd.LifeData(times, counts=counts), LIFE) == found


def test_the_starred_forms_are_those_of_the_standardised_normal_scores():
    found = distances(ewd.LifeData(TIED), LIFE)
    scores = stats.zscore(stats.norm.ppf(IN_SCIPY.cdf(TIED)), ddof=1)
    a2 = anderson_darling(stats.norm, scores, loc=0, scale=1)
    w2 = stats.cramervonmises(scores, "norm").statistic
    assert [found.a_star, found.w_star] == pytest.approx([a2 * 1.007725, w2 * 1.005], rel=1e-10)


def test_against_gofstat():
    """R's fitdistrplus, at its own estimates."""
    life = ewd.ExponentiatedWeibull(1, 2.1029030985, 81.8934322952)
    found = distances(ewd.datasets.ball_bearings(), life)
    own = [found.kolmogorov_smirnov, found.anderson_darling, found.cramer_von_mises]
    assert own == pytest.approx([0.1512726829, 0.3290714859, 0.0581157226], abs=1e-9)


@pytest.mark.parametrize("stop", [TIED[29], 2.3456], ids=["type II", "type I"])
def test_censored_forms_against_their_integrals(stop):
    found = distances(ewd.LifeData(np.minimum(TIED, stop), stop >= TIED), LIFE)
    z = IN_SCIPY.cdf(TIED)
    knots = np.unique([0, *z[stop >= TIED], IN_SCIPY.cdf(stop)])

    def integral(weight):
        def integrand(u):
            return 100 * (np.mean(z <= u) - u) ** 2 * weight(u)

        return sum(integrate.quad(integrand, *ends)[0] for ends in pairwise(knots))

    assert found.anderson_darling == pytest.approx(integral(lambda u: 1 / u / (1 - u)), rel=1e-10)
    assert found.cramer_von_mises == pytest.approx(integral(lambda u: 1), rel=1e-10)
    assert found.a_star is None


def test_both_tails_keep_their_digits():
    times = [1e-200, 1, 900]
    found = distances(ewd.LifeData(times), ewd.ExponentiatedWeibull(1, 1, 1))
    terms = [(2 * i + 1) * (mp.log(-mp.expm1(-x)) - times[~i]) for i, x in enumerate(times)]
    assert found.anderson_darling == pytest.approx(float(-3 - sum(terms) / 3), rel=1e-13)
    assert np.isfinite(found.a_star)


@pytest.mark.parametrize("life", [ewd.PowerFunction(2, 4), ewd.ExponentiatedWeibull(2e-9, 1e9, 4)])
def test_a_failure_on_the_edge_of_the_support_or_on_the_way_there(life):
    found = distances(ewd.LifeData([1, 2, 3, 4]), life)
    assert (found.anderson_darling, found.a_star) == (np.inf, None)
    w2 = stats.cramervonmises([1, 2, 3, 4], stats.powerlaw(2, scale=4).cdf).statistic
    assert found.cramer_von_mises == pytest.approx(w2)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (ewd.LifeData([1, 2, 3, 4], [1, 0, 1, 1]), "no standard form with random censoring"),
        (ewd.LifeData([1, 2, 3, 4], entry=[0, 1, 1, 0]), "no standard form with late entry"),
        (ewd.LifeData.intervals([1, 2, 3], [2, 3, 5]), "needs exact or right-censored times"),
    ],
)
def test_other_data_have_none_and_say_why(data, reason):
    comparison = ewd.compare(data, 0, models="exponential")
    assert comparison.scores["exponential"].distances.anderson_darling is None
    assert reason in " ".join(str(comparison).split())
