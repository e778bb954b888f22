"""The profile likelihood of a threshold: a scan over shifted copies of the sample.

It is often unbounded at the first failure, so only a local maximum before that is an estimate.
A threshold is scanned as its depth, ln(1 - threshold / first failure), which falls from 0.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.errors import NoEstimateError
from ewd.models.model import Model
from ewd.search import zoom
from ewd.search.many import MOST_ROWS, Solved, solve_samples
from ewd.search.rows.sample import prepare

STEP = 0.25  # in depth
NEAREST = 1e-7  # to the first failure, as a share of the data's spread
ROUNDING = 1e-7  # in log-likelihood


@dataclass(frozen=True)
class Thresholds:
    """With a density that starts finite, the likelihood `is_bounded` at the first failure."""

    data: LifeData
    model: Model
    is_bounded: bool = False

    @cached_property
    def first_failure(self) -> float:
        return float(self.data.upper[self.data.counts > 0].min())

    @cached_property
    def scan(self) -> tuple[Floats, Floats]:
        """Depths, and the log-likelihood at each."""
        spread = abs(self.data.lower.max() / self.first_failure - 1) or 1
        deepest = np.log(np.clip(NEAREST * spread, 1e-13, NEAREST))
        depths = np.arange(0, deepest, -STEP)
        return depths, self.logliks(depths)

    @cached_property
    def before_spike(self) -> tuple[Floats, Floats]:
        """The scan, up to where it turns to rise all the way to the first failure."""
        depths, logliks = self.scan
        if self.is_bounded:
            return depths, logliks
        (falls,) = (np.diff(logliks) < -ROUNDING).nonzero()
        end = falls[-1] + 2 if len(falls) else 0
        return depths[:end], logliks[:end]

    @cached_property
    @np.errstate(all="ignore")
    def peak(self) -> float | None:
        """The depth of the highest local maximum. It may be 0, or -inf at the first failure."""
        depths, logliks = self.before_spike
        at_end = self.logliks(np.array(-np.inf)) if self.is_bounded else -np.inf
        padded = np.r_[-np.inf, logliks, np.inf]
        (peaks,) = ((logliks >= padded[:-2]) & (logliks > padded[2:])).nonzero()
        if not len(peaks):
            return -np.inf if self.is_bounded else None
        grids = np.linspace(depths[peaks + 1], depths[(peaks - 1).clip(0)], zoom.POINTS, axis=-1)
        where, values = zoom.highest(self.logliks, grids, 1e-11 * np.sqrt(self.data.n))
        if at_end > values.max() - ROUNDING:
            return -np.inf
        return 0.0 if logliks[0] > values.max() - 1e-10 else float(where[values.argmax()])

    def allowed_drop(self, tail: float, z: float) -> float:
        """How far the profile falls to a bound that misses with the chance `tail`.

        From the first failure it falls as a line, and by no chi-square on one degree of freedom.
        For r exponential failures the drop is itself exponential, with the mean r / (r - 1).
        """
        if self.peak != -np.inf:
            return z**2 / 2
        failures = self.data.failures
        return float(-np.log(tail) * failures / max(failures - 1, 1e-3))

    def at(self, depths: Floats | float) -> Floats:
        return np.asarray(0.0 - self.first_failure * np.expm1(depths))

    def logliks(self, depths: Floats) -> Floats:
        values = np.full(depths.size, np.nan)
        for solved in self.solve(depths.ravel()):
            values[solved.indices] = solved.found.highest.value + solved.found.batch.facts.constant
        return values.reshape(depths.shape)

    def solve(self, depths: Floats) -> Iterator[Solved]:
        """A threshold that leaves no sample to fit is left out."""
        at_once = max(1, MOST_ROWS // len(self.data.lower))
        for first in range(0, len(depths), at_once):
            samples = {}
            for index, threshold in enumerate(self.at(depths[first : first + at_once]), first):
                with suppress(NoEstimateError), np.errstate(all="ignore"):
                    samples[index] = prepare(self.data, threshold=threshold)
            yield from solve_samples(samples, self.model)
