import pytest
from sympy import Rational, Symbol, exp, log, sqrt

from ewd.derive.algebra.proofs import is_zero
from ewd.derive.calculus import paper_variables, row_terms
from ewd.derive.calculus.derivation import Derivation, v
from ewd.derive.emit import evaluation
from ewd.derive.families.builtin import (
    EWD,
    FAMILIES,
    FRECHET,
    POWER,
    WEIBULL,
    alpha,
    beta,
    sigma,
    x,
)
from ewd.derive.functions.primitives import PRIMITIVES, flip, plain

w = Symbol("w", real=True)
each_family = pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)


def support(family):
    return (log(sigma / x),) if family is POWER else ()


@pytest.mark.parametrize("primitive", PRIMITIVES)
def test_each_primitive_has_the_derivative_of_its_definition(primitive):
    assert is_zero(primitive(w).diff(w) - primitive.definition(w).diff(w))


@pytest.mark.parametrize("primitive", PRIMITIVES)
def test_each_cheap_form_equals_the_definition(primitive):
    assert is_zero(evaluation.cheap(primitive(w)) - primitive.definition(w))


def test_flip_is_its_own_inverse():
    assert is_zero(flip.definition(flip.definition(w)) - w)


@each_family
def test_stable_forms_equal_the_plain_ones(family):
    law, cdf = Derivation(family), family.cdf
    hazard = cdf.diff(x) / (1 - cdf)
    for stable, expected in [
        (exp(law.log_cdf), cdf),
        (exp(law.log_sf), 1 - cdf),
        (exp(law.log_pdf), cdf.diff(x)),
        (exp(law.log_hazard), hazard),
        (law.hazard_derivative, hazard.diff(x)),
    ]:
        assert is_zero(stable - expected, support(family))


@each_family
def test_the_quantile_inverts_the_cdf(family):
    at_quantile = family.cdf.subs(x, plain(Derivation(family).quantile))
    # SymPy does not know that its inverse of erfc is real.
    at_quantile = at_quantile.replace(log, lambda u: u.exp if isinstance(u, exp) else log(u))
    assert is_zero(at_quantile - exp(-exp(v)))


@pytest.mark.parametrize("family", [EWD, POWER, FRECHET, WEIBULL], ids=lambda family: family.name)
def test_the_stable_interval_probability_equals_the_plain_one(family):
    law, gap = row_terms.standardised(family), row_terms.gap
    upper, lower = law.family.cdf, law.family.cdf.subs(w, w - gap)
    increasing = (log(-log(lower)) - log(-log(upper)),) if family is EWD else ()
    stable = row_terms.on_line(law).terms["interval"]
    assert is_zero(exp(stable) - (upper - lower), increasing)


def test_psi_and_s_are_the_papers():
    z = paper_variables.z
    psi = 1 + log(1 - z) * (1 + (1 - z) / z * (1 - alpha / (1 - z**alpha)))
    s = beta * z * log(z) * ((z - 1) ** alpha + (alpha - z) * z ** (alpha - 1))
    s += (beta - 1) * (z - 1) * (z**alpha - (z - 1) ** alpha)
    for derived in [paper_variables.psi(), paper_variables.stable_psi()]:
        assert is_zero((derived - psi).subs(z, 1 - exp(-x)))
    for derived in [paper_variables.s(), paper_variables.stable_s()]:
        assert is_zero((derived - s).subs(z, exp(x)))


@pytest.mark.parametrize(
    "false",
    [
        EWD.cdf - EWD.cdf * (1 + Rational(1, 10**100)),
        sqrt((x - 100) ** 2) - (100 - x),
        log((x - 1) ** 2) - 2 * log(x - 1),
        log(exp(w * sqrt(-1))) - w * sqrt(-1),
        ((x - 2) * (x - 3)) ** alpha - (x - 2) ** alpha * (x - 3) ** alpha,
        flip(w) + w,
    ],
)
def test_what_is_false_somewhere_is_not_proved(false):
    assert not is_zero(false)
