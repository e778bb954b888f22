"""Observed information at an interior maximum, from the generated Hessians."""

import numpy as np

from ewd._types import Floats
from ewd.fisher.matrices import from_triangle
from ewd.search.likelihood import totals
from ewd.search.newton import climb
from ewd.search.points import EWD, Points
from ewd.search.problem import Problem

WORST_CONDITION = 1e12  # past it, the inverse has under four digits


@np.errstate(all="ignore")
def covariance(problem: Problem, maxima: Points) -> Floats:
    """(points, 3, 3) in shape, slope and offset: 0 for what is held, NaN if nearly singular."""
    held = problem.held
    free = np.array([held.shape is None, held.slope is None, held.pivot is None])
    # Along a long ridge the curvature is right only exactly on its crest.
    crest = maxima if maxima.shape.max(initial=0) < 3 else climb(EWD, problem.batch, held, maxima)
    information = -from_triangle(totals(EWD, problem.batch, crest)[4:].T)
    information = np.where(free & free[:, None], information, np.eye(3))
    size = np.sqrt(np.diagonal(information, axis1=1, axis2=2))
    scale = size[:, :, None] * size[:, None, :]
    scaled = np.nan_to_num(information / scale, nan=0, posinf=0, neginf=0)
    sound = np.linalg.eigvalsh(scaled)[:, 0] > 1 / WORST_CONDITION
    inverse = np.full_like(scaled, np.nan)
    inverse[sound] = np.linalg.inv(scaled[sound]) / scale[sound]
    return np.where(free & free[:, None], inverse, 0.0)


def log_parameter_jacobian(points: Points) -> Floats:
    """(points, 3, 3): ln alpha, ln beta and ln sigma, by shape, slope and offset."""
    by_shape = np.broadcast_to(np.eye(3)[0, :, None], (3, len(points)))
    rows = [by_shape, EWD.call("log_slope", at=points)[1:], EWD.call("log_scale", at=points)[1:]]
    return np.array(rows).transpose(2, 0, 1)
