"""The prior. It is flat in ln slope and in the coefficients of ln scale.

For the shape it is Jeffreys' prior with nuisance parameters: the root of the efficient information
in one uncensored unit.
"""

from functools import cache

import numpy as np
from numpy.linalg import matrix_rank

from ewd._types import Floats
from ewd.distributions import expectations
from ewd.models.law import StandardLaw
from ewd.search.problem import Problem

SHAPE_RANGE = np.array([-25, 2e4])  # outside it, the prior has under 1e-4 of its mass
LAST_HAZARD = 90  # a cumulative hazard past which no weight is left


@np.errstate(all="ignore")
def log_prior(law: StandardLaw, shapes: Floats) -> Floats:
    """ln of 1 / sqrt((I^-1)_11), where I is the integral of g g' and g the log-hazard gradient.

    That is the length of what is left of g's first entry after projecting it on the others. Found
    so, it keeps its digits where I is too nearly singular to invert.
    """
    near = np.log(LAST_HAZARD) > expectations.LOG_HAZARDS
    shape = shapes[:, None]
    w, middle = law.quantile(expectations.nodes()[near], shape), law.quantile(np.zeros(()), shape)
    _, by_shape, *by_line = law.code.hazard_row(w - middle, shape, 1.0, middle)[:4]
    g = np.stack([*by_line, by_shape], axis=-1) * np.exp(expectations.LOG_WEIGHTS[near, None] / 2)
    return np.asarray(np.log(abs(np.linalg.qr(g).R[:, -1, -1])))


@cache
def prior_cdf(law: StandardLaw) -> tuple[Floats, Floats]:
    """Shapes that span the range, and the prior's mass below each."""
    first, last = np.arcsinh(SHAPE_RANGE)
    even = np.linspace(first, last, 600)
    middles = (even[1:] + even[:-1]) / 2
    masses = np.exp(log_prior(law, np.sinh(middles))) * np.cosh(middles)
    return np.sinh(even), np.append(0, masses.cumsum()) / masses.sum()


def why_improper(problem: Problem) -> str | None:
    """The prior grows as the slope vanishes, and each failure with two ends offsets a power of it.

    After late entry a unit offsets none, and a Pareto law can fit with any small scale.
    """
    batch, has_slope = problem.batch, "slope" in problem.free
    coefficients = ("scale" in problem.free) + batch.covariates
    if batch.has_late_entry and not has_slope and problem.standard_law.steep_tail > 0:
        return None
    needed = has_slope + coefficients * (has_slope or batch.has_late_entry)
    count, conditions = 0.0, [np.zeros((1 + batch.covariates, 1))]
    for rows in (batch.kinds[kind] for kind in ("exact", "interval") if kind in batch.kinds):
        is_new = np.full(rows.y.shape, True) if rows.watched is None else rows.watched == np.inf
        count += rows.weight[is_new].sum()
        if rows.design is not None:
            conditions.append(np.vstack([is_new, rows.design[0] * is_new]))
    which = "at known times or between two inspections"
    which += ", of units watched from new" * batch.has_late_entry
    needs_spread = batch.has_late_entry and batch.covariates
    if count < needed:
        lack = f"{needed} failures, {which}, and the data have {count:.0f}"
    elif needs_spread and matrix_rank(np.hstack(conditions)) < coefficients:
        lack = f"failures {which}, at enough conditions to determine every coefficient"
    else:
        return None
    return f"the posterior is improper: it needs {lack}; use profile intervals"
