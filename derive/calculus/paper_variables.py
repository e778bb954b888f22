"""psi(z; alpha), s(z) and the six integrands, in the variables of Qian's paper.

The paper has two variables called z: 1 - exp(-t) in psi and the integrands, and exp(t) in s,
where t = (x/sigma)^beta.
"""

from functools import cache

from sympy import Dummy, Expr, Symbol, cancel, exp, expand, factor, log, powdenest
from sympy.codegen.cfunctions import log1p

from ..families.builtin import EWD, alpha, beta, sigma
from ..families.symbolic import x
from .derivation import Derivation, pairs

z = Symbol("z", positive=True)
_t, _z_power, _shifted_power = (Dummy(positive=True) for _ in range(3))
_NAMES = {_t: log(z), _z_power: z**alpha, _shifted_power: (z - 1) ** alpha}

WEIBULL_CDF, EXP_T = EWD.cdf.subs(alpha, 1), exp((x / sigma) ** beta)  # the two meanings of z
HAZARD = EWD.cdf.diff(x) / (1 - EWD.cdf)


@cache
def log_hazard_gradient() -> list[Expr]:
    return [_in_weibull_cdf(HAZARD.diff(parameter) / HAZARD) for parameter in EWD.parameters]


def psi() -> Expr:
    """The log hazard's derivative in sigma, less its factor -beta/sigma."""
    return _collected(-sigma / beta * log_hazard_gradient()[2], log(1 - z))


def hazard_elasticity() -> Expr:
    """d ln h / d ln x, in the z of psi."""
    return _in_weibull_cdf(x * HAZARD.diff(x) / HAZARD)


def fisher_integrands() -> list[Expr]:
    """The six integrands of Theorem 4.1, for z from 0 to p^(1/alpha)."""
    weight = factor(_in_weibull_cdf(EWD.cdf).diff(z))
    return [a * b * weight for a, b in pairs(log_hazard_gradient())]


def s() -> Expr:
    """The numerator of d ln h / dz, over a positive denominator."""
    return _collected(_log_hazard_slope()[0], _t).subs(_NAMES)


def stable_psi() -> Expr:
    """psi over the primitives; its plain form cancels as z nears 0 or 1."""
    in_sigma = Derivation(EWD).log_hazard_gradient[2].xreplace(_at(-log1p(-z)))
    return expand(-sigma / beta * in_sigma, log=False, power_exp=False)


def stable_s() -> Expr:
    """s over the primitives; its plain form cancels for large z."""
    ewd = Derivation(EWD)
    log_x_slope = (log(_t) / beta).diff(_t) / z
    weight = factor(_log_hazard_slope()[1] * log_x_slope / _in_exp_t(1 - EWD.cdf))
    return weight.subs(_NAMES) * (exp(ewd.log_sf) * ewd.hazard_elasticity).xreplace(_at(log(z)))


@cache
def _log_hazard_slope() -> tuple[Expr, Expr]:
    """d ln h / dz as a numerator and a positive denominator."""
    hazard = _in_t(HAZARD)
    top, bottom = factor(_in_exp_t(hazard.diff(_t) / hazard) / z).as_numer_denom()
    facts = {z: 1 + Dummy(positive=True), _z_power: _shifted_power + Dummy(positive=True)}
    sign = {True: 1, False: -1}[factor(bottom.subs(facts)).is_positive]
    return sign * top, sign * bottom


def _at(t: Expr) -> dict[Expr, Expr]:
    return {log(x / sigma): log(t) / beta}


def _in_t(expression: Expr) -> Expr:
    in_t = powdenest(expression.subs(x, sigma * _t ** (1 / beta)), force=True)
    return in_t.subs(log(_t ** (1 / beta)), log(_t) / beta)


def _in_exp_t(expression: Expr) -> Expr:
    named = _in_t(expression).subs((1 - exp(-_t)) ** alpha, _shifted_power / _z_power)
    return named.subs(exp(_t), z)


def _in_weibull_cdf(expression: Expr) -> Expr:
    named = _in_t(expression).subs(exp(-_t), 1 - z).subs(z**alpha, _z_power)
    return _collected(named, _t).subs({_z_power: z**alpha, _t: -log(1 - z)})


def _collected(expression: Expr, variable: Expr) -> Expr:
    """As a polynomial in `variable`, each coefficient factored."""
    terms = expand(cancel(expression)).collect(variable, evaluate=False)
    return sum(part * factor(coefficient) for part, coefficient in terms.items())
