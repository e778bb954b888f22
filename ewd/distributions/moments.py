"""Expectations under the EWD with sigma = 1, as logarithms.

v = ln(-ln F) has a Gumbel density and the quantile is analytic in a strip around the real v axis,
so the trapezoidal rule in v converges geometrically, whatever the parameters.
"""

import numpy as np

from ewd._types import Floats
from ewd.distributions.expectations import log_abs_expm1
from ewd.errors import ConvergenceError
from ewd.generated.ewd_likelihood_numpy import complement, standard_quantile

STEP = 0.1
MOST_NODES = 5e6


def log_moment(k: float, log_alpha: float, beta: float) -> float:
    v = _nodes(k / beta, log_alpha)
    return _log_expectation(k / beta * standard_quantile(v, log_alpha)[0], v)


def log_variance(log_alpha: float, beta: float) -> float:
    v, log_mean = _nodes(2 / beta, log_alpha), log_moment(1, log_alpha, beta)
    log_ratios = standard_quantile(v, log_alpha)[0] / beta - log_mean
    return 2 * log_mean + _log_expectation(2 * log_abs_expm1(log_ratios), v)


def log_residual_ratio(hazard_so_far: float, log_alpha: float, beta: float) -> float:
    """ln E[X/x - 1 | X > x], given the cumulative hazard at x."""
    v = _nodes(1 / beta, min(log_alpha, 0))
    further_hazard = np.exp(complement(v))
    t = hazard_so_far + log_alpha
    if min(t, hazard_so_far) > 45:
        # Here 1 - F = alpha exp(-t) to the last digit, and the general form would cancel.
        gain = np.log1p(further_hazard / t)
    else:
        hazards = hazard_so_far + np.append(further_hazard, 0)
        w, _ = standard_quantile(complement(np.log(hazards)), log_alpha)
        gain = w[:-1] - w[-1]
    return _log_expectation(log_abs_expm1(gain / beta), v)


def _nodes(power: float, log_alpha: float) -> Floats:
    """Enough to integrate t^power, whose mass lies near t = power."""
    reach = max(power - log_alpha, 0) + 10 * np.sqrt(power) + 45
    if reach / STEP > MOST_NODES:
        raise ConvergenceError(f"a moment whose order is {power:g} times beta is out of reach")
    return np.arange(-np.ceil(reach / STEP), 4.5 / STEP) * STEP


def _log_expectation(log_values: Floats, v: Floats) -> float:
    terms = log_values + v - np.exp(v)
    largest = terms.max()
    return float(largest + np.log(STEP * np.exp(terms - largest).sum()))
