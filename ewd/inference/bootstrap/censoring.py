"""Censor new lifetimes as the real ones were. The units are in order, on the last axis."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ewd._types import Floats, Indices
from ewd.data.life_data import LifeData
from ewd.data.rows import exit_times, select_rows
from ewd.data.scheme import censoring_scheme
from ewd.errors import InputError

# From lifetimes to the lower and upper ends of what would be recorded of them.
Censoring = Callable[[Floats, np.random.Generator], tuple[Floats, Floats]]


def censoring_like(data: LifeData) -> Censoring:
    scheme = censoring_scheme(data)
    if data.entry is not None and scheme == "interval":
        raise InputError("a bootstrap cannot repeat inspections after late entry; use profile ones")
    if data.entry is None and scheme in ("complete", "type II"):
        return partial(_at_failure, data.failures)
    if scheme != "interval":
        return partial(_at_random, data)
    if _is_inspected_once(data):
        return partial(_inspected_once, each_unit(exit_times(data), data))
    if (schedule := _schedule(data)) is None:
        raise InputError(
            "these rows follow no one schedule of inspections, so a bootstrap cannot repeat the "
            "censoring; use profile intervals"
        )
    return partial(_inspected, data, schedule)


def censoring_by_group(data: LifeData, group: Indices) -> Censoring:
    """Each group of rows was stopped in its own way, unless one rule explains them all."""
    scheme = censoring_scheme(data)
    if scheme in ("complete", "type I") or (scheme == "interval" and _is_inspected_once(data)):
        return censoring_like(data)
    schedule = _schedule(data) if scheme == "interval" and data.entry is None else None
    parts = [select_rows(data, group == each) for each in range(group.max() + 1)]
    rules = [
        censoring_like(part) if schedule is None else partial(_inspected, part, schedule)
        for part in parts
    ]
    return partial(_by_group, each_unit(group, data), rules)


def rounding_step(data: LifeData) -> float | None:
    """What the times were rounded to, if tied failures show that they were."""
    present = data.counts > 0
    failures, times = data.lower[data.failed & present], np.unique(data.lower[present])
    if len(times) > 1 and len(np.unique(failures)) < data.failures:
        for step in np.diff(times).min() / np.arange(1, 11):
            step = times[-1] / np.round(times[-1] / step)
            if abs(times / step - np.round(times / step)).max() < 1e-3:
                return float(step)
    return None


def rounded(times: Floats, step: float, entry: Floats | None) -> Floats:
    """To the nearest step that is after the entry."""
    first = 1 if entry is None else np.floor(entry / step + 1e-3) + 1
    return np.asarray(step * np.maximum(np.round(times / step), first))


def each_unit(values: np.ndarray, data: LifeData) -> np.ndarray:
    """From a value for each row."""
    return values.repeat(data.counts.astype(int), axis=-1)


def _by_group(
    group: Indices, rules: list[Censoring], times: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    lower, upper = np.empty((2, *times.shape))
    for index, rule in enumerate(rules):
        own = group == index
        lower[..., own], upper[..., own] = rule(times[..., own], rng)
    return lower, upper


def _at_failure(r: int, times: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    return _until(times, np.partition(times, r - 1)[..., r - 1, None])


def _at_random(data: LifeData, times: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    return _until(times, _censoring_times(data, rng.random(times.shape)))


def _until(times: Floats, ends: Floats) -> tuple[Floats, Floats]:
    return np.minimum(times, ends), np.where(times <= ends, times, np.inf)


def _censoring_times(data: LifeData, uniform: Floats) -> Floats:
    """The conditional bootstrap: a failure draws a censoring time by the reverse Kaplan-Meier."""
    counts = data.counts
    times, row = np.unique(exit_times(data), return_inverse=True)
    leaving, total = np.bincount(row, counts * ~data.failed), np.bincount(row, counts)
    # Units that fail at a time were no longer there to be removed at it.
    at_risk = np.cumsum(total[::-1])[::-1] - total + leaving
    if data.entry is not None:
        entered = np.searchsorted(times, data.entry, side="right")
        at_risk -= counts.sum() - np.cumsum(np.bincount(entered, counts, len(times)))[: len(times)]
    # As a hazard that stays finite where all at risk leave, since others may enter after them.
    hazard = -np.cumsum(np.log(np.maximum(1 - leaving / np.maximum(at_risk, 1), 1e-20)))
    row, failed = each_unit(row, data), each_unit(data.failed, data)
    level = np.append(0, hazard)[row] - np.log(uniform)
    drawn = np.append(times, np.inf)[np.searchsorted(hazard, level)]
    return np.where(failed, drawn, times[row])


def _is_inspected_once(data: LifeData) -> bool:
    return bool(np.all((data.lower == 0) | ~data.failed))


def _inspected_once(
    visits: Floats, times: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    failed = times <= visits
    return np.where(failed, 0, visits), np.where(failed, visits, np.inf)


def _schedule(data: LifeData) -> Floats | None:
    """0, the inspection times that all units share, and inf; None if they share none."""
    schedule = np.unique(np.concatenate([[0, np.inf], data.lower, data.upper]))
    first, last = np.searchsorted(schedule, [data.lower, data.upper])
    return None if np.any((last - first != 1) & data.failed) else schedule


def _inspected(
    data: LifeData, schedule: Floats, times: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    cell, ends = np.searchsorted(schedule, times), _censoring_times(data, rng.random(times.shape))
    lower, upper = schedule[cell - 1], schedule[cell]
    return np.minimum(lower, ends), np.where(upper <= ends, upper, np.inf)
