"""Quantiles of a function whose values and weights are known on a grid.

Each point is spread over its cell by a kernel whose first three moments vanish, so that the error
falls as the fourth power of the step.
"""

import numpy as np

from ewd._types import Floats

# In steps of the grid. The second is too narrow to hide the grid, and the third blurs too much.
BANDWIDTHS = (0.47, 0.43, 0.56)


def quantiles(
    values: Floats, weights: Floats, levels: Floats, tail_error: float
) -> tuple[Floats, Floats]:
    """With an estimate of each error. `tail_error` is the relative error of the mass in a tail."""
    from scipy.special import ndtr

    steps = np.reshape(np.gradient(values), (values.ndim, -1))
    kept = (weights.ravel() > 1e-9) & ~np.isnan(values.ravel())
    cells = np.fmin(np.sqrt((steps[:, kept] ** 2).sum(axis=0)), 1) + 1e-12
    values, weights = values.ravel()[kept], weights.ravel()[kept]

    def miss_and_density(at: Floats, bandwidth: float) -> tuple[Floats, Floats]:
        x = ((at[:, None] - values) / (bandwidth * cells)).clip(-20, 20)
        bell = np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)
        density = (bell * (3 - x**2) / 2) @ (weights / cells) / bandwidth
        return (ndtr(x) + x * bell / 2) @ weights - levels, density

    found = np.quantile(values, levels, weights=weights, method="inverted_cdf")
    low, high = found - 1, found + 1
    for _ in range(40):
        miss, density = miss_and_density(found, BANDWIDTHS[0])
        low, high = np.where(miss < 0, found, low), np.where(miss < 0, high, found)
        newton, before = found - miss / density, found
        found = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        if abs(found - before).max() < 1e-4:
            break
    misses = abs(np.array([miss_and_density(found, each)[0] for each in BANDWIDTHS[1:]]))
    return found, (misses.max(axis=0) + tail_error * np.minimum(levels, 1 - levels)) / abs(density)
