import csv
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import ewd
from ewd.derive.families import catalogue


@pytest.mark.parametrize(
    ("dataset", "r", "rejected"),
    [("ball_bearings", r, False) for r in (23, 21, 18)]
    + [("carbon_fibres", r, True) for r in (100, 90, 80)],
)
def test_the_papers_conclusions_on_beta_one(dataset, r, rejected):
    comparison = ewd.compare(getattr(ewd.datasets, dataset)().stop_after(r), resamples=0)
    (test,) = (test for test in comparison.tests if (test.nested, test.fuller) == ("eed", "ewd"))
    assert (test.p_value < 0.05) == rejected


def test_criteria_and_tests_follow_from_the_reference_likelihoods(run):
    result = run("compare", "--example", "carbon-fibres", "--stop-after", 90, "--json").json
    full, deviance = result["models"][0], 2 * 130.583023
    expected = [deviance + 6, deviance + 6 + 24 / 96, deviance + 3 * np.log(100)]
    assert [full["aic"], full["aicc"], full["bic"]] == pytest.approx(expected)
    assert len(result["tests"]) == 9
    assert result["tests"][0]["p_value"] == pytest.approx(stats.chi2.sf(1.396608, 1), 1e-5)
    assert result["conclusion"].startswith("Plain Weibull is not rejected (p = 0.24")


def test_data_far_from_weibull_say_so():
    times = ewd.ExponentiatedWeibull(200, 0.5, 1).rvs(300, rng=0)
    assert "Weibull is not enough" in ewd.compare(times, resamples=0).conclusion


def test_one_model_failing_does_not_stop_the_others():
    comparison = ewd.compare([25, 25, 25], resamples=19)
    assert set(comparison.fits) == {"rayleigh", "exponential"}
    assert "No ewd, weibull, eed, burr10, lognormal, loglogistic or frechet fit" in str(comparison)
    assert comparison.errors["weibull"].startswith("every failure is at one time")
    with pytest.raises(ewd.NoEstimateError, match="no failures"):
        ewd.compare(ewd.LifeData([1, 2], [0, 0]))


def test_the_others_are_listed_and_named_when_they_do_better():
    times = np.exp(stats.norm.ppf((np.arange(60) + 0.5) / 60))
    comparison = ewd.compare(times, resamples=0)
    loglik = stats.lognorm(np.log(times).std()).logpdf(times).sum()
    assert (comparison.best, len(comparison.fits)) == ("ewd", 6)
    assert comparison.others["lognormal"].aic == pytest.approx(4 - 2 * loglik)
    assert f"; the lognormal has the lowest AIC ({4 - 2 * loglik:.1f}, " in comparison.conclusion
    assert comparison.conclusion.count("lowest AIC") == 1
    listed = [row["model"] for row in comparison.to_dict()["others"]]
    assert listed == ["lognormal", "loglogistic", "frechet"]


def test_chosen_models_are_tested_only_where_nested():
    data = ewd.datasets.ball_bearings()
    comparison = ewd.compare(data, 0, models=["frechet", "weibull", "exponential", "lognormal"])
    assert [(t.nested, t.fuller) for t in comparison.tests] == [("exponential", "weibull")]
    assert comparison.conclusion == "The lognormal has the lowest AIC."
    assert len(ewd.compare(data, 0, models="all").fits) == 9
    with pytest.raises(ewd.InputError, match="choose one of ewd"):
        ewd.compare(data, models=["gauss"])


def test_a_family_against_the_others_as_a_table(run, tmp_path):
    data, cdf = ewd.datasets.ball_bearings(), "-exp(-x/s_1)+1"
    options = ["--models", f"lognormal,{cdf}", "--resamples", 0, "--latex", tmp_path / "t.tex"]
    sheet = run("compare", "--example", "ball-bearings", *options, "--csv", "-").out
    _, best, own = csv.reader(sheet.splitlines())
    assert (best[0], own[0]) == ("lognormal", "family F = 1 - exp(-x/s_1)")
    assert float(own[3]) == pytest.approx(-23 * (1 + np.log(data.lower.mean())), abs=1e-5)
    assert rf"s\_1 = {data.lower.mean():.4g}" in (tmp_path / "t.tex").read_text()


@pytest.mark.slow
def test_built_in_models_need_no_algebra():
    script = "import ewd, sys; str(ewd.compare([1, 2, 4, 5], 0, models=['weibull', 'frechet']));"
    subprocess.run([sys.executable, "-c", f"{script} sys.exit('sympy' in sys.modules)"], check=True)


