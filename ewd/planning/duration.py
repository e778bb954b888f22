"""How long a type II test is expected to run."""

import numpy as np

from ewd.generated.ewd_likelihood_numpy import complement, standard_quantile

STEP = 0.1
REACH = 60  # in widths of the law of v


@np.errstate(all="ignore")
def expected_duration(alpha: float, beta: float, sigma: float, n: int, r: int) -> float:
    """The mean of the r-th of n lifetimes, by the trapezoidal rule in its v = ln(-ln F)."""
    centre = np.log1p((n + 1 - r) / r)
    width = np.sqrt((n + 1 - r) / (r * (n + 1.0))) / centre
    # A small beta moves the mean's mass far into the upper tail.
    v = np.log(centre) + width * np.arange(-REACH - min(4 / beta, 4000), REACH, STEP)
    log_density = v - r * np.exp(v) - (n - r) * np.exp(complement(v))
    log_density -= log_density.max()
    log_times = np.log(sigma) + standard_quantile(v, np.log(alpha))[0] / beta
    return float(np.exp(log_times + log_density).sum() / np.exp(log_density).sum())
