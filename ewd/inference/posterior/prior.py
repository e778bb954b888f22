"""The prior for the shape: how much one complete unit says of it, when the rest is unknown too."""

import numpy as np

from ewd._types import Floats
from ewd.distributions import expectations
from ewd.models.law import StandardLaw

FARTHEST = 90  # a cumulative hazard past which no weight is left


@np.errstate(all="ignore")
def log_prior(law: StandardLaw, shapes: Floats) -> Floats:
    """ln of 1 / sqrt((I^-1)_11), where I is the integral of g g' and g the log-hazard gradient.

    That is the length of what is left of g's first entry after projecting it on the others. Found
    so, it keeps its digits where I is too nearly singular to invert.
    """
    near = np.log(FARTHEST) > expectations.LOG_HAZARDS
    shape = shapes[:, None]
    w, middle = law.quantile(expectations.nodes()[near], shape), law.quantile(np.zeros(()), shape)
    _, by_shape, *by_line = law.code.hazard_row(w - middle, shape, 1.0, middle)[:4]
    g = np.stack([*by_line, by_shape], axis=-1) * np.exp(expectations.LOG_WEIGHTS[near, None] / 2)
    return np.asarray(np.log(abs(np.linalg.qr(g).R[:, -1, -1])))
