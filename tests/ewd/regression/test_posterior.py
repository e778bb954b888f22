from dataclasses import astuple
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ewd
from ewd.search.rows.totals import logliks
from tests import dense
from tests.reference import rows
from tests.samples import regression, truncated

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
INPUTS = Path(__file__).parent / "inputs"
MOTORETTES = pd.read_csv(ewd.datasets.motorettes())
POSTERIOR = {"level": 0.9, "method": "posterior"}


@pytest.mark.parametrize("model", ["weibull", "ewd"])
def test_reference_points(model):
    fit = ewd.regress(MOTORETTES, "arrhenius(temp_c)", model)
    b10, energy = (
        [float(row[key]) for key in ("p50", "p05", "p95")]
        for row in rows("regression_posterior")
        if row["model"] == model
    )
    found = fit.at(temp_c=130).quantile(0.1, **POSTERIOR)
    assert astuple(found)[:3] == pytest.approx(b10, rel=0.01)
    assert 0 < found.error < 0.01
    assert fit.confint(**POSTERIOR)["arrhenius(temp_c)"] == pytest.approx(energy[1:], rel=0.01)


@pytest.mark.parametrize(("n", "terms"), [(5, 1), (24, 3), (300, 12)])
def test_the_lognormals_bounds_are_those_of_least_squares(n, terms):
    rng = np.random.default_rng(n)
    z = pd.DataFrame(rng.normal(size=(n, terms))).add_prefix("z")
    logs, lines = rng.normal(z.z0, 0.5), np.c_[np.ones(n), z]
    fit = ewd.regress(z.assign(time=np.exp(logs)), " + ".join(z), "lognormal")
    (slopes, (squares,), *_), df = np.linalg.lstsq(lines, logs), n - terms - 1
    covariance, tails = squares / df * np.linalg.inv(lines.T @ lines), [0.05, 0.95]
    ends = fit.confint(**POSTERIOR)
    assert (ends["z0"] - slopes[1]) / covariance[1, 1] ** 0.5 == pytest.approx(
        stats.t(df).ppf(tails), rel=0.03
    )
    assert ends["sigma"] == pytest.approx(np.sqrt(squares / stats.chi2(df).isf(tails)), rel=0.02)
    use, there = np.r_[1, np.full(terms, 2)], fit.at(dict.fromkeys(z, 2))
    error = np.sqrt(use @ covariance @ use)
    tolerance = stats.nct(df, stats.norm.isf(0.1) * np.sqrt(squares / df) / error).ppf(0.95)
    low = there.quantile(0.1, **POSTERIOR).low
    assert (use @ slopes - np.log(low)) / error == pytest.approx(tolerance, rel=0.02)
    assert there.reliability(low, **POSTERIOR).low == pytest.approx(0.9, abs=1e-3)


def test_two_exponential_groups_have_gamma_rates():
    frame = pd.DataFrame({"time": [3, 9, 20, 25, 1, 2, 7], "failed": [1, 1, 1, 0, 1, 1, 1]})
    fit = ewd.regress(frame.assign(lot=list("aaaabbb")), "lot", "exponential")
    mean = fit.at(lot="a").mean(**POSTERIOR)
    assert astuple(mean)[:3] == pytest.approx(57 / stats.gamma(3).isf([0.5, 0.05, 0.95]), rel=0.02)
    factor = fit.at(lot="a").acceleration_factor({"lot": "b"}, **POSTERIOR)
    assert astuple(factor)[:3] == pytest.approx(5.7 * stats.f(6, 6).ppf([0.5, 0.05, 0.95]), 0.02)


@pytest.mark.parametrize("model", ["ewd", *dense.LAWS])
@pytest.mark.parametrize("seed", [1, 2])
def test_the_values_alone_are_the_log_likelihood(model, seed):
    frame = pd.DataFrame(regression(seed))
    fit = ewd.regress(frame, "x0", model, {"alpha": 2} if model == "ewd" else None)._inner.centre
    search = dense.Search(fit.data, frame[["x0"]].to_numpy())
    expected = search.climb(dense.LAWS.get(model, dense.ewd_law(2)), search.start())[0]
    value = logliks(fit.problem.law, fit.batch, fit.point[[0, 0]]) + fit.facts.constant
    assert value == pytest.approx([expected] * 2, abs=1e-6)


def test_a_limit_has_a_finite_estimate():
    frame = pd.read_csv(INPUTS / "flat_limit.csv")
    fit = ewd.regress(frame, "volts")
    finite, (low, high) = fit.finite_estimate(), fit.confint(0.02, "posterior")["alpha"]
    assert (fit.status, finite.status) == ("power_limit", "interior")
    assert low < finite.params["alpha"] < high
    search = dense.Search(fit.data, frame[["volts"]].to_numpy())
    best = search.climb(dense.ewd_law(finite.params["alpha"]), search.start())[0]
    assert finite.loglik == pytest.approx(best, abs=1e-6)
    assert finite.finite_estimate() is finite


def test_an_improper_posterior_is_said_to_be(run, tmp_path):
    few = pd.DataFrame({"time": [5, 9, 2, 9], "failed": [1, 0, 1, 0], "z": [0, 0, 1.5, 1.5]})
    with pytest.raises(ewd.NoEstimateError, match="improper: it needs 3 failures"):
        ewd.regress(few, "z", "weibull").confint(**POSTERIOR)
    few.to_csv(file := tmp_path / "few.csv", index=False)
    result = run("fit", file, "--formula", "z", "--model", "weibull", "--json").json
    assert ("as the posterior is improper" in result["doubt"], result["posterior"]) == (True, None)
    data = truncated(1)
    late = pd.DataFrame({"time": data.lower, "failed": data.failed, "entry": data.entry})
    with pytest.raises(ewd.NoEstimateError, match="at enough conditions"):
        ewd.regress(late.assign(z=1.5 * (data.entry > 0)), "z", "weibull").confint(**POSTERIOR)


def test_too_few_draws_for_the_level_are_warned_of():
    fit = ewd.regress(MOTORETTES, "arrhenius(temp_c)", "weibull")
    with pytest.warns(ewd.AccuracyWarning, match="too few for this level"):
        fit.at(temp_c=130).quantile(0.1, 0.99999, "posterior")


def test_where_profile_bounds_are_in_doubt_the_posteriors_stand_beside_them(run):
    result = run("fit", INPUTS / "null_term.csv", "--formula", "x+z", "--json").json
    assert "power-function limit is inside the confidence region" in result["doubt"]
    low, high = result["posterior"]["confint"]["z"]
    assert low < 0 < result["confint"]["z"][0] < high
    assert result["tests"]["z"]["p_value"] > 0.05


def test_with_many_failures_there_is_no_doubt(run, tmp_path):
    z = np.arange(90) % 3 / 2
    times = np.random.default_rng(0).weibull(2, 90) * np.exp(z)
    pd.DataFrame({"time": times, "z": z}).to_csv(file := tmp_path / "many.csv", index=False)
    result = run("fit", file, "--formula", "z", "--model", "weibull", "--json").json
    assert (result["doubt"], result["posterior"]) == (None, None)
    assert result["tests"]["z"]["method"] == "chi-square"
