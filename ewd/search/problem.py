"""Samples with the parameters that a model fixes: what the rest of the package searches."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ewd._types import Floats, Indices
from ewd.search.batch import Batch
from ewd.search.driver import search
from ewd.search.points import Held
from ewd.search.sample import Sample, log_ratio
from ewd.search.summary import summarise
from ewd.search.supremum import Supremum


@dataclass(frozen=True)
class Problem:
    batch: Batch
    summary: Batch
    held: Held

    @classmethod
    def of(cls, samples: list[Sample], fixed: Mapping[str, float]) -> Self:
        """For samples with the same kinds of row."""
        batch, summaries = Batch.of(samples), [summarise(sample) for sample in samples]
        shortened = any(short is not full for short, full in zip(summaries, samples, strict=True))
        problem = cls(batch, Batch.of(summaries) if shortened else batch, Held())
        held = {name: np.full(len(samples), value) for name, value in fixed.items()}
        return problem.holding(
            shape=np.log(held["alpha"]) if "alpha" in held else None,
            slope=held.get("beta"),
            pivot=log_ratio(held["sigma"], batch.facts.origin) if "sigma" in held else None,
        )

    def holding(self, **more: Floats | None) -> Self:
        return replace(self, held=replace(self.held, **more))

    def take(self, samples: Indices) -> Self:
        batch = self.batch.take(samples)
        summary = batch if self.summary is self.batch else self.summary.take(samples)
        return type(self)(batch, summary, self.held.take(samples))

    def solve(self, depth: float = 0) -> Supremum:
        """Limits are exact if they come within `depth` of the supremum."""
        found = search(self.batch, self.summary, self.held, depth)
        if self.summary is not self.batch and np.isnan(found.best.value).any():
            return search(self.batch, self.batch, self.held, depth)  # the summary may have misled
        return found

    def roughly(self) -> Self:
        """On the summary alone, which is close enough for a picture."""
        return replace(self, batch=self.summary)
