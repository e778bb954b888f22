import numpy as np
import pytest
from scipy import stats

import ewd
from ewd.data.scheme import censoring_scheme
from ewd.inference.bootstrap.resampling import experiment_like
from tests.samples import sample

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
FIBRES = ewd.datasets.carbon_fibres()
UNIT = ewd.ExponentiatedWeibull(1, 1, 1)


def resamples(data, count=300):
    experiment, rng = experiment_like(data), np.random.default_rng(0)
    return [experiment(UNIT, rng) for _ in range(count)]


@pytest.mark.parametrize(
    "data",
    [
        ewd.LifeData.type2(FIBRES.lower[:20], 50),
        ewd.LifeData.progressive(np.arange(1.0, 21), [3, 0] * 10),
    ],
    ids=censoring_scheme,
)
def test_exponential_bounds_match_the_chi_square_pivot(data):
    fit = ewd.fit(data, "exponential")
    expected = fit.params["sigma"] * stats.chi2.ppf([0.05, 0.95], 40) / 40
    bounds = fit.confint(0.9, "bootstrap", resamples=2999)
    assert bounds["sigma"] == pytest.approx(expected, rel=0.03)
    for each in resamples(data, 5):
        assert (censoring_scheme(each), each.n, each.failures) == (censoring_scheme(data), 50, 20)


def test_type_one_censoring_keeps_its_time():
    drawn = resamples(ewd.LifeData([0.2, 0.4, 0.7], [1, 1, 0], [1, 1, 18]))
    assert {time for each in drawn for time in each.lower[~each.failed]} == {0.7}
    assert np.mean([each.failures for each in drawn]) == pytest.approx(20 * UNIT.cdf(0.7), 0.04)


def test_random_censoring_keeps_its_distribution():
    life, end = np.random.default_rng(1).exponential([[1], [3]], (2, 20000))
    (drawn,) = resamples(ewd.LifeData(np.minimum(life, end), life <= end), 1)
    assert drawn.failures / drawn.n == pytest.approx(0.75, abs=0.01)
    assert drawn.lower.mean() == pytest.approx(0.75, abs=0.02)


def test_inspections_keep_their_schedule_and_removals():
    lower, upper = [0, 1, 1, 2], [1, np.inf, 2, np.inf]
    (drawn,) = resamples(ewd.LifeData.intervals(lower, upper, [6000, 2000, 1200, 800]), 1)
    shares = [
        np.mean((drawn.lower == a) & (drawn.upper == b)) for a, b in zip(lower, upper, strict=True)
    ]
    s1, s2 = UNIT.sf([1, 2])
    assert shares == pytest.approx([1 - s1, s1 / 2, (s1 - s2) / 2, s2 / 2], abs=0.015)


def test_single_inspections_keep_their_times():
    data = sample(0, "current status")
    (drawn,) = resamples(data, 1)
    visits = [np.where(each.failed, each.upper, each.lower) for each in (data, drawn)]
    np.testing.assert_array_equal(*visits)


def test_censoring_that_cannot_be_repeated_is_refused():
    with pytest.raises(ewd.InputError, match="no one schedule"):
        ewd.fit(sample(2, "mixed")).confint(method="bootstrap")


def test_limit_fits_are_counted_and_kept():
    bounds = ewd.fit(FIBRES.stop_after(90)).confint(method="bootstrap", resamples=199)
    assert 5 < bounds.counts["limit_fits"] < 50
    assert (bounds["alpha"][0], bounds["beta"][1]) == (0, np.inf)
    assert f"199 resamples, {bounds.counts['limit_fits']} at a limit" in str(bounds)


def test_resamples_with_no_estimate_widen_the_interval():
    fit = ewd.fit(ewd.LifeData([1, 2], [1, 0], [1, 30]), "exponential")
    life = fit.quantile(0.1, method="bootstrap", resamples=199)
    assert life.counts["no_estimate"] / 199 == pytest.approx(np.exp(-62 / 61), abs=0.1)
    assert (life.low, life.high) == (0, np.inf)


def test_the_seed_decides_the_result():
    lows = [
        ewd.fit(FIBRES).quantile(0.1, 0.9, "bootstrap", resamples=39, seed=s).low for s in (1, 1, 2)
    ]
    assert lows[0] == lows[1] != lows[2]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 3])
def test_goodness_of_fit_matches_scipys(seed):
    times = stats.weibull_min.rvs(1.15, size=60, random_state=seed)
    peer = stats.goodness_of_fit(stats.expon, times, known_params={"loc": 0}, statistic="ks", rng=0)
    test = ewd.fit(times, "exponential").goodness_of_fit(1999)
    assert test.distance == pytest.approx(peer.statistic)
    assert test.p_value == pytest.approx(peer.pvalue, abs=0.035)


def test_rounding_to_whole_months_does_not_condemn_the_true_model():
    months = np.maximum(np.round(24 * np.random.default_rng(0).weibull(2, (8, 1000))), 1)
    p_values = [fit.goodness_of_fit(39).p_value for fit in ewd.fit_many(months, "weibull")]
    assert np.mean(p_values) > 0.25
    assert ewd.fit(months[0], "exponential").goodness_of_fit(39).p_value < 0.05


def test_goodness_of_fit_tells_right_from_wrong_under_censoring():
    data = FIBRES.stop_after(80)
    assert ewd.fit(data, "exponential").goodness_of_fit(99).p_value == 0.01
    assert ewd.fit(data).goodness_of_fit(99).p_value > 0.1
    with pytest.raises(ewd.InputError, match="right-censored"):
        ewd.fit(sample(2, "inspected")).goodness_of_fit()
