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
