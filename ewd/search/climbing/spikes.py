"""Spikes: fits that owe their likelihood to a narrow peak of density on a few failures.

The likelihood of a mixture is unbounded at one, and has spurious local maxima on any close pair
(Day 1969; McLachlan and Peel 2000, section 3.10). Neither is an estimate.
"""

import numpy as np

from ewd._types import Mask
from ewd.models.law import Law
from ewd.search.rows.batch import Batch
from ewd.search.rows.points import Points

FEWEST_COORDINATES = 3  # with fewer, a density cannot be narrow here and wide there
NARROW = 1 / 40  # of the failures' range in ln x
HEIGHT = 0.7  # in log density, above that on both sides: a factor of 2
FEWEST_TIMES = 5  # distinct failure times under a narrow peak, for it to be believed


def is_spike(law: Law, batch: Batch, points: Points) -> Mask:
    exact, log_density = batch.kinds.get("exact"), law.row("exact")
    if exact is None or log_density is None or law.size < FEWEST_COORDINATES or not len(points):
        return np.zeros(len(points), bool)
    y, is_real = exact.y[points.sample] - points.anchor[:, None], exact.weight[points.sample] > 0
    if exact.design is not None:
        y = y + np.einsum("cp,pcr->pr", points.coordinates[law.size :], exact.design[points.sample])
    reach = NARROW * np.ptp(y, axis=1, keepdims=True)
    point = law.arguments(points.coordinates[..., None])
    before, here, after = (log_density(y + side * reach, *point)[0] for side in (-1, 0, 1))
    beside = np.nan_to_num(np.fmax(before, after), nan=-np.inf)
    heights = np.where(is_real, np.nan_to_num(here - beside), 0)
    top = np.arange(len(points)), heights.argmax(axis=1)
    is_under = is_real & (abs(y - y[top][:, None]) < reach) & (here > beside[top][:, None] + HEIGHT)
    times = np.sort(np.where(is_under, y, np.inf), axis=1)
    distinct = 1 + (np.isfinite(times[:, 1:]) & (times[:, 1:] > times[:, :-1])).sum(axis=1)
    return np.asarray((heights[top] > HEIGHT) & (distinct < FEWEST_TIMES))
