"""Wald bounds: the delta method with the observed information, on an unbounded scale."""

import numpy as np

from ewd._types import Floats, Mask
from ewd.inference.targets import Mean, Quantile, Target
from ewd.search.problem import Problem
from ewd.search.rows.points import Points

DIFFERENCE_STEP = 1e-5  # in standard errors, for a target with no generated gradient


@np.errstate(all="ignore")
def bounds(
    problem: Problem, maxima: Points, covariance: Floats, target: Target, z: float
) -> Floats:
    """theta as (2, maxima); NaN where the information cannot be inverted."""
    theta, error = estimate_and_error(problem, maxima, covariance, target)
    low, high = theta - z * error, theta + z * error
    is_open = may_be_infinite(problem, maxima, covariance, target, z)
    return np.array(
        [np.where(is_open & (theta == np.inf), -np.inf, low), np.where(is_open, np.inf, high)]
    )


@np.errstate(all="ignore")
def may_be_infinite(
    problem: Problem, maxima: Points, covariance: Floats, target: Target, z: float
) -> Mask:
    """Whether a life is infinite at the estimate, or at a Wald bound of some parameter."""
    law, facts = problem.law, problem.batch.facts.take(maxima.sample)
    if not (isinstance(target, Mean) or (isinstance(target, Quantile) and law.may_be_defective)):
        return np.zeros(len(maxima), bool)
    errors = np.sqrt(covariance.diagonal(0, 1, 2))
    moves = np.nan_to_num(covariance / errors[..., None]).transpose(1, 2, 0)[: law.size]
    is_infinite = np.zeros(len(maxima), bool)
    for move in [0 * moves[0], *z * moves, *-z * moves]:
        moved = maxima.copy()
        moved.coordinates = law.moved(maxima.coordinates, move)
        is_infinite |= target.theta(law, moved, facts)[0] == np.inf
    return is_infinite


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
            ahead.coordinates += DIFFERENCE_STEP * direction
            behind.coordinates -= DIFFERENCE_STEP * direction
            change = target.theta(law, ahead, facts)[0] - target.theta(law, behind, facts)[0]
            variance += (change / (2 * DIFFERENCE_STEP)) ** 2
    # A reliability of exactly 0 or 1 has no gradient to speak of.
    return theta, np.where(np.isinf(theta), 0, np.sqrt(variance))


def _directions(covariance: Floats) -> Floats:
    """A square root of the covariance, as (directions, coordinates, points)."""
    size = np.sqrt(covariance.diagonal(0, 1, 2))
    values, vectors = np.linalg.eigh(np.nan_to_num(covariance / size[:, None] / size[..., None]))
    return np.asarray((size[..., None] * vectors * np.sqrt(values.clip(0))[:, None]).T)
