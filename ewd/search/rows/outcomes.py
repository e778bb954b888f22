"""Simulated repeats of one life test, made into a batch with no loop over them."""

from typing import NamedTuple

import numpy as np

from ewd._types import Floats, Mask
from ewd.search.rows.batch import Batch
from ewd.search.rows.sample import ENTRY_NOISE, Conditions, Facts, Rows


class Outcomes(NamedTuple):
    """`lower` and `upper` are (outcomes, units), and mean what they do in LifeData."""

    lower: Floats
    upper: Floats
    entry: Floats | None  # of each unit

    def take(self, outcomes: Mask) -> "Outcomes":
        return Outcomes(self.lower[outcomes], self.upper[outcomes], self.entry)

    def of_units(self, units: Mask) -> "Outcomes":
        entry = None if self.entry is None else self.entry[units]
        return Outcomes(self.lower[:, units], self.upper[:, units], entry)

    @property
    def failures(self) -> Floats:
        return np.asarray((self.upper < np.inf).sum(axis=1))

    @np.errstate(all="ignore")
    def batch(self, conditions: Conditions) -> Batch:
        """As `Batch.of` would give. Each outcome needs a failure, and a lower end above 0."""
        is_exact, is_right = self.lower == self.upper, self.upper == np.inf
        is_left = (self.lower == 0) & ~is_right
        lower, upper = np.log([self.lower, self.upper]) - conditions.guess
        log_origin, latest = lower.max(axis=1), lower.argmax(axis=1)[:, None]
        lower, upper = lower - log_origin[:, None], upper - log_origin[:, None]
        first_failure = upper.min(axis=1)
        watched = None if self.entry is None else np.log(self.lower / self.entry)
        # Padding has no weight, and a time just before the latest, where every term is finite.
        spare = np.minimum(first_failure[:, None] / 2, -1e-9)

        def rows(mask: Mask, y: Floats, width: Floats | None = None) -> Rows:
            units = np.argsort(~mask, axis=1, kind="stable")[:, : mask.sum(axis=1).max()]
            is_real = np.take_along_axis(mask, units, axis=1)

            def column(values: Floats | None, filler: Floats | float) -> Floats | None:
                if values is None:
                    return None
                return np.where(is_real, np.take_along_axis(values, units, axis=1), filler)

            design = conditions.design
            if design is not None:
                design = design[:, np.where(is_real, units, latest)].swapaxes(0, 1)
            columns = (
                column(y, spare),
                1.0 * is_real,
                column(width, -spare),
                column(watched, np.inf),
            )
            return Rows._make([*columns, design])

        is_interval = ~(is_exact | is_right | is_left)
        kinds = {
            "exact": (is_exact, lower),
            "right": (is_right & (lower > -np.inf), lower),
            "left": (is_left, upper),
            "interval": (is_interval, upper, upper - lower),
        }
        is_last, each = lower == 0, np.ones(len(lower))
        units = each * lower.shape[1]
        cancelling = np.sum(abs(first_failure[:, None]) / (upper - lower), 1, where=is_interval)
        facts = Facts(
            threshold=0 * each,
            origin=np.exp(log_origin),
            constant=-np.sum(np.log(self.lower), axis=1, where=is_exact),
            units=units,
            first_failure=first_failure,
            last_failures=is_last.sum(axis=1) * (is_exact | ~is_last).all(axis=1),
            noise=units * (1 if self.entry is None else ENTRY_NOISE) + cancelling,
        )
        return Batch({kind: rows(*own) for kind, own in kinds.items() if own[0].any()}, facts)
