"""The information per unit, in doubles: one tanh-sinh rule in u = F(x) for all six entries."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats
from ewd.errors import ConvergenceError
from ewd.fisher.matrices import from_triangle
from ewd.generated.ewd_numpy import fisher_integrands

REACH = 4  # nodes come within exp(-pi sinh 4) = 6e-38 of each end
# Halving the step squares the error, so this agreement leaves only rounding.
AGREEMENT = 1e-10


def information(alpha: ArrayLike, beta: ArrayLike, sigma: ArrayLike, p: ArrayLike = 1) -> Floats:
    """The Fisher information per unit when a fraction `p` of the units is seen to fail.

    Rows and columns are alpha, beta, sigma. Arguments broadcast, giving the shape (..., 3, 3).
    """
    given = {"alpha": alpha, "beta": beta, "sigma": sigma}
    checked = {name: arguments.positive(value, name) for name, value in given.items()}
    checked["p"] = arguments.fraction(p, "p")
    shape = arguments.broadcastable(**checked)
    cases = np.broadcast(*checked.values())
    return np.array([_integrate(*case) for case in cases]).reshape(*shape, 3, 3)


@np.errstate(all="ignore")
def _integrate(alpha: float, beta: float, sigma: float, p: float) -> Floats:
    for per_unit in (32, 128, 512):
        minus_log_u, weights = _rule(per_unit)
        values = np.array(fisher_integrands(np.log(minus_log_u - np.log(p)), alpha, beta, sigma))
        fine, coarse = from_triangle(p * weights @ values.T)
        size = np.sqrt(fine.diagonal())
        if np.all(abs(fine - coarse) < AGREEMENT * size * size[:, None]) and alpha > 1e-20:
            return np.asarray(fine)
    raise ConvergenceError(
        f"the information at alpha {alpha:g}, beta {beta:g}, sigma {sigma:g} and p {p:g} is "
        "beyond double precision"
    )


@cache
def _rule(per_unit: int) -> tuple[Floats, Floats]:
    """-ln u for nodes on (0, 1), with the weights of this rule and of every second node's."""
    index = np.arange(-REACH * per_unit, REACH * per_unit + 1)
    logit = np.pi * np.sinh(index / per_unit)
    weights = np.pi * np.cosh(index / per_unit) / (2 * np.cosh(logit / 2)) ** 2 / per_unit
    return np.logaddexp(0, -logit), np.array([weights, 2 * weights * (index % 2 == 0)])
