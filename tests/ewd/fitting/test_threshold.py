from dataclasses import astuple

import mpmath as mp
import numpy as np
import pytest
from scipy import optimize, stats

import ewd
from ewd.output.figures import new_figure

SHARES = (np.arange(80) + 0.5) / 80
TIMES = stats.weibull_min(2.6, 100, 50).ppf(SHARES).round(1)
DROP = stats.chi2.ppf(0.95, 1) / 2


@pytest.fixture(scope="module")
def fit():
    return ewd.fit(TIMES, "weibull", threshold=True)


def loglik(beta, sigma, threshold):
    return stats.weibull_min(beta, threshold, sigma).logpdf(TIMES).sum()


def test_the_estimate_is_a_peak_with_its_own_curvature(fit):
    def exact(beta, sigma, threshold):
        scaled = [(x - threshold) / sigma for x in TIMES.tolist()]
        return sum(mp.log(beta / sigma * t ** (beta - 1)) - t**beta for t in scaled)

    point, eye = list(fit.params.values())[1:], np.eye(3, dtype=int)
    score = np.array([mp.diff(exact, point, n.tolist()) for n in eye], float)
    hessian = np.array([[mp.diff(exact, point, (m + n).tolist()) for n in eye] for m in eye], float)
    assert fit.loglik == pytest.approx(loglik(*point))
    assert score @ np.linalg.solve(-hessian, score) < 1e-9
    assert fit.covariance()[1:, 1:] == pytest.approx(np.linalg.inv(-hessian), rel=1e-4)
    gradient = [
        mp.diff(lambda b, s, t: mp.log(t + s * (-mp.log(0.9)) ** (1 / b)), point, n.tolist())
        for n in eye
    ]
    error = np.sqrt(
        np.linalg.solve(-hessian, np.array(gradient, float)) @ np.array(gradient, float)
    )
    b10 = fit.quantile(0.1, method="wald")
    assert np.log(b10.high / b10.low) == pytest.approx(2 * 1.959964 * error, rel=1e-4)


@pytest.mark.slow
def test_profile_bounds_allow_for_it(fit):
    def drop(scale_from):
        def loss(free):
            return -loglik(free[0], scale_from(*free), free[1])

        start = [fit.params["beta"], fit.params["threshold"] - 1]
        return fit.loglik + optimize.minimize(loss, start, method="Nelder-Mead", tol=1e-9).fun

    for end in astuple(fit.quantile(0.05))[1:3]:
        assert drop(lambda b, t, x=end: (x - t) / (-np.log(0.95)) ** (1 / b)) == pytest.approx(
            DROP, abs=1e-3
        )
    for end in astuple(fit.reliability(120))[1:3]:
        assert drop(lambda b, t, r=end: (120 - t) / (-np.log(r)) ** (1 / b)) == pytest.approx(
            DROP, abs=1e-3
        )
    for end in astuple(fit.mean())[1:3]:
        assert drop(lambda b, t, m=end: (m - t) / float(mp.gamma(1 + 1 / b))) == pytest.approx(
            DROP, abs=1e-3
        )
    for end in fit.confint()["threshold"]:
        peer = stats.weibull_min.fit(TIMES, floc=end)
        assert fit.loglik - loglik(peer[0], peer[2], end) == pytest.approx(DROP, abs=1e-4)


def test_the_distribution_starts_there(fit):
    _, beta, sigma, threshold = fit.params.values()
    life, peer = fit.distribution, stats.weibull_min(beta, threshold, sigma)
    assert life.cdf([50, 130]) == pytest.approx(peer.cdf([50, 130]))
    assert [life.mean(), life.var(), life.ppf(0.3)] == pytest.approx([*peer.stats(), peer.ppf(0.3)])
    assert life.to_scipy().median() == pytest.approx(peer.median())
    x, drops = ewd.plots.profile(fit, new_figure().add_subplot()).lines[0].get_xydata().T
    shape, _, scale = stats.weibull_min.fit(TIMES, floc=x[20])
    assert drops[20] == pytest.approx(loglik(shape, scale, x[20]) - fit.loglik, abs=1e-4)


def test_a_spike_is_never_an_estimate(run, tmp_path):
    (file := tmp_path / "t.txt").write_text(
        "\n".join(map(str, 100 + stats.weibull_min(0.7).ppf(SHARES)))
    )
    outcome = run("fit", file, "--model", "weibull", "--threshold")
    assert (outcome.code, outcome.out, "no local maximum" in outcome.err) == (2, "", True)


def test_a_boundary_at_0_has_no_standard_errors():
    times = stats.weibull_min(8, -20, 50).ppf(SHARES)
    fit, plain = ewd.fit(times, "weibull", threshold=True), ewd.fit(times, "weibull")
    assert (fit.status, fit.stderr) == ("boundary", None)
    assert fit.params == pytest.approx(plain.params | {"threshold": 0})
    assert fit.quantile(0.1).high >= plain.quantile(0.1).high - 1e-6


def test_a_steep_start_is_not_regular():
    with pytest.warns(ewd.AccuracyWarning, match=r"like a power of 1\.\d+, not above 2"):
        ewd.fit(stats.weibull_min(1.5, 100).ppf(SHARES), "weibull", threshold=True)


@pytest.mark.parametrize(
    ("model", "peer"), [("lognormal", stats.lognorm), ("loglogistic", stats.fisk)]
)
def test_other_models_reach_scipys_fit(model, peer):
    times = peer(0.4 if model == "lognormal" else 4, 100, 30).ppf(SHARES)
    fit = ewd.fit(times, model, threshold=True)
    best = peer.fit(times, 2 if model != "lognormal" else 0.5, loc=95, scale=30)
    assert fit.loglik == pytest.approx(peer(*best).logpdf(times).sum(), abs=1e-6)
    assert fit.params["threshold"] == pytest.approx(best[1], rel=1e-4)


def test_what_does_not_cover_it_says_so(fit):
    for ask in [
        lambda: fit.covariance("expected"),
        lambda: fit.polish(20),
        lambda: fit.quantile(0.1, method="bootstrap"),
        lambda: fit.quantile(0.1, method="posterior"),
        lambda: ewd.fit(TIMES, method="backfit", threshold=True),
        lambda: ewd.regress(ewd.datasets.motorettes(), "temp_c", threshold=True),
    ]:
        with pytest.raises(ewd.InputError, match="a threshold"):
            ask()


@pytest.mark.parametrize("r", [4, 23])
def test_the_exponentials_threshold_is_the_first_failure(r):
    data = ewd.datasets.ball_bearings().stop_after(r)
    fit, scale = (
        ewd.fit(data, "exponential", threshold=True),
        (data.lower - 17.88) @ data.counts / r,
    )
    assert (fit.status, fit.params["threshold"], fit.stderr) == ("boundary", 17.88, None)
    assert (fit.params["sigma"], fit.loglik) == pytest.approx([scale, -r * (1 + np.log(scale))])
    exact = 17.88 - r * scale / (r - 1) / 23 * stats.f(2, 2 * r - 2).ppf(0.8)
    assert fit.confint(0.6)["threshold"] == pytest.approx((exact, 17.88), rel=1e-6)
    assert "The best threshold is the first failure itself" in str(fit)


def test_a_held_shape_below_one_leaves_the_likelihood_unbounded():
    with pytest.raises(ewd.NoEstimateError, match="spike"):
        ewd.fit(ewd.datasets.ball_bearings(), "weibull", {"beta": 0.9}, threshold=True)
