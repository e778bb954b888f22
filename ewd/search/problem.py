"""A maximum-likelihood problem, and the one place that chooses how it is solved."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self, cast

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.models.law import SHAPE, SLOPE, Law, StandardLaw
from ewd.models.model import Model, Relative
from ewd.search.climbing import curvature, local, relatives, scatter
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
class Problem(ABC):
    """A batch of samples, a law, and what is held. `summary` is a cheap stand-in for `batch`."""

    model: Model
    law: Law
    batch: Batch
    summary: Batch
    positions: Positions
    held: Held
    starts: Floats | None = None  # (samples, starts, coordinates), where the caller knows some
    one_start_only: bool = False  # as on a Model

    @staticmethod
    def of(samples: list[Sample], model: Model) -> "Problem":
        """For samples with the same layout."""
        batch, summaries = Batch.of(samples), [summarise(sample) for sample in samples]
        shortened = any(short is not full for short, full in zip(summaries, samples, strict=True))
        shortened = shortened and len({each.layout for each in summaries}) == 1
        return Problem.on(batch, model, Batch.of(summaries) if shortened else None)

    @staticmethod
    def on(batch: Batch, model: Model, summary: Batch | None = None) -> "Problem":
        summary = batch if summary is None else summary
        law, each, scale = model.fastest_law, np.ones(len(batch)), None
        held = dict.fromkeys(model.law.pinned, 0 * each)
        for parameter in model.parameters:
            if (value := model.fixed.get(parameter.name)) is None:
                continue
            if parameter.role == "scale":  # not through theta, whose rounding a slope would grow
                scale = log_ratio(parameter.as_time(value) * each, batch.facts.origin)
            elif parameter.role == "slope":
                held[SLOPE] = each * (1 / value if parameter.falls else value)
            else:
                index = SHAPE if parameter.role == "shape" else int(parameter.role)
                held[index] = each * parameter.theta(value)
        starts = None if model.start is None else np.tile(model.start, (len(batch), 1, 1))
        kind = ScanProblem if law.is_log_concave else MultistartProblem
        positions = plotting_positions(summary)
        searched = batch, summary, positions, Held(held, scale)
        return kind(model, law, *searched, starts, model.one_start_only)

    @abstractmethod
    def solve(self) -> Supremum: ...

    @abstractmethod
    def has_estimate(self, found: Supremum) -> Mask: ...

    @property
    @abstractmethod
    def free(self) -> list[str | int]:
        """The roles of the parameters that are not held."""

    @property
    def standard_law(self) -> StandardLaw:
        """For the methods that only built-in models have."""
        return cast(StandardLaw, self.law)

    def with_exact_limits(self, found: Supremum, depth: float) -> Supremum:
        """`solve` may leave a limit approximate. Not those within `depth` of the supremum."""
        return found

    def nested(self) -> list[tuple[Relative, "Problem"]]:
        """The models within the family, or at its limits, unless more is held than in the model."""
        own = () if len(self.held.coordinates) > len(self.law.pinned) else self.model.nested
        return [(each, Problem.on(self.batch, each.model, self.summary)) for each in own]

    def starting_at(self, points: Points) -> Self:
        """From one point for each sample, if the search is one that needs a start."""
        return self

    def from_one_start(self, found: Supremum) -> Self:
        """With only the first of its starts, if that alone reaches what was `found`."""
        return self

    def holding(self, role: str | int, theta: Floats) -> Self:
        """With a parameter's theta held too; that of the scale is a y."""
        if role == "scale":
            return replace(self, held=replace(self.held, scale=theta))
        index = {"shape": SHAPE, "slope": SLOPE}[role] if isinstance(role, str) else role
        held = {**self.held.coordinates, index: np.exp(theta) if role == "slope" else theta}
        return replace(self, held=replace(self.held, coordinates=held))

    def through(self, y: Floats, v: Floats) -> Self:
        """With a quantile held: ln(-ln F) = `v` at `y`."""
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
        changes = {"summary": summary, "positions": positions, "held": held, "starts": starts}
        return replace(self, batch=batch, **changes)  # type: ignore[arg-type]

    def covariance(self, maxima: Points) -> Floats:
        return curvature.covariance(self.law, self.batch, self.held, maxima)

    def roughly(self) -> Self:
        """On the summary alone, which is close enough for a picture. A subsample is not."""
        return self if self.batch.covariates else replace(self, batch=self.summary)


