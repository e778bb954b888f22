"""How many of the units still running will fail in the next period."""

from bisect import bisect_left

import numpy as np

from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.errors import InputError, NoEstimateError
from ewd.inference.posterior.grid import Posterior
from ewd.inference.targets import Reliability
from ewd.search.summary import WORTH_IT, two_points_a_group


@np.errstate(all="ignore")
def failures(posterior: Posterior, data: LifeData, horizon: float, levels: Floats) -> Floats:
    """Their mean, and their quantiles at `levels`.

    At each point of the posterior the count is taken as the binomial with its mean and variance,
    which is exact if the units have one age.
    """
    from scipy.special import betaincc

    ages, counts = _survivors(data)
    kept = posterior.weights > 1e-9
    likely = Posterior(posterior.problem, posterior.points[kept.ravel()], posterior.weights[kept])
    mean = squares = np.zeros(len(likely.weights))
    for age, count in zip(ages, counts, strict=True):
        chance = -np.expm1(-np.exp(likely.values(Reliability(age + horizon, age))))
        mean, squares = mean + count * chance, squares + count * chance**2
    chance = np.nan_to_num(squares / mean).clip(1e-300, 1)
    trials, running = mean / chance, round(counts.sum())

    def cdf(k: int) -> float:
        return float(np.where(k < trials, betaincc(k + 1, trials - k, chance), 1) @ likely.weights)

    ends = [bisect_left(range(running), level, key=cdf) for level in levels]
    return np.array([mean @ likely.weights, *ends])


def _survivors(data: LifeData) -> tuple[Floats, Floats]:
    if data._unknown_running:
        raise InputError(f"a forecast needs the units still running, but {data._unknown_running}")
    running = ~data.failed & (data.counts > 0) & data._is_last
    if not running.any():
        raise NoEstimateError("no unit is still running, so there is nothing to forecast")
    ages, row = np.unique(data.lower[running], return_inverse=True)
    counts = np.bincount(row, data.counts[running]).astype(float)
    return two_points_a_group(ages, counts) if len(ages) > WORTH_IT else (ages, counts)
