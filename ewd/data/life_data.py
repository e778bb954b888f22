"""Lifetimes, each known exactly or only to lie in an interval."""

from __future__ import annotations

import copy
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ewd._types import Floats, Indices, Mask
from ewd.data import checks
from ewd.errors import DataWarning, InputError

WARNING = "Warning: "


@dataclass(frozen=True, init=False, eq=False, repr=False)
class LifeData:
    """Rows of `counts` units whose lifetimes lie in (`lower`, `upper`]; validated and immutable.

    Equal ends are an exact failure, `upper` = inf a survivor, and `lower` = 0 a unit found
    already failed. `source` says in words how the data were read, if they came from a table.

    `entry` is the age at which each row came under observation (late entry, or left truncation),
    or None if all were watched from new. A unit that entered late and was found already failed
    failed after its entry, which becomes its `lower`.

    A unit that was read with an id keeps several rows if its history has gaps or changes of
    condition. It counts once in `n`.
    """

    lower: Floats
    upper: Floats
    counts: Floats
    entry: Floats | None
    source: str | None
    _units: Indices | None = None  # which unit each row is of, if some have several
    _unknown_running: str | None = None  # why the survivors may not be the units still running

    def __init__(
        self,
        times: ArrayLike,
        failed: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> None:
        """Failure times, or with `failed` (True for a failure) right-censored times."""
        lower = checks.times(times, "times")
        upper = lower
        if failed is not None:
            upper = np.where(checks.flags(failed, len(lower)), lower, np.inf)
        self._store(lower, upper, counts, entry)

    @classmethod
    def intervals(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        counts: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> Self:
        """Lifetimes in (lower, upper]: 0 and inf are open ends, and equal ends are exact."""
        starts = checks.times(lower, "lower")
        data = cls.__new__(cls)
        data._store(starts, checks.upper_ends(upper, starts), counts, entry)
        return data

    @classmethod
    def type2(cls, times: ArrayLike, n: int) -> Self:
        """The first failures of `n` units, the rest still running at the last of them."""
        failures = np.sort(checks.times(times, "times"))
        removals = np.zeros(len(failures))
        removals[-1] = checks.whole_number(n, "n") - len(failures)
        if removals[-1] < 0:
            raise InputError(
                f"n is {n}, but there are {len(failures)} failures; "
                "n counts every unit on test, failed or not"
            )
        return cls.progressive(failures, removals)

    @classmethod
    def progressive(cls, times: ArrayLike, removals: ArrayLike) -> Self:
        """Progressive type II censoring: `removals[i]` survivors leave at failure `times[i]`."""
        failures = checks.times(times, "times")
        removed = checks.counts(removals, len(failures), "removals")
        leaving = removed > 0
        return cls.intervals(
            np.concatenate([failures, failures[leaving]]),
            np.concatenate([failures, np.full(leaving.sum(), np.inf)]),
            np.concatenate([np.ones(len(failures)), removed[leaving]]),
        )

    @property
    def n(self) -> int:
        """The number of units."""
        return int((self.counts if self._units is None else self.counts[self._is_last]).sum())

    @property
    def failures(self) -> int:
        """The number of units known to have failed, at an exact time or within an interval."""
        return int(self.counts.sum(where=self.failed))

    @property
    def failed(self) -> Mask:
        """Which rows are failures."""
        return self.upper < np.inf

    def stop_after(self, r: int) -> Self:
        """This complete sample as it would be, had the test stopped at its `r`-th failure."""
        if self.entry is not None:
            raise InputError("a sample with late entry cannot be stopped at its r-th failure")
        if np.any((self.lower != self.upper) & (self.counts > 0)):
            raise InputError("only a complete sample can be stopped early; this one is censored")
        if not 1 <= checks.whole_number(r, "r") <= self.n:
            raise InputError(f"cannot stop after failure {r}; choose one from 1 to {self.n}")
        order = np.argsort(self.lower)
        kept = np.diff(np.minimum(np.cumsum(self.counts[order]), r), prepend=0)
        times = self.lower[order][kept > 0]
        return self.intervals(
            np.append(times, times[-1]),
            np.append(times, np.inf),
            np.append(kept[kept > 0], self.n - r),
        )._described(self.source)

    def __repr__(self) -> str:
        late = "" if self.entry is None else ", with late entry"
        return f"<LifeData: {self.n} units, {self.failures} failed{late}>"

    @property
    def _informative(self) -> Mask:
        """The rows that hold units, other than survivors at time 0."""
        return (self.counts > 0) & ((self.lower > 0) | self.failed)

    @property
    def _is_last(self) -> Mask:
        """The rows whose unit does not go on in another."""
        is_last = np.ones(len(self.lower), bool)
        is_last[self._links[0]] = False
        return is_last

    @property
    def _exits(self) -> Floats:
        """The last time that each row names."""
        return np.where(self.failed, self.upper, self.lower)

    @cached_property
    def _links(self) -> tuple[Indices, Indices]:
        """The rows whose unit goes on in another row, and those other rows; by unit, then age."""
        if self._units is None:
            return np.zeros(0, np.intp), np.zeros(0, np.intp)
        order = np.lexsort((self._exits, self._units))
        goes_on = np.diff(self._units[order]) == 0
        return order[:-1][goes_on], order[1:][goes_on]

    def _rows(self, rows: Mask | Indices) -> Self:
        entry = None if self.entry is None else self.entry[rows]
        chosen = self.intervals(self.lower[rows], self.upper[rows], self.counts[rows], entry)
        units = None if self._units is None else self._units[rows]
        return chosen._with(
            source=self.source, _units=units, _unknown_running=self._unknown_running
        )

    def _described(self, source: str | None) -> Self:
        return self._with(source=source)

    def _noting(self, sentence: str) -> Self:
        return self._described(f"{self.source or ''} {sentence}".lstrip())

    def _warning(self, doubt: str) -> Self:
        """Warn now, and in the `source` that comes before every estimate."""
        warnings.warn(doubt, DataWarning, stacklevel=2)
        return self._noting(f"{WARNING}{doubt}.")

    @property
    def _warnings(self) -> list[str]:
        return [WARNING + each.strip() for each in (self.source or "").split(WARNING)[1:]]

    def _with(self, **fields: Any) -> Self:
        changed = copy.copy(self)
        vars(changed).pop("_links", None)
        vars(changed).update(fields)
        return changed

    def _store(
        self, lower: Floats, upper: Floats, counts: ArrayLike | None, entry: ArrayLike | None
    ) -> None:
        weights = np.ones(len(lower)) if counts is None else checks.counts(counts, len(lower))
        checks.no_failure_at_zero(upper, weights)
        ages = None if entry is None else checks.entry_ages(entry, lower, upper)
        if ages is not None:
            lower = np.maximum(lower, ages)
        arrays = {"lower": lower, "upper": upper, "counts": weights, "entry": ages}
        for name, values in arrays.items():
            if values is not None:
                values.flags.writeable = False
            object.__setattr__(self, name, values)
        object.__setattr__(self, "source", None)
