"""With both the scale and a quantile held, at most the slope is left to choose."""

from dataclasses import replace

import numpy as np

from ewd._types import Floats
from ewd.models.law import StandardLaw, complement
from ewd.search import zoom
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.rows.totals import totals
from ewd.search.scan.axis import LAST_ACCURATE_SHAPE
from ewd.search.supremum import Supremum

GRID = np.linspace(-22, 22, 81)  # in ln slope: far enough to stand for the power-function limit


def search(law: StandardLaw, batch: Batch, held: Held) -> Supremum:
    assert held.scale is not None
    assert held.quantile is not None
    assert held.v is not None
    distance, v, scaled = held.quantile - held.scale, held.v, replace(held, quantile=None, v=None)

    def lines(slopes: Floats) -> Points:
        """For (samples, columns) of slopes, at the shapes that put the quantile in its place."""
        points = batch.lines(np.repeat(np.arange(len(batch)), slopes.shape[1]))
        points.slope, sample = slopes.ravel(), points.sample
        shapes = v[sample] - complement(points.slope * distance[sample])
        points.shape = shapes if held.shape is None else held.shape[sample]
        values = totals(law, batch, scaled.impose(law, points)).value
        usable = (points.slope > 0) & (points.shape < LAST_ACCURATE_SHAPE) & ~np.isnan(values)
        points.value = np.where(usable, values, -np.inf)
        return points

    slopes: Floats
    if held.shape is not None:
        slopes = (law.quantile(v, held.shape) / distance)[:, None]
    elif held.slope is not None:
        slopes = held.slope[:, None]
    else:
        grids = GRID - np.log(batch.facts.spread)[:, None]
        best, _ = zoom.highest(lambda at: lines(np.exp(at)).value.reshape(at.shape), grids, 1e-9)
        slopes = np.exp(best)[:, None]
    return Supremum.of_peaks(law, batch, lines(slopes))
