from dataclasses import astuple
from functools import cache

import numpy as np
import pytest
from scipy import integrate, stats

import ewd
from ewd.inference.posterior.prior import log_prior
from ewd.models.builtin import EWD
from tests import oracle
from tests.reference import rows
from tests.samples import sample, truncated

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
BEARINGS = ewd.datasets.ball_bearings()
POSTERIOR = {"level": 0.9, "method": "posterior"}


@cache
def fitted(data, r, model):
    return ewd.fit(getattr(ewd.datasets, data)().stop_after(int(r)), model)


def test_the_prior_comes_from_the_papers_information_and_is_proper():
    shapes = np.array([-8, -2, 0, 2, 8.0])
    variances = [
        float(ewd.information(np.exp(s), 1, 1, digits=12, inverse=True)[0, 0]) for s in shapes
    ]
    assert np.exp(log_prior(EWD, shapes)) == pytest.approx(
        np.exp(shapes) / np.sqrt(variances), 1e-7
    )
    x = np.linspace(-4, 10, 200)
    total = np.trapezoid(np.exp(log_prior(EWD, np.sinh(x))) * np.cosh(x), x)
    assert total == pytest.approx(1.79, abs=0.005)


@pytest.mark.parametrize("row", rows("posterior"), ids=lambda row: "-".join(list(row.values())[:4]))
def test_reference_points(row):
    fit, name = fitted(row["data"], row["stop_after"], row["model"]), row["quantity"]
    low, median, high = (float(row[key]) for key in ("p05", "median", "p95"))
    if name[0] == "B":
        found = fit.quantile(int(name[1:]) / 100, **POSTERIOR)
        assert astuple(found)[:3] == pytest.approx([median, low, high], rel=0.01)
        assert 0 < found.error < 0.01
    elif name == "beta":
        assert fit.confint(**POSTERIOR)["beta"] == pytest.approx([low, high], rel=0.01)
    else:
        assert np.log(fit.confint(**POSTERIOR)["alpha"]) == pytest.approx([low, high], 0.01, 0.05)


@pytest.mark.parametrize("n", [2, 23, 5000])
def test_the_lognormals_bounds_are_the_classical_ones(n):
    logs = np.random.default_rng(n).normal(3, 2, n)
    fit, spread, tails = ewd.fit(np.exp(logs), "lognormal"), logs.std(ddof=1), [0.05, 0.95]
    ends, error = fit.confint(**POSTERIOR), spread / n**0.5
    assert (ends["mu"] - logs.mean()) / error == pytest.approx(stats.t(n - 1).ppf(tails), rel=5e-3)
    assert ends["sigma"] == pytest.approx(
        spread * np.sqrt((n - 1) / stats.chi2(n - 1).isf(tails)), 5e-3
    )
    tolerance = stats.nct(n - 1, stats.norm.isf(0.1) * n**0.5).ppf(0.95)
    bound = fit.quantile(0.1, method="posterior", side="lower")
    assert ((logs.mean() - np.log(bound.low)) / error, bound.high) == (
        pytest.approx(tolerance, 5e-3),
        np.inf,
    )


def test_the_exponentials_bounds_and_forecast_are_the_gammas():
    data = ewd.LifeData([20, 70, 130, 150], [1, 1, 1, 0], [1, 1, 1, 9])
    fit, rate = ewd.fit(data, "exponential"), stats.gamma(3, scale=1 / 1570)
    assert astuple(fit.mean(**POSTERIOR))[:3] == pytest.approx(
        1 / rate.isf([0.5, 0.05, 0.95]), 1e-4
    )
    cdf = integrate.quad_vec(
        lambda r: stats.binom.cdf(range(10), 9, -np.expm1(-200 * r)) * rate.pdf(r), 0, 0.03
    )[0]
    expected = [9 * (1 - (1570 / 1770) ** 3), *np.searchsorted(cdf, [0.05, 0.95])]
    assert astuple(fit.forecast(200))[:3] == pytest.approx(expected, rel=1e-6)
    assert fit.forecast(200, side="lower").high == 9


