"""Refuse data whose likelihood singles out no estimate, and say why."""

import numpy as np

from ewd.errors import NoEstimateError
from ewd.models.model import Model
from ewd.search.rows.sample import Rows, Sample

_FEWER = "add data, or fit a model with the shape fixed, such as the exponential"
ROUNDING = 1e-13  # times as close as this in y are one time, found by different subtractions


def check(sample: Sample, model: Model) -> None:
    free = {each.role for each in model.free}
    if _can_collapse(sample, model, free):
        raise NoEstimateError(f"{_why_it_collapses(sample)}; {_FEWER}")
    if "exact" not in sample.kinds:
        _check_inspections(sample, free | ({"threshold"} if model.has_threshold else set()))


def _can_collapse(sample: Sample, model: Model, free: set[str | int]) -> bool:
    """Whether one instant explains every row, and the model can put all its mass there."""
    latest = sample.facts.first_failure
    if latest < -ROUNDING:
        return False
    if not model.law.is_log_concave:  # a typed cdf is left to its search, which may find a peak
        return model.keeps_boundary and len(free) > 1
    if "scale" in free:
        return len(free) > 1
    (held,) = (each for each in model.parameters if each.role == "scale")
    scale = sample.facts.y_at(held.as_time(model.fixed[held.name]))
    return bool("slope" in free and scale <= latest and (scale >= 0 or "shape" in free))


def _why_it_collapses(sample: Sample) -> str:
    time = f"{sample.facts.origin:g}"
    if "exact" not in sample.kinds:
        return f"every row fits all units failing just after {time}, so no shape can be estimated"
    if sample.kinds["exact"].weight.sum() == 1 and sample.facts.units > 1:
        return f"the only failure is the largest time, {time}, so the likelihood is unbounded"
    return (
        f"every failure is at one time, {time}, so the likelihood is unbounded "
        "and no shape can be estimated"
    )


def _check_inspections(sample: Sample, free: set[str | int]) -> None:
    y = np.sort(np.hstack([[rows.y, rows.survived] for rows in sample.kinds.values()]), axis=None)
    times = 1 + np.count_nonzero(np.diff(y) > 1e-13 * abs(y).max())
    if times < len(free):
        raise NoEstimateError(
            f"{times} inspection times cannot determine {len(free)} parameters, as many values "
            "fit equally well; fit a model with fewer, such as the Weibull or the exponential"
        )
    if sample.kinds.keys() == {"left", "right"} and len(free) > 1 and "scale" in free:
        failed, running = (_mean(sample.kinds[kind]) for kind in ("left", "right"))
        if sample.kinds["right"].watched is None and failed <= running + 1e-13 * abs(y).max():
            raise NoEstimateError(
                "the share found failed does not grow with the inspection time, so the "
                f"likelihood has no maximum; check which value marks a failure, or {_FEWER}"
            )


def _mean(rows: Rows) -> float:
    return float(rows.weight @ rows.y / rows.weight.sum())
