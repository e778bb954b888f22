import numpy as np
import pytest
from scipy import optimize, stats

import ewd
from tests import oracle
from tests.samples import sample

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
FIBRES = ewd.datasets.carbon_fibres()
DROP = stats.chi2.ppf(0.95, 1) / 2
CASES = {
    "regular": (FIBRES, {}),
    "power limit": (FIBRES.stop_after(80), {}),
    "Frechet limit": (ewd.LifeData([1, 1.1, 1.2, 1.4, 1.7, 2.3, 4, 30]), {}),
    "inspected": (sample(2, "inspected", 60), {}),
    "Weibull": (FIBRES.stop_after(90), {"alpha": 1}),
    "EED": (FIBRES.stop_after(90), {"beta": 1}),
}


def constrained(fit, **held):
    return oracle.dense_search(fit.data, points=8, **{"fixed": fit.fixed} | held)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_parameter_bounds_are_where_an_independent_fit_has_dropped(case):
    fit = ewd.fit(CASES[case][0], fixed=CASES[case][1])
    bounds = [(n, b) for n, ends in fit.confint().items() for b in ends if 0 < b < np.inf]
    assert len(bounds) >= 3
    for name, bound in bounds:
        drop = fit.loglik - constrained(fit, fixed=fit.fixed | {name: bound})
        assert drop == pytest.approx(0 if name in fit.fixed else DROP, abs=1e-4), name


@pytest.mark.parametrize("case", CASES)
def test_quantile_and_reliability_bounds_likewise(case):
    fit = ewd.fit(CASES[case][0], fixed=CASES[case][1])
    b10, time = fit.quantile(0.1), fit.distribution.ppf(0.6)
    survival = fit.reliability(time)
    for held in [
        (0.1, b10.low),
        (0.1, b10.high),
        (1 - survival.low, time),
        (1 - survival.high, time),
    ]:
        assert fit.loglik - constrained(fit, quantile=held) == pytest.approx(DROP, abs=1e-4)


def test_a_quantile_with_sigma_fixed():
    fit = ewd.fit(FIBRES, fixed={"sigma": 3})
    b10 = fit.quantile(0.1)
    for bound in (b10.low, b10.high):

        def loss(alpha, bound=bound):
            beta = oracle.standard_quantile(0.1, alpha) / np.log(bound / 3)
            return -oracle.loglik(FIBRES, alpha, beta, np.log(3))

        best = optimize.minimize_scalar(loss, bounds=(0.2, 3), method="bounded")
        assert fit.loglik + best.fun == pytest.approx(DROP, abs=1e-4)


@pytest.mark.parametrize("fixed", [{"alpha": 1, "sigma": 3}, {"beta": 2, "sigma": 3}])
def test_with_one_free_parameter_a_quantiles_bounds_follow_from_its_own(fixed):
    fit = ewd.fit(FIBRES, fixed=fixed)
    (free,) = fit.params.keys() - fixed.keys()
    ends = ewd.ExponentiatedWeibull(**fixed, **{free: fit.confint()[free]}).ppf(0.1)
    assert [fit.quantile(0.1).low, fit.quantile(0.1).high] == pytest.approx(sorted(ends), 1e-6)


def test_bounds_that_do_not_exist_are_not_numbers():
    bounds = ewd.fit(FIBRES.stop_after(90)).confint()
    assert (bounds["alpha"][0], bounds["beta"][1]) == (0, np.inf)
    bounds = ewd.fit(CASES["Frechet limit"][0]).confint()
    assert (bounds["alpha"][1], bounds["beta"][0], bounds["sigma"][0]) == (np.inf, 0, 0)


def test_a_bound_where_the_profile_jumps():
    # With 400 failures tied at 3, any sigma below 3 costs each of them a fixed share.
    fit = ewd.fit(ewd.LifeData([1, 2, 3], counts=[500, 1000, 400]))
    assert fit.confint()["sigma"][0] == pytest.approx(3, rel=1e-8)


def test_a_bound_that_is_not_found_is_not_a_number(monkeypatch):
    monkeypatch.setattr("ewd.inference.profile.roots.MOST_STEPS", 1)
    with pytest.warns(ewd.AccuracyWarning, match="try bootstrap"):
        b10 = ewd.fit(FIBRES).quantile(0.1)
    assert np.isnan([b10.low, b10.high]).all()


def test_reliability_past_the_power_limits_end():
    fit = ewd.fit(FIBRES.stop_after(80))
    survival = fit.reliability(5)
    assert (survival.estimate, survival.low) == (0, 0)
    drop = fit.loglik - constrained(fit, quantile=(1 - survival.high, 5))
    assert drop == pytest.approx(DROP, abs=1e-4)


def test_one_sided_bounds_are_two_sided_ones_at_twice_the_risk():
    fit = ewd.fit(FIBRES)
    for ask, top in [(fit.quantile, np.inf), (fit.reliability, 1)]:
        both, lower, upper = ask(0.5, 0.9), ask(0.5, side="lower"), ask(0.5, side="upper")
        assert (lower.low, lower.high) == (pytest.approx(both.low), top)
        assert (upper.low, upper.high) == (0, pytest.approx(both.high))
    assert "95% lower bounds by profile likelihood" in str(lower)


def test_arrays_and_fits_from_a_batch():
    together = ewd.fit_many([FIBRES.stop_after(90), FIBRES.stop_after(95)])[1].quantile([0.1, 0.5])
    alone = ewd.fit(FIBRES.stop_after(95))
    assert together.low == pytest.approx([alone.quantile(p).low for p in (0.1, 0.5)])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"level": 95}, "level is 95"),
        ({"sides": "lower"}, "an option is 'sides'"),
        ({"method": "lr"}, "choose one of profile"),
        ({"side": "left"}, "choose one of both"),
        ({"side": "lower", "level": 0.4}, "above 0.5"),
        ({"method": "bootstrap", "resamples": 20}, "at least 39"),
    ],
)
def test_bad_requests_are_named(options, cause):
    with pytest.raises(ewd.InputError, match=cause):
        ewd.fit(FIBRES).confint(**options)
