"""How many units and failures a type II life test needs."""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.errors import InputError
from ewd.fisher.laws import completed
from ewd.models.builtin import CASES, PARAMETERS
from ewd.numerics import decimals
from ewd.planning import variances
from ewd.planning.duration import expected_duration
from ewd.planning.result import (
    FEW_FAILURES,
    FEWEST_FAILURES,
    FEWEST_FOR_SHAPE,
    VAGUE_SHAPE,
    Design,
    Plan,
)

FRACTIONS = (0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 1.0)
MOST_UNITS = 1e12
# Standard errors of ln alpha and ln beta. A quantile feels the likelihood's curved ridge less.
WIDEST_FOR_PARAMETER, WIDEST_FOR_QUANTILE = 0.3, 0.5


def plan(
    alpha: float | None = None,
    beta: float | None = None,
    sigma: float | None = None,
    p: ArrayLike = FRACTIONS,
    *,
    target: str = "B10",
    factor: float = 1.5,
    level: float = 0.95,
    model: str = "ewd",
    fixed: Mapping[str, Any] | None = None,
) -> Plan:
    """The tests that estimate `target` within `factor` of its value, with probability `level`.

    `target` is a parameter's name, or a quantile such as "B10". There is one design for each
    fraction `p` of the units that is left to fail. `model` and `fixed` say what will be fitted.
    """
    arguments.choice(model, [each.name for each in CASES], "the model of a plan")
    given, free = completed({"alpha": alpha, "beta": beta, "sigma": sigma}, model, fixed)
    params = {
        name: arguments.single(arguments.positive(v, name), name) for name, v in given.items()
    }
    level = arguments.single(arguments.open_fraction(level, "level"), "level")
    factor = arguments.single(arguments.positive(factor, "factor"), "factor")
    if factor <= 1:
        raise InputError(f"factor is {factor:g}; it must be above 1, such as 1.2 for about 20%")
    if not len(fractions := np.unique(arguments.fraction(p, "p")).tolist()):
        raise InputError("p is empty; give at least one fraction")
    value = _planning_value(target, params, free)
    allowed = (math.log(factor) / NormalDist().inv_cdf((1 - level) / 2)) ** 2
    designs = tuple(_design(params, free, each, target, allowed) for each in fractions)
    return Plan(params, free, target, value, factor, level, designs)


def _planning_value(target: str, params: dict[str, float], free: tuple[str, ...]) -> float:
    if target in free:
        return params[target]
    if target in PARAMETERS:
        raise InputError(f"target is {target}, which the model holds; choose what it estimates")
    return float(ExponentiatedWeibull(**params).ppf(variances.quantile_level(target)))


def _design(
    params: dict[str, float], free: tuple[str, ...], p: float, target: str, allowed: float
) -> Design:
    """The smallest test in which the variance of ln(target) is at most `allowed`."""
    shapes = params["alpha"], params["beta"]
    covariance, complete = (variances.log_covariance(*shapes, each, free) for each in (p, 1))
    if covariance is None or complete is None:
        return Design(p, caution="cannot tell the parameters apart")
    gradient = variances.log_gradient(target, *shapes)
    variance = float(gradient @ covariance @ gradient)
    if not variance / allowed < MOST_UNITS:
        return Design(p, caution=f"needs over {MOST_UNITS:.0e} units")
    units = math.ceil(max(variance / allowed, len(free) / p))
    failures = math.ceil(units * decimals.exact(p, "p"))
    duration = expected_duration(**params, n=units, r=failures)
    kept = float(gradient @ complete @ gradient) / variance
    return Design(
        p, units, failures, duration, kept, _caution(target, failures, covariance / units)
    )


def _caution(target: str, failures: int, log_covariance: Floats) -> str | None:
    if failures < (FEWEST_FOR_SHAPE if target in ("alpha", "beta") else FEWEST_FAILURES):
        return FEW_FAILURES
    widest = WIDEST_FOR_PARAMETER if target in PARAMETERS else WIDEST_FOR_QUANTILE
    return VAGUE_SHAPE if log_covariance.diagonal()[:2].max() > widest**2 else None
