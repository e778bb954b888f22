"""Expectations over the rest of a life, from its quantile function.

Whatever its age, a unit fails after a further cumulative hazard that is a standard exponential.
The nodes crowd doubly exponentially towards 0, and reach far enough for a very heavy tail.
"""

from typing import NamedTuple

import numpy as np

from ewd._types import Floats
from ewd.generated.weibull_likelihood_numpy import complement

STEP = 1 / 16
_GRID = np.arange(-4, 19, STEP)
LOG_HAZARDS = _GRID - np.exp(-_GRID)
LOG_WEIGHTS = LOG_HAZARDS - np.exp(LOG_HAZARDS) + np.log(STEP * (1 + np.exp(-_GRID)))


class Nodes(NamedTuple):
    """A quadrature rule for a distribution, along the last axis. Its last node is the furthest."""

    log_times: Floats
    log_weights: Floats = LOG_WEIGHTS

    def log_mean(self, log_values: Floats) -> Floats:
        return log_expectation(log_values, self.log_weights)


def nodes(log_hazard_so_far: Floats | float = -np.inf) -> Floats:
    """Values of v = ln(-ln F), along a new last axis."""
    so_far = np.asarray(log_hazard_so_far)[..., None]
    return np.asarray(complement(np.logaddexp(so_far, LOG_HAZARDS)))


def log_expectation(log_values: Floats, log_weights: Floats = LOG_WEIGHTS) -> Floats:
    """From the logarithms of the values at the nodes; inf where the terms do not die away."""
    terms = log_values + log_weights
    largest = terms.max(axis=-1)
    total = largest + np.log(np.exp((terms - largest[..., None]).clip(-700)).sum(axis=-1))
    return np.where((terms[..., -1] > total - 30) | (largest == np.inf), np.inf, total)


def extended(log_times: Floats) -> Floats:
    """With the quantiles that are NaN filled in, as if the upper tail went on as a power.

    All are NaN if that guess could matter to the mean, while the power is still changing.
    """
    # Past the first that is lost in the upper tail, any that are found are so by luck.
    is_lost = np.logical_or.accumulate(np.isnan(log_times) & (LOG_HAZARDS > 0), axis=-1)
    log_times = np.where(is_lost & (log_times < np.inf), np.nan, log_times)
    hazards, known = np.exp(LOG_HAZARDS), ~np.isnan(log_times)
    last = np.maximum(len(hazards) - 1 - known[..., ::-1].argmax(axis=-1), 2)[..., None]
    ends = last - np.arange(3)
    times, places = np.take_along_axis(log_times, ends, axis=-1), hazards[ends]
    powers = np.diff(times) / np.diff(places)
    beyond = (hazards - places[..., :1]).clip(0)
    lowest = np.fmin.reduce(log_times, axis=-1, keepdims=True)
    guesses = [
        np.where(beyond > 0, times[..., :1] + power * beyond, np.fmax(log_times, lowest))
        for power in (powers[..., :1], powers[..., :1] + 10 * abs(np.diff(powers)) + 1e-9)
    ]
    first, second = map(log_expectation, guesses)
    # A power of 1, to rounding, has no mean.
    is_sure = (second - first < 1e-5) | (powers[..., 0] > 1 - 1e-6)
    filled = np.where(is_sure[..., None], np.where((second < np.inf)[..., None], *guesses), np.nan)
    return np.where(log_times[..., -1:] == np.inf, guesses[0], filled)  # some units never fail


def log_abs_expm1(values: Floats) -> Floats:
    return np.asarray(np.maximum(values, 0) + np.log(-np.expm1(-abs(values))))
