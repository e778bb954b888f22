"""The mean, and results for units that have survived to an age."""

from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import ewd
from tests import oracle

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
FIBRES = ewd.datasets.carbon_fibres()
DROP = stats.chi2.ppf(0.95, 1) / 2
# How each is asked for, and its value under a scipy distribution.
QUANTITIES = {
    "mean": (lambda fit, **o: fit.mean(**o), lambda peer: integrate.quad(peer.sf, 0, 30)[0]),
    "reliability": (
        lambda fit, **o: fit.reliability(3.5, given=2.5, **o),
        lambda peer: peer.sf(3.5) / peer.sf(2.5),
    ),
    "quantile": (
        lambda fit, **o: fit.quantile(0.1, given=2.5, **o),
        lambda peer: peer.isf(0.9 * peer.sf(2.5)),
    ),
    "later mean": (
        lambda fit, **o: fit.mean(given=2.5, **o),
        lambda peer: 2.5 + integrate.quad(peer.sf, 2.5, 30)[0] / peer.sf(2.5),
    ),
}


class Plain:
    """The EWD by its plain formulas, which are much quicker than scipy's frozen ones."""

    def __init__(self, alpha, beta, sigma):
        self.sf = lambda x: -np.expm1(alpha * np.log1p(-np.exp(-((x / sigma) ** beta))))
        self.isf = lambda s: sigma * (-np.log1p(-((1 - s) ** (1 / alpha)))) ** (1 / beta)


@pytest.mark.parametrize("model", ["weibull", pytest.param("ewd", marks=pytest.mark.slow)])
@pytest.mark.parametrize("quantity", QUANTITIES)
def test_bounds_are_the_extremes_over_the_likelihood_region(model, quantity):
    fit, (ask, value) = ewd.fit(FIBRES, model), QUANTITIES[quantity]
    held = [0.0] * (model == "weibull")
    logs = np.log(list(fit.params.values()))[len(held) :]

    def room(point):
        alpha, beta, sigma = np.exp([*held, *point])
        return oracle.loglik(FIBRES, alpha, beta, np.log(sigma)) - fit.loglik + DROP

    def at(point):
        return value(Plain(*np.exp([*held, *point])))

    ends = [
        side
        * optimize.minimize(
            lambda p, s=side: s * at(p),
            logs + 0.01,
            constraints={"type": "ineq", "fun": room},
            bounds=[(v - r, v + r) for v, r in zip(logs[::-1], [0.6, 0.8, 1.6], strict=False)][
                ::-1
            ],
            tol=1e-10,
        ).fun
        for side in (1, -1)
    ]
    assert astuple(ask(fit))[:3] == pytest.approx([at(logs), *ends], rel=2e-5)


@pytest.mark.slow
def test_the_means_bound_may_lie_at_the_power_limit():
    data = ewd.LifeData(np.arange(1, 13) ** 0.5)

    def drop(c, mean):
        sigma = mean * (c + 1) / c
        return fit.loglik - stats.powerlaw(c, scale=sigma).logpdf(data.lower).sum()

    fit = ewd.fit(data)
    low = fit.mean().low
    edge = low / (data.lower.max() - low)  # the largest c that leaves room for the last failure
    assert drop(edge * (1 - 1e-12), low) == pytest.approx(DROP, abs=1e-3)


def test_wald_bounds_on_the_mean_follow_the_delta_method():
    fit = ewd.fit(FIBRES, "weibull")
    _, beta, sigma = fit.params.values()
    gradient = np.array([0, -special.digamma(1 + 1 / beta) / beta**2, 1 / sigma])
    reach = np.exp(1.959964 * np.sqrt(gradient @ fit.covariance() @ gradient))
    mean = sigma * special.gamma(1 + 1 / beta)
    assert astuple(fit.mean(method="wald"))[:3] == pytest.approx([mean, mean / reach, mean * reach])


@pytest.mark.parametrize("method", ["profile", "wald", "posterior", "bootstrap"])
def test_the_exponential_does_not_age(method):
    fit, how = ewd.fit(FIBRES, "exponential"), {"method": method, "resamples": 39}
    new, old = (fit.reliability(age + 1, given=age, **how) for age in (0, 7))
    assert astuple(old)[:3] == pytest.approx(astuple(new)[:3], rel=1e-5)
    assert fit.mean(given=7, **how).low - 7 == pytest.approx(fit.confint(**how)["sigma"][0], 1e-4)
    assert astuple(fit.reliability(0, **how))[:3] == (1, 1, 1)
    assert astuple(fit.reliability(7, given=7, **how))[:3] == (1, 1, 1)


def test_an_infinite_mean_is_said_and_still_has_a_lower_bound(run, tmp_path):
    times = stats.fisk(0.9).ppf((np.arange(20) + 0.5) / 20)
    (file := tmp_path / "t.txt").write_text("\n".join(map(str, times)))
    assert "The mean life is infinite" in run("fit", file, "--model", "loglogistic").out
    fit = ewd.fit(times, "loglogistic")
    estimate, low, high = astuple(fit.mean())[:3]
    best = optimize.minimize_scalar(
        lambda b: -stats.fisk(b, scale=low * np.sinc(1 / b)).logpdf(times).sum(), bounds=(1, 2)
    )
    assert (estimate, high, fit.loglik + best.fun) == (
        np.inf,
        np.inf,
        pytest.approx(DROP, abs=1e-3),
    )


