import re
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import ewd
from ewd.output.figures import new_figure
from tests import dense
from tests.reference import rows
from tests.samples import regression, truncated

pytestmark = pytest.mark.filterwarnings("ignore::ewd.LimitWarning")
MOTORETTES = pd.read_csv(ewd.datasets.motorettes())
DROP = stats.chi2.ppf(0.95, 1) / 2
ARRHENIUS = 11604.518 / (MOTORETTES.temp_c.to_numpy() + 273.15)


@pytest.fixture(scope="module")
def weibull():
    return ewd.regress(MOTORETTES, "arrhenius(temp_c)", "weibull")


def simulated(seed):
    frame = pd.DataFrame(regression(seed))
    data, covariates = ewd.LifeData.intervals(frame.lower, frame.upper), frame.iloc[:, 2:]
    return frame, " + ".join(covariates), dense.Search(data, covariates.to_numpy())


def best(loglik, start):
    return -optimize.minimize(lambda p: -loglik(*p), start, method="Nelder-Mead", tol=1e-10).fun


def loglik(beta, log_scales, frame=MOTORETTES):
    w = beta * (np.log(frame.time.to_numpy()) - log_scales)
    return (frame.failed.to_numpy() * (w + np.log(beta / frame.time.to_numpy())) - np.exp(w)).sum()


@pytest.mark.parametrize("row", rows("regressions"), ids=lambda row: row["model"])
def test_reference_fits(row):
    fit = ewd.regress(ewd.datasets.motorettes(), row["formula"], row["model"])
    assert (fit.status, fit.loglik) == (
        row["status"],
        pytest.approx(float(row["loglik"]), abs=2e-6),
    )
    assert list(fit.coefficients) == ["Intercept", "arrhenius(temp_c)"]
    assert list(fit.coefficients.values()) == pytest.approx(
        np.array(row["coefficients"].split(), float), 1e-4
    )
    errors = np.array(row["std_errors"].split(), float)
    assert list(fit.stderr.values())[: len(errors)] == pytest.approx(errors, rel=1e-4)


@pytest.mark.slow
def test_no_dense_search_finds_more(sample_seed):
    frame, formula, search = simulated(sample_seed)
    for model in ("ewd", list(dense.LAWS)[sample_seed % 4]):
        assert -0.1 < search.best(model) - ewd.regress(frame, formula, model).loglik < 2e-6


@pytest.mark.parametrize("inspected", [False, True])
def test_the_power_limit_is_the_constrained_maximum(inspected):
    rng = np.random.default_rng(1)
    z = rng.normal(size=30)
    lower = upper = np.exp(z) * rng.random(30) ** 0.5
    if inspected:
        lower, upper = np.where(z > 1, 0, lower * 0.97), upper * 1.02
    fit = ewd.regress(pd.DataFrame({"lower": lower, "upper": upper, "z": z}), "z")

    def power(c, intercept, slope):
        low, high = (
            np.minimum(end / np.exp(intercept + slope * z), 1) ** c for end in (lower, upper)
        )
        inside = (lower <= np.exp(intercept + slope * z) * (1 + 1e-12)).all()
        return np.log(high - low if inspected else c * low / lower).sum() if inside else -np.inf

    point = [fit.at(z=0).distribution.c, *fit.coefficients.values()]
    assert (fit.status, fit.stderr) == ("power_limit", None)
    assert power(*point) == pytest.approx(fit.loglik, abs=1e-7)
    with np.errstate(all="ignore"):
        assert best(power, point + np.array([0.1, 0.1, 0])) < fit.loglik + 1e-7
    assert "power-function limit" in str(fit)


def test_profile_bounds_and_tests_follow_from_an_independent_likelihood(weibull):
    centred, use = ARRHENIUS - 26, 11604.518 / 403.15
    for energy in weibull.confint()["arrhenius(temp_c)"]:
        held = best(lambda b, a, e=energy: loglik(b, a + e * centred), [3, 8])
        assert weibull.loglik - held == pytest.approx(DROP, abs=1e-6)
    for intercept in weibull.confint()["Intercept"]:
        held = best(lambda b, a, i=intercept: loglik(b, i + (a - i) * ARRHENIUS / 26), [3, 8])
        assert weibull.loglik - held == pytest.approx(DROP, abs=1e-6)
    for b10 in astuple(weibull.at(temp_c=130).quantile(0.1))[1:3]:

        def through(beta, energy, x=b10):
            return loglik(
                beta, np.log(x) - np.log(-np.log(0.9)) / beta + energy * (ARRHENIUS - use)
            )

        assert weibull.loglik - best(through, [3, 0.8]) == pytest.approx(DROP, abs=1e-6)
    gain = weibull.loglik - best(loglik, [1, 8])
    assert weibull.tests["arrhenius(temp_c)"].statistic == pytest.approx(2 * gain)


