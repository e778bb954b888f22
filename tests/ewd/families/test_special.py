import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, special, stats

import ewd
from ewd.derive import driver
from ewd.families.member import Code

GAMMA = "x^(k - 1)*exp(-x/s)/(gamma(k)*s^k)"
BETA = "x^(a - 1)*(1 - x)^(b - 1)/beta(a, b)"
WALD = "sqrt(l/(2*pi*x^3))*exp(-l*(x - m)^2/(2*m^2*x))"
slow = pytest.mark.slow


@pytest.fixture(scope="module")
def gamma():
    return ewd.Family(pdf=GAMMA)


def log_tails_of_gamma(x, k):
    lower, upper = (mp.gammainc(k, *ends, regularized=True) for ends in [(0, x), (x, mp.inf)])
    return (mp.log(lower), mp.log1p(-lower)) if x < k else (mp.log1p(-upper), mp.log(upper))


@pytest.mark.parametrize("k", [0.05, 2.5, 40])
def test_both_gamma_tails_and_their_derivatives_in_the_shape(gamma, k):
    code = Code.load(driver.custom_modules(gamma._inner.family)).numpy
    x = np.r_[special.gammaincinv(k, [1e-12, 0.3]), special.gammainccinv(k, [0.2, 1e-200])]
    found = [code.logcdf(x, k, 1.0), code.logsf(x, k, 1.0)]
    found += [code.score_sf(x, k, 1.0)[0], code.hessian_sf(x, k, 1.0)[0]]
    with mp.workdps(25):
        slopes = [
            [mp.diff(lambda a, t=t: log_tails_of_gamma(t, a)[1], k, n) for n in (1, 2)] for t in x
        ]
        true = np.array(
            [[*log_tails_of_gamma(t, k), *d] for t, d in zip(x, slopes, strict=True)], float
        )
    assert np.transpose(found) == pytest.approx(true, rel=1e-11, abs=0)


@slow
def test_the_gammas_information(gamma):
    found = gamma.information({"k": "2.5", "s": 3}, digits=30)
    with mp.workdps(40):
        true = [mp.psi(1, 2.5), mp.mpf(1) / 3, mp.mpf(2.5) / 9]
        errors = [
            a / b - 1 for a, b in zip([found[0, 0], found[0, 1], found[1, 1]], true, strict=True)
        ]
        assert max(map(abs, errors)) < 1e-30


@slow
def test_the_censored_gammas_information_by_the_hazard(gamma):
    def products(x):
        def log_hazard(k, s):
            return mp.log(x ** (k - 1) * mp.exp(-x / s) / s**k / mp.gammainc(k, x / s))

        g = np.array([mp.diff(log_hazard, (2.5, 3), order) for order in [(1, 0), (0, 1)]], float)
        return np.outer(g, g) * stats.gamma.pdf(x, 2.5, scale=3)

    end = np.log(stats.gamma.ppf(0.8, 2.5, scale=3))
    true, _ = integrate.quad_vec(lambda y: products(np.exp(y)) * np.exp(y), -16, end, epsrel=1e-11)
    assert gamma.information({"k": 2.5, "s": 3}, 0.8) == pytest.approx(true, rel=1e-11)


@slow
def test_a_whole_test_with_no_censoring_has_n_times_the_information(gamma):
    true = 3 * np.array([[special.polygamma(1, 2), 1], [1, 2]])
    assert gamma.information({"k": 2, "s": 1}, n=3, r=3) == pytest.approx(true, rel=1e-14)


@slow
@pytest.mark.parametrize(
    ("definition", "at", "true"),
    [
        (
            {"pdf": BETA, "support": "(0, 1)"},
            {"a": 0.4, "b": 3},
            np.diag(special.polygamma(1, [0.4, 3])) - special.polygamma(1, 3.4),
        ),
        ({"cdf": "1 - (1 - x^2)^b", "support": (0, 1)}, {"b": 0.25}, [[16]]),
        ({"pdf": WALD}, {"l": 2, "m": 3}, np.diag([1 / 8, 2 / 27])),
        (
            {"pdf": "1/(pi*s*(1 + ((x - m)/s)^2))", "support": "(-inf, inf)", "real": "m"},
            {"m": -5, "s": 2},
            np.eye(2) / 8,
        ),
        ({"hazard": "a*x^2"}, {"a": 2}, [[0.25]]),
    ],
    ids=["beta", "kumaraswamy", "wald", "cauchy", "hazard"],
)
def test_textbook_information(definition, at, true):
    assert ewd.Family(**definition).information(at) == pytest.approx(np.array(true), rel=1e-14)


@slow
def test_a_fixed_parameter_may_have_no_effect(run):
    mixture = "w*(1-exp(-x))+(1-w)*(1-exp(-x/t))"
    result = run("info", "--cdf", mixture, "--at", "w=1", "--fix", "t=1.2", "--json").json
    assert result["matrix"] == [[pytest.approx(1 / 24, rel=1e-14)]]


