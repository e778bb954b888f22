"""The lognormal, log-logistic and Frechet, against closed forms, mpmath and scipy."""

import mpmath as mp
import numpy as np
import pytest
from scipy import optimize, stats

import ewd
from ewd.models.builtin import LogLogistic, Lognormal

BEARINGS = ewd.datasets.ball_bearings()
CENSORED = BEARINGS.stop_after(18)
DROP = stats.chi2.ppf(0.95, 1) / 2
PEERS = {
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "loglogistic": lambda beta, sigma: stats.fisk(beta, scale=sigma),
    "frechet": lambda k, sigma: stats.invweibull(k, scale=sigma),
}
each_model = pytest.mark.parametrize("model", PEERS)


def loglik(peer, data=CENSORED):
    return np.where(data.failed, peer.logpdf(data.lower), peer.logsf(data.lower)) @ data.counts


def test_the_lognormal_has_its_closed_forms():
    fit, logs = ewd.fit(BEARINGS, "lognormal"), np.log(BEARINGS.lower)
    assert fit.params == pytest.approx({"mu": logs.mean(), "sigma": logs.std()}, rel=1e-12)
    errors = logs.std() / np.sqrt([23, 46])
    assert list(fit.stderr.values()) == pytest.approx(errors, rel=1e-10)
    assert fit.covariance("expected") == pytest.approx(np.diag(errors**2), rel=1e-10)
    half = logs.std() * np.sqrt(np.expm1(2 * DROP / 23))
    assert fit.confint()["mu"] == pytest.approx(logs.mean() + np.array([-half, half]), rel=1e-7)
    with mp.workdps(40):
        mean = mp.fsum(mp.log(mp.mpf(repr(x))) for x in BEARINGS.lower.tolist()) / 23
        assert abs(fit.polish(30).params["mu"] - mean) < 1e-29


@each_model
@pytest.mark.parametrize("held", [0, 1])
def test_each_bound_is_where_a_fit_with_it_fixed_has_dropped(model, held):
    fit = ewd.fit(CENSORED, model)
    name, other = list(fit.params)[held], list(fit.params)[1 - held]
    assert loglik(PEERS[model](**fit.params)) == pytest.approx(fit.loglik)
    low, high = fit.confint()[name]
    assert low < fit.params[name] < high
    for bound in (low, high):
        best = optimize.minimize_scalar(
            lambda value, b=bound: -loglik(PEERS[model](**{name: b, other: value})),
            bounds=fit.params[other] * np.array([0.5, 2]),
            options={"xatol": 1e-9},
        )
        assert fit.loglik + best.fun == pytest.approx(DROP, abs=1e-6)
        fixed = ewd.fit(CENSORED, model, {name: bound})
        assert fixed.params[other] == pytest.approx(best.x, rel=1e-6)
        ends = PEERS[model](**{name: bound, other: np.array(fixed.confint()[other])}).ppf(0.1)
        b10 = fixed.quantile(0.1)
        assert [b10.low, b10.high] == pytest.approx(sorted(ends), rel=1e-6)


@each_model
def test_every_method_and_a_batch_agree_on_a_large_sample(model):
    times = PEERS[model](3, 2).rvs(2000, random_state=1)
    _, fit = ewd.fit_many([times[:1500], times], model)
    profile = np.array(list(fit.confint().values()))
    for method in ("wald", "posterior", "bootstrap"):
        ends = np.array(list(fit.confint(method=method, resamples=199).values()))
        assert abs(ends - profile).max(axis=1) == pytest.approx(
            0, abs=0.2 * np.ptp(profile, 1).max()
        )


