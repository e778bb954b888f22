import pickle
import subprocess
import sys
from dataclasses import replace

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import ewd
from tests import oracle, reference
from tests.samples import sample

FIBRES = ewd.datasets.carbon_fibres()


@pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
@pytest.mark.parametrize(
    "row", reference.rows("fits"), ids=lambda row: "-".join([*row.values()][:3])
)
def test_the_papers_data(row):
    data = getattr(ewd.datasets, row["dataset"])()
    fit = ewd.fit(data.stop_after(int(row["stop_after"] or data.n)), row["model"])
    assert fit.status == row["status"]
    assert fit.loglik == pytest.approx(float(row["loglik"]), abs=2e-6)
    for name in filter(row.get, fit.params):
        assert fit.params[name] == pytest.approx(float(row[name]), rel=1e-4)


def test_the_power_limit_is_announced_and_fitted():
    with pytest.warns(ewd.LimitWarning, match="no maximum.*power-function.*Weibull"):
        fit = ewd.fit(FIBRES.stop_after(80))
    assert fit.params == {"alpha": 0, "beta": np.inf, "sigma": pytest.approx(3.657295, 1e-6)}
    assert fit.distribution.c == pytest.approx(2.236452, rel=1e-6)
    assert fit.stderr is None
    assert "(x / 3.6573)^2.2365" in str(fit)
    with pytest.raises(ewd.NoEstimateError, match="no covariance"):
        fit.covariance()


def test_the_power_limit_of_a_complete_sample_has_a_closed_form():
    times = np.array([3.1, 6.0, 7.7, 8.8, 9.5, 9.9, 10.0])
    with pytest.warns(ewd.LimitWarning):
        law = ewd.fit(times).distribution
    assert (law.c, law.sigma) == (pytest.approx(1 / np.log(10 / times).mean(), 1e-11), 10)


def test_the_frechet_limit_is_the_weibull_fit_of_the_reciprocals():
    times = [1, 1.1, 1.2, 1.4, 1.7, 2.3, 4, 30]
    with pytest.warns(ewd.LimitWarning, match="Frechet"):
        fit = ewd.fit(times)
    k, _, scale = stats.weibull_min.fit(1 / np.array(times), floc=0)
    assert (fit.distribution.k, fit.distribution.sigma) == pytest.approx((k, 1 / scale), 1e-4)
    assert fit.params == {"alpha": np.inf, "beta": 0, "sigma": 0}


@pytest.mark.parametrize(("model", "beta"), [("exponential", 1), ("rayleigh", 2)])
def test_one_parameter_models_have_closed_forms(model, beta):
    data = FIBRES.stop_after(60)
    sigma = (data.counts @ data.lower**beta / 60) ** (1 / beta)
    fit = ewd.fit(data, model)
    assert fit.params == {"alpha": 1, "beta": beta, "sigma": pytest.approx(sigma, rel=1e-12)}
    assert fit.stderr == {"alpha": 0, "beta": 0, "sigma": pytest.approx(sigma / beta / 60**0.5)}
    assert fit.covariance("expected") == pytest.approx(fit.covariance())


@pytest.mark.parametrize(
    ("data", "fixed"),
    [
        (ewd.datasets.ball_bearings().stop_after(21), {}),
        (sample(2, "mixed", 30), {"beta": 2}),
        (ewd.datasets.ball_bearings(), {"sigma": 50}),
    ],
)
@mp.workdps(20)
def test_the_score_vanishes_and_the_covariance_inverts_the_numerical_hessian(data, fixed):
    fit = ewd.fit(data, fixed=fixed)
    free = [index for index, name in enumerate(fit.params) if name not in fixed]

    def derivative(*indices):
        orders = [indices.count(index) for index in range(3)]
        point = list(fit.params.values())
        return float(mp.diff(lambda *theta: oracle.exact_loglik(data, *theta), point, orders))

    covariance = np.linalg.inv([[-derivative(i, j) for j in free] for i in free])
    step = covariance @ [derivative(i) for i in free]
    assert fit.covariance()[np.ix_(free, free)] == pytest.approx(covariance, rel=1e-6)
    assert abs(step / np.sqrt(covariance.diagonal())).max() < 1e-7