@slow
@pytest.mark.parametrize(
    ("option", "formula", "loglik"),
    [("--pdf", GAMMA, -113.027208), ("--cdf", "lowergamma(k, (x/s)^c)/gamma(k)", -112.967571)],
    ids=["gamma", "generalized"],
)
def test_fits_of_the_ball_bearings(run, option, formula, loglik):
    arguments = ["--example", "ball-bearings", option, formula, "--interval", "none", "--json"]
    assert run("fit", *arguments).json["loglik"] == pytest.approx(loglik, abs=5e-7)


@slow
@pytest.mark.parametrize(
    ("definition", "law"),
    [
        ({"pdf": BETA, "support": "(0, 1)"}, lambda a, b: stats.beta(a, b)),
        ({"pdf": WALD}, lambda l, m: stats.invgauss(m / l, scale=l)),  # noqa: E741
    ],
    ids=["beta", "wald"],
)
def test_a_censored_fit_is_scipys_maximum(definition, law):
    times = np.array([0.1, 0.27, 0.35, 0.4, 0.55, 0.6])
    fit = ewd.fit(ewd.LifeData.type2(times, 9), ewd.Family(**definition))

    def loglik(*params):
        return law(*params).logpdf(times).sum() + 3 * law(*params).logsf(times[-1])

    best = np.array(list(fit.params.values()))
    assert fit.loglik == pytest.approx(loglik(*best), abs=1e-10)
    assert all(
        loglik(*best * (1 + step)) < fit.loglik for step in 1e-4 * np.r_[np.eye(2), -np.eye(2)]
    )


@slow
def test_bounds_that_run_to_the_lognormal_limit_are_infinite(run):
    """On the way there the scale passes the range of doubles, which is no bound."""
    times, cdf = ewd.datasets.ball_bearings().lower, "lowergamma(k, (x/s)^c)/gamma(k)"
    result = run("fit", "--example", "ball-bearings", "--cdf", cdf, "--json").json
    cutoff = result["loglik"] - stats.chi2.ppf(0.95, 1) / 2
    assert stats.lognorm.logpdf(times, *stats.lognorm.fit(times, floc=0)).sum() > cutoff
    c, k, s = (result["confint"][name] for name in "cks")
    assert (c[0], k[1], s[0]) == (0, None, 0)
    held = stats.gengamma.fit(times, 0.5, fc=c[1], floc=0, scale=100)
    assert stats.gengamma.logpdf(times, *held).sum() == pytest.approx(cutoff, abs=1e-5)
    at = result["params"]
    mean = stats.gengamma.mean(at["k"], at["c"], scale=at["s"])
    assert (result["mean"]["estimate"], result["mean"]["method"]) == (
        pytest.approx(mean),
        "profile",
    )


@slow
def test_the_beta_weibull_derives_from_its_latex(tmp_path):
    family = ewd.Family(r"\frac{1}{B(a,b)} \int_0^{1-e^{-x^c}} w^{a-1} (1-w)^{b-1} \, dw")
    accuracy = family.write(tmp_path, {"a": 2, "b": 0.6, "c": 1.5})
    code = {}
    exec((tmp_path / "family_numpy.py").read_text(), code)
    x = np.array([1e-9, 0.5, 2, 50])
    true = np.where(
        x < 1,
        special.betaincc(2, 0.6, -np.expm1(-(x**1.5))),
        special.betainc(0.6, 2, np.exp(-(x**1.5))),
    )
    assert code["sf"](x, 2, 0.6, 1.5) == pytest.approx(true, rel=1e-12, abs=0)
    assert max(accuracy.errors["relative"]["logcdf"].values()) < 1e-12


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--pdf", "x*exp(-x/s)/s", "--at", "s=2"], "integrates to 2, not 1"),
        (["--cdf", "x^k", "--support", "(0,2)"], "shift or scale x"),
        (["--cdf", "x^k", "--support", "(0,1)", "--range", "k<1<2"], "cannot read --range"),
        (["--sf", "exp(-k*x)", "--range", "0<k<1", "--at", "k=1"], "in its range, (0, 1)"),
        (["--sf", "exp(-k*x)", "--pdf", "k"], "give just one"),
        (["--support", "(0,1)"], "does not apply"),
        pytest.param(["--pdf", "exp(-x/s)", "--at", "s=1"], "parameters move", marks=slow),
        pytest.param(["--pdf", "1/(s + x)", "--at", "s=1"], "to infinity, not 1", marks=slow),
        pytest.param(["--hazard", "a*exp(-x^3 - x)", "--at", "a=1"], "never fail", marks=slow),
        pytest.param(
            ["--cdf", "betainc_regularized(a, 2, 0, x)", "--at", "a=1"], "not real", marks=slow
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(run, options, cause):
    outcome = run("info", *options)
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err
