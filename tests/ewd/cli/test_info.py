import sys

import numpy as np
import pytest

ARGUMENTS = ["info", "--alpha", 2, "--beta", 1.5, "--sigma", 3, "--p", 0.8]


def test_matrix_inverse_and_correlations(run):
    result = run(*ARGUMENTS, "--json").json
    inverse = np.linalg.inv(result["matrix"])
    assert result["matrix"][1][1] == pytest.approx(0.6346581494581550, rel=1e-12)
    assert result["inverse"] == pytest.approx(inverse)
    size = np.sqrt(inverse.diagonal())
    assert result["correlation"] == pytest.approx(inverse / size / size[:, None])
    assert "0.63465815" in run(*ARGUMENTS).out


def test_digits_are_strings_from_the_decimals_as_typed(run):
    p = "0.12345678901234567890123"
    options = ["--model", "weibull", "--fix", "beta=1.00000000000000000001", "--sigma", 1]
    result = run("info", *options, "--p", p, "--digits", 25, "--json").json
    # p beta^2 / sigma^2
    assert result["matrix"] == [["0.1234567890123456789036991"]]
    assert result["parameters"] == ["sigma"]


def test_certified_and_checked(run):
    result = run(*ARGUMENTS, "--certify", "--check", "--digits", 12, "--json").json
    assert result["matrix"][1][1] == "0.634658149458"
    assert result["radius"][1][1] == "1.6e-13"
    assert result["check"] == {"score": 12, "scipy": 12}


def test_certify_says_how_to_install_its_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    monkeypatch.delitem(sys.modules, "ewd.fisher.certified", raising=False)
    monkeypatch.delattr("ewd.fisher.certified", raising=False)
    outcome = run(*ARGUMENTS, "--certify")
    assert outcome.code == 2
    assert 'pip install ".[certify]"' in outcome.err


def test_the_matrix_is_given_where_its_inverse_is_not(run):
    outcome = run("info", "--alpha", 0.01, "--beta", 40, "--sigma", 1, "--p", 0.5, "--json")
    assert outcome.json["matrix"][2][2] == pytest.approx(0.16)
    assert outcome.json["inverse"] is None
    assert "--digits" in outcome.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--p", 1.5], "p is 1.5"),
        (["--n", 5, "--r", 6], "r is 6"),
        (["--n", 5, "--p", 0.5], "p is for one unit"),
        (["--removals", "1,x"], "removals"),
        (["--digits", 1001], "digits is 1001"),
        (["--digits", 0, "--certify"], "digits is 0"),
    ],
)
def test_impossible_options_are_named(run, options, message):
    outcome = run(*ARGUMENTS[:-2], *options)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
