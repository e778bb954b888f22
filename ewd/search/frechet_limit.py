"""The exact fit of the Frechet limit, started from the far end of the scan."""

import numpy as np

from ewd._types import Floats, Mask
from ewd.search.batch import Batch
from ewd.search.newton import climb
from ewd.search.points import EWD, FRECHET, Held, Points

_MARKS = np.array([[0.0], [-1.0]])  # ln(-ln F) where the Frechet's w is 0 and 1


def _like(last: Points, held: Held) -> Points:
    """The Frechet lines with the same quantiles as `last`."""
    start = last.copy()
    low, high = EWD.quantile(_MARKS, last.shape)
    start.shape, start.slope = 0, last.slope / (high - low)
    start.offset = (last.offset - low) / (high - low)
    return held.impose(FRECHET, start)


def fit_frechet(batch: Batch, held: Held, last: Points, rival: Floats) -> Points:
    """To the last digit only where the limit might beat the sample's `rival` value."""

    def enough(target: Points, decrement: Floats) -> Mask:
        return np.asarray((decrement < 1e-5) & (target.value < rival[target.sample] - 0.1))

    return climb(FRECHET, batch, held, _like(last, held), enough)
