import pytest
from sympy import Symbol, erf, erfc, exp, log
from sympy.codegen.cfunctions import expm1, log1p

from ewd.derive.algebra import rewrites
from ewd.derive.algebra.proofs import is_zero
from ewd.derive.calculus.derivation import Derivation, v
from ewd.derive.families.builtin import c, k
from ewd.derive.families.symbolic import x
from ewd.derive.functions.primitives import logtail, plain, scaledtail, softplus
from tests import formulas

w = Symbol("w", real=True)


@pytest.mark.parametrize("function", [softplus, logtail, scaledtail])
def test_each_function_has_the_derivative_of_its_definition(function):
    assert is_zero(function(w).diff(w) - function.definition(w).diff(w))


@pytest.mark.parametrize(
    ("value", "stable"),
    [
        (1 + x**k, softplus(k * log(x))),
        (1 + c * x, log1p(c * x)),
        (x**k / (1 + x**k), -softplus(-k * log(x))),
        (1 - 1 / (1 + x**k), -softplus(-k * log(x))),
        ((1 + erf(w)) / 2, logtail(-w)),
        (erfc(w), log(2) + logtail(w)),
        (exp(c * (1 - exp(w * x))), -c * expm1(w * x)),
    ],
    ids=str,
)
def test_each_rule_matches_and_is_an_identity(value, stable):
    assert rewrites.log_of(value) == stable
    assert is_zero(exp(stable) - value)


@pytest.mark.parametrize(
    "value", [(x - 2) ** 2, (x - 2) * (c - 3), w / (w - x), 1 + w * x**k], ids=str
)
def test_no_rule_assumes_a_sign_that_it_cannot_see(value):
    point = {x: 1, c: 1, k: 1, w: -0.5}
    logs = plain(rewrites.log_of(value)).atoms(log)
    assert all(each.args[0].subs(point) > 0 for each in logs)


@pytest.mark.parametrize("cdf", ["1 - (1 + x**c)**-k", "1 - exp(-c*expm1(x))", "1 - 1/(1 + x)**k"])
def test_the_quantile_inverts_the_cdf(cdf):
    law = Derivation(formulas.family(cdf))
    assert is_zero(law.family.cdf.subs(x, plain(law.quantile)) - exp(-exp(v)))
