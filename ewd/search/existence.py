"""Refuse data whose likelihood singles out no estimate, and say why."""

from collections.abc import Mapping

import numpy as np

from ewd._types import Floats
from ewd.errors import NoEstimateError
from ewd.search.sample import Sample, log_ratio

_FEWER = "add data, or fit a model with the shape fixed, such as the exponential"


def check(sample: Sample, fixed: Mapping[str, float]) -> None:
    if _can_collapse(sample, fixed):
        raise NoEstimateError(f"{_why_it_collapses(sample)}; {_FEWER}")
    if "exact" not in sample.kinds:
        _check_inspections(sample, fixed)


def _can_collapse(sample: Sample, fixed: Mapping[str, float]) -> bool:
    """Whether one instant explains every row, and the model can put all its mass there."""
    latest = sample.facts.first_failure
    if latest < 0:
        return False
    if "sigma" not in fixed:
        return "alpha" not in fixed or "beta" not in fixed
    scale = log_ratio(np.array(fixed["sigma"]), sample.facts.origin)
    return bool("beta" not in fixed and scale <= latest and (scale >= 0 or "alpha" not in fixed))


def _why_it_collapses(sample: Sample) -> str:
    time = f"{sample.facts.origin:g}"
    if "exact" not in sample.kinds:
        return f"every row fits all units failing just after {time}, so no shape can be estimated"
    if sample.kinds["exact"][1].sum() == 1 and sample.facts.units > 1:
        return f"the only failure is the largest time, {time}, so the likelihood is unbounded"
    return (
        f"every failure is at one time, {time}, so the likelihood is unbounded "
        "and no shape can be estimated"
    )


def _check_inspections(sample: Sample, fixed: Mapping[str, float]) -> None:
    ends = [columns[0] for columns in sample.kinds.values()]
    if "interval" in sample.kinds:
        ends.append(sample.kinds["interval"][0] - sample.kinds["interval"][1])
    y = np.sort(np.concatenate(ends))
    times, free = 1 + np.count_nonzero(np.diff(y) > 1e-13 * abs(y).max()), 3 - len(fixed)
    if times < free:
        raise NoEstimateError(
            f"{times} inspection times cannot determine {free} parameters, as many values fit "
            "equally well; fit a model with fewer, such as the Weibull or the exponential"
        )
    if sample.kinds.keys() == {"left", "right"} and free > 1 and "sigma" not in fixed:
        failed, running = (_mean(*sample.kinds[kind]) for kind in ("left", "right"))
        if failed <= running + 1e-13 * abs(y).max():
            raise NoEstimateError(
                "the share found failed does not grow with the inspection time, so the "
                f"likelihood has no maximum; check which value marks a failure, or {_FEWER}"
            )


def _mean(y: Floats, weight: Floats) -> float:
    return float(weight @ y / weight.sum())
