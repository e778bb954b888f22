"""Formulas as they are pasted from manuscripts, from the command line to the verdict."""

import shlex
import time

import pytest

import ewd
from ewd.derive.families import validity
from ewd.families import algebra

EXPONENTIAL, WEIBULL = "--cdf 1-exp(-x/s)", "--cdf 1-exp(-(x/s)^b)"
GOMPERTZ = "--cdf 1-exp(-t*(exp(b*x)-1))"
SURVIVOR = "th*exp(-l*x)/(1-(1-th)*exp(-l*x)) --range 0<th<1"
PIECES = r"'\begin{cases} 1/s, & x < 1 \\ 2/s, & x > 1 \end{cases}'"

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        (r"--sf '\mathrm{sech}(\lambda x)' hazard '\lambda\tanh(\lambda x)'", "proved"),
        (r"--sf sech(a*x) hazard a/coth(a*x)", "proved"),
        (
            EXPONENTIAL + r" pdf '\begin{alignedat}{2}\frac{1}{2s}e^{-x/s}\end{alignedat}'",
            "refuted",
        ),
        (WEIBULL + r" sf '\begin{aligned}[b] e^{-(x/s)^b}\end{aligned}'", "proved"),
        (
            WEIBULL + r" sf '\begin{array}{l} e^{-(x/s)^b} \\*[1ex] \end{array} \qquad (3)'",
            "proved",
        ),
        (EXPONENTIAL + r" pdf '\frac{1}{s}e^{-x/s}, \quad s = 1, x > 0'", "proved"),
        (WEIBULL + r" variance 's^2[\Gamma(1+2/b)-\Gamma^2(1+1/b)]'", "checked"),
        (r"--cdf '1-\rm{e}^{-\lambda x}' sf 'e{^{-\lambda x}}'", "proved"),
        (EXPONENTIAL + r" --define rho=1/s^2 hazard '\rho(s)'", "proved"),
        (EXPONENTIAL + r" --define '\bar{\alpha}=1/s' hazard '\bar\alpha'", "proved"),
        (EXPONENTIAL + " hazard 1/s --where x<1", "proved"),
        (
            r"--cdf '\{1-e^{-H(x)}\}^a' --define H(x)=x^k pdf 'aH'\''(x)e^{-H(x)}F^{1-1/a}(x)'",
            "proved",
        ),
        (GOMPERTZ + " mean exp(t)*uppergamma(0,t)/b", "checked"),
        (GOMPERTZ + r" mean '\frac{1/t - e^t\Gamma(-1,t)}{b}'", "checked"),
        (GOMPERTZ + " mean exp(t)*uppergamma(-1,t)/b", "refuted"),
        ("--cdf 1-exp(l*(1-exp(x^b))) ppf log(1-log(1-p)/l)^(1/b)", "proved"),
        ("--cdf 1-exp(l*(1-exp(x^b))) ppf log(1-log(1-p)*l)^(1/b)", "refuted"),
        (f"--sf {SURVIVOR} hazard l/(1-(1-th)*exp(-l*x))", "proved"),
    ],
)
def test_verdicts(run, arguments, word):
    assert run("check", *shlex.split(arguments), "--json").json["verdict"] == word


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (r"--cdf '\{1-e^{-H(x)}\}^a' pdf 'a H e^{-H(x)}'", "H is not defined"),
        (f"{EXPONENTIAL} hazard {PIECES}", "give one, with its condition as where"),
        ("--pdf m*s*x^(-s-1)*exp(m*x^(-s)) pdf f", "it diverges at 0"),
        ("--pdf x^a*exp(x^2) pdf f", "it diverges at infinity"),
        ("--hazard a*exp(1/x) pdf f", "infinite from the start"),
        (f"--cdf {SURVIVOR} pdf f", "it is a survivor function; give it as the sf instead"),
        ("--sf 1-exp(-x/s) pdf f", "it is a cdf; give it as the cdf instead"),
        ("--cdf a*exp(-a*x) --at a=2 pdf f", "it decreases at"),
    ],
)
def test_refusals(run, arguments, cause):
    outcome = run("check", *shlex.split(arguments))
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err


def never_ending(*_):
    time.sleep(3600)


def test_the_validity_check_is_stopped_at_its_limit(monkeypatch):
    monkeypatch.setattr(validity, "fault", never_ending)
    family = algebra.read({"cdf": "1 - exp(-x/s)"}, None)
    with pytest.raises(ewd.ConvergenceError, match=r"that this is a cdf with s = 0\.7 was stopped"):
        algebra.valid_points(family, None, 0.1)
