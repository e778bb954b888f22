"""Solve any number of data sets, in as few batches as their shapes allow."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ewd._types import Mask
from ewd.data.life_data import LifeData
from ewd.errors import InputError
from ewd.models.model import Model
from ewd.search import existence
from ewd.search.problem import Problem
from ewd.search.rows.sample import Sample, prepare
from ewd.search.supremum import Supremum

# In one batch. More would use memory and save no time.
MOST_ROWS, MOST_SAMPLES = 400_000, 1000


@dataclass(frozen=True)
class Solved:
    """One batch: where its samples stand among the data sets, and what was found."""

    indices: list[int]
    problem: Problem
    found: Supremum

    @property
    def has_answer(self) -> Mask:
        return self.problem.has_estimate(self.found)


@np.errstate(all="ignore")
def solve_all(
    datasets: Sequence[LifeData], model: Model
) -> tuple[list[Solved], dict[int, InputError]]:
    """The solved batches, and the reason for each data set that has no estimate."""
    samples, refusals = {}, {}
    for index, data in enumerate(datasets):
        try:
            sample = prepare(model.within_support(data))
            existence.check(sample, model)
            samples[index] = sample
        except InputError as error:
            refusals[index] = error
    return list(solve_samples(samples, model)), refusals


def solve_samples(samples: Mapping[int, Sample], model: Model) -> Iterator[Solved]:
    for indices in _batches(samples):
        problem = Problem.of([samples[index] for index in indices], model)
        yield Solved(indices, problem, problem.solve())


def _batches(samples: Mapping[int, Sample]) -> Iterator[list[int]]:
    """The keys, grouped into samples with the same layout and of about the same size."""
    groups = defaultdict(list)
    for key, sample in samples.items():
        groups[sample.layout, sample.rows.bit_length()].append(key)
    for (_, bits), keys in groups.items():
        at_once = max(1, min(MOST_ROWS >> bits, MOST_SAMPLES))
        yield from (keys[first : first + at_once] for first in range(0, len(keys), at_once))
