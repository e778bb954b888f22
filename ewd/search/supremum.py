"""What a search finds: every interior peak and both limits, and which of them wins."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewd._types import Floats, Indices
from ewd.search.batch import Batch
from ewd.search.points import EWD, FRECHET, POWER, Points

STATUSES = ("interior", "power_limit", "frechet_limit")
LAWS = (EWD, POWER, FRECHET)


@dataclass(frozen=True)
class Supremum:
    """The findings for a batch. A value of -inf means that there is no such point."""

    batch: Batch
    power: Points
    frechet: Points
    peaks: Points  # any number for each sample
    scan: Points  # approximate
    loose_ends: Points  # where the profile was still rising as the search ran out of room

    @cached_property
    def status(self) -> Indices:
        """An index into STATUSES and LAWS."""
        return np.asarray(Points(self._candidates).value.argmax(axis=0))

    @cached_property
    def best(self) -> Points:
        """With the value NaN unless every part of the sample's search succeeded."""
        best = Points(self._candidates[:, self.status, np.arange(len(self.batch))])
        if len(ends := self.loose_ends):
            best.value[ends.sample[ends.value > best.value[ends.sample] - 1e-3]] = np.nan
        tried = Points.join(self.power, self.frechet, self.peaks, self.scan)
        best.value[tried.sample[np.isnan(tried.value)]] = np.nan
        return best

    @cached_property
    def _candidates(self) -> Floats:
        """The tables of each sample's highest peak and of its two limits, side by side."""
        interior, peaks = Points.at(np.arange(len(self.batch))), self.peaks
        peaks = peaks[np.lexsort((-peaks.value, peaks.owner))]
        highest = np.ones(len(peaks), bool)
        highest[1:] = peaks.owner[1:] != peaks.owner[:-1]
        interior[peaks.sample[highest]] = peaks[highest]
        return np.array([interior.table, self.power.table, self.frechet.table]).swapaxes(0, 1)
