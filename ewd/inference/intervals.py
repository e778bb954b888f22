"""Intervals for one fitted sample, by any of the three methods."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ewd._types import Floats, Mask
from ewd.data.life_data import LifeData
from ewd.data.scheme import censoring_scheme
from ewd.distributions.base import Distribution
from ewd.errors import AccuracyWarning, InputError, NoEstimateError
from ewd.inference import bootstrap, likelihood_ratio, wald
from ewd.inference.bootstrap import Replicates
from ewd.inference.results import Goodness, Request
from ewd.inference.targets import Reliability, Target
from ewd.parallel import Workers
from ewd.search.points import Points
from ewd.search.problem import Problem


@dataclass(frozen=True)
class Inference:
    """For a problem of one sample, whose estimate is `point` with the given `status` index."""

    data: LifeData
    law: Distribution
    fixed: Mapping[str, float]
    problem: Problem
    point: Points
    status: int
    _drawn: dict[tuple[int, int], Replicates] = field(default_factory=dict)

    @property
    def origin(self) -> Floats:
        return self.problem.batch.facts.origin

    @np.errstate(all="ignore")
    def bounds(self, targets: Sequence[Target], request: Request) -> Floats:
        """(targets, 2): each low and high, for targets of one kind; NaN where none was found."""
        falling = isinstance(targets[0], Reliability)
        wanted = np.array([request.side != "upper", request.side != "lower"])
        wanted = wanted[::-1] if falling else wanted
        method = {"profile": self._profile, "wald": self._wald, "bootstrap": self._bootstrap}
        theta = np.where(
            wanted, method[request.method](targets, request, wanted), [-np.inf, np.inf]
        )
        if np.isnan(theta).any():
            other = "profile" if request.method == "wald" else "bootstrap"
            message = f"a {request.method} bound is beyond double precision; try {other} intervals"
            warnings.warn(message, AccuracyWarning, stacklevel=4)
        return targets[0].natural(theta, self.origin)[:, :: -1 if falling else 1]

    def counts(self, request: Request) -> dict[str, int]:
        return self._replicates(request).counts if request.method == "bootstrap" else {}

    def goodness(self, resamples: int, seed: int, workers: Workers) -> Goodness:
        if censoring_scheme(self.data) == "interval":
            raise InputError("the goodness-of-fit test needs exact or right-censored times")
        observed = bootstrap.distance(self.data, self.status, self.point, self.origin)
        drawn = self._draw(resamples, seed, workers, with_distance=True)
        # A resample with no estimate counts as a large gap, so it never helps to reject.
        as_large = np.sum(~(drawn.distance < observed))
        return Goodness(observed, float((as_large + 1) / (resamples + 1)), drawn.counts)

    @property
    def _draw(self) -> Callable[..., Replicates]:
        return partial(Replicates.draw, self.data, self.law, self.fixed, self.origin)

    def _profile(self, targets: Sequence[Target], request: Request, wanted: Mask) -> Floats:
        theta, sides = np.zeros((len(targets), 2)), np.array([-1, 1])[wanted].tolist()
        found = likelihood_ratio.bounds(self.problem, targets, request.z, sides)
        theta[:, wanted] = found[..., 0]
        return theta

    def _wald(self, targets: Sequence[Target], request: Request, wanted: Mask) -> Floats:
        if self.status:
            raise NoEstimateError(
                "the likelihood has no maximum, so there are no Wald intervals; use profile ones"
            )
        return wald.bounds(self.problem, self.point, targets, request.z)[..., 0]

    def _bootstrap(self, targets: Sequence[Target], request: Request, wanted: Mask) -> Floats:
        return np.array([self._replicates(request).bounds(t, request.tail) for t in targets])

    def _replicates(self, request: Request) -> Replicates:
        key = (request.resamples, request.seed)
        if key not in self._drawn:
            workers = Workers(request.jobs, request.scheduler)
            self._drawn[key] = self._draw(*key, workers)
        return self._drawn[key]