class ScanProblem(Problem):
    """A built-in model: Newton's method at each shape, and a scan over the shapes."""

    @np.errstate(all="ignore")
    def solve(self) -> Supremum:
        if self.held.scale is not None and self.held.v is not None:
            return two_anchors.search(self.standard_law, self.batch, self.held)
        found = driver.search(self.standard_law, self.batch, self._starts())
        if self.summary is not self.batch and _may_have_misled(found):
            return replace(self, summary=self.batch).solve()
        return found

    def has_estimate(self, found: Supremum) -> Mask:
        has_one = np.isfinite(found.best.value)
        if self.held.slope is None and (self.held.scale is not None or self.batch.covariates):
            # Then inspections can be fitted best by a cdf that never rises.
            span = abs(found.best.anchor) + abs(self.batch.facts.first_failure)
            has_one &= found.best.slope * span >= 1e-9
        return has_one & ~found.runs_away if len(found.runaways) else has_one

    @property
    def free(self) -> list[str | int]:
        return [("shape", "slope", "scale")[index] for index in self.held.free(self.law.size)]

    @np.errstate(all="ignore")
    def with_exact_limits(self, found: Supremum, depth: float) -> Supremum:
        return driver.with_exact_limits(found, self._starts(), depth)

    def from_one_start(self, found: Supremum) -> Self:
        if self.one_start_only or not self.batch.has_late_entry:
            return self
        quick = replace(self, one_start_only=True)
        return quick if (quick.solve().highest.value > found.highest.value - 1e-6).all() else self

    def _starts(self) -> Starts:
        return Starts.of(self.summary, self.held, self.positions, self.one_start_only)


class MultistartProblem(Problem):
    """Any other family: Newton's method from several starts, with no global guarantee."""

    @np.errstate(all="ignore")
    def solve(self) -> Supremum:
        found = local.search(self.law, self.batch, self.summary, self.held, self._starts())
        if self.model.has_twin_parts and not self.held.coordinates:
            found = self._in_order(found)
        if not self.model.keeps_boundary:
            return found
        limits = [(relative, problem.solve()) for relative, problem in self.nested()]
        return relatives.with_boundary(self.model, found, self.held, limits)

    def has_estimate(self, found: Supremum) -> Mask:
        """The best peak is one, even where a climb that had no end went higher."""
        return np.isfinite(found.best.value)

    @property
    def free(self) -> list[str | int]:
        offset = self.law.size - 1 if self.law.has_offset else None
        return ["scale" if index == offset else index for index in self.held.free(self.law.size)]

    def starting_at(self, points: Points) -> Self:
        return replace(self, starts=points.coordinates.T[:, None].copy())

    def _starts(self) -> Points:
        law, summary, held = self.law, self.summary, self.held
        given = (
            relatives.starts(self.model, summary, _solve) if self.starts is None else self.starts
        )
        points = local.towards_held(law, summary, held, scatter.at_coordinates(summary, given))
        if self.starts is not None:
            return points
        return Points.join(points, scatter.scattered(law, summary, held))

    def _in_order(self, found: Supremum) -> Supremum:
        """A mixture's likelihood is the same with its parts exchanged, so one order is kept."""
        assert found.headings is not None
        for points, *others in [(found.peaks,), (found.runaways, found.headings)]:
            is_wrong = ~self.model.in_order(points.coordinates)
            for each in (points, *others):
                each.coordinates[:, is_wrong] = self.model.swapped(each.coordinates[:, is_wrong])
        return found


def _solve(batch: Batch, model: Model) -> Supremum:
    return Problem.on(batch, model).solve()


def _may_have_misled(found: Supremum) -> bool:
    """Whether a search on a summary failed, or one on a subsample may have hidden a peak."""
    is_unsure = found.batch.covariates and (found.status.any() or len(found.unfinished))
    return bool(is_unsure or np.isnan(found.best.value).any())
