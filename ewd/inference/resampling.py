"""Draw new data from a fitted distribution, censored as the real data were."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ewd._types import Floats, Indices
from ewd.data.life_data import LifeData
from ewd.data.scheme import censoring_scheme
from ewd.distributions.base import Distribution
from ewd.errors import InputError
from ewd.models.law import complement

MOST_UNITS = 10_000_000

Experiment = Callable[[Distribution, np.random.Generator], LifeData]


def experiment_like(data: LifeData) -> Experiment:
    if data.n > MOST_UNITS:
        raise InputError(f"a bootstrap draws at most {MOST_UNITS:,} units; use profile intervals")
    data = data._rows(data._informative)
    scheme = censoring_scheme(data)
    if data.entry is not None and scheme == "interval":
        raise InputError("a bootstrap cannot repeat inspections after late entry; use profile ones")
    if data.entry is not None:
        return partial(_entering_late, data)
    if scheme in ("complete", "type II"):
        return partial(type2, data.n, data.failures)
    if scheme == "progressive type II":
        return partial(_progressive, _removals(data))
    if scheme != "interval":
        return partial(_randomly_censored, data)
    if np.all((data.lower == 0) | ~data.failed):
        visits = np.where(data.failed, data.upper, data.lower)
        return partial(_inspected_once, visits.repeat(data.counts.astype(int)))
    return partial(_inspected, data, _schedule(data))


def rounded_like(data: LifeData) -> Experiment:
    """The same, with times rounded as the data's were, if ties show that they were."""
    experiment, present = experiment_like(data), data.counts > 0
    failures, times = data.lower[data.failed & present], np.unique(data.lower[present])
    if len(times) > 1 and len(np.unique(failures)) < data.failures:
        for step in np.diff(times).min() / np.arange(1, 11):
            step = times[-1] / np.round(times[-1] / step)
            if abs(times / step - np.round(times / step)).max() < 1e-3:
                return partial(_rounded, experiment, step)
    return experiment


def _rounded(
    experiment: Experiment, step: float, law: Distribution, rng: np.random.Generator
) -> LifeData:
    drawn = experiment(law, rng)
    first = 1 if drawn.entry is None else np.floor(drawn.entry / step + 1e-3) + 1
    times = step * np.maximum(np.round(drawn.lower / step), first)
    return LifeData(times, drawn.failed, drawn.counts, drawn.entry)


def type2(n: int, r: int, law: Distribution, rng: np.random.Generator) -> LifeData:
    times = _lifetimes(law, n, rng)
    return LifeData(times) if r == n else LifeData.type2(np.partition(times, r - 1)[:r], n)


def type1(n: int, end: float, law: Distribution, rng: np.random.Generator) -> LifeData:
    times = _lifetimes(law, n, rng)
    return LifeData(np.minimum(times, end), times <= end)


def _lifetimes(law: Distribution, n: int, rng: np.random.Generator) -> Floats:
    times = law.rvs(n, rng)
    if not 0 < times.min() <= times.max() < np.inf:
        raise InputError(f"{law} gives lifetimes beyond the range of doubles; it cannot be drawn")
    return np.asarray(times)


def _removals(data: LifeData) -> Floats:
    """How many survivors leave at each failure; among tied failures, at the last."""
    failures = np.sort(data.lower[data.failed].repeat(data.counts[data.failed].astype(int)))
    after = np.searchsorted(failures, data.lower[~data.failed], side="right") - 1
    return np.bincount(after, data.counts[~data.failed], len(failures)).astype(float)


def _progressive(removals: Floats, law: Distribution, rng: np.random.Generator) -> LifeData:
    at_risk = np.cumsum(removals[::-1] + 1)[::-1]
    cumulative_hazard = np.cumsum(rng.standard_exponential(len(removals)) / at_risk)
    return LifeData.progressive(law.ppf(-np.expm1(-cumulative_hazard)), removals)


