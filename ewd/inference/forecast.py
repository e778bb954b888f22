"""How many of the units still running will fail in the next period."""

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from ewd import combinations
from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.errors import InputError, NoEstimateError
from ewd.inference.bootstrap.replicates import Replicates
from ewd.inference.intervals import Inference
from ewd.inference.posterior.weighted import Posterior
from ewd.inference.results import RANDOM_WEIGHTS, Interval, Request
from ewd.inference.targets import Reliability
from ewd.search.rows.summary import MOST_UNMERGED, two_points_a_group

FEWEST_FAILURES = 3  # for random weights to show how little is known of a shape


def failures(inference: Inference, horizon: float, request: Request) -> Interval:
    """Their mean, and a prediction interval."""
    ages, counts = _survivors(inference.data)
    fits, method = _plausible_fits(inference)
    levels = np.array([request.tail, 1 - request.tail])
    mean, *ends = _predicted(fits, ages, counts, horizon, levels)
    low, high = np.where(request.wanted, ends, [0, round(counts.sum())])
    return Interval(float(mean), int(low), int(high), request.level, method, request.side)


def _plausible_fits(inference: Inference) -> tuple[Posterior | Replicates, str]:
    """The posterior's points; or where it is improper, refits with random weights."""
    inference.require(combinations.FORECAST)
    if inference.has_posterior:
        posterior = inference.posterior
        kept = posterior.weights > 1e-9
        points, weights = posterior.points[kept.ravel()], posterior.weights[kept]
        return replace(posterior, points=points, weights=weights), "posterior"
    if inference.data.failures < FEWEST_FAILURES and len(inference.model.free) > 1:
        raise NoEstimateError(
            "too few units failed for a forecast that estimates a shape; hold it at a known value, "
            "as with --model weibull --fix beta=2"
        )
    return Replicates.reweighted(inference.data, inference.model), RANDOM_WEIGHTS


@np.errstate(all="ignore")
def _predicted(
    fits: Posterior | Replicates, ages: Floats, counts: Floats, horizon: float, levels: Floats
) -> Floats:
    """The mean, and the quantiles at `levels`.

    Under each fit the count is taken as the binomial with its mean and variance, which is exact if
    the units have one age.
    """
    from scipy.special import betaincc

    mean = squares = np.zeros(len(fits.weights))
    for age, count in zip(ages, counts, strict=True):
        # A refit whose cdf is flat to rounding has no value here, and no further failures.
        chance = np.nan_to_num(-np.expm1(-np.exp(fits.values(Reliability(age + horizon, age)))))
        mean, squares = mean + count * chance, squares + count * chance**2
    chance = np.nan_to_num(squares / mean).clip(1e-300, 1)
    trials, running = mean / chance, round(counts.sum())

    def cdf(k: int) -> float:
        return float(np.where(k < trials, betaincc(k + 1, trials - k, chance), 1) @ fits.weights)

    ends = [bisect_left(range(running), level, key=cdf) for level in levels]
    return np.array([mean @ fits.weights, *ends])


def _survivors(data: LifeData) -> tuple[Floats, Floats]:
    if unknown := data._inner.unknown_running:
        raise InputError(f"a forecast needs the units still running, but {unknown}")
    running = ~data.failed & (data.counts > 0)
    running[data._inner.links[0]] = False
    if not running.any():
        raise NoEstimateError("no unit is still running, so there is nothing to forecast")
    ages, row = np.unique(data.lower[running], return_inverse=True)
    counts = np.bincount(row, data.counts[running]).astype(float)
    return two_points_a_group(ages, counts) if len(ages) > MOST_UNMERGED else (ages, counts)
