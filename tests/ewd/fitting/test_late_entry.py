import mpmath as mp
import numpy as np
import pytest
from scipy import optimize, stats

import ewd
from ewd.inference.bootstrap.resampling import experiment_like
from ewd.inference.nonparametric import kaplan_meier, turnbull
from ewd.output.figures import new_figure
from tests import dense
from tests.samples import truncated

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
DATA = truncated(1)
MODELS = ["ewd", *dense.LAWS]


@pytest.mark.slow
def test_no_dense_search_finds_more(sample_seed):
    data = truncated(sample_seed)
    search = dense.Search(data)
    for model in ("ewd", MODELS[1 + sample_seed % 4]):
        try:
            loglik = ewd.fit(data, model).loglik
        except ewd.NoEstimateError as error:
            loglik = float(str(error).partition("keeps rising, past ")[2].partition(",")[0]) + 0.01
        assert -0.1 < search.best(model) - loglik < 1e-6


@pytest.mark.parametrize("model", MODELS)
def test_splitting_a_history_changes_nothing(model):
    middle = (DATA.entry + DATA.lower) / 2
    split = ewd.LifeData(
        np.r_[middle, DATA.lower], np.r_[0 * middle, DATA.failed], entry=np.r_[DATA.entry, middle]
    )
    whole, parts = ewd.fit(DATA, model), ewd.fit(split, model)
    assert parts.loglik == pytest.approx(whole.loglik, abs=1e-9)
    assert parts.stderr == pytest.approx(whole.stderr, rel=1e-6)
    assert "not guaranteed to be global" in whole.to_dict()["note"]


def test_entries_at_0_give_the_ordinary_fit():
    fit = ewd.fit(ewd.LifeData(ewd.datasets.carbon_fibres().lower, entry=np.zeros(100)))
    assert (fit.loglik, fit.to_dict()["note"]) == (pytest.approx(-141.332033, abs=1e-6), None)


@pytest.mark.parametrize("age", [3, 1e3, 1e7, 1e12])
def test_the_exponential_forgets_any_age_of_entry(age):
    entry = age * np.linspace(1, 3, 20)
    times = entry + np.random.default_rng(0).exponential(2, 20)
    fit = ewd.fit(ewd.LifeData(times, np.arange(20) % 4 > 0, entry=entry), "exponential")
    mean = (times - entry).sum() / 15
    assert fit.loglik == pytest.approx(-15 * (1 + np.log(mean)), rel=1e-11)
    assert (fit.params["sigma"], fit.stderr["sigma"]) == pytest.approx((mean, mean / 15**0.5), 1e-9)


@pytest.mark.parametrize("fixed", [{"alpha": 1, "beta": 2}, {"alpha": 5, "beta": 2}])
@mp.workdps(60)
def test_inspections_far_in_the_tail_lose_no_accuracy(fixed):
    entry = np.array([1e4, 1e4, 2e4, 3e4, 3e4])
    lower, upper = (
        entry + np.array([0, 1, 2, 1, 3]) * 1e-4,
        entry + np.array([1, 3, 2, np.inf, 4]) * 1e-4,
    )
    fit = ewd.fit(ewd.LifeData.intervals(lower, upper, entry=entry), fixed=fixed)

    def loglik(sigma):
        def sf(x):
            return -mp.expm1(fixed["alpha"] * mp.log1p(-mp.exp(-((mp.mpf(x) / sigma) ** 2))))

        chances = (
            -mp.diff(sf, a) if a == b else sf(a) - (sf(b) if b < np.inf else 0)
            for a, b in zip(lower, upper, strict=True)
        )
        return sum(mp.log(chance / sf(e)) for chance, e in zip(chances, entry, strict=True))

    sigma = mp.mpf(fit.params["sigma"])
    assert fit.loglik == pytest.approx(float(loglik(sigma)), abs=1e-10)
    assert abs(mp.diff(loglik, sigma)) < 1e-8
    assert fit.stderr["sigma"] == pytest.approx(float(-mp.diff(loglik, sigma, 2)) ** -0.5, rel=1e-8)


def test_a_profile_bound_is_where_scipys_likelihood_has_dropped():
    fit = ewd.fit(DATA, "weibull")
    for bound in (fit.quantile(0.1).low, fit.quantile(0.1).high):

        def loss(beta, bound=bound):
            peer = stats.weibull_min(beta, scale=bound / (-np.log(0.9)) ** (1 / beta))
            own = np.where(DATA.failed, peer.logpdf(DATA.lower), peer.logsf(DATA.lower))
            return (peer.logsf(DATA.entry) - own).sum()

        best = optimize.minimize_scalar(loss, bounds=fit.params["beta"] * np.array([0.5, 2]))
        assert fit.loglik + best.fun == pytest.approx(stats.chi2.ppf(0.95, 1) / 2, abs=1e-6)
    assert float(fit.polish(20).loglik) == pytest.approx(fit.loglik, abs=1e-10)


@pytest.mark.parametrize("model", ["ewd", "weibull", "lognormal", "loglogistic"])
def test_a_run_to_a_pareto_law_gives_no_estimate(model):
    excess = stats.gamma.ppf((np.arange(25) + 0.5) / 25, 0.5)
    with pytest.raises(ewd.NoEstimateError, match=r"runs to a boundary.*Pareto"):
        ewd.fit(ewd.LifeData(10 * np.exp(excess), entry=[10] * 25), model)


def test_risk_sets_hold_only_the_units_that_have_entered():
    data = ewd.LifeData([3, 5, 6, 8, 9], [1, 1, 0, 1, 0], entry=[1, 2, 3, 4, 7])
    expected = 1 - np.cumprod([1 - 1 / 2, 1 - 1 / 3, 1 - 1 / 2])
    assert (kaplan_meier(data).after, kaplan_meier(data).given) == (pytest.approx(expected), 1)
    steps = turnbull(data)
    assert steps.after[np.isin(steps.end, [3, 5, 8])] == pytest.approx(expected, abs=1e-3)
    fit = ewd.fit(data, "weibull")
    curve = ewd.plots.survival(fit, new_figure().add_subplot()).lines[0].get_xydata()
    assert curve[[0, -1], 1] == pytest.approx(fit.distribution.sf(1) * np.array([1, 1 / 6]))


def test_a_resample_keeps_each_age_of_entry():
    entry = np.linspace(0, 900, 3000)
    data, life = ewd.LifeData(entry + 1, entry=entry), ewd.ExponentiatedWeibull(1, 1, 0.5)
    drawn = experiment_like(data)(life, np.random.default_rng(0))
    assert drawn.entry == pytest.approx(entry)
    assert stats.kstest(drawn.lower - entry, stats.expon(scale=0.5).cdf).pvalue > 0.01


def test_what_does_not_cover_it_says_so():
    with pytest.raises(ewd.InputError, match="back-fitting does not cover late entry"):
        ewd.fit(DATA, method="backfit")
    with pytest.raises(ewd.InputError, match="does not cover late entry"):
        ewd.fit(DATA, "weibull").covariance("expected")
