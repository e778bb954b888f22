"""Samples with a law and its constraints: what the rest of the package searches."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ewd._types import Floats, Indices
from ewd.models.law import SHAPE, SLOPE, Law, StandardLaw
from ewd.models.model import Model
from ewd.search.climbing import curvature, local
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.rows.positions import Positions, plotting_positions
from ewd.search.rows.sample import Sample, log_ratio
from ewd.search.rows.summary import summarise
from ewd.search.scan import driver, two_anchors
from ewd.search.scan.starts import Starts
from ewd.search.supremum import Supremum


@dataclass(frozen=True)
class Problem:
    law: Law
    batch: Batch
    summary: Batch
    positions: Positions
    held: Held
    # For a law that is not standard: (samples, starts, coordinates), or None to try many.
    starts: Floats | None = None
    one_start_only: bool = False  # as on a Model

    @classmethod
    def of(cls, samples: list[Sample], model: Model) -> Self:
        """For samples with the same layout."""
        batch, summaries = Batch.of(samples), [summarise(sample) for sample in samples]
        shortened = any(short is not full for short, full in zip(summaries, samples, strict=True))
        shortened = shortened and len({each.layout for each in summaries}) == 1
        return cls.on(batch, model, Batch.of(summaries) if shortened else None)

    @classmethod
    def on(cls, batch: Batch, model: Model, summary: Batch | None = None) -> Self:
        summary = batch if summary is None else summary
        law, held, each = model.law, {}, np.ones(len(batch))
        scale = None
        for parameter in model.parameters:
            if (value := model.fixed.get(parameter.name)) is None:
                continue
            theta = parameter.theta(value)
            if parameter.role == "scale":  # not through theta, whose rounding a slope would grow
                size = value if parameter.low == 0 else np.exp(theta)
                scale = log_ratio(size * each, batch.facts.origin)
            elif parameter.role == "slope":
                held[SLOPE] = each * (1 / value if parameter.falls else value)
            else:
                held[SHAPE if parameter.role == "shape" else int(parameter.role)] = each * theta
        if isinstance(law, StandardLaw) and not law.has_shape:
            held[SHAPE] = 0 * each
        elif isinstance(law, StandardLaw) and law.special_case and not held.get(SHAPE, each).any():
            law = law.special_case
        starts = None if model.start is None else np.tile(model.start, (len(batch), 1, 1))
        positions = plotting_positions(summary)
        return cls(law, batch, summary, positions, Held(held, scale), starts, model.one_start_only)

    @property
    def free(self) -> list[str | int]:
        """The roles of the parameters that are not held."""
        free = self.held.free(self.law.size)
        if isinstance(self.law, StandardLaw):
            return [("shape", "slope", "scale")[index] for index in free]
        return list(free)

    def holding(self, role: str | int, theta: Floats) -> Self:
        """With a parameter's theta held too; that of the scale is a y."""
        if role == "scale":
            return replace(self, held=replace(self.held, scale=theta))
        index = {"shape": SHAPE, "slope": SLOPE}[role] if isinstance(role, str) else role
        held = {**self.held.coordinates, index: np.exp(theta) if role == "slope" else theta}
        return replace(self, held=replace(self.held, coordinates=held))

    def through(self, y: Floats, v: Floats) -> Self:
        """With ln(-ln F) held at `v` at the given `y`."""
        return replace(self, held=replace(self.held, quantile=y, v=v))

    def centred_on(self, where: Floats, log_factor: float) -> Self:
        """Copies of one sample, with covariates measured from `where` and times rescaled."""
        batch = self.batch.centred_on(where, log_factor)
        is_whole = self.summary is self.batch
        summary = batch if is_whole else self.summary.centred_on(where, log_factor)
        return replace(self, batch=batch, summary=summary)

    def take(self, samples: Indices) -> Self:
        batch = self.batch.take(samples)
        summary = batch if self.summary is self.batch else self.summary.take(samples)
        positions = Positions(*(each[:, samples] for each in self.positions))
        starts = None if self.starts is None else self.starts[samples]
        held = self.held.take(samples)
        return type(self)(self.law, batch, summary, positions, held, starts, self.one_start_only)

    def starting_at(self, points: Points) -> Self:
        """From one point for each sample, if the search is one that needs a start."""
        needs_start = not isinstance(self.law, StandardLaw)
        return replace(self, starts=points.coordinates.T[:, None].copy()) if needs_start else self

    @np.errstate(all="ignore")
    def solve(self) -> Supremum:
        law, batch, held = self.law, self.batch, self.held
        if not isinstance(law, StandardLaw):
            return local.search(law, batch, self.summary, held, self.starts)
        if held.scale is not None and held.v is not None:
            return two_anchors.search(law, batch, held)
        found = driver.search(law, batch, self._starts())
        if self.summary is not batch and _may_have_misled(found):
            return replace(self, summary=batch).solve()
        return found

    @np.errstate(all="ignore")
    def with_exact_limits(self, found: Supremum, depth: float) -> Supremum:
        """`solve` may leave a limit approximate. Not those within `depth` of the supremum."""
        return driver.with_exact_limits(found, self._starts(), depth)

    def covariance(self, maxima: Points) -> Floats:
        return curvature.covariance(self.law, self.batch, self.held, maxima)

    def roughly(self) -> Self:
        """On the summary alone, which is close enough for a picture. A subsample is not."""
        return self if self.batch.covariates else replace(self, batch=self.summary)

    def from_one_start(self, found: Supremum) -> Self:
        """With only the first of its starts, if that alone reaches what was `found`."""
        if self.one_start_only or found.is_local or not self.batch.has_late_entry:
            return self
        quick = replace(self, one_start_only=True)
        return quick if (quick.solve().highest.value > found.highest.value - 1e-6).all() else self

    def _starts(self) -> Starts:
        return Starts.of(self.summary, self.held, self.positions, self.one_start_only)


def _may_have_misled(found: Supremum) -> bool:
    """Whether a search on a summary failed, or one on a subsample may have hidden a peak."""
    is_unsure = found.batch.covariates and (found.status.any() or len(found.unfinished))
    return bool(is_unsure or np.isnan(found.best.value).any())
