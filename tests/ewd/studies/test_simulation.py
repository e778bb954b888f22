import csv
import subprocess
import sys

import numpy as np
import pytest
from scipy import special, stats

import ewd


def test_a_large_test_has_the_asymptotic_spread_and_coverage():
    study = ewd.simulate(2, 1.5, 3, 2000, 0.2, samples=300, intervals=["wald"])
    errors = np.sqrt(np.linalg.inv(ewd.information(2, 1.5, 3, 0.8)).diagonal() / 2000) / [2, 1.5, 3]
    for row, error in zip(study.rows, errors, strict=False):
        assert row["spread"] == pytest.approx(error, abs=3 * row["spread_se"])
        assert row["median_bias_se"] == pytest.approx(1.2533 * error / 300**0.5, rel=0.4)
        assert abs(row["median_bias"]) < 3 * row["median_bias_se"]
        assert row["coverage_wald"] == pytest.approx(0.95, abs=0.04)
        assert row["limit_share"] == 0


@pytest.mark.slow
def test_small_tests_end_at_limits_where_only_wald_fails():
    methods = ["wald", "profile", "bootstrap"]
    b10 = ewd.simulate(2, 1.5, 3, 15, samples=40, intervals=methods, resamples=39).rows[-1]
    assert 0.2 < b10["limit_share"] <= 1 - b10["coverage_wald"]
    assert min(b10["coverage_profile"], b10["coverage_bootstrap"]) >= 0.75


def test_the_command_writes_every_combination(run, tmp_path):
    arguments = ["--alpha", "1,2", "--beta", 2, "--n", "30,40", "--samples", 10]
    outcome = run("simulate", *arguments, "--interval", "none", "--csv", tmp_path / "study.csv")
    rows = list(csv.DictReader((tmp_path / "study.csv").read_text().splitlines()))
    assert [(row["alpha"], row["n"]) for row in rows[::4]] == [
        (alpha, n) for alpha in ("1.0", "2.0") for n in ("30", "40")
    ]
    assert "alpha 2, beta 2, sigma 1, n 40, failures 40" in outcome.out


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [("--censoring", 20, "censoring is 20"), ("--n", "x", "n must be"), ("--jobs", 0, "jobs")],
)
def test_bad_input_leaves_the_old_file(run, tmp_path, option, value, cause):
    (old := tmp_path / "study.csv").write_text("old")
    outcome = run("simulate", "--alpha", 1, "--beta", 2, "--n", 30, option, value, "--csv", old)
    assert (outcome.code, old.read_text(), list(tmp_path.iterdir())) == (2, "old", [old])
    assert cause in outcome.err


def test_censoring_that_gives_the_same_failures_is_one_setting():
    assert len(ewd.simulate(2, 1.5, 3, 10, [0.25, 0.2], samples=10, intervals=[]).rows) == 4


@pytest.mark.slow
def test_under_type_ii_censoring_only_the_posteriors_weibull_bounds_are_exact():
    options = {"intervals": ["profile", "posterior"], "level": 0.9, "parameters": False}
    (b10,) = ewd.simulate(1, 2, 1, 10, 0.5, samples=1500, model="weibull", **options).rows
    assert b10["low_misses_profile"] > 0.09
    for side in ("low", "high"):
        assert b10[f"{side}_misses_posterior"] == pytest.approx(0.05, abs=3 * 0.0056)


@pytest.mark.slow
def test_a_timed_test_may_have_no_failures(run):
    options = ["--n", 5, "--censoring", 0.4, "--samples", 4000, "--model", "exponential", "--timed"]
    options += ["--interval", "none"]
    rows = run("simulate", "--alpha", 1, "--beta", 1, *options, "--json").json["rows"]
    assert rows[0]["no_estimate"] == pytest.approx(4000 * 0.4**5, abs=19)