def test_a_forecast_for_many_ages_agrees_with_simulation():
    rng = np.random.default_rng(0)
    ages, lives = rng.uniform(0, 100, 600), 150 * rng.weibull(2, 600)
    data = ewd.LifeData(np.minimum(ages, lives), lives < ages)
    running, exposure = data.lower[~data.failed], (data.lower**2).sum()
    rates = rng.gamma(data.failures, 1 / exposure, (20_000, 1))
    counts = (
        rng.exponential(size=(20_000, len(running))) < rates * ((running + 30) ** 2 - running**2)
    ).sum(1)
    forecast = ewd.fit(data, "rayleigh").forecast(30)
    assert forecast.estimate == pytest.approx(counts.mean(), rel=0.005)
    assert [forecast.low, forecast.high] == pytest.approx(np.quantile(counts, [0.05, 0.95]), abs=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "fixed"),
    [
        (sample(2, "inspected", 30), {"alpha": 0.2}),
        (sample(2, "mixed", 30), {"beta": 1.5}),
        (BEARINGS.stop_after(15), {"sigma": 70}),
    ],
    ids=["alpha", "beta", "sigma"],
)
def test_with_a_parameter_fixed_it_agrees_with_a_plain_grid(data, fixed):
    middle = np.log(np.median(data.lower))
    axes = {"alpha": (-7, 6), "beta": (-2, 6), "sigma": (middle - 4, middle + 4)}
    (first, x), (second, y) = ((k, np.linspace(*v, 170)) for k, v in axes.items() if k not in fixed)
    points = [
        {k: np.log(v) for k, v in fixed.items()} | {first: a, second: b} for a in x for b in y
    ]
    values = [
        oracle.loglik(data, np.exp(p["alpha"]), np.exp(p["beta"]), p["sigma"]) for p in points
    ]
    weights = np.exp(np.array(values) - max(values)).reshape(170, 170).sum(axis=1)
    weights *= np.exp(log_prior(EWD, x)) if first == "alpha" else 1
    cdf = (np.cumsum(weights) - weights / 2) / weights.sum()
    ends = ewd.fit(data, fixed=fixed).confint(**POSTERIOR)[first]
    assert np.log(ends) == pytest.approx(np.interp([0.05, 0.95], cdf, x), abs=0.03)


def test_a_limit_has_a_finite_estimate_and_offers_it():
    fit = fitted("carbon_fibres", "80", "ewd")
    life = fit.finite_estimate()
    assert np.log(life.alpha) == pytest.approx(-2.002, abs=0.05)
    best = oracle.dense_search(fit.data, {"alpha": life.alpha})
    assert oracle.loglik(fit.data, life.alpha, life.beta, np.log(life.sigma)) > best - 1e-8
    assert f"A finite estimate, which is not a maximum: alpha {life.alpha:.5g}" in str(fit)


@pytest.mark.parametrize(
    "data",
    [ewd.LifeData([1, 2, 3], [1, 0, 0]), sample(2, "current status"), truncated(0)],
    ids=["one failure", "current status", "all entered late"],
)
def test_an_improper_posterior_is_said_to_be(data):
    with pytest.raises(ewd.NoEstimateError, match="improper"):
        ewd.fit(data, "weibull").quantile(0.1, **POSTERIOR)


def test_a_coarse_grid_warns(monkeypatch):
    monkeypatch.setattr("ewd.inference.posterior.grid.STEPS", {2: 2.5})
    with pytest.warns(ewd.AccuracyWarning, match="may be out by"):
        ewd.fit(BEARINGS, "weibull").quantile(0.1, **POSTERIOR)


def test_the_command_names_it_when_failures_are_few(run):
    words = ["fit", "--example", "ball-bearings", "--stop-after", 18, "--model", "weibull"]
    assert "bounds run narrow" in (printed := " ".join(run(*words).out.split()))
    assert "--interval posterior" in printed
    result = run(*words, "--interval", "posterior", "--level", 0.9, "--forecast", 20, "--json").json
    assert result["quantiles"][0]["low"] == pytest.approx(17.15, rel=0.01)
    assert 0 < result["forecast"]["estimate"] < 5
