"""The parametric bootstrap. Every resample counts, whether its fit is a limit or there is none."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from ewd import arguments, parallel
from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.distributions.base import Distribution
from ewd.inference.nonparametric import kaplan_meier
from ewd.inference.resampling import Experiment, experiment_like, rounded_like
from ewd.inference.targets import Reliability, Target
from ewd.search.many import solve_all
from ewd.search.points import Points
from ewd.search.sample import log_ratio
from ewd.search.supremum import LAWS

UNITS_A_TASK = 25_000
NO_ESTIMATE = -1


@dataclass(frozen=True)
class Replicates:
    """The fits of the resamples, with times measured from one `origin`."""

    status: Floats  # an index into LAWS, or NO_ESTIMATE
    points: Points
    distance: Floats
    origin: Floats

    @classmethod
    def draw(
        cls,
        data: LifeData,
        law: Distribution,
        fixed: Mapping[str, float],
        origin: Floats,
        resamples: int,
        seed: int,
        workers: parallel.Workers,
        with_distance: bool = False,
    ) -> Self:
        total = arguments.whole(resamples, "resamples", 19, 1e7)
        # Ties alone open gaps in Kaplan-Meier, so a distance needs resamples that have them too.
        experiment = rounded_like(data) if with_distance else experiment_like(data)
        common = (experiment, law, dict(fixed), origin, with_distance)
        chunks = parallel.chunks(total, int(np.clip(UNITS_A_TASK // data.n, 1, 250)), seed)
        tables = workers.run(refit, [(*common, *chunk) for chunk in chunks], "bootstrap")
        table = np.concatenate(tables, axis=1)
        return cls(table[0], Points(table[2:]), table[1], origin)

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
        for index, law in enumerate(LAWS):
            own = self.status == index
            theta[own] = target.theta(law, self.points[own], self.origin)[0]
        rank = int(tail * (len(theta) + 1) + 1e-9)
        low, high = (
            np.sort(np.where(np.isnan(theta), -np.inf, t))[rank - 1] for t in (theta, -theta)
        )
        return np.array([low, -high])


@np.errstate(all="ignore")
def refit(
    experiment: Experiment,
    law: Distribution,
    fixed: Mapping[str, float],
    origin: Floats,
    with_distance: bool,
    count: int,
    seed: np.random.SeedSequence,
) -> Floats:
    """One column for each of `count` resamples: its status, its distance and its point."""
    rng = np.random.default_rng(seed)
    datasets = [experiment(law, rng) for _ in range(count)]
    table = np.full((9, count), np.nan)
    table[0] = NO_ESTIMATE
    for solved in solve_all(datasets, fixed)[0]:
        best = solved.found.best.copy()
        best.pivot += log_ratio(solved.problem.batch.facts.origin, origin)
        table[0, solved.indices] = np.where(solved.has_answer, solved.found.status, NO_ESTIMATE)
        table[2:, solved.indices] = best.table
    for index in np.flatnonzero(table[0] != NO_ESTIMATE) if with_distance else []:
        point = Points(table[2:, [index]])
        table[1, index] = distance(datasets[index], int(table[0, index]), point, origin)
    return table


@np.errstate(all="ignore")
def distance(data: LifeData, status: int, point: Points, origin: Floats) -> float:
    """The largest gap between the Kaplan-Meier estimate and a fitted cdf, up to the last time."""
    steps = kaplan_meier(data)
    target = Reliability(np.append(steps.end, data.lower[data.counts > 0].max()))
    cdf = 1 - target.natural(target.theta(LAWS[status], point, origin)[0], origin)
    before, after = (np.append(side, steps.after[-1]) for side in (steps.before, steps.after))
    return float(np.maximum(after - cdf, cdf - before).max())