def exact(life, x):
    if isinstance(life, Lognormal):
        w, slope = (mp.log(x) - life.mu) / life.sigma, 1 / mp.mpf(life.sigma)
        cdf, sf, density = mp.ncdf(w), mp.ncdf(-w), mp.npdf(w)
    else:
        odds, slope = (x / life.sigma) ** life.beta, mp.mpf(life.beta)
        cdf, sf, density = odds / (1 + odds), 1 / (1 + odds), odds / (1 + odds) ** 2
    pdf = density * slope / x
    logs = {"logcdf": mp.log1p(-sf) if sf < 0.5 else mp.log(cdf), "logpdf": mp.log(pdf)}
    logs["logsf"] = mp.log1p(-cdf) if cdf < 0.5 else mp.log(sf)
    return {"cdf": cdf, "sf": sf, "pdf": pdf, "hazard": pdf / sf} | logs


@pytest.mark.parametrize(
    "life",
    [
        *(Lognormal(0, 1), Lognormal(-7, 4), Lognormal(12, 1e-3), Lognormal(300, 1e-6)),
        *(LogLogistic(2, 3), LogLogistic(1.1, 1e-5), LogLogistic(900, 1e6)),
    ],
    ids=str,
)
@mp.workdps(60)
def test_functions_hold_twelve_digits_in_both_tails(life):
    for p in [1e-290, 1e-100, 1e-17, 1e-9, 3e-4, 0.2, 0.5]:
        for quantile, tail in [(life.ppf, "cdf"), (life.isf, "sf")]:
            x = mp.mpf(quantile(p))
            true = exact(life, x)
            assert abs(true[tail] - p) < 1e-12 * x * true["pdf"]
            for name, value in true.items():
                if abs(value) > 1e-300:
                    assert getattr(life, name)(float(x)) == pytest.approx(
                        float(value), rel=1e-12, abs=0
                    )


@mp.workdps(60)
def test_the_lognormal_hazard_holds_where_both_tails_underflow():
    life = Lognormal(0, 0.125)
    true = exact(life, mp.mpf(2) ** 900)["hazard"]
    assert life.hazard(2.0**900) == pytest.approx(float(true), rel=1e-12, abs=0)
    assert abs(life.hazard(2**900, digits=40) / true - 1) < 1e-39


def test_moments_shapes_and_ends():
    life = Lognormal(1, 6)
    assert life.mean() == pytest.approx(np.exp(19), rel=1e-12)
    assert Lognormal(0, 1e-3).var() == pytest.approx(np.exp(1e-6) * np.expm1(1e-6), rel=1e-11)
    beyond = np.exp(19) * stats.norm.sf((np.log(9) - 37) / 6) / life.to_scipy().sf(9)
    assert life.mean_residual_life(9) == pytest.approx(beyond - 9, rel=1e-11)
    laws = LogLogistic([0.5, 1, 1.001, 3], 2)
    means = [np.inf, np.inf, *(2 * np.pi / b / np.sin(np.pi / b) for b in (1.001, 3))]
    assert laws.mean() == pytest.approx(means, rel=1e-11)
    assert list(laws.hazard_shape()) == ["decreasing"] * 2 + ["unimodal"] * 2
    assert laws.pdf(0) == pytest.approx([np.inf, 0.5, 0, 0])
    assert LogLogistic(3, 2).hazard_turning_point() == pytest.approx(2 * 2 ** (1 / 3), rel=1e-14)
    assert [life.hazard(0), life.hazard(np.inf), life.hazard_shape()] == [0, 0, "unimodal"]


@mp.workdps(30)
def test_information_has_its_closed_forms(run):
    found = ewd.information(model="loglogistic", beta=2, sigma=3, digits=20)
    assert mp.norm(found - mp.diag([(3 + mp.pi**2) / 36, mp.mpf(4) / 27])) < 1e-20
    frechet = ewd.exact_information(model="frechet", k=2, sigma=3, n=5, r=5)
    assert frechet[1, 1] == pytest.approx(5 * 4 / 9, rel=1e-14)
    matrix = run("info", "--model", "lognormal", "--at", "mu=-1,sigma=2", "--json").json["matrix"]
    assert matrix == [[0.25, 0], [0, 0.5]]
    with pytest.raises(ewd.InputError, match="has no alpha; give mu and sigma"):
        ewd.information(1, 2, 3, model="lognormal")
