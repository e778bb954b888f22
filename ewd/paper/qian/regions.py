"""Section 2: Proposition 2.1, and the sign of s(z) in each of the four regions."""

from collections.abc import Callable
from functools import cache, partial
from itertools import groupby, product

from sympy import Expr, Rational, limit, log

from ewd.derive.algebra.proofs import is_positive, is_zero
from ewd.derive.calculus import paper_variables
from ewd.derive.calculus.paper_variables import EXP_T, HAZARD, z
from ewd.derive.checking.counterexamples import Counterexample
from ewd.derive.checking.verdicts import Verdict
from ewd.derive.families.builtin import alpha, beta
from ewd.derive.families.symbolic import x
from ewd.derive.numbers import enclosures
from ewd.paper.claims import Statement, verdict_if

Region = Callable[[Expr, Expr], bool]

_POWERS = z**alpha - (z - 1) ** alpha
S = beta * z * log(z) * ((z - 1) ** alpha + (alpha - z) * z ** (alpha - 1))
S += (beta - 1) * (z - 1) * _POWERS
DENOMINATOR = beta * z * (z - 1) * log(z) * _POWERS
PLACE = "Figure 2 and its discussion"
SHAPES = [Rational(value) for value in ("1/2", "1/10", "1/4", "4/5", "1", "5/4", "2", "4", "10")]
GRID = [1 + Rational(10) ** k for k in (-60, -30, -10, -3, -1, 0, 1, 3, 10, 30, 60)]
NAMES = {1: "positive", -1: "negative"}


def claims() -> list[Statement]:
    def region(bounds: str, inside: Region, *signs: int) -> tuple[str, Callable[[], Verdict]]:
        words = f"Where {bounds}, s(z) is {' and then '.join(NAMES[sign] for sign in signs)}."
        return words, partial(_has_signs, inside, list(signs))

    apart = ", other than at alpha = beta = 1"
    one = region(f"beta >= 1 and alpha beta >= 1{apart}", lambda a, b: b >= 1 and a * b >= 1, 1)
    two = region(f"beta <= 1 and alpha beta <= 1{apart}", lambda a, b: b <= 1 and a * b <= 1, -1)
    three = region("beta < 1 and alpha beta < 1", lambda a, b: b < 1 and a * b < 1, 1, -1)
    mended = region("beta < 1 and alpha beta > 1", lambda a, b: b < 1 and a * b > 1, 1, -1)
    four = region("beta > 1 and alpha beta < 1", lambda a, b: b > 1 and a * b < 1, -1, 1)
    sign = "The derivative of the hazard has the sign of s(z)."
    remark = "For some parameters in region IV, s(z) has one sign for all z."
    ends = "s(z) has the sign of alpha beta - 1 near z = 1, and that of beta - 1 for large z."
    return [
        Statement("proposition-2.1", "Proposition 2.1", sign, _same_sign),
        Statement("region-I", PLACE, *one),
        Statement("region-II", PLACE, *two),
        Statement("region-III", PLACE, *three, mended),
        Statement("region-IV", PLACE, *four),
        Statement("region-IV-remark", PLACE, remark, _remark, (ends, _ends_are_as_said)),
    ]


def corner() -> Statement:
    words = "Regions I and II share alpha = beta = 1, where s(z) is 0 and the hazard is constant."
    return Statement("region-corner", PLACE, words, _is_flat)


def _same_sign() -> Verdict:
    factor = HAZARD * EXP_T.diff(x) / DENOMINATOR.xreplace({z: EXP_T})
    holds = is_zero(HAZARD.diff(x) - factor * S.xreplace({z: EXP_T}))
    holds &= all(map(is_positive, [HAZARD, EXP_T.diff(x), factor]))
    reason = "dh/dx is s times r(z) dz/dx over the printed denominator; all three are positive."
    return verdict_if(holds, "proved", reason)


@cache
def _ends() -> list[Expr]:
    """The limits of d ln h / d ln x, which has the sign of s, as x goes to 0 and to infinity."""
    elasticity = paper_variables.hazard_elasticity()
    return [limit(elasticity, z, 0, "+"), limit(elasticity, z, 1, "-")]


def _s(a: Expr, b: Expr, at: Expr) -> enclosures.Interval:
    return enclosures.enclose(S, {alpha: a, beta: b, z: at}, 200)


def _has_signs(inside: Region, signs: list[int]) -> Verdict:
    points = [point for point in product(SHAPES, SHAPES) if inside(*point) and point != (1, 1)]
    for a, b in points:
        if (start := _ends()[0].subs({alpha: a, beta: b})) * signs[0] < 0:
            at = {"alpha": str(a), "beta": str(b), "z": "1 + 1e-60"}
            value = enclosures.decimal(_s(a, b, GRID[0]))
            reason = (
                f"At alpha = {a}, beta = {b}, s(1 + 1e-60) = {value}, and s does not start "
                f"{NAMES[signs[0]]} nearer to 1 either: d ln h / d ln x tends to {start}."
            )
            return Verdict("refuted", reason, Counterexample(at, NAMES[signs[0]], value))
    runs = [groupby(enclosures.sign(_s(a, b, at)) for at in GRID) for a, b in points]
    reason = (
        f"This holds at {len(points)} pairs (alpha, beta), on a grid of z - 1 from 1e-60 to 1e60."
    )
    return verdict_if(all([sign for sign, _ in run] == signs for run in runs), "checked", reason)


def _is_flat() -> Verdict:
    holds = is_zero(S.subs({alpha: 1, beta: 1}))
    return verdict_if(holds, "proved", "s reduces to zero symbolically.")


def _ends_are_as_said() -> Verdict:
    start, end = _ends()
    holds = is_zero(start - (alpha * beta - 1)) and is_zero(end - (beta - 1))
    return verdict_if(holds, "proved", "These are the symbolic limits of d ln h / d ln x.")


def _remark() -> Verdict:
    a, b = Rational(1, 10), Rational(99, 10)
    early, later = (enclosures.decimal(_s(a, b, at)) for at in (GRID[1], GRID[2]))
    reason = (
        f"In region IV, d ln h / d ln x starts at {_ends()[0]} < 0 and ends at {_ends()[1]} > 0, "
        f"so s always changes sign. A plot can miss this: at alpha = {a}, beta = {b}, "
        f"s(1 + 1e-30) = {early} and s(1 + 1e-10) = {later}."
    )
    at = {"alpha": str(a), "beta": str(b), "z": "1 + 1e-30 and 1 + 1e-10"}
    example = Counterexample(at, "one sign", f"{early} and {later}")
    changes = _ends_are_as_said().word == "proved" and float(early) < 0 < float(later)
    return verdict_if(changes, "refuted", reason, example)
