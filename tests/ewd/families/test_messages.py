import subprocess
import sys

import pytest
import sympy

import ewd
from ewd.families import algebra

EXPONENTIAL = ["--cdf", "1 - exp(-x/s)"]
FIT = ["fit", "--example", "ball-bearings"]


@pytest.mark.parametrize(
    ("cdf", "at", "cause"),
    [
        ("exp(-x/s)", {"s": 1}, "not a cdf.*decreases"),
        ("1 - exp(-x/s)/2", {"s": 1}, "tends to 0.5, not 0"),
        ("(1 - exp(-x/s))*0.9", {"s": 1}, "tends to 0.9, not 1"),
        ("1 - (1 - x**a)**b", {"a": 2, "b": 3}, r"inf\): it is above 1"),
        ("1 - (s/x)**k", {"k": 2, "s": 3}, "support depends on s,"),
        ("1 - exp(-(x - m)**k)", {"k": 1.5, "m": 3}, "support depends on m,"),
        ("1 - (1 - t*x)**(1/t)", {"t": 0.2}, "support depends on t,"),
        ("1 - exp(-a*b*x**k)", {"a": 1, "b": 2, "k": 3}, "redundant: a and b act only"),
        ("1 - exp(-a*x - b*x**k)", {"a": 1, "b": 2, "k": 1}, "singular at .* a and b cannot"),
        ("1 - exp(-a*x/a)", {"a": 1}, "redundant"),
        ("1 - exp(-Abs(k - 2)*x)", {"k": 1}, "cannot emit Abs"),
        (sympy.lowergamma(*sympy.symbols("k x")), {"k": 3}, "above 1"),
        (sympy.Symbol("x") / sympy.Symbol("print(1)"), {}, "cannot be a name"),
        ("1 - exp(-t/s)", {"s": 1}, "does not depend on x"),
        ("open(x)", {}, "unknown name 'open'"),
        ("1 - exp(-x/s)", {"s": -1}, "must be positive"),
        ("1 - exp(-x/s)", {"s": 1, "k": 1}, "no 'k'"),
        ("1 - exp(-x/s)", {}, "s has no value"),
    ],
)
def test_each_refusal_names_its_cause(cdf, at, cause):
    with pytest.raises(ewd.InputError, match=cause):
        ewd.Family(cdf).information(at)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["info", *EXPONENTIAL, "--at", "s=1", "--certify"], "--certify does not apply"),
        (["info", "--alpha", 1, "--beta", 1, "--sigma", 1, "--at", "s=1"], "without --cdf"),
        (["info", *EXPONENTIAL, "--at", "1"], "write it as k=3"),
        (["info", *EXPONENTIAL, "--at", "s=1", "--real", "m"], "'m' cannot be real"),
        ([*FIT, *EXPONENTIAL, "--at", "s=1", "--model", "eed"], "--model does not"),
        ([*FIT, "--at", "s=1"], "a start with --cdf"),
        (["check", "--cdf", "x/s", "--at", "s=1", "pdf", "1/s"], "support depends on s"),
    ],
)
def test_bad_options_exit_2(run, arguments, cause):
    outcome = run(*arguments)
    assert (outcome.code, outcome.out, cause in outcome.err) == (2, "", True)


def test_a_slow_tail_is_no_fault():
    family = algebra.read({"cdf": "(1 - exp(-x))**a"}, None)
    assert algebra.point(family, {"a": "1e-6"})["a"] * 10**6 == 1


def test_endless_algebra_is_stopped():
    with pytest.raises(ewd.ConvergenceError, match="time limit"):
        algebra.read({"cdf": "(3*x)**(10**900)/s"}, 0.1)


def test_a_wrong_formula_is_refuted():
    assert ewd.Family("1 - exp(-x/s)").check("hazard", "s", {"s": 1}).word == "refuted"


def test_the_machinery_is_not_imported_until_used():
    script = "import sys, ewd.cli; print(*{'sympy', 'scipy', 'mpmath'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b""
