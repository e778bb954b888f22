import pytest
from sympy import Rational, Symbol, erf, gamma, log, symbols, sympify

from ewd.derive.syntax.parsing import FormulaError, parse

x, y = symbols("x y")
NAMES = {"x": x, "y": y}


@pytest.mark.parametrize(
    "text",
    [
        "-x**2",
        "2**-x**2*y",
        "x**y**2",
        "x/y/2*x",
        "x - y - -1 + +x",
        "(-2)**x - 2**2",
        "log(x, 2) + Rational(1, 3)*pi - E",
        "sqrt(Abs(x))/erf(y)",
    ],
)
def test_precedence_is_sympys(text):
    assert parse(text, NAMES).doit() == sympify(text)


def test_carets_ln_and_exact_decimals():
    assert parse("0.1*ln(x)^2 + 1e-100", NAMES).doit() == log(x) ** 2 / 10 + Rational(1, 10**100)


def test_lambda_and_gamma_can_be_names():
    rate, shape = Symbol("lambda"), Symbol("gamma")
    formula = parse("erf(lambda) * gamma(gamma)", {"lambda": rate, "gamma": shape})
    assert formula.doit() == erf(rate) * gamma(shape)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "end of the formula"),
        ("(x", r"expected '\)'"),
        ("2x", "write products with"),
        ("x.func", "found '.'"),
        ("'x'", "expected a number"),
        ("t + 1", "unknown name 't'; use one of pi, E, EulerGamma, x, y"),
        ("open(x)", "unknown name 'open'; use one of exp"),
        ("exp(x, y)", "found ','"),
        ("x/0", "no value"),
        ("x+" * 1000 + "x", "shorten it to 2000"),
        ("(" * 41 + "x" + ")" * 41, "40 deep"),
        ("-" * 500 + "x", "40 deep"),
        ("1e999999999", "out of range"),
        ("1e-1001", "out of range"),
        ("9" * 1002, "out of range"),
        ("9^9^9^9", "out of range"),
        ("exp(exp(exp(10)))", "out of range"),
        ("gamma(1e9)", "out of range"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, cause):
    with pytest.raises(FormulaError, match=cause):
        parse(text, NAMES)
