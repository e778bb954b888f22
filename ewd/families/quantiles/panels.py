"""Expectations under any family, by adaptive Gauss-Legendre quadrature in ln x.

A rule in the quantile function fails where that jumps, as between the parts of a mixture. So it
serves only the far tail, and hands the rest over smoothly to panels between its quantiles.
"""

from collections.abc import Callable

import numpy as np

from ewd._types import Floats, Mask
from ewd.distributions.expectations import (
    LOG_HAZARDS,
    LOG_WEIGHTS,
    Nodes,
    extended,
    log_expectation,
)

HANDOVER = 30  # the further cumulative hazard about which the tail's rule takes over
EDGES = np.flatnonzero(np.log(3 * HANDOVER) > LOG_HAZARDS)[::3]
PLACES, WEIGHTS = (each / 2 for each in np.polynomial.legendre.leggauss(6))
TOLERANCE = 1e-10  # on each panel's probability, which the cdf gives exactly
MOST_ROUNDS, SPLIT = 8, 4  # in a round, the worst few panels are cut in four
SHORT = slice(8, 156, 3)  # of the usual nodes, up to a cumulative hazard of 250
AT_EDGE = 1e-5  # a rise in ln x from one node to the next
SURE = 1e-5  # a difference from half as many nodes, whose square is about the error

Function = Callable[[Floats], Floats]  # of y = ln x


def short_rule(quantiles: Floats) -> tuple[Floats, Mask]:
    """ln(mean) from the quantiles at a few nodes, and whether half of them confirm it."""
    log_weights = LOG_WEIGHTS[SHORT] + np.log(SHORT.step)
    # The first quantiles may be too small for doubles, and then they add nothing.
    quantiles = np.where(np.isnan(quantiles) & (LOG_HAZARDS[SHORT] < -5), -np.inf, quantiles)
    # The last may be lost in a sharp edge, which the others have already reached.
    reached = np.fmax.accumulate(quantiles, axis=-1)
    rises = np.diff(quantiles, prepend=np.nan)
    has_levelled = np.logical_or.accumulate(rises < AT_EDGE, axis=-1) & (LOG_HAZARDS[SHORT] > 2)
    quantiles = np.where(np.isnan(quantiles) & has_levelled, reached, quantiles)
    whole = log_expectation(quantiles, log_weights)
    half = log_expectation(quantiles[..., 1::2], log_weights[1::2] + np.log(2))
    return whole, abs(whole - half) < SURE


def rule(quantiles: Floats, log_density: Function, further_hazard: Function) -> Nodes:
    """From the quantiles at the usual nodes, for the units that have come so far."""
    quantiles = extended(quantiles)
    edges = quantiles[..., EDGES].clip(-700, 700)
    for _ in range(MOST_ROUNDS):
        starts, widths = edges[..., :-1, None], np.diff(edges)[..., None]
        y = (starts + widths * (PLACES + 0.5)).reshape(*edges.shape[:-1], -1)
        log_weights = log_density(y) + np.log(widths * WEIGHTS).reshape(y.shape)
        log_weights[np.isnan(log_weights)] = -np.inf
        failed = -np.expm1(-further_hazard(edges))
        masses = np.exp(log_weights).reshape(*widths.shape[:-1], -1).sum(axis=-1)
        errors = np.nan_to_num(abs(masses - np.diff(failed)))
        if errors.max() < TOLERANCE or not np.isfinite(quantiles).all(axis=-1).any():
            break
        worst = np.argsort(-errors)[..., :SPLIT, None]
        start, width = (np.take_along_axis(each, worst, axis=-2) for each in (starts, widths))
        added = (start + width * [0.25, 0.5, 0.75]).reshape(*edges.shape[:-1], -1)
        edges = np.sort(np.concatenate([edges, added], axis=-1))
    log_weights -= np.nan_to_num(further_hazard(y) / HANDOVER, nan=np.inf) ** 4
    tail = LOG_WEIGHTS + np.log(-np.expm1(-((np.exp(LOG_HAZARDS) / HANDOVER) ** 4)))
    before = np.log(np.fmax(failed[..., :1], 0))  # those that fail too early for doubles
    return Nodes(
        np.concatenate([edges[..., :1], y, quantiles], axis=-1),
        np.concatenate([before, log_weights, tail + np.zeros(quantiles.shape)], axis=-1),
    )
