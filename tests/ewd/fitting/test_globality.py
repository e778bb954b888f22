"""No independent search beats the fit, and the fit's value is the likelihood at its estimate."""

import numpy as np
import pytest
from scipy import stats

import ewd
from tests import dense, oracle
from tests.samples import realistic, sample

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")


def assert_is_supremum(fit):
    assert oracle.loglik_at(fit) == pytest.approx(fit.loglik, abs=1e-7)
    assert oracle.dense_search(fit.data, fit.fixed) < fit.loglik + 1e-6


@pytest.mark.slow
def test_right_censored_samples(sample_seed):
    fit = ewd.fit(sample(sample_seed))
    assert_is_supremum(fit)
    assert oracle.scipy_fit(fit.data) < fit.loglik + 1e-6


@pytest.mark.slow
def test_inspected_samples(sample_seed):
    kind = ["inspected", "current status", "mixed"][sample_seed % 3]
    assert_is_supremum(ewd.fit(sample(sample_seed, kind, n=50)))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["type II", "mixed"])
@pytest.mark.parametrize("held", ["alpha", "beta", "sigma", "alpha sigma", "beta sigma"])
def test_with_parameters_fixed(kind, held):
    data = sample(6, kind, n=25)
    values = {"alpha": 0.01, "beta": 2.0, "sigma": float(np.median(data.lower))}
    assert_is_supremum(ewd.fit(data, fixed={name: values[name] for name in held.split()}))


@pytest.mark.parametrize("kind", ["complete", "random", "current status"])
def test_a_large_sample_searched_on_its_summary(kind):
    assert_is_supremum(ewd.fit(sample(4, kind, n=700)))


def test_a_maximum_where_alpha_overflows():
    # These quantiles are those of ln alpha = 3000, all but at the Frechet limit.
    p = (np.arange(60) + 0.5) / 60
    fits = ewd.fit_many([(1 - np.log(-np.log(p)) / a) ** a for a in np.linspace(-300, -50, 600)])
    fit = next(each for each in fits if 750 < each.log_params["alpha"] < 1e4)
    frechet = stats.invweibull(*stats.invweibull.fit(fit.data.lower, floc=0))
    assert (fit.status, fit.params["alpha"]) == ("interior", np.inf)
    assert oracle.loglik_at(fit) == pytest.approx(fit.loglik, abs=1e-8)
    assert fit.loglik > frechet.logpdf(fit.data.lower).sum()


def test_a_local_maximum_is_reported_when_a_limit_beats_it():
    fits = ewd.fit_many(ewd.ExponentiatedWeibull(2, 1.5, 3).rvs((20, 15), rng=0))
    fit = next(each for each in fits if each.status == "power_limit" and each.local_maxima)
    peak = fit.local_maxima[0]
    alpha, beta, sigma = peak.params.values()
    nearby = np.random.default_rng(0).normal(0, 1e-3, (200, 3))
    around = [oracle.loglik(fit.data, alpha + a, beta + b, np.log(sigma + s)) for a, b, s in nearby]
    assert oracle.loglik(fit.data, alpha, beta, np.log(sigma)) == pytest.approx(peak.loglik)
    assert max(around) < peak.loglik < fit.loglik
    assert "local maximum" in str(fit)


@pytest.mark.parametrize("width", [1e-3, 1e-5, 1e-7, 1e-13])
def test_narrow_intervals(width):
    times = ewd.datasets.ball_bearings().lower
    fit = ewd.fit(ewd.LifeData.intervals(times * (1 - width), times * (1 + width)))
    assert oracle.loglik_at(fit) == pytest.approx(fit.loglik, abs=1e-7)
    assert list(fit.params.values()) == pytest.approx([4.7403, 1.0448, 33.624], rel=1e-4)


def test_failures_and_survivors_that_barely_overlap():
    assert_is_supremum(
        ewd.fit(ewd.LifeData.intervals([50, 0, 100.1, 0], [np.inf, 100, np.inf, 200]))
    )


def test_inspection_ends_far_outside_the_data():
    lower, upper = [1e-200, 9.9, 10, 10.1, 10.2, 10.3], [9.9, 10, 10.1, 10.2, 10.3, 1e200]
    counts = [2, 8, 11, 6, 3, 2]
    open_ended = ewd.LifeData.intervals([0, *lower[1:]], [*upper[:-1], np.inf], counts)
    fit = ewd.fit(ewd.LifeData.intervals(lower, upper, counts))
    assert fit.loglik == pytest.approx(oracle.dense_search(open_ended), abs=1e-6)


@pytest.mark.parametrize("model", dense.LAWS)
@pytest.mark.parametrize("kind", ["type I", "inspected", "current status", "mixed"])
def test_families_without_a_shape(model, kind):
    fit = ewd.fit(data := sample(8, kind, n=40), model)
    assert fit.loglik == pytest.approx(dense.Search(data).best(model), abs=1e-6)


def test_realistic_samples(sample_seed):
    fit = ewd.fit(data := realistic(sample_seed))
    assert oracle.loglik_at(fit) == pytest.approx(fit.loglik, abs=1e-6)
    assert dense.Search(data).best() < fit.loglik + 1e-6


@pytest.mark.parametrize("model", ["ewd", "weibull", "lognormal"])
def test_times_that_differ_only_by_rounding_fit_as_if_tied(model):
    rng = np.random.default_rng(3)
    start, length = rng.uniform(0, 99, 900).round(1), (9 * rng.weibull(2, 900)).round(1) + 0.1
    differenced = (start + length).round(1) - start
    assert len(np.unique(differenced)) > 2 * len(np.unique(length.round(1)))
    tied = ewd.fit(length.round(1), model)
    assert ewd.fit(differenced, model).loglik == pytest.approx(tied.loglik, abs=1e-8)


def test_times_that_are_all_one_but_for_rounding_have_no_shape():
    with pytest.raises(ewd.NoEstimateError, match="every failure is at one time"):
        ewd.fit([0.3, 0.1 + 0.2, 1.3 - 1, 100.3 - 100], "weibull")
