"""How long a type II test is expected to run."""

import numpy as np

from ewd.distributions.base import Distribution
from ewd.distributions.internal import log_quantile
from ewd.models.law import complement

STEP = 0.01  # fine, as a mixture's quantiles may leap
REACH, FAR_REACH = 60, 4000  # in widths of the law of v
NEGLIGIBLE = 1e-12


@np.errstate(all="ignore")
def expected_duration(life: Distribution, n: int, r: int) -> float:
    """The mean of the r-th of n lifetimes, by the trapezoidal rule in its v = ln(-ln F)."""
    centre = np.log1p((n + 1 - r) / r)
    width = np.sqrt((n + 1 - r) / (r * (n + 1.0))) / centre
    # A heavy tail moves the mean's mass far out, where a coarser step will do.
    for reach, step in [(REACH, STEP), (FAR_REACH, 10 * STEP)]:
        v = np.log(centre) + width * np.arange(-reach, REACH, step)
        log_density = v - r * np.exp(v) - (n - r) * np.exp(complement(v))
        log_density -= log_density.max()
        log_terms = log_quantile(life, v) + log_density
        log_terms = log_terms[np.isfinite(log_terms)]
        # Past the last quantile that doubles reach, a power tail gives a geometric series.
        fall = (log_terms[100] - log_terms[0]) / 100
        rest = np.exp(log_terms[0]) / np.expm1(fall) if fall > 1e-9 else np.inf
        if rest <= NEGLIGIBLE * (total := np.exp(log_terms).sum()) < np.inf:
            break
    return float((total + rest) / np.exp(log_density).sum())
