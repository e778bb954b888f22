import csv

import numpy as np
import pytest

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