def _randomly_censored(data: LifeData, law: Distribution, rng: np.random.Generator) -> LifeData:
    times, ends = _lifetimes(law, data.n, rng), _ends_of_watch(data, rng)
    return LifeData(np.minimum(times, ends), times <= ends)


@np.errstate(all="ignore")
def _entering_late(data: LifeData, law: Distribution, rng: np.random.Generator) -> LifeData:
    """Each unit keeps its age at entry, and is drawn from those that live so long."""
    assert data.entry is not None
    entry = data.entry.repeat(data.counts.astype(int))
    hazard = law.cumulative_hazard(entry) + rng.standard_exponential(len(entry))
    times = np.exp(law._log_quantile(complement(np.log(hazard))))
    times, ends = np.maximum(times, np.nextafter(entry, np.inf)), _ends_of_watch(data, rng)
    drawn = LifeData(np.minimum(times, ends), times <= ends, entry=entry)
    if data._units is None:
        return drawn
    # A unit that is watched in several spells does not come back once it has failed.
    units = _unit_of_each_draw(data._units, data.counts.astype(int))
    failure = np.full(len(units), np.inf)
    np.minimum.at(failure, units, drawn.upper)
    return drawn._with(_units=units)._rows(entry < failure[units])


def _unit_of_each_draw(units: Indices, counts: Indices) -> Indices:
    """The k-th draw of a row is the same unit as the k-th of the other rows of its history."""
    k = np.arange(counts.sum()) - (np.cumsum(counts) - counts).repeat(counts)
    return np.unique(units.repeat(counts) * counts.max() + k, return_inverse=True)[1]


def _ends_of_watch(data: LifeData, rng: np.random.Generator) -> Floats:
    """A survivor's own time; for a failed unit, a later one from the censoring's Kaplan-Meier."""
    last_seen, counts = np.where(data.failed, data.upper, data.lower), data.counts
    times, row = np.unique(last_seen, return_inverse=True)
    leaving, total = np.bincount(row, counts * ~data.failed), np.bincount(row, counts)
    # Units that fail at a time were no longer there to be removed at it.
    at_risk = np.cumsum(total[::-1])[::-1] - total + leaving
    if data.entry is not None:
        entered = np.searchsorted(times, data.entry, side="right")
        at_risk -= counts.sum() - np.cumsum(np.bincount(entered, counts, len(times)))[: len(times)]
    staying = np.cumprod(1 - leaving / np.maximum(at_risk, 1))
    row, failed = row.repeat(counts.astype(int)), data.failed.repeat(counts.astype(int))
    level = np.append(1, staying)[row] * rng.random(len(row))
    drawn = np.append(times, np.inf)[np.searchsorted(-staying, -level)]
    return np.where(failed, drawn, times[row])


def _inspected_once(visits: Floats, law: Distribution, rng: np.random.Generator) -> LifeData:
    failed = _lifetimes(law, len(visits), rng) <= visits
    return LifeData.intervals(np.where(failed, 0, visits), np.where(failed, visits, np.inf))


def _schedule(data: LifeData) -> Floats:
    """0, the inspection times that all units share, and inf."""
    schedule = np.unique(np.concatenate([[0, np.inf], data.lower, data.upper]))
    first, last = np.searchsorted(schedule, [data.lower, data.upper])
    if np.any((last - first != 1) & data.failed):
        raise InputError(
            "these rows follow no one schedule of inspections, so a bootstrap cannot repeat the "
            "censoring; use profile intervals"
        )
    return schedule


def _inspected(
    data: LifeData, schedule: Floats, law: Distribution, rng: np.random.Generator
) -> LifeData:
    cell, ends = np.searchsorted(schedule, _lifetimes(law, data.n, rng)), _ends_of_watch(data, rng)
    lower, upper = schedule[cell - 1], schedule[cell]
    return LifeData.intervals(np.minimum(lower, ends), np.where(upper <= ends, upper, np.inf))
