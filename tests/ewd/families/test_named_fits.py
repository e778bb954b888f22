"""Fits of the catalogue's families, against reference values, scipy and the built-in models."""

import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import ewd
from tests import evolution, reference

BEARINGS, FIBRES = ewd.datasets.ball_bearings(), ewd.datasets.carbon_fibres()
TWO_PARTS = ewd.read(Path(__file__).with_name("inputs") / "mixture.csv")
TWO_WEIBULLS = "p*(1 - exp(-(x/a)^b)) + (1 - p)*(1 - exp(-(x/c)^d))"
slow = pytest.mark.slow


def quiet_fit(*arguments, **options):
    with warnings.catch_warnings(action="ignore", category=ewd.LimitWarning):
        return ewd.fit(*arguments, **options)


def best_of(loglik, start):
    options = {"xatol": 1e-9, "fatol": 1e-11, "maxiter": 20_000, "maxfev": 20_000}
    found = optimize.minimize(lambda u: -loglik(u), start, method="Nelder-Mead", options=options)
    return -found.fun, found.x


def cured(seed, n=120, end=4):
    rng = np.random.default_rng(seed)
    times = np.where(rng.random(n) < 0.4, rng.weibull(1.5, n), np.inf)
    return ewd.LifeData(np.minimum(times.round(2) + 0.01, end), times < end)


def cure_loglik(data, p, beta, sigma):
    part = stats.weibull_min(beta, scale=sigma)
    terms = np.where(data.failed, p * part.pdf(data.lower), 1 - p * part.cdf(data.lower))
    return np.log(terms) @ data.counts


@pytest.mark.parametrize(
    "model",
    [
        *("gamma", "burr12"),
        *(
            pytest.param(name, marks=slow)
            for name in ("birnbaum_saunders", "inverse_gaussian", "gompertz", "gengamma")
        ),
    ],
)
def test_the_bearings_have_their_reference_fits(model):
    rows = reference.rows("families")
    expected = {row["quantity"]: float(row["value"]) for row in rows if row["model"] == model}
    fit = ewd.fit(BEARINGS, model)
    assert fit.loglik == pytest.approx(expected.pop("loglik"), abs=2e-6)
    found = fit.params | {f"ln_{name}": value for name, value in fit.log_params.items()}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_a_cure_fraction_has_its_profile_bounds_and_quantiles_that_are_never_reached():
    data = cured(0)
    fit = ewd.fit(data, "cure(weibull)")
    top, _ = best_of(lambda u: cure_loglik(data, special.expit(u[0]), *np.exp(u[1:])), [0, 0, 0])
    assert fit.loglik == pytest.approx(top, abs=1e-8)
    for p in (ends := fit.confint()["p"]):
        held, _ = best_of(lambda u, p=p: cure_loglik(data, p, *np.exp(u)), [0, 0])
        assert 2 * (top - held) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-5)
    doubtful, never = np.mean([fit.params["p"], ends[1]]), ends[1] + 0.01
    lives = fit.quantile([0.1, doubtful, never])
    assert np.isinf([lives.estimate, lives.low, lives.high]).tolist() == [
        [False, True, True],
        [False, False, True],
        [False, True, True],
    ]
    assert fit.quantile(doubtful, method="wald").low == 0
    assert fit.distribution.cdf(np.inf) == pytest.approx(fit.params["p"])
    assert "no quantile above that is ever reached" in " ".join(str(fit).split())


def test_with_no_sign_of_a_cure_the_fit_is_the_baseline():
    with pytest.warns(ewd.LimitWarning, match="p goes to 1 and the family becomes the Weibull"):
        fit = ewd.fit(FIBRES, "cure(weibull)")
    weibull = ewd.fit(FIBRES, "weibull")
    assert (fit.status, fit.params["p"], fit.stderr) == ("boundary", 1, None)
    assert fit.loglik == pytest.approx(weibull.loglik, abs=1e-9)
    # With every unit failed, the profile of p is n ln p.
    assert fit.confint()["p"] == pytest.approx((np.exp(-stats.chi2.ppf(0.95, 1) / 200), 1))
    mean, plain = fit.mean(), weibull.mean()
    assert (mean.estimate, mean.low, mean.high) == pytest.approx(
        (plain.estimate, plain.low, np.inf)
    )


@slow
def test_a_cure_fraction_can_be_bootstrapped():
    fit = ewd.fit(cured(1), "cure(weibull)")
    # Nearly all that can fail have done so, and then p is a binomial proportion.
    share = fit.data.failures / 120
    reach = 1.96 * np.sqrt(share * (1 - share) / 120)
    ends = fit.confint(method="bootstrap", resamples=399)["p"]
    assert ends == pytest.approx((share - reach, share + reach), abs=0.02)