def test_the_lognormal_has_its_exact_bias_error_and_coverage():
    study = ewd.simulate(sigma=2, n=10, at={"mu": 0}, model="lognormal", intervals="wald")
    mu, sigma, _ = study.rows
    assert mu["mse"] == pytest.approx(4 / 10, abs=3 * mu["mse_se"])
    assert np.isnan(mu["median_bias"])
    inside = 2 * stats.t.cdf(stats.norm.ppf(0.975) * 0.9**0.5, 9) - 1
    assert mu["coverage_wald"] == pytest.approx(inside, abs=3 * mu["coverage_wald_se"])
    mean = 2 * 0.2**0.5 * special.gamma(5) / special.gamma(4.5)
    assert sigma["bias"] == pytest.approx(mean - 2, abs=3 * sigma["bias_se"])
    above = stats.chi2.cdf(10 * np.exp(-2 * stats.norm.ppf(0.975) / 20**0.5), 9)
    assert sigma["high_misses_wald"] == pytest.approx(above, abs=3 * sigma["high_misses_wald_se"])


def test_values_by_name_and_a_latex_table(run):
    flags = "--model frechet --at k=1,2,sigma=3 --n 9 --samples 10 --interval wald --latex -"
    heading, _, *rows = run("simulate", *flags.split()).out.splitlines()[2:-2]
    assert heading.startswith(r"k & n &  & truth & mean & bias & MSE & wald 95\% & samples")
    assert [row.split(" & ")[:4] for row in rows[::3]] == [[k, "9", "k", k] for k in "12"]


@pytest.mark.slow
def test_built_in_models_need_no_sympy():
    code = """import sys, ewd, ewd.cli.commands.hazard
ewd.simulate(n=9, model="frechet", at={"k": 2, "sigma": 1}, samples=10)
ewd.plan(model="frechet", at={"k": 2, "sigma": 1})
assert "sympy" not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
def test_a_typed_weibull_gives_the_built_in_ones_study():
    common = {"n": 15, "censoring": 0.2, "samples": 40}
    family = ewd.Family("1 - exp(-(x/s)^n)")
    typed = ewd.simulate(model=family, at={"n": 2, "s": 3}, **common).rows
    known = ewd.simulate(beta=2, sigma=3, model="weibull", **common).rows
    assert (typed[0]["true_n"], typed[0]["n"]) == (2, 15)
    for key in ("bias", "mse", "coverage_wald", "coverage_profile"):
        assert [row[key] for row in typed] == pytest.approx([row[key] for row in known])


@pytest.mark.slow
def test_a_cure_fraction_counts_its_boundary_fits():
    held = {"model": "cure(exponential)", "at": {"p": 0.8}, "fixed": {"sigma": 1}, "n": 10}
    with pytest.raises(ewd.InputError, match="--timed"):
        ewd.simulate(**held)
    p, _ = ewd.simulate(censoring=0.4, scheme="type I", samples=200, intervals=[], **held).rows
    # Three quarters of those that can fail do so in time, so p is estimated as failures / 7.5.
    failures = np.arange(11)
    chances, estimates = stats.binom.pmf(failures, 10, 0.6), np.minimum(failures / 7.5, 1)
    assert p["limit_share"] == pytest.approx(chances[8:].sum(), abs=3 * p["limit_share_se"])
    assert p["mean_estimate"] == pytest.approx(chances @ estimates, abs=3 * p["bias_se"])
    assert p["averaged"] + p["no_estimate"] == 200


@pytest.mark.slow
def test_a_mixtures_true_parts_must_be_in_a_fits_order():
    at = {"p": 0.3, "sigma1": 9, "sigma2": 1}
    with pytest.raises(ewd.InputError, match=r"give p = 0\.7, sigma1 = 1, sigma2 = 9"):
        ewd.simulate(n=50, model="mixture(exponential, exponential)", at=at)


@pytest.mark.slow
def test_a_typed_family_runs_on_workers(run):
    flags = "simulate --sf exp(-x/s) --at s=2 --n 9,10 --samples 10 --interval wald --json"
    assert run(*flags.split(), "--jobs", 2).json == run(*flags.split()).json