def test_a_boundary_is_listed_with_its_supremum_and_its_path():
    data = ewd.datasets.ball_bearings()
    comparison = ewd.compare(data, 0, models=["lomax", "weibull"])
    supremum = stats.expon(scale=data.lower.mean()).logpdf(data.lower).sum()
    assert comparison.to_dict()["boundaries"] == {
        "lomax": {
            "loglik": pytest.approx(supremum),
            "is_lower_bound": False,
            "path": "k goes to infinity and s goes to infinity",
            "becomes": "exponential",
        }
    }
    assert f"lomax  {supremum:.4f}  k -> inf, s -> inf: the exponential" in str(comparison)
    assert 'lomax,"at a boundary, k -> inf' in comparison.to_csv()


def test_a_lower_bound_is_never_best_and_no_fault_stops_the_rest(monkeypatch):
    faults = {
        "gamma": ewd.errors.BoundaryError("rises", -1.23451, "k goes to 0"),
        "dagum": ewd.errors.BoundaryError("spikes"),
        "chen": np.linalg.LinAlgError("singular"),
    }

    def fit(data, model):
        if model.name in faults:
            raise faults[model.name]
        return ewd.fit(data, model)

    monkeypatch.setattr("ewd.studies.comparison.quiet_fit", fit)
    comparison = ewd.compare(ewd.datasets.ball_bearings(), 0, models=[*faults, "weibull"])
    assert (comparison.best, list(comparison.errors)) == ("weibull", list(faults))
    assert "the gamma model may be lower still at a boundary" in comparison.conclusion
    for words in ("at least -1.2346  k -> 0", "to a spike", "No chen fit: singular"):
        assert words in str(comparison)
    assert "gamma & no maximum" in comparison.to_latex()


def test_a_fit_that_cannot_be_resampled_still_stands(monkeypatch):
    def refuse(data):
        raise ewd.InputError("no")

    monkeypatch.setattr("ewd.inference.bootstrap.replicates.rounded_like", refuse)
    comparison = ewd.compare([1, 2, 4], models="weibull")
    assert comparison.scores["weibull"].goodness_p is None
    assert "No resamples could be drawn from the weibull fit." in str(comparison)


@pytest.mark.slow
def test_recipes_and_cdfs_together_on_any_number_of_workers(run):
    models = "weibull,mixture(weibull, exponential),Cure(Lognormal),1-exp(-x/s)"
    command = "compare", "--example", "carbon-fibres", "--models", models, "--resamples", 0
    alone, shared = (run(*command, "--json", "--jobs", jobs).json for jobs in (1, 2))
    assert alone == shared
    names = ["weibull", "mixture(weibull, exponential)", "cure(lognormal)", "1 - exp(-x/s)"]
    assert [each["model"] for each in alone["models"]] == names


@pytest.mark.slow
def test_named_families_with_a_formula(run):
    command = "compare", "--example", "motorettes", "--formula", "arrhenius(temp_c)", "--json"
    result = run(*command, "--models", "eed,exponentiated(exponential),lomax").json
    built_in, built = result["models"]
    assert built["aic"] == pytest.approx(built_in["aic"])
    assert result["boundaries"]["lomax"]["is_lower_bound"]


@pytest.mark.slow
def test_the_catalogue_is_ranked_and_no_family_is_below_a_model_in_it():
    comparison = ewd.compare(ewd.datasets.ball_bearings(), models="catalogue")
    families = {name for name, each in catalogue.entries().items() if not each.arity}
    assert {*comparison.scores, *comparison.errors} == families | {*catalogue.BUILT_IN}
    aics = [score.aic for score in comparison.scores.values()]
    assert (aics, comparison.resamples) == (sorted(aics), 0)
    highest = {n: each.loglik for n, each in (comparison.scores | comparison.boundaries).items()}
    for nested, fullers in {
        "weibull": "gengamma burr12 modified-weibull power-generalized-weibull weibull-geometric",
        "ewd": "kumaraswamy-weibull beta-weibull",
        "gamma": "gengamma beta-prime",
        "gompertz": "gompertz-makeham weibull-extension",
        "rayleigh": "nakagami linear-failure-rate hjorth",
    }.items():
        assert min(highest[name] for name in fullers.split()) > highest[nested] - 1e-6