@pytest.mark.parametrize("model", ["mixture(weibull, weibull)", pytest.param(None, marks=slow)])
def test_two_weibulls_are_found_with_their_mean(model):
    fit = ewd.fit(TWO_PARTS, model or ewd.Family(TWO_WEIBULLS, ranges={"p": "(0, 1)"}))
    assert fit.loglik == pytest.approx(-129.8088, abs=5e-5)
    names = ["p", "beta1", "sigma1", "beta2", "sigma2"] if model else "pbadc"
    p, beta1, sigma1, beta2, sigma2 = map(fit.params.get, names)
    means = sigma1 * special.gamma(1 + 1 / beta1), sigma2 * special.gamma(1 + 1 / beta2)
    assert fit.mean().estimate == pytest.approx(p * means[0] + (1 - p) * means[1], rel=1e-9)
    assert sigma1 < sigma2 or not model


@pytest.mark.parametrize("model", ["mixture", pytest.param("series", marks=slow)])
@pytest.mark.parametrize("seed", range(4))
def test_a_spike_on_tied_times_is_never_the_answer(model, seed):
    times = np.random.default_rng(seed).weibull(1.5, 25).round(1) + 0.1
    fit = quiet_fit(times, f"{model}(weibull, weibull)")
    assert fit.loglik > ewd.fit(times, "weibull").loglik - 1e-9
    # No four-hundredth of the range holds two units' share.
    grid = np.geomspace(times.min() / 2, times.max() * 2, 400)
    assert np.diff(fit.distribution.cdf(grid)).max() < 2 / 25


def test_a_limit_that_is_another_model_gives_that_models_results():
    data = FIBRES.stop_after(80)
    fit, weibull = quiet_fit(data, "burr12"), ewd.fit(data, "weibull")
    assert fit.params == pytest.approx({"c": weibull.params["beta"], "k": np.inf, "s": np.inf})
    assert (fit.status, fit.loglik) == ("boundary", pytest.approx(weibull.loglik))
    assert fit.distribution.ppf(0.1) == pytest.approx(weibull.distribution.ppf(0.1))
    assert fit.confint()["k"][1] == np.inf
    assert pickle.loads(pickle.dumps(fit)).params == fit.params


@slow
def test_the_generalized_gamma_reaches_both_of_its_limits():
    places = (np.arange(30) + 0.5) / 30
    power = quiet_fit(places, "gengamma")
    c = -1 / np.log(places / places.max()).mean()
    assert power.loglik == pytest.approx(
        stats.powerlaw(c, scale=places.max()).logpdf(places).sum(), abs=2e-7
    )
    assert (power.params["k"], power.params["c"]) == (0, np.inf)
    times = stats.invweibull(3).ppf(places)
    lognormal = stats.lognorm(np.log(times).std(), scale=stats.gmean(times))
    assert quiet_fit(times, "gengamma").loglik == pytest.approx(lognormal.logpdf(times).sum())


@slow
def test_a_profile_that_stays_above_the_cutoff_has_the_end_of_the_range():
    fit = quiet_fit(BEARINGS, "weibull-geometric")
    assert fit.loglik - 1.92 < ewd.fit(BEARINGS, "weibull").loglik
    assert fit.confint()["p"][0] == 0


@slow
def test_lost_digits_at_huge_shapes_do_not_pass_for_a_gain():
    times = stats.gamma(1.5).ppf((np.arange(40) + 0.5) / 40) ** 0.8
    shape, _, scale = stats.gamma.fit(times, floc=0)
    limit = stats.gamma(shape, scale=scale).logpdf(times).sum()
    assert quiet_fit(times, "beta-prime").loglik == pytest.approx(limit, abs=1e-8)


def test_a_generator_of_ones_own_never_ends_below_its_baseline():
    family = ewd.Family("G(x)/(1 - p*(1 - G(x)))", baseline="weibull", ranges={"p": "[0, 1)"})
    data = FIBRES.stop_after(80)
    fit = quiet_fit(data, family)
    assert (fit.status, fit.params["p"]) == ("boundary", 0)
    assert fit.loglik == pytest.approx(ewd.fit(data, "weibull").loglik, abs=1e-9)


@pytest.mark.parametrize(
    ("times", "model", "error", "words"),
    [
        ([25, 25, 25], "gamma", ewd.NoEstimateError, "every failure is at one time"),
        ([1, 2, 4, 9], "exponentiated(frechet)", ewd.InputError, "redundant"),
        ([1, 2, 4, 9], "gama", ewd.InputError, "did you mean gamma"),
    ],
)
def test_what_has_no_answer_is_refused(times, model, error, words):
    with pytest.raises(error, match=words):
        ewd.fit(times, model)


@slow
@pytest.mark.parametrize("seed", range(8))
def test_bounds_are_those_of_the_global_search_or_come_with_a_warning(seed):
    """The EWD's region often has arms that run to both its limits."""
    data = ewd.LifeData(ewd.ExponentiatedWeibull(1.5, 1.5, 3).rvs(40, seed)).stop_after(32)
    typed = quiet_fit(data, ewd.Family("G(x)^alpha", baseline="weibull"))
    built_in = quiet_fit(data)
    assert typed.loglik == pytest.approx(built_in.loglik, abs=2e-6)
    for ask in (lambda f: f.quantile(0.1), lambda f: f.reliability(3), lambda f: f.mean()):
        with warnings.catch_warnings(record=True, action="always") as doubts:
            ours, true = ask(typed), ask(built_in)
        assert ours.low > true.low * (1 - 1e-3)
        assert ours.high < true.high * (1 + 1e-3)
        assert doubts or (ours.low, ours.high) == pytest.approx((true.low, true.high), rel=1e-3)