def test_the_checks_compare_with_separate_fits(weibull):
    """None failed at 150 C, so with its own scale that condition has the likelihood 1."""
    hot = MOTORETTES[MOTORETTES.temp_c > 150]
    group = np.unique(hot.temp_c, return_inverse=True)[1]
    related = best(lambda b, a, e: loglik(b, a + e * (ARRHENIUS - 26)), [3, 8, 0.8])
    scales = best(lambda b, *a: loglik(b, np.array(a)[group], hot), [3, 8, 7, 6])
    apart = sum(best(lambda b, a, g=g: loglik(b, a, hot[group == g]), [2, 7]) for g in range(3))
    found = [astuple(check.test)[2:4] for check in weibull.checks.values()]
    assert np.ravel(found) == pytest.approx(
        [2 * (scales - related), 2, 2 * (apart - scales), 2], abs=1e-6
    )


def test_a_prediction_has_its_factors_and_says_when_it_is_outside(weibull):
    use = weibull.at(temp_c=130)
    factor = np.exp(0.83793906 * 11604.518 * (1 / 403.15 - 1 / 493.15))
    assert use.acceleration[-1] == ({"temp_c": 220}, pytest.approx(factor))
    assert use.distribution.sigma == pytest.approx(
        np.exp(-13.353003 + 0.83793906 * 11604.518 / 403.15)
    )
    assert "130 is outside the tested 150 to 220" in use.extrapolation
    assert weibull.at({"temp_c": 160}).extrapolation is None


@pytest.mark.parametrize("method", ["profile", "wald", "posterior"])
def test_a_factors_bounds_follow_from_the_activation_energys(weibull, method):
    energies = np.array(weibull.confint(method=method)["arrhenius(temp_c)"])
    for there in (100, 220):
        factor = weibull.at(temp_c=130).acceleration_factor({"temp_c": there}, method=method)
        expected = np.exp(energies * 11604.518 * (1 / 403.15 - 1 / (there + 273.15)))
        assert [factor.low, factor.high] == pytest.approx(np.sort(expected), rel=2e-4)
    same = weibull.at(temp_c=170).acceleration_factor({"temp_c": 170}, method=method)
    assert astuple(same)[:3] == (1, 1, 1)


def test_a_held_coefficient_is_known_in_every_result():
    held = {"arrhenius( temp_c )": 0.7}
    fit = ewd.regress(MOTORETTES, "arrhenius(temp_c)", "weibull", held)
    assert fit.loglik == pytest.approx(
        best(lambda b, a: loglik(b, a + 0.7 * (ARRHENIUS - 26)), [3, 8]), abs=1e-7
    )
    assert (fit.fixed, fit.tests) == ({"alpha": 1, "arrhenius(temp_c)": 0.7}, {})
    assert (fit.stderr["arrhenius(temp_c)"], fit.confint()["arrhenius(temp_c)"]) == (0, (0.7, 0.7))
    assert fit.checks["relation"].test.df == 3
    at_use = MOTORETTES.time * np.exp(0.7 * (11604.518 / 403.15 - ARRHENIUS))
    plain = ewd.fit(ewd.LifeData(at_use, MOTORETTES.failed), "weibull")
    for method in ("profile", "posterior"):
        assert astuple(fit.at(temp_c=130).quantile(0.1, method=method))[:3] == pytest.approx(
            astuple(plain.quantile(0.1, method=method))[:3], rel=1e-5
        )
    comparison = ewd.compare(fit, models=["lognormal", "weibull"])
    assert [score.parameters for score in comparison.scores.values()] == [2, 2]
    with pytest.raises(ewd.InputError, match="bootstrap does not cover a formula"):
        fit.at(temp_c=130).quantile(0.1, method="bootstrap")


