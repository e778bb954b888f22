"""One data set as the search needs it: in log time, sorted, with ties merged."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ewd._types import Floats, Indices
from ewd.data.life_data import LifeData
from ewd.errors import InputError, NoEstimateError

# Each kind of row has the columns (y, weight); intervals have (upper y, width, weight).
Kinds = dict[str, tuple[Floats, ...]]


class Facts(NamedTuple):
    """Numbers that describe a sample; in a batch, each is an array over the samples."""

    origin: Floats  # y = ln(x / origin), the latest time that any unit is known to have reached
    constant: Floats  # turns the likelihood of y into that of x
    units: Floats
    first_failure: Floats  # the least y by which some unit had failed
    last_failures: Floats  # exact failures at y = 0, or 0 if any unit outlived it
    noise: Floats  # how many roundings the log-likelihood adds up

    @property
    def spread(self) -> Floats:
        """The distance in y from the first failure to the origin, or 1 if there is none."""
        return np.where(self.first_failure < 0, -self.first_failure, 1.0)

    def take(self, samples: Indices) -> "Facts":
        return Facts(*(fact[samples] for fact in self))


@dataclass(frozen=True)
class Sample:
    kinds: Kinds
    facts: Facts

    @property
    def rows(self) -> int:
        return sum(len(columns[0]) for columns in self.kinds.values())


def prepare(data: LifeData) -> Sample:
    lower, upper, counts = _informative(data)
    exact, right = lower == upper, upper == np.inf
    if right.all():
        raise NoEstimateError(
            "there are no failures, so the likelihood rises without end as life grows longer; "
            "run the test longer, or check which value marks a failure"
        )
    constant, censored = 0.0, ~(exact | right)
    if censored.any():
        lower, upper, constant = _narrow_as_exact(lower, upper, counts)
        exact = lower == upper
        censored = ~(exact | right)
    origin = lower.max()
    if origin == 0:
        raise NoEstimateError(
            "every unit had failed by its first inspection, so the likelihood rises without end "
            "as life grows shorter; inspect earlier"
        )
    kinds: Kinds = {}
    for kind, rows in [("exact", exact), ("right", right)]:
        if rows.any():
            kinds[kind] = _merged(lower[rows], counts[rows], origin)
    if censored.any():
        kinds |= _inspected(lower[censored], upper[censored], counts[censored], origin)
    return Sample(kinds, _facts(kinds, origin, constant))


def log_ratio(x: Floats, origin: Floats) -> Floats:
    """ln(x / origin), to full relative accuracy however tight the data are."""
    difference = x - origin
    return np.copysign(np.log1p(abs(difference) / np.minimum(x, origin)), difference)


def _informative(data: LifeData) -> tuple[Floats, Floats, Floats]:
    keep = data._informative
    if keep.all():
        return data.lower, data.upper, data.counts
    return data.lower[keep], data.upper[keep], data.counts[keep]


def _narrow_as_exact(lower: Floats, upper: Floats, counts: Floats) -> tuple[Floats, Floats, float]:
    """Density times width is more accurate than a difference of nearly equal cdfs."""
    spread = np.log(lower.max()) - np.log(upper.min())
    # The latest rows may meet the power-function limit's edge, where the density jumps.
    share = np.where(upper >= lower.max(), 1e-9, 1e-6)
    widths = upper - lower
    narrow = (widths > 0) & (widths < share * spread * lower)
    middle = lower + widths / 2
    constant = float(counts[narrow] @ np.log(widths[narrow]))
    return np.where(narrow, middle, lower), np.where(narrow, middle, upper), constant


def _merged(times: Floats, counts: Floats, origin: Floats) -> tuple[Floats, Floats]:
    if counts.min() == counts.max():
        times = np.sort(times)
    else:
        order = np.argsort(times)
        times, counts = times[order], counts[order]
    changes = times[1:] != times[:-1]
    if not changes.all():
        firsts = np.flatnonzero(np.append(True, changes))
        times, counts = times[firsts], np.add.reduceat(counts, firsts)
    y = log_ratio(times, origin)
    if not np.isfinite(y[0] + y[-1]):
        raise InputError("the times span over 300 orders of magnitude; check the extreme values")
    return y, counts


def _inspected(lower: Floats, upper: Floats, counts: Floats, origin: Floats) -> Kinds:
    kinds: Kinds = {}
    left = lower == 0
    if left.any():
        kinds["left"] = _merged(upper[left], counts[left], origin)
    if not left.all():
        # Complex numbers sort by one part and then the other.
        ends, row = np.unique(upper[~left] + 1j * lower[~left], return_inverse=True)
        y = log_ratio(ends.real, origin)
        # A lower end at the origin must come out as exactly 0.
        width = np.where(ends.imag == origin, y, log_ratio(ends.real, ends.imag))
        kinds["interval"] = (y, width, np.bincount(row, counts[~left]).astype(float))
    return kinds


def _facts(kinds: Kinds, origin: Floats, constant: float) -> Facts:
    units = sum(columns[-1].sum() for columns in kinds.values())
    first_failure = min(columns[0][0] for kind, columns in kinds.items() if kind != "right")
    last_failures, noise = 0.0, units
    if "exact" in kinds:
        y, counts = kinds["exact"]
        constant -= counts @ y + counts.sum() * np.log(origin)
        last_failures = counts[-1] * (y[-1] == 0)
    if "right" in kinds:
        last_failures *= kinds["right"][0][-1] < 0
    if "interval" in kinds:
        y, width, counts = kinds["interval"]
        last_failures *= (y != width).all()
        noise += counts @ (abs(first_failure) / width)
    return Facts._make([origin, constant, units, first_failure, last_failures, noise])
