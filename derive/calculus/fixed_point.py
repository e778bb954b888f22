"""g1 and g2 of Qian's paper, for y = x^beta, which is exponentiated exponential.

With r failures and log-likelihood l, dl/dalpha = r/alpha - g1 and lambda^2 dl/dlambda =
r^2 g2 - r lambda. So the score vanishes where alpha = r/g1 and lambda = r g2.
"""

from dataclasses import replace
from functools import cache

from sympy import Expr, expand_mul, symbols

from ..families.builtin import EWD, alpha, beta, sigma
from ..families.symbolic import x
from .derivation import Derivation

y, lamda = symbols("y lamda", positive=True)  # SymPy's spelling, which Python allows as a name

EED = replace(
    EWD,
    cdf=EWD.cdf.subs({x: y, beta: 1, sigma: lamda}),
    parameters=(alpha, lamda),
    variable=y,
)


@cache
def shares(failed: bool) -> list[Expr]:
    """What one failure, or one survivor, at y adds to g1 and to r^2 g2."""
    law = Derivation(EED)
    in_alpha, in_lambda = law.gradient(law.log_pdf if failed else law.log_sf)
    return [
        expand_mul(int(failed) / alpha - in_alpha),
        expand_mul(int(failed) * lamda + lamda**2 * in_lambda),
    ]
