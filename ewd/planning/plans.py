"""How many units and failures a type II life test needs."""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats
from ewd.errors import InputError
from ewd.families import choice
from ewd.models.builtin import EWD
from ewd.numerics import decimals
from ewd.planning.duration import expected_duration
from ewd.planning.result import (
    FEW_FAILURES,
    FEWEST_FAILURES,
    FEWEST_FOR_SHAPE,
    VAGUE_SHAPE,
    Design,
    Plan,
)
from ewd.planning.variances import NEARLY_ALL, Goal

FRACTIONS = (0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 1.0)
MOST_UNITS = 1e12
# Standard errors of a shape's theta. A quantile feels the likelihood's curved ridge less.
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
    model: Any = "ewd",
    fixed: Mapping[str, Any] | None = None,
    at: Mapping[str, Any] | None = None,
) -> Plan:
    """The tests that estimate `target` within `factor` of its value, with probability `level`.

    `target` is a parameter's name, or a quantile such as "B10". There is one design for each
    fraction `p` of the units that is left to fail. `model` and `fixed` say what will be fitted,
    as in `fit`. `at` gives planning values by name, as in {"k": 3, "s": 2}.
    """
    fitted = choice.chosen(model, fixed)
    given = choice.named_values(at, alpha=alpha, beta=beta, sigma=sigma)
    goal = Goal(fitted, choice.checked_values(fitted, given), target)
    level = arguments.single(arguments.open_fraction(level, "level"), "level")
    factor = arguments.single(arguments.positive(factor, "factor"), "factor")
    if factor <= 1:
        raise InputError(f"factor is {factor:g}; it must be above 1, such as 1.2 for about 20%")
    if not len(fractions := np.unique(arguments.fraction(p, "p")).tolist()):
        raise InputError("p is empty; give at least one fraction")
    value, free = goal.value, tuple(each.name for each in fitted.free)
    allowed = (math.log(factor) / NormalDist().inv_cdf((1 - level) / 2)) ** 2
    designs = tuple(_design(goal, each, allowed) for each in fractions)
    is_timed, is_calibrated = goal.ever_failing < 1, fitted.law is EWD
    return Plan(goal.values, free, target, value, factor, level, designs, is_timed, is_calibrated)


def _design(goal: Goal, p: float, allowed: float) -> Design:
    """The smallest test in which the variance of ln(target) is at most `allowed`."""
    is_timed = goal.ever_failing < 1
    if is_timed and p > NEARLY_ALL * goal.ever_failing:
        return Design(p, caution=f"only {100 * goal.ever_failing:.6g}% ever fail")
    covariance, complete = goal.covariance(p), goal.covariance(1)
    if covariance is None or complete is None:
        return Design(p, caution="cannot tell the parameters apart")
    variance = goal.variance(covariance)
    if not variance / allowed < MOST_UNITS:
        return Design(p, caution=f"needs over {MOST_UNITS:.0e} units")
    units = math.ceil(max(variance / allowed, len(covariance) / p))
    failures = math.ceil(units * decimals.exact(p, "p"))
    duration = goal.life.ppf(p) if is_timed else expected_duration(goal.life, units, failures)
    kept, caution = goal.variance(complete) / variance, _caution(goal, failures, covariance / units)
    return Design(p, units, failures, float(duration), kept, caution)


def _caution(goal: Goal, failures: int, covariance: Floats) -> str | None:
    """Only a built-in model says which parameter is its scale, so any other may be a shape."""
    is_shape = goal.parameter is not None and goal.parameter.role != "scale"
    if failures < (FEWEST_FOR_SHAPE if is_shape else FEWEST_FAILURES):
        return FEW_FAILURES
    # The error of a parameter on the whole line has its unit, and so no natural limit.
    shapes = [each.role != "scale" and each.low > -math.inf for each in goal.model.free]
    widest = WIDEST_FOR_PARAMETER if goal.parameter else WIDEST_FOR_QUANTILE
    return VAGUE_SHAPE if (covariance.diagonal()[shapes] > widest**2).any() else None
