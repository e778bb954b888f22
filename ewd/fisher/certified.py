"""Rigorous enclosures of the EWD's information. docs/certified.md proves the bounds at the ends."""

from collections.abc import Callable
from fractions import Fraction
from itertools import combinations_with_replacement

import mpmath as mp
import numpy as np

from ewd.errors import ConvergenceError, InputError
from ewd.fisher import precise
from ewd.fisher.laws import FisherModel
from ewd.fisher.matrices import from_triangle
from ewd.fisher.schemes import Scheme, binomial_sum
from ewd.numerics import precision, working

try:
    from flint import acb, arb, ctx, fmpq
except ImportError:
    raise InputError(
        '--certify needs python-flint; in a clone of ewd, run: pip install ".[certify]"'
    ) from None

SPARE = 4  # digits by which a ball is narrower than the last one printed
GUARDS = (15, 60, 240)  # extra working digits, run by run, until the balls are that narrow


def enclosure(
    law: FisherModel, scheme: Scheme, digits: int
) -> tuple[list[list[str]], list[list[str]]]:
    """Each entry to `digits` digits, and a radius about that decimal which holds the true value."""
    rough = precise.matrix(law, scheme, 1)
    entries = _triangle(len(law.free))
    for guard in GUARDS:
        with working.digits(digits + guard, ctx):
            goals = [arb(abs(rough[entry])) * arb(10) ** -(digits + SPARE) for entry in entries]
            balls = list(map(_integrator(law, scheme), entries, goals))
            if all(ball.rad() < goal for ball, goal in zip(balls, goals, strict=True)):
                printed = np.array([_printed(ball, digits) for ball in balls], dtype=object)
                middle, radius = from_triangle(printed.T).tolist()
                return middle, radius
    raise ConvergenceError(f"Arb could not enclose the information to {digits} digits")


def end_bound(v: arb, alpha: arb) -> arb:
    """Times `scales`, this bounds |g g'| integrated beyond v, for v <= -8 or exp(v) >= 16."""
    s = v.exp()
    return 2 * ((1 + s) * (2 + abs(v) + abs(alpha.log()))) ** 4 * (s if v < 0 else (-s).exp())


def scales(alpha: arb, beta: arb, sigma: arb) -> list[arb]:
    return [1 / alpha, (2 + 1 / alpha) / beta, beta / sigma]


def _integrator(law: FisherModel, scheme: Scheme) -> Callable[[tuple[int, int], arb], arb]:
    values = [_ball(value) for value in law.parameters.values()]
    integrands, start = _integrands(law, scheme, values), _start(law, scheme, values)

    def integrate(entry: tuple[int, int], goal: arb) -> arb:
        i, j = (law.rows[index] for index in entry)
        scale = scheme.n * scales(*values)[i] * scales(*values)[j]
        low, high, ends = _cuts(start, values[0], goal / scale / 10)
        middle = acb.integral(
            lambda v, _: integrands(v)[_triangle(3).index((i, j))],
            low,
            high,
            rel_tol=0,
            abs_tol=(goal / 10**4).mid(),
            eval_limit=10**6,
        )
        return middle.real + arb(0, (scale * ends).upper())

    return integrate


def _cuts(start: arb, alpha: arb, goal: arb) -> tuple[arb, arb, arb]:
    """The range of v that is integrated, and a bound on what lies outside it."""
    low, high = arb(-8), arb(3)
    while not end_bound(low, alpha) < goal:
        low *= 1.25
    while not (end_bound(high, alpha) < goal and high.exp() > start):
        high += 0.25
    if start < low.exp():
        return low, high, end_bound(low, alpha) + end_bound(high, alpha)
    return start.log(), high, end_bound(high, alpha)


def _start(law: FisherModel, scheme: Scheme, values: list[arb]) -> arb:
    """The -ln u at which the test stops."""
    if scheme.time is None or law.is_over_by(scheme.time):
        return _ball(1 / scheme.p - 1).log1p()
    return -acb(law.code("arb").logcdf(*map(acb, [_ball(scheme.time), *values]))).real


def _integrands(law: FisherModel, scheme: Scheme, values: list[arb]) -> Callable[[acb], list[acb]]:
    """g g' W |du/dv|, remembered so that the entries share their nodes."""
    code, n, known = law.code("arb"), scheme.n, {}
    coefficients = scheme.polynomial(arb(1)) if scheme.r else []

    def at(v: acb) -> list[acb]:
        key = tuple(x.man_exp() for part in (v.real, v.imag) for x in (part.mid(), part.rad()))
        if key not in known:
            s = v.exp()
            seen = binomial_sum(coefficients, n - 1, acb, v) if scheme.r else n
            weight = seen * s * (-s).exp()
            known[key] = [weight * g for g in code.fisher_integrands(v, *map(acb, values))]
        return known[key]

    return at


def _triangle(order: int) -> list[tuple[int, int]]:
    return list(combinations_with_replacement(range(order), 2))


def _ball(number: Fraction) -> arb:
    return arb(fmpq(number.numerator, number.denominator))


def _printed(ball: arb, digits: int) -> tuple[str, str]:
    with working.bits(ctx.prec):
        middle = precision.written(mp.mpf(ball.mid()), digits)
        # Rounding to two digits takes away less than 5%.
        radius = mp.mpf((abs(ball - arb(middle)) * 1.06).upper())
        return middle, mp.nstr(radius, 2, strip_zeros=False, min_fixed=0, max_fixed=0)
