"""Draw new data from a fitted distribution, censored as the real data were."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ewd._types import Floats, Indices
from ewd.data.life_data import LifeData
from ewd.data.rows import informative_rows, select_rows, with_units
from ewd.data.scheme import censoring_scheme
from ewd.distributions.base import Distribution
from ewd.distributions.internal import log_quantile
from ewd.errors import InputError
from ewd.inference.bootstrap.censoring import (
    Censoring,
    censoring_like,
    each_unit,
    rounded,
    rounding_step,
)
from ewd.models.law import complement

MOST_UNITS = 10_000_000

Experiment = Callable[[Distribution, np.random.Generator], LifeData]


def experiment_like(data: LifeData) -> Experiment:
    if data.n > MOST_UNITS:
        raise InputError(f"a bootstrap draws at most {MOST_UNITS:,} units; use profile intervals")
    data = select_rows(data, informative_rows(data))
    scheme = censoring_scheme(data)
    if data.entry is not None:
        return partial(_entering_late, data, censoring_like(data))
    if scheme in ("complete", "type II"):
        return partial(type2, data.n, data.failures)
    if scheme == "progressive type II":
        return partial(_progressive, _removals(data))
    return partial(_censored, data.n, censoring_like(data))


def rounded_like(data: LifeData) -> Experiment:
    """The same, with times rounded as the data's were, if ties show that they were."""
    experiment, step = experiment_like(data), rounding_step(data)
    return partial(_rounded, experiment, step) if step else experiment


def _rounded(
    experiment: Experiment, step: float, law: Distribution, rng: np.random.Generator
) -> LifeData:
    drawn = experiment(law, rng)
    times = rounded(drawn.lower, step, drawn.entry)
    return LifeData(times, drawn.failed, drawn.counts, drawn.entry)


def type2(n: int, r: int, law: Distribution, rng: np.random.Generator) -> LifeData:
    times = _lifetimes(law, n, rng)
    if np.count_nonzero(times < np.inf) < r:
        return _recorded(times, times)
    return LifeData(times) if r == n else LifeData.type2(np.partition(times, r - 1)[:r], n)


def _lifetimes(law: Distribution, n: int, rng: np.random.Generator) -> Floats:
    """With a cure fraction, some are infinite."""
    times = law.rvs(n, rng)
    if not (times.min() > 0 and (times.max() < np.inf or law.cdf(np.inf) < 1)):
        raise InputError(
            "this model gives lifetimes beyond the range of doubles; it cannot be drawn"
        )
    return np.asarray(times)


def _recorded(lower: Floats, upper: Floats, entry: Floats | None = None) -> LifeData:
    """A unit that never fails, and is never taken off test, is watched as long as any other."""
    last = lower.max(where=lower < np.inf, initial=0)
    if entry is not None:
        last = max(last, np.nextafter(entry.max(), np.inf))
    return LifeData.intervals(np.where(lower < np.inf, lower, last or 1), upper, entry=entry)


def _removals(data: LifeData) -> Floats:
    """How many survivors leave at each failure; among tied failures, at the last."""
    failures = np.sort(data.lower[data.failed].repeat(data.counts[data.failed].astype(int)))
    after = np.searchsorted(failures, data.lower[~data.failed], side="right") - 1
    return np.bincount(after, data.counts[~data.failed], len(failures)).astype(float)


def _progressive(removals: Floats, law: Distribution, rng: np.random.Generator) -> LifeData:
    at_risk = np.cumsum(removals[::-1] + 1)[::-1]
    cumulative_hazard = np.cumsum(rng.standard_exponential(len(removals)) / at_risk)
    return LifeData.progressive(law.ppf(-np.expm1(-cumulative_hazard)), removals)


def _censored(n: int, censor: Censoring, law: Distribution, rng: np.random.Generator) -> LifeData:
    return _recorded(*censor(_lifetimes(law, n, rng), rng))


@np.errstate(all="ignore")
def _entering_late(
    data: LifeData, censor: Censoring, law: Distribution, rng: np.random.Generator
) -> LifeData:
    """Each unit keeps its age at entry, and is drawn from those that live so long."""
    assert data.entry is not None
    entry = each_unit(data.entry, data)
    hazard = law.cumulative_hazard(entry) + rng.standard_exponential(len(entry))
    times = np.exp(log_quantile(law, complement(np.log(hazard))))
    times = np.maximum(times, np.nextafter(entry, np.inf))
    drawn = _recorded(*censor(times, rng), entry)
    if data._inner.units is None:
        return drawn
    # A unit that is watched in several spells does not come back once it has failed.
    units = _unit_of_each_draw(data._inner.units, data.counts.astype(int))
    failure = np.full(len(units), np.inf)
    np.minimum.at(failure, units, drawn.upper)
    return select_rows(with_units(drawn, units), entry < failure[units])


def _unit_of_each_draw(units: Indices, counts: Indices) -> Indices:
    """The k-th draw of a row is the same unit as the k-th of the other rows of its history."""
    k = np.arange(counts.sum()) - (np.cumsum(counts) - counts).repeat(counts)
    return np.unique(units.repeat(counts) * counts.max() + k, return_inverse=True)[1]
