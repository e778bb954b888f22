import math

import pytest


def test_the_censored_fibres(run):
    result = run("fit", "--example", "carbon-fibres", "--stop-after", 90, "--json").json
    assert (result["status"], result["n"], result["failures"]) == ("interior", 100, 90)
    assert list(result["params"].values()) == pytest.approx([0.44318, 5.5325, 3.4164], rel=1e-4)


def test_a_limit_is_an_answer(run):
    arguments = ["fit", "--example", "carbon-fibres", "--stop-after", 80]
    printed, result = run(*arguments), run(*arguments, "--json").json
    assert (printed.code, printed.err) == (0, "")
    assert "power-function limit" in " ".join(printed.out.split())
    assert (result["params"]["beta"], result["stderr"]) == (None, None)
    assert result["limit"] == pytest.approx({"c": 2.236452, "sigma": 3.657295}, rel=1e-6)


def test_fixing_a_parameter(run):
    result = run("fit", "--example", "ball-bearings", "--fix", "beta=1", "--json").json
    assert result["loglik"] == pytest.approx(-112.976221, abs=2e-6)


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        (["--fix", "beta"], "beta=2.5"),
        (["--fix", "beta=1,beta=2"], "two"),
        (["--model", "x"], "eed"),
    ],
)
def test_bad_options_exit_2(run, option, cause):
    outcome = run("fit", "--example", "ball-bearings", *option)
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err


def test_intervals_are_shown_by_default_and_on_request(run):
    arguments = ["fit", "--example", "ball-bearings", "--model", "exponential"]
    assert "95% intervals by profile likelihood" in run(*arguments).out
    more = ["--quantile", 0.01, "--at", 50, "--level", 0.9, "--interval", "wald", "--json"]
    result = run(*arguments, *more).json
    mean, factor = 1661.48 / 23, math.exp(1.6448536 / 23**0.5)
    assert result["intervals"] == {"method": "wald", "level": 0.9, "side": "both"}
    assert result["confint"]["sigma"] == pytest.approx([mean / factor, mean * factor])
    assert [each["p"] for each in result["quantiles"]] == [0.01, 0.1, 0.5]
    assert result["reliability"][0]["low"] == pytest.approx(math.exp(-50 * factor / mean))


def test_groups_are_fitted_apart_and_their_names_stay_text(run, tmp_path):
    rows = ["1,a", "2,a", "6,a", "10,[red]\x1b[2J", "30,[red]\x1b[2J"]
    (file := tmp_path / "lots.csv").write_text("\n".join(["time,lot", *rows]))
    arguments = ["fit", file, "--by", "lot", "--model", "exponential"]
    groups = run(*arguments, "--json").json["groups"]
    assert sorted(group["params"]["sigma"] for group in groups) == pytest.approx([3, 20])
    assert "[red]\\x1b[2J" in run(*arguments).out


def test_a_high_reliability_keeps_its_nines(run):
    outcome = run("fit", "--example", "ball-bearings", "--model", "exponential", "--at", 1e-4)
    assert f"{math.exp(-1e-4 * 23 / 1661.48):.8f}" in outcome.out
