"""The greatest likelihood by SciPy alone, as a check on `ewd.fit`."""

from typing import Any

import numpy as np
from scipy import optimize, stats

from ewd._types import Floats
from ewd.data.life_data import LifeData

SHAPES = (0.1, 1, 30)  # the values of alpha to start from
LEAST_SHAPE = 0.02  # below it, exponweib's density underflows


def best(data: LifeData) -> float:
    """Over the EWD, for exact and right-censored times."""
    scale = float(np.median(data.lower))
    starts = [(alpha, 2 / np.sqrt(alpha), scale) for alpha in SHAPES]
    return max(_climb(stats.exponweib, data, start) for start in starts)


def best_power_function(data: LifeData) -> float:
    return _climb(stats.powerlaw, data, (1, 2 * data.lower.max()))


@np.errstate(all="ignore")
def _climb(law: Any, data: LifeData, start: tuple[float, ...]) -> float:
    failed, times = data.failed, data.lower

    def loss(logs: Floats) -> float:
        *shapes, scale = np.exp(logs)
        total = data.counts[failed] @ law.logpdf(times[failed], *shapes, scale=scale)
        total += data.counts[~failed] @ law.logsf(times[~failed], *shapes, scale=scale)
        return float(-total) if np.isfinite(total) and shapes[0] > LEAST_SHAPE else np.inf

    options = {"xatol": 1e-5, "fatol": 1e-10, "maxfev": 1500}
    return float(-optimize.minimize(loss, np.log(start), method="Nelder-Mead", options=options).fun)
