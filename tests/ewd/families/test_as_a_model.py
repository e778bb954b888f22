"""A Family goes through the one likelihood, and so matches the built-in model that it spells."""

import pickle
from dataclasses import astuple

import numpy as np
import pytest
from scipy import optimize, stats

import ewd
from ewd.output.figures import new_figure
from tests.samples import sample, truncated

TYPED = {
    "weibull": ewd.Family("1 - exp(-(x/sigma)**beta)"),
    "lognormal": ewd.Family("(1 + erf((log(x) - mu)/(sigma*sqrt(2))))/2", real=["mu"]),
}
LOMAX = ewd.Family("1 - (1 + x/s)**-a")
FIBRES = ewd.datasets.carbon_fibres()
slow = pytest.mark.slow


def answers(fit, **options):
    time = fit.distribution.ppf(0.4)
    intervals = [fit.quantile([0.01, 0.5], **options), fit.reliability(time, **options)]
    ends = fit.confint(**options)
    parts = [ends[name] for name in sorted(ends) if name != "alpha"]
    return np.hstack(parts + [np.ravel([i.estimate, i.low, i.high]) for i in intervals])


@pytest.mark.parametrize("model", ["weibull", pytest.param("lognormal", marks=slow)])
@pytest.mark.parametrize(
    "data",
    [sample(2, "random"), sample(4, "inspected"), sample(6, "mixed", 700), truncated(1)],
    ids=["censored", "inspected", "large", "late entry"],
)
def test_with_no_start_it_gives_the_built_in_fit_and_bounds(model, data):
    typed, built_in = ewd.fit(data, TYPED[model]), ewd.fit(data, model)
    assert (type(typed), typed.status, len(typed.local_maxima)) == (ewd.Fit, "local_maximum", 1)
    assert typed.loglik == pytest.approx(built_in.loglik, abs=1e-9)
    assert typed.stderr == pytest.approx({k: built_in.stderr[k] for k in typed.stderr}, rel=1e-7)
    for method in ("profile", "wald"):
        assert answers(typed, method=method) == pytest.approx(
            answers(built_in, method=method), 1e-6
        )
    assert "no global guarantee" in str(typed)


@slow
def test_the_rest_of_a_fit_works_too():
    data = FIBRES.stop_after(70)
    typed, built_in = (
        pickle.loads(pickle.dumps(ewd.fit(data, TYPED["weibull"]))),
        ewd.fit(data, "weibull"),
    )
    options = {"method": "bootstrap", "resamples": 39}
    assert answers(typed, **options) == pytest.approx(answers(built_in, **options), rel=1e-6)
    assert typed.goodness_of_fit(19).p_value == built_in.goodness_of_fit(19).p_value
    assert typed.covariance("expected") == pytest.approx(built_in.covariance("expected")[1:, 1:])
    for given in (None, 2):
        ours, theirs = (astuple(fit.mean(given=given))[:3] for fit in (typed, built_in))
        assert ours == pytest.approx(theirs, rel=1e-5)
    for plot in ("probability", "survival", "hazard", "profile", "contours"):
        assert getattr(ewd.plots, plot)(typed, new_figure().add_subplot()).lines


def test_a_bound_where_the_profile_flattens_is_at_the_cutoff():
    rng = np.random.default_rng(2)
    times = np.sort(500 * rng.weibull(0.7, 50) * rng.lognormal(0, 0.3, 50))
    fit = ewd.fit(ewd.LifeData(times).stop_after(40), LOMAX)
    a = fit.confint()["a"][1]

    def loss(log_s):
        law = stats.lomax(a, scale=np.exp(log_s))
        return -law.logpdf(times[:40]).sum() - 10 * law.logsf(times[39])

    profile = -optimize.minimize_scalar(loss, (5, 10)).fun
    assert 2 * (fit.loglik - profile) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-6)


@pytest.mark.parametrize(("unit", "shape"), [(1e4, 12), (1e4, 30), (1e6, 5), (1e-5, 8)])
def test_a_rate_far_from_1_needs_no_start(unit, shape):
    times = unit * np.random.default_rng(0).weibull(shape, 40)
    typed, built_in = ewd.fit(times, ewd.Family("1 - exp(-r*x**b)")), ewd.fit(times, "weibull")
    assert typed.loglik == pytest.approx(built_in.loglik, abs=1e-8)
    assert typed.confint()["b"] == pytest.approx(built_in.confint()["beta"], rel=1e-6)
    ours, exact = (each.quantile([0.1, 0.5]) for each in (typed, built_in))
    assert [*ours.low, *ours.high] == pytest.approx([*exact.low, *exact.high], rel=1e-6)


def test_a_boundary_is_named():
    with pytest.raises(ewd.ConvergenceError, match="a goes to infinity and s goes to infinity"):
        ewd.fit(FIBRES, LOMAX)


@slow
def test_a_bound_at_a_boundary_does_not_exist_and_a_heavy_tail_has_no_mean():
    times = ((np.arange(40) + 0.5) / 40) ** -0.25 - 1
    fit = ewd.fit(times, LOMAX)
    assert fit.loglik - 1.92 < -40 * (1 + np.log(times.mean()))  # the exponential is within reach
    assert fit.confint()["a"][1] == np.inf
    assert fit.mean().estimate == pytest.approx(fit.params["s"] / (fit.params["a"] - 1), rel=1e-6)
    assert ewd.fit(FIBRES, ewd.Family("2/pi*atan(x/s)")).distribution.mean() == np.inf


@slow
def test_distinct_maxima_are_listed():
    rng = np.random.default_rng(0)
    times = np.concatenate(
        [scale * rng.exponential(size=n) for scale, n in [(1, 30), (300, 30), (1e5, 25)]]
    )
    fit = ewd.fit(times, ewd.Family("1 - exp(-x/a)/2 - exp(-x/b)/2"))

    def loglik(a, b):
        return np.log(np.exp(-times / a) / a / 2 + np.exp(-times / b) / b / 2).sum()

    assert len(fit.local_maxima) == 2
    for peak in fit.local_maxima:
        a, b = peak.params.values()
        assert peak.loglik == pytest.approx(loglik(a, b))
        assert (
            max(loglik(a * i, b * j) for i, j in [(1.01, 1), (0.99, 1), (1, 1.01), (1, 0.99)])
            < peak.loglik
        )


def test_what_a_family_lacks_is_refused_by_name():
    fit = ewd.fit(FIBRES, TYPED["weibull"])
    for ask in [
        lambda: fit.quantile(0.1, method="posterior"),
        lambda: ewd.fit(FIBRES, TYPED["weibull"], threshold=True),
    ]:
        with pytest.raises(ewd.InputError, match="a Family"):
            ask()
    with pytest.raises(ewd.InputError, match="needs no start"):
        ewd.fit(FIBRES, "weibull", start={"beta": 1})
