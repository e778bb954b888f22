"""Wald bounds from the observed information, on each target's unbounded scale."""

from collections.abc import Sequence

import numpy as np

from ewd._types import Floats
from ewd.inference.targets import Target
from ewd.search import curvature
from ewd.search.points import EWD, Points
from ewd.search.problem import Problem


@np.errstate(all="ignore")
def bounds(problem: Problem, maxima: Points, targets: Sequence[Target], z: float) -> Floats:
    """theta as (targets, 2, maxima); NaN where the information cannot be inverted."""
    covariance = curvature.covariance(problem, maxima)
    ends = []
    for target in targets:
        theta, *gradient = target.theta(EWD, maxima, problem.batch.facts.origin[maxima.sample])
        error = np.sqrt(np.einsum("in,nij,jn->n", gradient, covariance, gradient))
        # A reliability of exactly 0 or 1 has no gradient to speak of.
        error = np.where(np.isinf(theta), 0, error)
        ends.append([theta - z * error, theta + z * error])
    return np.array(ends)
