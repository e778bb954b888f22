"""The gamma function and its logarithmic derivatives."""

import numpy as np

from . import Real


def _gamma(z: Real) -> Real:
    return np.where((z < 0) & (np.floor(z) % 2 == 1), -1, 1) * np.exp(_loggamma(z))


def _loggamma(z: Real) -> Real:
    from math import lgamma

    is_infinite = (z > 1e300) | ((z <= 0) & (z == np.floor(z)))
    values = np.asarray(np.frompyfunc(lgamma, 1, 1)(np.where(is_infinite, 1.0, z)), float)
    return np.where(is_infinite, np.inf, values)[()]


def _polygamma(order: int, z: Real) -> Real:
    """By the recurrence up to a large z, and there by Stirling's series."""
    from math import factorial

    z, total = np.where(z < -1e4, np.nan, z), 0.0
    while (z < 16 + order).any():
        steps = np.add.outer(z, np.arange(16.0 + order))
        z, total = z + 16 + order, total + factorial(order) * (steps ** -(order + 1.0)).sum(axis=-1)
    total = total + (factorial(order - 1) * z**-order if order else -np.log(z))
    total = total + factorial(order) / 2 * z ** -(order + 1.0)
    for n, bernoulli in enumerate([1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6], 1):
        scale = factorial(2 * n + order - 1) / factorial(2 * n)
        total = total + bernoulli * scale * z ** -(2.0 * n + order)
    return total if order % 2 else -total
