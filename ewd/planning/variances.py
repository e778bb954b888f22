"""The large-sample variance of the logarithm of what a test is meant to estimate."""

import re

import numpy as np

from ewd._types import Floats
from ewd.errors import InputError
from ewd.fisher import doubles, matrices
from ewd.generated import ewd_likelihood_numpy as code
from ewd.models.builtin import PARAMETERS
from ewd.models.law import theta_gradients


def quantile_level(target: str) -> float:
    """0.1 for "B10"."""
    named = isinstance(target, str) and re.fullmatch(r"[Bb](\d+\.?\d*|\.\d+)", target)
    if not (named and 0 < float(named[1]) < 100):
        raise InputError(
            f"target is {target!r}; give alpha, beta, sigma, or the percentage failed, as in B10"
        )
    return float(named[1]) / 100


def log_gradient(target: str, alpha: float, beta: float) -> Floats:
    """Of ln(target), in the logarithms of the three parameters."""
    if target in PARAMETERS:
        return np.array([name == target for name in PARAMETERS], float)
    point = np.log(alpha), beta, 0.0
    jacobian = np.array(theta_gradients(code, *point))
    _, *gradient = code.log_quantile(np.log(-np.log(quantile_level(target))), *point)
    return np.linalg.solve(jacobian.T, gradient)


def log_covariance(alpha: float, beta: float, p: float, free: tuple[str, ...]) -> Floats | None:
    """Per unit, of the logarithms; None where the test cannot tell the parameters apart."""
    block, size = np.ix_(*[[name in free for name in PARAMETERS]] * 2), np.array([alpha, beta, 1])
    information = (doubles.information(alpha, beta, 1, p) * size * size[:, None])[block]
    if matrices.inverse_digits(information) < matrices.FEW_DIGITS:
        return None
    covariance = np.zeros((3, 3))
    covariance[block] = matrices.inverse(information)
    return covariance
