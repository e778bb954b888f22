import warnings

import numpy as np
import pytest
from scipy import integrate, special, stats

import ewd
from ewd.planning.duration import expected_duration


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "alpha", "target", "factor"), [("ewd", 2, "B10", 1.09), ("weibull", 1, "beta", 1.11)]
)
def test_a_simulated_plan_reaches_the_precision_promised(model, alpha, target, factor):
    plan = ewd.plan(alpha, 1.5, 3, 0.7, target=target, factor=factor, model=model)
    (design,) = plan.designs
    assert 200 < design.failures < 500
    lives = ewd.ExponentiatedWeibull(alpha, 1.5, 3).rvs((500, design.units), rng=0)
    seen = np.sort(lives)[:, : design.failures]
    with warnings.catch_warnings(action="ignore", category=ewd.LimitWarning):
        fits = ewd.fit_many([ewd.LifeData.type2(times, design.units) for times in seen], model)
    estimates = [f.params[target] if target == "beta" else f.distribution.ppf(0.1) for f in fits]
    reached = 1.96 * np.sqrt(np.mean(np.log(np.divide(estimates, plan.value)) ** 2))
    assert reached == pytest.approx(np.log(factor), rel=0.1)
    assert seen[:, -1].mean() == pytest.approx(design.duration, rel=0.01)


def test_the_exponential_needs_the_textbook_number_of_failures():
    plan = ewd.plan(sigma=50, p=[1, 0.25], factor=1.2, level=0.9, model="exponential")
    needed = (stats.norm.ppf(0.95) / np.log(1.2)) ** 2
    assert [d.units for d in plan.designs] == [np.ceil(4 * needed), np.ceil(needed)]
    assert [d.failures for d in plan.designs] == [np.ceil(needed)] * 2
    assert [d.information_kept for d in plan.designs] == pytest.approx([0.25, 1])
    assert [d.caution for d in plan.designs] == [None, None]


def test_a_quantile_against_numerical_differentiation():
    point = np.array([0.6, 2.5, 40])

    def log_b1(alpha, beta, sigma):
        return np.log(stats.exponweib.ppf(0.01, alpha, beta, scale=sigma))

    gradient = [(log_b1(*point + h) - log_b1(*point - h)) / 2e-6 for h in 1e-6 * np.eye(3)]
    variance = gradient @ np.linalg.solve(ewd.information(*point, 0.4), gradient)
    (design,) = ewd.plan(*point, 0.4, target="B1", factor=1.05).designs
    assert design.units == np.ceil(variance * (stats.norm.ppf(0.975) / np.log(1.05)) ** 2)


@pytest.mark.parametrize(("n", "r"), [(1, 1), (10, 6), (10**9, 1), (10**9, 10**8), (10**9, 10**9)])
def test_exponential_durations_are_harmonic_sums(n, r):
    expected = 1 / n if r == 1 else special.digamma(n + 1) - special.digamma(n - r + 1)
    assert expected_duration(ewd.ExponentiatedWeibull(1, 1, 3), n, r) == pytest.approx(
        3 * expected, rel=1e-9, abs=0
    )


def test_other_durations():
    assert expected_duration(ewd.ExponentiatedWeibull(1, 0.02, 1), 1, 1) == pytest.approx(
        special.gamma(51), rel=1e-9
    )
    law = stats.exponweib(0.3, 2)
    expected, _ = integrate.quad(lambda x: stats.binom.cdf(3, 9, law.cdf(x)), 0, 9, epsabs=1e-12)
    assert expected_duration(ewd.ExponentiatedWeibull(0.3, 2, 1), 9, 4) == pytest.approx(
        expected, rel=1e-7
    )


@pytest.mark.parametrize(
    ("values", "caution"),
    [
        ({"model": "weibull", "factor": 3}, "few failures"),
        ({"model": "weibull", "target": "beta", "factor": 1.5}, "few failures"),
        ({"alpha": 2, "factor": 1.2}, "vague shape"),
        ({"alpha": 2, "target": "alpha", "factor": 2.6}, "vague shape"),
        ({"alpha": 0.01, "beta": 40}, "cannot tell"),
        ({"alpha": 2, "factor": 1 + 1e-9}, "needs over"),
    ],
)
def test_doubtful_plans_say_so(values, caution):
    plan = ewd.plan(**{"beta": 1.5, "sigma": 3, "p": 0.5} | values)
    assert caution in plan.designs[0].caution
    assert caution in str(plan)
    assert len(plan.figure().axes) == 4


