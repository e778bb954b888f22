"""Solve any number of data sets, in as few batches as their shapes allow."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ewd._types import Mask
from ewd.data.life_data import LifeData
from ewd.errors import InputError
from ewd.search import existence
from ewd.search.problem import Problem
from ewd.search.sample import Sample, prepare
from ewd.search.supremum import Supremum

MOST_ROWS = 400_000  # in one batch
MOST_SAMPLES = 1000


@dataclass(frozen=True)
class Solved:
    """One batch: where its samples stand among the data sets, and what was found."""

    indices: list[int]
    problem: Problem
    found: Supremum

    @property
    def has_answer(self) -> Mask:
        best, held = self.found.best, self.problem.held
        # With sigma held, inspections can be fitted best by a cdf that never rises.
        span = abs(best.pivot) + abs(self.problem.batch.facts.first_failure)
        level = (best.slope * span < 1e-9) & (held.scale_is_held and held.slope is None)
        return np.asarray(np.isfinite(best.value) & ~level)


@np.errstate(all="ignore")
def solve_all(
    datasets: Sequence[LifeData], fixed: Mapping[str, float]
) -> tuple[list[Solved], dict[int, InputError]]:
    """The solved batches, and the reason for each data set that has no estimate."""
    samples, refusals, solved = {}, {}, []
    for index, data in enumerate(datasets):
        try:
            sample = prepare(data)
            existence.check(sample, fixed)
            samples[index] = sample
        except InputError as error:
            refusals[index] = error
    for indices in _batches(samples):
        problem = Problem.of([samples[index] for index in indices], fixed)
        solved.append(Solved(indices, problem, problem.solve()))
    return solved, refusals


def _batches(samples: Mapping[int, Sample]) -> Iterator[list[int]]:
    """The keys, grouped into samples with the same kinds of row and of about the same size."""
    groups = defaultdict(list)
    for key, sample in samples.items():
        groups[frozenset(sample.kinds), sample.rows.bit_length()].append(key)
    for (_, bits), keys in groups.items():
        at_once = max(1, min(MOST_ROWS >> bits, MOST_SAMPLES))
        yield from (keys[first : first + at_once] for first in range(0, len(keys), at_once))
