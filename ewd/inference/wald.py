"""Standard errors from the observed information, on each target's unbounded scale."""

import numpy as np

from ewd._types import Floats
from ewd.inference.targets import Target
from ewd.search.points import Points
from ewd.search.problem import Problem

NUDGE = 1e-5  # in standard errors


@np.errstate(all="ignore")
def bounds(
    problem: Problem, maxima: Points, covariance: Floats, target: Target, z: float
) -> Floats:
    """theta as (2, maxima); NaN where the information cannot be inverted."""
    theta, error = estimate_and_error(problem, maxima, covariance, target)
    return np.array([theta - z * error, theta + z * error])


@np.errstate(all="ignore")
def estimate_and_error(
    problem: Problem, maxima: Points, covariance: Floats, target: Target
) -> tuple[Floats, Floats]:
    law, facts = problem.law, problem.batch.facts.take(maxima.sample)
    theta, *gradient = target.theta(law, maxima, facts)
    if gradient:
        own = slice(law.first, law.first + len(gradient))
        variance = np.einsum("in,nij,jn->n", gradient, covariance[:, own, own], gradient)
    else:  # by differences along independent directions, each one standard error long
        variance = np.zeros(len(maxima))
        for direction in _directions(covariance):
            ahead, behind = maxima.copy(), maxima.copy()
            ahead.coordinates += NUDGE * direction
            behind.coordinates -= NUDGE * direction
            change = target.theta(law, ahead, facts)[0] - target.theta(law, behind, facts)[0]
            variance += (change / (2 * NUDGE)) ** 2
    # A reliability of exactly 0 or 1 has no gradient to speak of.
    return theta, np.where(np.isinf(theta), 0, np.sqrt(variance))


def _directions(covariance: Floats) -> Floats:
    """(directions, coordinates, points), whose outer products add up to the covariance."""
    size = np.sqrt(covariance.diagonal(0, 1, 2))
    values, vectors = np.linalg.eigh(np.nan_to_num(covariance / size[:, None] / size[..., None]))
    return np.asarray((size[..., None] * vectors * np.sqrt(values.clip(0))[:, None]).T)