@pytest.mark.slow
@pytest.mark.parametrize("factor", [1.5, 1.35, 1.25, 1.2])
def test_a_plan_for_beta_keeps_its_promise_or_is_marked(factor):
    (design,) = ewd.plan(1, 2, 3, 0.5, model="weibull", target="beta", factor=factor).designs
    rng = np.random.default_rng(5)
    times = np.sort(3 * rng.weibull(2, (20_000, design.units)))[:, : design.failures]
    weights = np.r_[np.ones(design.failures - 1), design.units - design.failures + 1]
    logs, beta = np.log(times), np.full((len(times), 1), 2.0)
    for _ in range(30):  # the Weibull's likelihood equation, by averaged fixed-point steps
        mean = np.average(logs, axis=1, weights=weights * times**beta) - logs.mean(axis=1)
        beta = (beta + 1 / mean[:, None]) / 2
    kept = np.mean(abs(np.log(beta / 2)) < np.log(factor))
    assert kept > 0.937 or design.caution == "few failures"
    assert kept < 0.947 or design.caution is None


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("p", 0),
        ("p", []),
        ("factor", 1),
        ("level", 95),
        ("target", "B100"),
        ("target", "alpha"),
        ("beta", 0),
    ],
)
def test_impossible_arguments_are_named(name, value):
    with pytest.raises(ewd.InputError, match=f"{name} is"):
        ewd.plan(**{"beta": 2, "sigma": 3, "model": "weibull", name: value})


def test_the_command(run, tmp_path):
    options = ["--model", "weibull", "--beta", 2, "--sigma", 3, "--p", "0.5,1"]
    result = run("plan", *options, "--plot", tmp_path / "plan.png", "--json").json
    assert result == ewd.plan(1, 2, 3, [0.5, 1], model="weibull").to_dict()
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")


def test_a_heavy_tail_has_a_long_or_an_infinite_duration():
    # The greatest of n Frechet lifetimes is Frechet, with its scale times n^(1/k).
    expected = 5 ** (1 / 1.001) * special.gamma(1 - 1 / 1.001)
    assert expected_duration(ewd.Frechet(1.001, 1), 5, 5) == pytest.approx(expected, rel=1e-6)
    assert expected_duration(ewd.Frechet(1, 1), 5, 5) == np.inf
    plan = ewd.plan(model="frechet", at={"k": 0.8, "sigma": 1}, p=[0.5, 1])
    assert [design.duration == np.inf for design in plan.designs] == [False, True]


def test_the_lognormal_needs_the_textbook_number_of_units():
    plan = ewd.plan(sigma=2, at={"mu": -1}, p=1, model="lognormal", factor=1.1)
    variance = 4 * (1 + stats.norm.ppf(0.1) ** 2 / 2)
    assert plan.designs[0].units == np.ceil(variance * (stats.norm.ppf(0.975) / np.log(1.1)) ** 2)
    assert "may still miss its goal" in str(plan)
    with pytest.raises(ewd.InputError, match="either sign"):
        ewd.plan(sigma=2, at={"mu": 1}, model="lognormal", target="mu")


@pytest.mark.slow
def test_a_gamma_plan_against_the_trigamma_function():
    at = {"shape": 2, "scale": 30}
    (design,) = ewd.plan(model="gamma", at=at, p=1, target="shape", factor=1.05).designs
    variance = 1 / (2 * (2 * special.polygamma(1, 2) - 1))
    assert design.units == np.ceil(variance * (stats.norm.ppf(0.975) / np.log(1.05)) ** 2)
    last, _ = integrate.quad(lambda x: 1 - stats.gamma.cdf(x, 2) ** design.units, 0, 60)
    assert design.duration == pytest.approx(30 * last, rel=1e-7)


@pytest.mark.slow
def test_a_typed_weibull_has_the_built_in_ones_plan(run):
    typed = run("plan", "--cdf", "1-exp(-(x/s)^c)", "--at", "c=1.5,s=3000", "--json").json
    known = ewd.plan(beta=1.5, sigma=3000, model="weibull").to_dict()
    for own, other in zip(typed["designs"], known["designs"], strict=True):
        assert own | {"caution": None} == pytest.approx(other | {"caution": None})


@pytest.mark.slow
def test_a_cure_fraction_is_planned_by_the_clock():
    held = {"model": "cure(exponential)", "at": {"p": 0.6}, "fixed": {"sigma": 10}}
    plan = ewd.plan(p=[0.3, 0.6], target="p", factor=1.1, **held)
    # The number failed by then is binomial, and says all that there is to know of p.
    assert plan.designs[0].units == np.ceil(0.7 / 0.3 * (stats.norm.ppf(0.975) / np.log(1.1)) ** 2)
    assert plan.designs[0].duration == pytest.approx(10 * np.log(2))
    assert plan.designs[0].information_kept == pytest.approx((0.4 / 0.6) / (0.7 / 0.3), rel=1e-4)
    assert (plan.timed, plan.designs[1].caution) == (True, "only 60% ever fail")
    with pytest.raises(ewd.InputError, match="only 60%"):
        ewd.plan(target="B70", **held)


def test_the_unit_of_time_changes_no_count():
    tiny, plain = (ewd.plan(2, 1.5, sigma, 0.5).designs[0] for sigma in (1e-200, 1))
    assert (tiny.units, tiny.duration * 1e200) == (plain.units, pytest.approx(plain.duration))
