"""The parametric and the random-weight bootstrap. A resample with no estimate still counts."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ewd import arguments, parallel
from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.distributions.base import Distribution
from ewd.errors import NoEstimateError
from ewd.inference.bootstrap.resampling import Experiment, experiment_like, rounded_like
from ewd.inference.goodness import Measure
from ewd.inference.targets import Estimand, Target
from ewd.models.law import Law
from ewd.models.model import Model
from ewd.search.many import MOST_ROWS, solve_all, solve_samples
from ewd.search.rows.batch import Batch
from ewd.search.rows.points import Points
from ewd.search.rows.sample import Facts, Sample, log_ratio, prepare

UNITS_A_TASK = 25_000  # enough work to be worth sending to another process
REWEIGHTINGS = 400  # leaves 20 refits beyond each end of a 90% interval
NO_ESTIMATE = -1
RUN_OFF = 8  # in theta: how far from the estimate a parameter is taken to be at its boundary


@dataclass(frozen=True)
class Replicates:
    """The fits of the resamples, with y measured as in the `facts` of the real sample."""

    model: Model
    facts: Facts
    status: Floats  # 0 for a maximum, more for a limit or a boundary, or NO_ESTIMATE
    misfit: Floats
    points: Points

    @classmethod
    def draw(
        cls,
        data: LifeData,
        life: Distribution,
        model: Model,
        facts: Facts,
        resamples: int,
        seed: int,
        workers: parallel.Workers,
        measure: Measure | None = None,
    ) -> Self:
        total = arguments.whole(resamples, "resamples", 19, 1e7)
        # Ties alone open gaps in Kaplan-Meier, so a misfit needs resamples that have them too.
        experiment = rounded_like(data) if measure else experiment_like(data)
        common = (experiment, life, model, facts, measure)
        chunks = parallel.chunks(total, int(np.clip(UNITS_A_TASK // data.n, 1, 250)), seed)
        parts = workers.run(refit, [(*common, *chunk) for chunk in chunks], "bootstrap")
        status, misfits, points = zip(*parts, strict=True)
        return cls(model, facts, np.hstack(status), np.hstack(misfits), Points.join(*points))

    @classmethod
    @np.errstate(all="ignore")
    def reweighted(cls, data: LifeData, model: Model) -> Self:
        """Refits of the same rows, with an exponential weight for each unit.

        This fractional-random-weight bootstrap needs no model of the censoring or of the entries.
        """
        sample, rng, parts = prepare(data), np.random.default_rng(0), []
        at_once = int(np.clip(MOST_ROWS // sample.rows, 1, REWEIGHTINGS))
        for _ in range(-(-REWEIGHTINGS // at_once)):
            samples = {index: _reweighted(sample, rng) for index in range(at_once)}
            for found in (solved.found for solved in solve_samples(samples, model)):
                # A point on the way to a boundary forecasts as well as a peak, if its law is known.
                parts.append((found.status, found.best if found.limits else found.highest))
        statuses, fitted = zip(*parts, strict=True)
        status, points = np.hstack(statuses), Points.join(*fitted)
        if (found_one := np.isfinite(points.value)).mean() < 0.9:
            raise NoEstimateError(
                "too many refits of these data have no maximum; fit a model with fewer parameters"
            )
        status, facts = status[found_one], Batch.of([sample]).facts
        return cls(model, facts, status, np.nan * status, points[found_one])

    @property
    def weights(self) -> Floats:
        return np.full(len(self.status), 1 / len(self.status))

    @property
    def counts(self) -> dict[str, int]:
        return {
            "resamples": len(self.status),
            "limit_fits": int(np.sum(self.status > 0)),
            "no_estimate": int(np.sum(self.status == NO_ESTIMATE)),
        }

    @np.errstate(all="ignore")
    def values(self, target: Target) -> Floats:
        """theta in each resample; NaN where there is no estimate."""
        theta = np.full(len(self.status), np.nan)
        for status in np.unique(self.status[self.status != NO_ESTIMATE]):
            own = self.status == status
            theta[own] = target.theta(_law(self.model, status), self.points[own], self.facts)[0]
        return theta

    @np.errstate(all="ignore")
    def bounds(self, target: Target, tail: float) -> Floats:
        """Percentiles of the target. A resample with no estimate counts against both ends."""
        theta = self.values(target)
        at_boundary = (self.status > 0) & (not self.model.limits)
        if at_boundary.any() and self.model.start is not None and isinstance(target, Estimand):
            moved = theta - self.model.start[int(target.parameter.role)]
            theta = np.where(at_boundary & (abs(moved) > RUN_OFF), moved * np.inf, theta)
        rank = int(tail * (len(theta) + 1) + 1e-9)
        low, high = (
            np.sort(np.where(np.isnan(theta), -np.inf, t))[rank - 1] for t in (theta, -theta)
        )
        return np.array([low, -high])


@np.errstate(all="ignore")
def refit(
    experiment: Experiment,
    life: Distribution,
    model: Model,
    facts: Facts,
    measure: Measure | None,
    count: int,
    seed: np.random.SeedSequence,
) -> tuple[Floats, Floats, Points]:
    """The status, misfit and point of each of `count` resamples."""
    rng = np.random.default_rng(seed)
    datasets = [experiment(life, rng) for _ in range(count)]
    status, misfits = np.full(count, float(NO_ESTIMATE)), np.full(count, np.nan)
    points = Points.at(np.zeros(count, np.intp), model.law.size)
    for solved in solve_all(datasets, model)[0]:
        found, where = solved.found, solved.indices
        points[where] = found.highest
        points.anchor[where] += log_ratio(found.batch.facts.origin, facts.origin)
        without = np.where(found.reaches_boundary, 1, NO_ESTIMATE)
        status[where] = np.where(solved.has_answer, found.status, without)
    if measure:
        for index in np.flatnonzero(status != NO_ESTIMATE):
            law = _law(model, status[index])
            misfits[index] = measure.of(datasets[index], law, points[[index]], facts)
    return status, misfits, points


def _reweighted(sample: Sample, rng: np.random.Generator) -> Sample:
    kinds = {kind: r._replace(weight=rng.gamma(r.weight)) for kind, r in sample.kinds.items()}
    return replace(sample, kinds=kinds)


def _law(model: Model, status: float) -> Law:
    return model.law.limits[int(status) - 1] if status and model.law.limits else model.law