@slow
def test_differential_evolution_finds_no_higher_regular_maximum(request):
    seeds = range(max(request.config.getoption("samples"), len(evolution.MODELS)))
    compared, beaten = 0, []
    for seed in seeds:
        model, data = evolution.case(seed)
        try:
            ours = quiet_fit(data, model).loglik
        except ewd.errors.BoundaryError:
            ours = -np.inf
        if (theirs := evolution.regular_maximum(model, data, seed)) is not None:
            compared += 1
            beaten += [seed] * (theirs > ours + 1e-6)
    assert compared > len(seeds) / 2
    assert len(beaten) <= 0.02 * len(seeds), beaten


def motorettes(model, **options):
    return ewd.regress(ewd.datasets.motorettes(), "arrhenius(temp_c)", model, **options)


def test_a_typed_regression_is_the_built_in_one():
    typed, built_in = motorettes(ewd.Family("1 - exp(-(x/sigma)^beta)")), motorettes("weibull")

    def answers(regression):
        life, ends = regression.at(temp_c=130), regression.confint()
        intervals = life.quantile(0.1), life.mean(), life.acceleration_factor({"temp_c": 190})
        names = ("Intercept", "arrhenius(temp_c)", "beta")
        return [
            *(regression.loglik, life.distribution.sf(2e4), life.distribution.pdf(2e4)),
            *(x for name in names for x in (regression.stderr[name], *ends[name])),
            *(x for each in intervals for x in (each.estimate, each.low, each.high)),
        ]

    assert answers(typed) == pytest.approx(answers(built_in), rel=1e-4)
    assert typed.tests["arrhenius(temp_c)"].method == "rough chi-square"


@slow
@pytest.mark.parametrize(
    ("model", "law", "shapes"),
    [
        ("gamma", stats.gamma, ["shape"]),
        ("gengamma", stats.gengamma, ["k", "c"]),
        ("gompertz", stats.gompertz, ["a"]),  # whose b is held at 1
    ],
)
def test_a_regression_has_the_maximum_that_scipy_finds(model, law, shapes):
    rng, load = np.random.default_rng(3), np.repeat([1.0, 2, 3], 40)
    times = law(*[1.5] * len(shapes)).rvs(120, rng) * np.exp(5 - 0.7 * load)
    end = np.quantile(times, 0.8)
    frame = pd.DataFrame({"time": times.clip(max=end), "failed": times < end, "load": load})

    def loglik(u):
        each = law(*np.exp(u[2:]), scale=np.exp(u[0] + u[1] * load))
        return np.where(frame.failed, each.logpdf(frame.time), each.logsf(frame.time)).sum()

    top, best = best_of(loglik, [5, -0.7, *[0.4] * len(shapes)])
    found = ewd.regress(frame, "load", model)
    assert found.loglik == pytest.approx(top, abs=1e-7)
    estimates = [*found.coefficients.values(), *np.log([found.params[name] for name in shapes])]
    assert estimates == pytest.approx(best, abs=1e-4)
    expected = law(*np.exp(best[2:]), scale=np.exp(best[0] + best[1] / 2)).ppf(0.1)
    assert found.at(load=0.5).quantile(0.1).estimate == pytest.approx(expected, rel=1e-4)


@slow
def test_a_mean_that_grows_on_the_way_to_a_boundary_is_infinite():
    # The inverse Gaussian becomes Levy's law as its mean grows, and these times are heavier still.
    times = stats.levy.ppf((np.arange(30) + 0.5) / 30) ** 1.2
    data = ewd.LifeData(times).stop_after(20)
    fit = quiet_fit(data, "inverse-gaussian")
    assert (fit.status, fit.params["mean"], fit.mean().estimate) == ("boundary", np.inf, np.inf)
    median = stats.levy(scale=fit.params["lambda"]).median()
    assert fit.quantile(0.5).estimate == pytest.approx(median, rel=1e-5)


@slow
def test_the_mean_after_an_age_has_the_bounds_of_the_likelihood_region():
    fit, age, x = ewd.fit(BEARINGS, "gamma"), 60, BEARINGS.lower

    def mean(logs):
        k, s = np.exp(logs)
        return k * s * stats.gamma.sf(age / s, k + 1) / stats.gamma.sf(age / s, k)

    def room(logs):
        loglik = stats.gamma.logpdf(x, np.exp(logs[0]), scale=np.exp(logs[1])).sum()
        return loglik - fit.loglik + stats.chi2.ppf(0.95, 1) / 2

    start = np.log([fit.params["shape"], fit.params["scale"]]) + 0.01
    within = {"constraints": {"type": "ineq", "fun": room}, "tol": 1e-12, "method": "SLSQP"}
    ends = [
        mean(optimize.minimize(lambda u, s=side: -s * np.log(mean(u)), start, **within).x)
        for side in (-1, 1)
    ]
    found = fit.mean(given=age)
    assert (found.low, found.high) == pytest.approx(ends, rel=1e-5)
