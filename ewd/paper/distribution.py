"""Section 2: the distribution, its special cases, and Proposition 2.1 step by step."""

from sympy import Expr, exp, log

from ewd.derive import paper_variables
from ewd.derive.families import alpha, beta, sigma, x
from ewd.derive.paper_variables import EXP_T, HAZARD, z
from ewd.derive.proofs import is_positive, is_zero
from ewd.derive.verdicts import Verdict
from ewd.paper.claims import Claim, Formula, Statement, verdict_if
from ewd.paper.notation import CDF, PDF, t

_POWERS = z**alpha - (z - 1) ** alpha
S = beta * z * log(z) * ((z - 1) ** alpha + (alpha - z) * z ** (alpha - 1))
S += (beta - 1) * (z - 1) * _POWERS
DENOMINATOR = beta * z * (z - 1) * log(z) * _POWERS
IN_EXP_T = {z: EXP_T}


def claims() -> list[Claim]:
    return [*_functions(), *_special_cases(), *_proposition()]


def _functions() -> list[Claim]:
    front, base = alpha * beta / sigma * (x / sigma) ** (beta - 1) * exp(-t), 1 - exp(-t)
    pdf, hazard = front * base ** (alpha - 1), front * base ** (alpha - 1) / (1 - base**alpha)
    place, rescaled = "Section 2", {x: sigma * x}
    return [
        Formula("cdf", place, "F", base**alpha, CDF),
        Formula("density", place, "f", front * base**alpha, PDF, corrected=pdf),
        Formula("hazard", "Section 2, eq1", "h", hazard, HAZARD),
        Formula("scale", place, r"P(X/\sigma \le x)", CDF.subs(sigma, 1), CDF.subs(rescaled)),
        Formula(
            "scale-free-shape",
            place,
            r"\sigma h(\sigma x)",
            hazard.subs(sigma, 1),
            sigma * HAZARD.subs(rescaled),
        ),
    ]


def _special_cases() -> list[Claim]:
    """The paper names these laws; the formulas are their usual cdfs."""
    cases = {
        "weibull": ({alpha: 1}, 1 - exp(-t)),
        "eed": ({beta: 1}, (1 - exp(-x / sigma)) ** alpha),
        "exponential": ({alpha: 1, beta: 1}, 1 - exp(-x / sigma)),
        "rayleigh": ({alpha: 1, beta: 2}, 1 - exp(-(x**2) / sigma**2)),
        "burr10": ({beta: 2}, (1 - exp(-(x**2) / sigma**2)) ** alpha),
    }
    return [
        Formula(f"case-{name}", "Section 2", f"F|_{{{_held(at)}}}", cdf, CDF.subs(at))
        for name, (at, cdf) in cases.items()
    ]


def _held(values: dict[Expr, int]) -> str:
    return ", ".join(f"\\{symbol} = {value}" for symbol, value in values.items())


def _proposition() -> list[Claim]:
    front, power = alpha * beta / sigma, log(z) ** ((beta - 1) / beta)
    r = front * (1 - 1 / z) ** (alpha - 1) / z * power / (1 - (1 - 1 / z) ** alpha)
    log_r = log(front) + (alpha - 1) * log(z - 1) + (beta - 1) / beta * log(log(z)) - log(_POWERS)
    last = alpha * (z ** (alpha - 1) - (z - 1) ** (alpha - 1)) / _POWERS
    apart = (alpha - 1) / (z - 1) + (beta - 1) / beta / (z * log(z))
    joined = (beta * (alpha - 1) * z * log(z) + (beta - 1) * (z - 1)) / (
        beta * z * (z - 1) * log(z)
    )
    slope, ratio = log(HAZARD).diff(x) / EXP_T.diff(x), "r'(z) / r(z)"
    steps = [
        ("log-z", r"\ln z", t, log(z)),
        ("x-of-z", "x", sigma * log(z) ** (1 / beta), x),
        ("r-1", "r(z)", r, HAZARD),
        ("r-2", "r(z)", front * (z - 1) ** (alpha - 1) * power / _POWERS, HAZARD),
        ("log-r", r"\ln r(z)", log_r, log(HAZARD)),
        ("slope-1", ratio, apart - last, slope),
        ("slope-2", ratio, joined - last, slope),  # printed without one closing bracket
        ("slope-3", ratio, S / DENOMINATOR, slope),
    ]
    place, words = "Proposition 2.1", "The derivative of the hazard has the sign of s(z)."
    return [
        Formula("s", place, "s(z)", S, paper_variables.s(), IN_EXP_T),
        *(Formula(name, f"{place}, proof", left, a, b, IN_EXP_T) for name, left, a, b in steps),
        Statement("proposition-2.1", place, words, _same_sign),
    ]


def _same_sign() -> Verdict:
    factor = HAZARD * EXP_T.diff(x) / DENOMINATOR.xreplace(IN_EXP_T)
    holds = is_zero(HAZARD.diff(x) - factor * S.xreplace(IN_EXP_T))
    holds &= all(map(is_positive, [HAZARD, EXP_T.diff(x), factor]))
    reason = "dh/dx is s times r(z) dz/dx over the printed denominator; all three are positive."
    return verdict_if(holds, "proved", reason)