def test_one_of_several_coefficients_can_be_held():
    frame = MOTORETTES.assign(lot=np.arange(40) % 2)
    fit = ewd.regress(frame, "arrhenius(temp_c) + lot", "weibull", {"lot": -0.25})
    lots = -0.25 * frame.lot.to_numpy()
    expected = best(lambda b, a, e: loglik(b, a + e * (ARRHENIUS - 26) + lots), [3, 8, 0.8])
    assert fit.loglik == pytest.approx(expected, abs=1e-7)
    factor = fit.at(temp_c=130, lot=1).acceleration_factor({"temp_c": 130, "lot": 0})
    assert astuple(factor)[:3] == pytest.approx([np.exp(-0.25)] * 3)


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        ({"energy": 0.7}, r"choose one of arrhenius\(temp_c\), alpha"),
        ({"Intercept": 1}, "the formula gives the scale"),
        ({"arrhenius(temp_c)": 700}, "beyond doubles"),
        ({"arrhenius(temp_c)": "high"}, "arrhenius"),
    ],
)
def test_what_cannot_be_held_is_refused(fixed, message):
    with pytest.raises(ewd.InputError, match=message):
        ewd.regress(MOTORETTES, "arrhenius(temp_c)", fixed=fixed)


@pytest.mark.parametrize("rows", [slice(None), slice(5)], ids=["none failed at 85", "only 125"])
def test_one_temperature_needs_a_known_energy_and_then_has_an_answer(run, tmp_path, rows):
    frame = pd.read_csv(Path(__file__).parent / "inputs" / "one_temperature.csv")
    frame[rows].to_csv(file := tmp_path / "one.csv", index=False)
    words = ["fit", file, "--model", "weibull", "--formula", "arrhenius(temp_c)"]
    assert re.search("fix (the|its) coefficient at a known value", run(*words).err)
    result = run(*words, "--fix", "arrhenius(temp_c)=0.7", "--use", "temp_c=55", "--json").json
    at_use = frame.hours * np.exp(0.7 * 11604.518 * (1 / 328.15 - 1 / (frame.temp_c + 273.15)))
    data = stats.CensoredData.right_censored(at_use[rows], frame.failed[rows] == 0)
    life = stats.weibull_min(*stats.weibull_min.fit(data, floc=0))
    found = result["params"]["beta"], result["use"][0]["quantiles"][0]["estimate"]
    assert found == pytest.approx([life.args[0], life.ppf(0.1)], rel=1e-4)


@pytest.mark.parametrize("kind", ["right", "interval", "late"])
def test_a_subsample_leads_to_the_maximum_on_every_row(kind, monkeypatch):
    monkeypatch.setattr("ewd.search.rows.summary.ROWS_A_COEFFICIENT", 30)
    rng, n = np.random.default_rng(5), 1500
    z = np.c_[rng.normal(size=n), np.arange(n) < 6]  # the second is a rare level
    x = ewd.ExponentiatedWeibull(3, 1.5, 10).rvs(n, rng) * np.exp(z @ [0.5, -1])
    lower, upper = np.minimum(x, 25), np.where(x < 25, x, np.inf)
    if kind == "interval":
        lower, upper = np.floor(lower * 2) / 2, np.floor(upper * 2 + 1) / 2
    entry = np.where(x > 3, 3, 0) * (kind == "late") * (np.arange(n) % 2)
    frame = pd.DataFrame(
        {"lower": lower, "upper": upper, "entry": entry, "a": z[:, 0], "b": z[:, 1]}
    )
    fit = ewd.regress(frame, "a + b", count="none")
    problem = fit._inner.centre.problem
    assert problem.summary.rows < problem.batch.rows / 4
    search, shape = dense.Search(fit.data, z), np.log(fit.params["alpha"])
    below, at, above = (
        search.climb(dense.ewd_law(np.exp(shape + step)), search.start())[0]
        for step in (-0.02, 0, 0.02)
    )
    assert (fit.loglik, at > max(below, above)) == (pytest.approx(at, abs=1e-6), True)
    if kind == "right":
        for alpha in fit.confint()["alpha"]:
            at_bound = search.climb(dense.ewd_law(alpha), search.start())[0]
            assert fit.loglik - at_bound == pytest.approx(DROP, abs=1e-4)


