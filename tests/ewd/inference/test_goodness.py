import numpy as np
import pytest
from scipy import stats

import ewd
from ewd.inference.bootstrap.censoring import censoring_like


def residents(seed, n=300):
    """Late entry into old age, where the earliest deaths are among a handful at risk."""
    rng = np.random.default_rng(seed)
    entry = np.r_[60, 60.5, rng.uniform(68, 90, n - 2)]
    lives = 88 * ((entry / 88) ** 9 + rng.exponential(size=n)) ** (1 / 9)
    return entry, lives, entry + rng.uniform(2, 12, n)


def test_one_early_failure_among_few_at_risk_does_not_decide_the_test():
    entry, lives, ends = residents(1)
    lives[0], ends[:2] = 62, 75
    data = ewd.LifeData(np.minimum(lives, ends), lives < ends, entry=entry)
    true, false = (ewd.fit(data, m).goodness_of_fit(99) for m in ("weibull", "exponential"))
    assert min(true.distance, false.distance) > 0.3
    assert (true.p_value > 0.1, false.p_value) == (True, 0.01)
    assert true.measure == "observed less expected failures"


def test_the_statistic_is_that_of_the_martingale_residuals():
    entry, lives, ends = residents(2, 1500)
    times, failed = np.minimum(lives, ends), lives < ends
    fit, ages = (
        ewd.fit(ewd.LifeData(times, failed, entry=entry), "rayleigh"),
        np.linspace(60, 105, 900),
    )
    hazard = stats.weibull_min(2, scale=fit.params["sigma"]).logsf
    expected = np.array(
        [(hazard(entry.clip(max=t)) - hazard(times.clip(max=t))).sum() for t in ages]
    )
    excess = np.array([(failed & (times <= t)).sum() for t in ages]) - expected
    assert fit.goodness_of_fit(19).statistic == pytest.approx(
        np.trapezoid(excess**2, expected) / failed.sum() ** 2, rel=0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize("is_late", [True, False])
def test_it_keeps_its_level(is_late):
    p_values = []
    for seed in range(300):
        entry, lives, ends = residents(seed, 40)
        if not is_late:
            entry, lives = None, 88 * np.random.default_rng([1, seed]).weibull(9, 40)
        data = ewd.LifeData(np.minimum(lives, ends), lives < ends, entry=entry)
        p_values.append(ewd.fit(data, "weibull", {"beta": 9}).goodness_of_fit(39, seed).p_value)
    assert np.mean(np.array(p_values) <= 0.1) == pytest.approx(0.1, abs=0.05)


def test_units_may_enter_after_all_earlier_ones_have_left():
    data = ewd.LifeData([2, 3, 12, 13, 15], [1, 0, 1, 1, 0], entry=[1, 1, 10, 10, 11])
    lower, _ = censoring_like(data)(np.full((50, 5), 99.0), np.random.default_rng(0))
    assert (lower == [3, 3, 15, 15, 15]).all()
