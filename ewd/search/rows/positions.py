"""Plotting positions: three points of each sample's empirical cdf, from which searches start."""

from typing import NamedTuple

import numpy as np

from ewd._types import Floats
from ewd.search.rows.batch import Batch


class Positions(NamedTuple):
    """Each is (3, samples): the first failure, the middle one, and the latest time, y = 0."""

    y: Floats
    hazard: Floats  # cumulative


@np.errstate(all="ignore")
def plotting_positions(batch: Batch) -> Positions:
    """From Kaplan-Meier, with an inspected failure taken at its upper end, and no late entry."""
    y, share = _shares_failing(batch)
    each = np.arange(len(batch))
    # A step that would reach F = 1 is taken half way.
    steps = -np.log1p(-np.where(share < 1, share, 0.5))
    hazard = steps.cumsum(axis=1)
    first = -np.log1p(share[each, (share > 0).argmax(axis=1)] / -2)
    last = np.maximum(hazard[:, -1], 2 * first)
    row = (hazard >= -np.log1p(np.expm1(-last) / 2)[:, None]).argmax(axis=1)
    middle, spread = y[each, row], batch.facts.spread
    # Where ties leave no middle row, a point between the two ends stands in.
    distinct = (middle > -spread) & (middle < 0)
    between = np.where(distinct, hazard[each, row] - steps[each, row] / 2, np.sqrt(first * last))
    return Positions(
        np.array([-spread, np.where(distinct, middle, -spread / 2), 0 * spread]),
        np.array([first, between, last]),
    )


def _shares_failing(batch: Batch) -> tuple[Floats, Floats]:
    """Every row's y in order, and the share of the units at risk that fail there."""
    failures = [rows for kind, rows in batch.kinds.items() if not kind.startswith("right")]
    kinds = failures + ([batch.kinds["right"]] if "right" in batch.kinds else [])
    y = np.minimum(np.concatenate([rows.y for rows in kinds], axis=1), 0)
    order = (np.arange(len(batch))[:, None], y.argsort(axis=1, kind="stable"))
    weight = np.concatenate([rows.weight for rows in kinds], axis=1)[order]
    at_risk = weight[:, ::-1].cumsum(axis=1)[:, ::-1]
    failing = (order[1] < sum(rows.y.shape[1] for rows in failures)) & (weight > 0)
    return y[order], np.where(failing, weight / at_risk, 0)
