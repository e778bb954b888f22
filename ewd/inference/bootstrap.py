"""The parametric bootstrap. Every resample counts, whether its fit is a limit or there is none."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ewd import arguments, parallel
from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.distributions.base import Distribution
from ewd.inference.nonparametric import kaplan_meier
from ewd.inference.resampling import Experiment, experiment_like, rounded_like
from ewd.inference.targets import Estimand, Reliability, Target
from ewd.models.law import Law
from ewd.models.model import Model
from ewd.search.many import solve_all
from ewd.search.points import Points
from ewd.search.sample import Facts, log_ratio

UNITS_A_TASK = 25_000
NO_ESTIMATE = -1
RUN_OFF = 8  # in theta: how far from the estimate a parameter is taken to be at its boundary


@dataclass(frozen=True)
class Replicates:
    """The fits of the resamples, with y measured as in the `facts` of the real sample."""

    model: Model
    facts: Facts
    status: Floats  # 0 for a maximum, more for a limit or a boundary, or NO_ESTIMATE
    distance: Floats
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
        with_distance: bool = False,
    ) -> Self:
        total = arguments.whole(resamples, "resamples", 19, 1e7)
        # Ties alone open gaps in Kaplan-Meier, so a distance needs resamples that have them too.
        experiment = rounded_like(data) if with_distance else experiment_like(data)
        common = (experiment, life, model, facts, with_distance)
        chunks = parallel.chunks(total, int(np.clip(UNITS_A_TASK // data.n, 1, 250)), seed)
        parts = workers.run(refit, [(*common, *chunk) for chunk in chunks], "bootstrap")
        status, distances, points = zip(*parts, strict=True)
        return cls(model, facts, np.hstack(status), np.hstack(distances), Points.join(*points))

    @property
    def counts(self) -> dict[str, int]:
        return {
            "resamples": len(self.status),
            "limit_fits": int(np.sum(self.status > 0)),
            "no_estimate": int(np.sum(self.status == NO_ESTIMATE)),
        }

    @np.errstate(all="ignore")
    def bounds(self, target: Target, tail: float) -> Floats:
        """Percentiles of the target. A resample with no estimate counts against both ends."""
        theta = np.full(len(self.status), np.nan)
        for status in np.unique(self.status[self.status != NO_ESTIMATE]):
            own = self.status == status
            theta[own] = target.theta(_law(self.model, status), self.points[own], self.facts)[0]
        if self.model.start is not None and isinstance(target, Estimand):
            moved = theta - self.model.start[int(target.parameter.role)]
            theta = np.where((self.status > 0) & (abs(moved) > RUN_OFF), moved * np.inf, theta)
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
    with_distance: bool,
    count: int,
    seed: np.random.SeedSequence,
) -> tuple[Floats, Floats, Points]:
    """The status, distance and point of each of `count` resamples."""
    rng = np.random.default_rng(seed)
    datasets = [experiment(life, rng) for _ in range(count)]
    status, distances = np.full(count, float(NO_ESTIMATE)), np.full(count, np.nan)
    points = Points.at(np.zeros(count, np.intp), model.law.size)
    for solved in solve_all(datasets, model)[0]:
        found, where = solved.found, solved.indices
        points[where] = found.highest
        points.anchor[where] += log_ratio(found.batch.facts.origin, facts.origin)
        without = np.where(found.is_local & np.isfinite(found.highest.value), 1, NO_ESTIMATE)
        status[where] = np.where(solved.has_answer, found.status, without)
    for index in np.flatnonzero(status != NO_ESTIMATE) if with_distance else []:
        law = _law(model, status[index])
        distances[index] = distance(datasets[index], law, points[[index]], facts)
    return status, distances, points


@np.errstate(all="ignore")
def distance(data: LifeData, law: Law, point: Points, facts: Facts) -> float:
    """The largest gap between the Kaplan-Meier estimate and a fitted cdf, up to the last time."""
    steps = kaplan_meier(data)
    target = Reliability(np.append(steps.end, data.lower[data.counts > 0].max()), steps.given)
    cdf = 1 - target.natural(target.theta(law, point, facts)[0], facts)
    before, after = (np.append(side, steps.after[-1]) for side in (steps.before, steps.after))
    return float(np.maximum(after - cdf, cdf - before).max())


def _law(model: Model, status: float) -> Law:
    return model.law.limits[int(status) - 1] if status and model.law.limits else model.law