def test_expected_covariance_is_the_papers():
    fit = ewd.fit(FIBRES.stop_after(90))
    expected = np.linalg.inv(ewd.information(**fit.params, p=0.9)) / 100
    assert fit.covariance("expected") == pytest.approx(expected)
    with pytest.raises(ewd.InputError, match="random censoring"):
        ewd.fit(sample(6, "random"), "weibull").covariance("expected")


def test_all_three_fixed_gives_the_likelihood():
    fit = ewd.fit(FIBRES, fixed={"alpha": 2, "beta": 1.5, "sigma": 3})
    assert fit.loglik == pytest.approx(stats.exponweib.logpdf(FIBRES.lower, 2, 1.5, 0, 3).sum())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (ewd.LifeData([1, 2], [0, 0]), "no failures"),
        (ewd.LifeData([1, 2], [1, 0], [0, 3]), "no failures"),
        ([25, 25, 25], "every failure is at one time"),
        (ewd.LifeData([1, 2, 3], [0, 0, 1]), "only failure is the largest time"),
        (ewd.LifeData.intervals([0, 0], [1, 2]), "first inspection"),
        (ewd.LifeData.intervals([0, 1], [1, 2]), "just after 1"),
        (ewd.LifeData.intervals([0, 1, 2], [1, 2, np.inf]), "2 inspection times"),
        (ewd.LifeData.intervals([0, 2, 3], [1, np.inf, np.inf]), "does not grow"),
        ([1, np.nan, 3], "NaN"),
        ([1, -2, 3], "negative"),
        ([1e-300, 1, 1e300], "orders of magnitude"),
    ],
)
def test_data_without_an_estimate_get_the_cause(data, cause):
    with pytest.raises(ewd.InputError, match=cause):
        ewd.fit(data)
    with pytest.raises(ewd.InputError, match=rf"samples\[1\].*{cause}"):
        ewd.fit_many([FIBRES, data])


def test_tied_data_still_fit_a_model_without_a_shape():
    assert ewd.fit([25, 25, 25], "exponential").params["sigma"] == pytest.approx(25)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "gauss"}, "choose one of ewd"),
        ({"fixed": {"shape": 2}}, "choose one of alpha"),
        ({"fixed": {"beta": -1}}, "beta is -1"),
        ({"model": "weibull", "fixed": {"alpha": 2}}, "has alpha = 1"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(ewd.InputError, match=cause):
        ewd.fit(FIBRES, **options)


@pytest.mark.parametrize("part", ["climbing.newton", "scan.peaks"])
def test_an_unconverged_search_is_never_an_answer(monkeypatch, part):
    monkeypatch.setattr(f"ewd.search.{part}.MOST_STEPS", 2)
    with pytest.raises(ewd.ConvergenceError):
        ewd.fit(FIBRES)


def test_a_misleading_summary_does_not_change_the_answer(monkeypatch):
    def skewed(sample):
        rows = sample.kinds["exact"]
        weight = rows.weight * np.linspace(3, 0.2, len(rows.y)) ** 2
        return replace(sample, kinds={"exact": rows._replace(weight=weight)})

    monkeypatch.setattr("ewd.search.problem.summarise", skewed)
    assert ewd.fit(FIBRES).loglik == pytest.approx(-141.332033, abs=2e-6)


def test_a_fit_survives_pickling():
    assert pickle.loads(pickle.dumps(ewd.fit(FIBRES))).params["beta"] == pytest.approx(2.4091, 1e-4)


def test_a_fit_imports_no_heavy_library():
    program = "import ewd, sys; print(ewd.fit(ewd.datasets.ball_bearings()), *sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "numpy" in loaded
    assert not {"sympy", "scipy", "mpmath", "matplotlib", "typer"} & set(loaded)
