"""Rows that belong to one unit: the counting-process, or (start, stop], form of life data.

A row continues another if both have the same id, and the other ended no later, as a survivor.
Every other row starts a life of its own, which is what a fit counts as a unit.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ewd._types import Floats, Indices
from ewd.data.life_data import LifeData, changed, knowing
from ewd.data.notes import with_note, with_warning
from ewd.data.rows import exit_times, select_rows, with_units

ROUNDING = 1e-12  # relative; an age that was computed may miss the one that it continues


def traced(data: LifeData, ids: Indices, name: str) -> LifeData:
    """`data` knowing which rows are one unit's, from the `ids` in the column called `name`.

    A row whose id is -1 has none, and is a unit of its own as far as anyone can tell.
    """
    is_anonymous = (ids < 0) | (data.counts == 0)
    owners = np.where(is_anonymous, ids.max() + 1 + np.arange(len(ids)), ids)
    before, after = with_units(data, owners)._inner.links
    exits = exit_times(data)
    overlaps = _entries(data)[after] < exits[before] * (1 - ROUNDING)
    clashes = overlaps | (exits[after] == 0) | (data.counts[before] != data.counts[after])
    goes_on = ~data.failed[before] & ~np.isin(owners[before], owners[before[clashes]])
    if goes_on.any():
        data = with_units(data, _first_rows(len(ids), before[goes_on], after[goes_on]))
    if np.any(ids < 0):
        data = knowing(data, unknown_running=f"some rows are blank under {name}; fill them in")
    if goes_on.all():
        return data
    failing_again = np.count_nonzero(np.bincount(owners, data.failed) > 1)
    what = "fail more than once" if failing_again else "have rows that overlap or follow a failure"
    return with_warning(
        data,
        f"{failing_again or len(np.unique(owners[before[~goes_on]]))} of the "
        f"{len(np.unique(owners[data.counts > 0]))} units under {name} {what}, as in a repairable "
        "system or a series of measurements. Repairs are not modelled, and such rows are fitted as "
        "independent units. If they are separate parts of one machine, give --id none; if they are "
        "readings of one life, keep only the one that ends it",
    )


def untraced(data: LifeData) -> LifeData:
    """`data` with no ids, in which a row that enters as a survivor leaves may continue it.

    Rounded ages also match by chance, about as often as they do when moved a few steps apart.
    More matches than that stop a forecast, and are worth a note if they are the rule.
    """
    if data.entry is None:
        return data
    is_late = (data.counts > 0) & (data.entry > 0)
    ages, entering = np.unique(data.entry[is_late], return_counts=True)
    exits = np.sort(data.lower[(data.counts > 0) & ~data.failed])

    def matches(shift: float) -> int:
        leaving = np.searchsorted(exits, (ages + shift) * (1 + ROUNDING), side="right")
        leaving -= np.searchsorted(exits, (ages + shift) * (1 - ROUNDING))
        return int(np.minimum(entering, leaving).clip(0).sum())

    if not (chained := matches(0)):
        return data
    is_rule = 2 * chained > entering.sum()
    gaps = np.diff(np.union1d(ages, exits))
    step = gaps.min(where=gaps > 10 * ROUNDING * exits[-1], initial=exits[-1])
    by_chance = np.mean([matches(k * step) for k in (-3, -2, -1, 1, 2, 3)])
    if not is_rule and chained < by_chance + 2 * np.sqrt(by_chance):
        return data
    doubt = (
        f"{chained} row(s) start at an age at which another ends as a survivor, and may continue "
        "it; give --id with the column that names the units, or --id none if every row is a unit "
        "of its own"
    )
    if is_rule:
        data = with_note(data, f"Each row counts as a unit, but {doubt}.")
    return knowing(data, unknown_running=doubt)


def joined(data: LifeData, conditions: Mapping[str, NDArray[Any]]) -> tuple[LifeData, Indices]:
    """One row for each unbroken stretch under the same conditions; and the last row of each.

    The likelihood is the same, but a unit watched from new no longer seems to enter late.
    """
    before, after = data._inner.links
    changes = {name: values[before] != values[after] for name, values in conditions.items()}
    if steps := [name for name, differs in changes.items() if differs.any()]:
        data = _with_steps(data, " and ".join(steps))
    entry, rows = _entries(data), np.arange(len(data.lower))
    has_gap = entry[after] > data.lower[before] * (1 + ROUNDING)
    is_seamless = ~np.any([has_gap, *changes.values()], axis=0)
    if not is_seamless.any():
        return data, rows
    first = _first_rows(len(rows), before[is_seamless], after[is_seamless])
    kept = np.delete(rows, before[is_seamless])
    merged = changed(with_units(data, None) if is_seamless.all() else data, entry=entry[first])
    return select_rows(merged, kept), kept


def _with_steps(data: LifeData, names: str) -> LifeData:
    moving = f"some move from one value of {names} to another; forecast without it"
    return with_warning(
        knowing(data, unknown_running=moving),
        f"some units see a change of {names}, as in a step-stress test. At each age the hazard is "
        "taken to depend only on the present stress, and damage does not accumulate. Cumulative "
        "damage is not modelled: if earlier stress wears a unit, these estimates are biased",
    )


def _entries(data: LifeData) -> Floats:
    return np.zeros(len(data.lower)) if data.entry is None else data.entry


def _first_rows(size: int, before: Indices, after: Indices) -> Indices:
    """For each row, the first of its chain. The links of a chain come together and in order."""
    starts_chain = np.append(True, before[1:] != after[:-1])
    first = np.arange(size)
    first[after] = before[starts_chain][np.cumsum(starts_chain) - 1]
    return first
