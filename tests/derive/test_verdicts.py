import multiprocessing

import mpmath as mp
import pytest
from sympy import Float, Rational, Symbol, lambdify, nan, oo, symbols

from ewd.derive.algebra.proofs import is_positive, is_zero
from ewd.derive.checking.quantities import quantities
from ewd.derive.checking.questions import Question
from ewd.derive.checking.verdicts import check
from ewd.derive.families.builtin import EWD, FRECHET
from ewd.derive.families.symbolic import SymbolicFamily
from ewd.derive.numbers import enclosures
from ewd.derive.syntax.parsing import FUNCTIONS, parse
from tests import oracle

x = EWD.variable


@pytest.fixture(scope="module")
def known():
    return quantities(EWD)


def decide(quantity, formula, family=EWD):
    return check(Question(family, quantity, formula), None)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_enclosure_holds_the_value_tightly(name):
    at = Rational(13, 10) if name in ("acosh", "zeta") else Rational(3, 10)
    low, high = enclosures.ends(enclosures.enclose(parse(f"{name}(x)", {"x": x}), {x: at}, 40))
    with mp.workdps(80):
        exact = lambdify(x, FUNCTIONS[name](x), "mpmath")(mp.mpf(at.p) / at.q)
        assert low <= exact <= high < low + 1e-37


def test_quantities_agree_with_numerical_derivatives(known):
    names = ["x", "alpha", "beta", "sigma"]
    logs = {"score": "pdf", "score_sf": "sf", "log_hazard": "hazard"}

    def derivative(function, *by):
        def log_value(*point):
            cdf, *theta = oracle.cdf(*point), *point[1:]
            pdf = mp.diff(lambda time: oracle.cdf(time, *theta), point[0])
            return mp.log({"pdf": pdf, "sf": 1 - cdf, "hazard": pdf / (1 - cdf)}[function])

        return mp.diff(log_value, at, [by.count(name) for name in names])

    at = [0.75, 2.5, 1.5, 1.25]
    expected = {k: v for k, v in oracle.functions(*at).items() if k in known}
    expected["hazard_derivative"] = expected["hazard"] * derivative("hazard", "x")
    for i, a in enumerate(names[1:], 1):
        expected |= {f"{stem}_{a}": derivative(function, a) for stem, function in logs.items()}
        expected |= {f"hessian_{a}_{b}": derivative("pdf", a, b) for b in names[1:]}
        expected |= {f"hessian_sf_{a}_{b}": derivative("sf", a, b) for b in names[i:]}
    point = dict(zip((x, *EWD.parameters), at, strict=True))
    found = {name: float(known[name].value().subs(point)) for name in expected}
    assert found == pytest.approx({k: float(v) for k, v in expected.items()}, rel=1e-12)


@pytest.mark.parametrize(
    "zero",
    [
        "(sqrt(x) + 1)*(sqrt(x) - 1) - x + 1",
        "log(8, 2) - 3",
        "sin(x)^2 + cos(x)^2 - 1",
        "tanh(x) - expm1(2*x)/(exp(2*x) + 1)",
        "erf(-x) + 1 - erfc(x)",
        "Abs(log(F)) + log(F)",
        "exp(1000.5*log(x)) - x^1000.5",
    ],
)
def test_proved(zero):
    assert decide("cdf", f"F + {zero}").word == "proved"


@pytest.mark.slow
@pytest.mark.parametrize(
    "error",
    [
        "1e-100",
        "1e-1000*F",
        "log(1 + 1e-300)",
        "exp(-1e6*x)",
        "Abs(x - 1000) + x - 1000",  # only past 1000
        "sqrt((beta - 1e-30)^2) - beta + 1e-30",  # only below 1e-30
        "log((x - 100)^2) - 2*log(100 - x)",  # not real past 100
        "sqrt(50 - x)*sqrt(60 - x) - sqrt((50 - x)*(60 - x))",  # real, but wrong past 60
        "x^x^x^x^x^x^x^x",
    ],
)
def test_refuted_and_never_proved(error):
    assert decide("cdf", f"F + {error}").word == "refuted"
    assert not is_zero(Question(EWD, "cdf", f"F + {error}").comparison().difference)


@pytest.mark.slow
@pytest.mark.parametrize(
    "unprovable",
    ["atan(x) + atan(1/x) - pi/2", "0/(Abs(x - 2) + x - 2)", "0/(atan(x) + atan(1/x) - pi/2)"],
)
def test_neither_rounding_nor_a_formula_without_values_decides(unprovable):
    assert decide("hessian_alpha_alpha", f"{unprovable} - alpha^-2").word == "undecided"


def test_the_prover_refuses_what_is_not_exact():
    assert not any(map(is_zero, [(x + Float(1e-30) + 1) * x - x**2 - Float(1) * x, oo, nan]))
    assert [is_positive(value) for value in (1 - EWD.cdf, x - 1, -x)] == [True, False, False]


def test_a_counterexample_can_be_typed_in():
    example = decide("hazard", "f/F").counterexample
    with mp.workdps(40):
        truth = oracle.functions(*(example.at[name] for name in ("x", "alpha", "beta", "sigma")))
        assert example.stated == mp.nstr(truth["pdf"] / truth["cdf"], 20)
        assert example.derived == mp.nstr(truth["hazard"], 20)


def test_the_time_limit_ends_the_work():
    before = multiprocessing.active_children()
    power = "(x + alpha + beta + sigma + z + F + f)^199"
    verdict = check(Question(EWD, "cdf", f"F + {power} - {power}"), 0.3)
    assert (verdict.word, "time limit" in verdict.reason) == ("undecided", True)
    assert set(multiprocessing.active_children()) <= set(before)


def test_any_family():
    mu, s = Symbol("mu", real=True), symbols("s", positive=True)
    cdf = parse("(1 + erf((log(x) - mu)/(s*sqrt(2))))/2", {"x": x, "mu": mu, "s": s}).doit()
    family = SymbolicFamily("lognormal", "lognormal", cdf, (mu, s))
    assert decide("score_mu", "(log(x) - mu)/s^2", family).word == "proved"
    assert decide("score_mu", "(log(x) - Abs(mu))/s^2", family).word == "refuted"
    assert decide("pdf", "-k*F*ln(F)/x", FRECHET).word == "proved"