def test_ages_that_make_no_sense_are_refused():
    with pytest.raises(ewd.InputError, match="count it from new, as 3 for 1 more"):
        ewd.fit(FIBRES).reliability(1, given=2)
    with pytest.raises(ewd.NoEstimateError, match="no unit survives to 9"):
        ewd.fit(FIBRES.stop_after(80)).mean(given=9)


@pytest.mark.parametrize(("beta", "has_low"), [(0.9, False), (1.2, True)])
def test_a_wald_interval_has_no_upper_end_where_the_mean_may_be_infinite(beta, has_low):
    fit = ewd.fit(stats.fisk(beta).ppf((np.arange(20) + 0.5) / 20), "loglogistic")
    mean = fit.mean(method="wald")
    assert fit.confint(method="wald")["beta"][0] < 1
    assert (mean.low > 0, mean.high) == (has_low, np.inf)
    assert (fit.mean(0.5, "wald").high < np.inf) == has_low


def test_a_fleet_that_all_entered_late_has_a_forecast(run):
    file = Path(__file__).parent / "inputs" / "fleet.csv"
    words = ["fit", file, "--model", "weibull", "--forecast", 5]
    forecast = run(*words, "--json").json["forecast"]
    assert forecast["estimate"] == pytest.approx(6.03, abs=0.5)
    assert forecast["low"] < 3 < 10 < forecast["high"]
    assert "by a random-weight bootstrap" in " ".join(run(*words).out.split())


def test_a_forecast_for_units_inspected_once_allows_for_chance_and_for_the_fit():
    """Two visits determine a Weibull, and each one's share failed then has a beta law."""
    data = ewd.LifeData.intervals([0, 10, 0, 20], [10, np.inf, 20, np.inf], [20, 80, 50, 50])
    rng = np.random.default_rng(0)
    early, late = -np.log(rng.beta(80, 20, 50_000)), -np.log(rng.beta(50, 50, 50_000))
    late = np.maximum(late, early)
    later = late * 1.5 ** np.log2(late / early)
    counts = rng.binomial(80, -np.expm1(early - late)) + rng.binomial(50, -np.expm1(late - later))
    forecast = ewd.fit(data, "weibull").forecast(10)
    assert (forecast.method, forecast.estimate) == (
        "random weights",
        pytest.approx(counts.mean(), 0.04),
    )
    assert [forecast.low, forecast.high] == pytest.approx(np.quantile(counts, [0.05, 0.95]), abs=3)


def test_with_too_few_failures_a_forecast_needs_a_held_shape():
    data = ewd.LifeData([5, 8, 9], [1, 0, 0], [1, 10, 10])
    with pytest.raises(ewd.NoEstimateError, match="--model weibull --fix beta=2"):
        ewd.fit(data, "weibull").forecast(3)
    further = 10 * np.array([11**2 - 8**2, 12**2 - 9**2])
    expected = 10 * (further / 10 / (1475 + further / 10)).sum()
    assert ewd.fit(data, "weibull", {"beta": 2}).forecast(3).estimate == pytest.approx(
        expected, 1e-3
    )


def test_refits_in_which_the_share_failed_does_not_rise_forecast_no_failures():
    data = ewd.LifeData.intervals([0, 10, 0, 20], [10, np.inf, 20, np.inf], [3, 17, 7, 13])
    rng = np.random.default_rng(0)
    early, late = -np.log(rng.beta(17, 3, 50_000)), -np.log(rng.beta(13, 7, 50_000))
    late = np.maximum(late, early)
    later = late * 1.5 ** np.log2(late / early)
    expected = -17 * np.expm1(early - late) - 13 * np.expm1(late - later)
    assert ewd.fit(data, "weibull").forecast(10).estimate == pytest.approx(expected.mean(), rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("is_late", [True, False], ids=["entered late", "inspected once"])
def test_a_forecast_by_random_weights_keeps_its_level(is_late):
    rng, misses = np.random.default_rng(1), []
    for _ in range(100):
        entry, ages = (np.zeros(60), rng.uniform(10, 45, 60))
        entry = (ages - 10) if is_late else entry
        lives = 45 * ((entry / 45) ** 3 + rng.exponential(size=60)) ** (1 / 3)
        failed = lives < ages
        lower, upper = np.where(failed, lives * is_late, ages), lives if is_late else ages
        data = ewd.LifeData.intervals(lower, np.where(failed, upper, np.inf), entry=entry)
        if data.failures > 5:
            forecast = ewd.fit(data, "weibull").forecast(5)
            misses.append(not forecast.low <= np.sum(~failed & (lives < ages + 5)) <= forecast.high)
    assert (len(misses) > 50, np.mean(misses) < 0.14) == (True, True)
