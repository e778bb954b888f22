"""The information as the covariance of the censored score, integrated over x.

Where the cdf is an integral, the usual route would need a quantile and a tail at every node.
"""

import mpmath as mp
import numpy as np

from ewd.derive.calculus.derivation import pairs
from ewd.derive.functions.line import stretch
from ewd.derive.numbers import quadrature
from ewd.errors import ConvergenceError
from ewd.families.member import Member
from ewd.fisher.matrices import from_triangle
from ewd.numerics.precision import Matrix, Real

FAINTEST = -1e6  # the logarithm of a mass that no score can make up for


def information(member: Member, start: Real, rows: list[int]) -> Matrix:
    """Per unit, for a test that stops where F = exp(-start)."""
    code, end = member.code, member.place(mp.log(start)) if start else None

    def scores(name: str, x: Real) -> list[Real]:
        gradient = member.values(name, x)
        return [gradient[row] for row in rows]

    def integrand(u: Real) -> list[Real]:
        y, log_slope = (u, 0) if end is None else (end - mp.exp(u), u)
        x = code.time(y)
        log_mass = member.values("logpdf", x)[0] + mp.log(stretch(y, *code.support, mp)) + log_slope
        if log_mass < FAINTEST:
            return [mp.mpf(0)] * (2 + len(pairs(rows)))
        mass, score = mp.exp(log_mass), scores("score_pdf", x)
        return [mass * (1 + mp.fdot(score, score)), mass, *(mass * a * b for a, b in pairs(score))]

    try:
        (_, mass, *entries), _ = quadrature.integrate(integrand)
        if abs(mass * mp.exp(start) - 1) > mp.sqrt(mp.eps):
            raise ArithmeticError  # a second mode was missed
    except ArithmeticError:
        raise ConvergenceError(
            "the information does not converge; it may be infinite, or vary too sharply"
        ) from None
    if end is not None:
        survivors = pairs(scores("score_sf", code.time(end)))
        entries = [
            e - mp.expm1(-start) * a * b for e, (a, b) in zip(entries, survivors, strict=True)
        ]
    return from_triangle(np.array(entries))