@pytest.mark.parametrize("model", ["ewd", "loglogistic"])
def test_the_units_of_a_covariate_change_no_prediction(model):
    frames = [MOTORETTES.assign(t=a * MOTORETTES.temp_c + b) for a, b in [(1, 0), (-1e-9, 1e-3)]]
    fits = [ewd.regress(frame[["time", "failed", "t"]], "t", model) for frame in frames]
    plain, odd = (
        astuple(f.at(t=t).quantile(0.1))[:3]
        for f, t in zip(fits, [130, 1e-3 - 130e-9], strict=True)
    )
    assert odd == pytest.approx(plain, rel=1e-6)


def test_the_formula_1_gives_what_fit_gives():
    fit, same = (
        ewd.fit(ewd.datasets.carbon_fibres()),
        ewd.regress(pd.DataFrame({"time": ewd.datasets.carbon_fibres().lower}), "1"),
    )
    assert (same.loglik, same.at().quantile(0.1)) == (fit.loglik, fit.quantile(0.1))
    assert np.exp(same.confint()["Intercept"]) == pytest.approx(fit.confint()["sigma"])
    assert same.stderr["Intercept"] == pytest.approx(fit.stderr["sigma"] / fit.params["sigma"])


def test_late_entry_and_counts():
    data = truncated(3)
    z = np.arange(len(data.lower)) % 3.0
    frame = pd.DataFrame(
        {"time": data.lower * 2**z, "failed": data.failed, "entry": data.entry * 2**z, "z": z}
    )
    search = dense.Search(ewd.LifeData(frame.time, frame.failed, entry=frame.entry), z[:, None])
    fit = ewd.regress(frame.assign(count=2), "z", "lognormal")
    assert fit.loglik == pytest.approx(2 * search.best("lognormal"), abs=1e-6)


def test_the_plots_show_the_fitted_lines(weibull):
    ax = ewd.plots.life_stress(weibull, new_figure().add_subplot(), use={"temp_c": 130})
    x, y = {line.get_label(): line.get_xydata().T for line in ax.lines}["10% failed"]
    expected = np.exp(-13.353003 + 0.83793906 * 11604.518 / (x + 273.15)) * (-np.log(0.9)) ** (
        1 / 3.0727225
    )
    assert (x[0], x[-1], y) == (130, 220, pytest.approx(expected, rel=1e-6))
    x, y = ewd.plots.residuals(weibull, new_figure().add_subplot()).lines[1].get_xydata().T
    assert y == pytest.approx(3.0727225 * np.log(x) + np.log(np.log(2)), abs=1e-6)
    assert len(ewd.plots.probability(weibull, new_figure().add_subplot()).get_legend().texts) == 4


def test_the_commands(run):
    words = ["--example", "motorettes", "--formula", "arrhenius(temp_c)"]
    result = run(
        "fit", *words, "--model", "weibull", "--use", "temp_c=130,temp_c=160", "--json"
    ).json
    assert [use["condition"]["temp_c"] for use in result["use"]] == [130, 160]
    assert result["coefficients"]["arrhenius(temp_c)"] == pytest.approx(0.83793906)
    standing = run("compare", *words, "--models", "lognormal,weibull", "--json").json
    assert standing["models"][0]["aic"] == pytest.approx(6 + 2 * 148.5373062)
    for extra in (["--threshold"], ["--at", 5], ["--interval", "bootstrap"], ["--by", "failed"]):
        assert run("fit", *words, *extra).code == 2


@pytest.mark.slow
def test_a_report_keeps_odd_names_as_text(run, tmp_path):
    frame = MOTORETTES.assign(lot=["<b>$x^$", "_b"] * 20).rename(columns={"temp_c": "Oven (C)"})
    frame.to_csv(file := tmp_path / "m.csv", index=False, sep=";", decimal=",")
    options = ["--formula", "arrhenius(`Oven (C)`) + lot", "--use", "Oven (C)=130,lot=_b"]
    assert run("report", file, *options, "-o", tmp_path / "r.html").code == 0
    page = (tmp_path / "r.html").read_text()
    assert "lot = _b, by the posterior:" in page
    assert (page.count("<img"), "<b>" in page, "an extrapolation" in page) == (4, False, True)
