"""The quantities that get intervals, each on a scale `theta` that has no ends."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ewd._types import Floats
from ewd.inference.two_anchors import highest_through
from ewd.search.points import EWD, FRECHET, POWER, Law, Points
from ewd.search.problem import Problem
from ewd.search.sample import Facts, log_ratio

Ends = tuple[Floats | float, Floats | float]


@dataclass(frozen=True)
class Target(ABC):
    """`at` is a probability or a time, where the target needs one; it may be one for each point."""

    at: Floats | float = 0.0

    @abstractmethod
    def theta(self, law: Law, points: Points, origin: Floats) -> tuple[Floats, ...]:
        """Its value, followed for the EWD by its gradient."""

    @abstractmethod
    def profile(self, problem: Problem, theta: Floats) -> Floats:
        """The supremum of the likelihood with the target held at `theta`."""

    @abstractmethod
    def ends(self, facts: Facts) -> Ends:
        """The range of theta that is searched: beyond it a bound is as good as none."""

    def natural(self, theta: Floats, origin: Floats) -> Floats:
        return np.exp(theta)

    def first_step(self, facts: Facts) -> Floats:
        """Roughly a standard error."""
        return np.asarray(1 / np.sqrt(facts.units))


class Alpha(Target):
    def theta(self, law: Law, points: Points, origin: Floats) -> tuple[Floats, ...]:
        zero = np.zeros(len(points))
        limit = zero + (-np.inf if law is POWER else np.inf)
        return (points.shape, zero + 1, zero, zero) if law is EWD else (limit,)

    def profile(self, problem: Problem, theta: Floats) -> Floats:
        return problem.holding(shape=theta).solve().best.value

    def ends(self, facts: Facts) -> Ends:
        return -25.0, 710.0


class Beta(Target):
    def theta(self, law: Law, points: Points, origin: Floats) -> tuple[Floats, ...]:
        limit = np.full(len(points), np.inf if law is POWER else -np.inf)
        return law.call("log_slope", at=points) if law is EWD else (limit,)

    def profile(self, problem: Problem, theta: Floats) -> Floats:
        return problem.holding(slope=np.exp(theta)).solve().best.value

    def ends(self, facts: Facts) -> Ends:
        return -12 - np.log(facts.spread), 25 - np.log(facts.spread)


class _Time(Target):
    """theta is y, the logarithm of the time over the sample's origin."""

    def ends(self, facts: Facts) -> Ends:
        return -745 - np.log(facts.origin), 709 - np.log(facts.origin)

    def natural(self, theta: Floats, origin: Floats) -> Floats:
        return np.where(abs(theta) < 700, origin * np.exp(theta), np.exp(theta + np.log(origin)))

    def first_step(self, facts: Facts) -> Floats:
        return facts.spread / 3 * super().first_step(facts)


class Sigma(_Time):
    def theta(self, law: Law, points: Points, origin: Floats) -> tuple[Floats, ...]:
        y, *gradient = law.call("log_scale", at=points)
        return (np.full_like(y, -np.inf),) if law is FRECHET else (y + points.pivot, *gradient)

    def profile(self, problem: Problem, theta: Floats) -> Floats:
        return problem.holding(pivot=theta).solve().best.value


class Quantile(_Time):
    def theta(self, law: Law, points: Points, origin: Floats) -> tuple[Floats, ...]:
        y, *gradient = law.call("log_quantile", np.log(-np.log(self.at)), at=points)
        return (y + points.pivot, *gradient)

    def profile(self, problem: Problem, theta: Floats) -> Floats:
        return _through(problem, theta, np.log(-np.log(self.at)) + 0 * theta)


class Reliability(Target):
    """theta is the logarithm of the cumulative hazard, so it falls as reliability rises."""

    def theta(self, law: Law, points: Points, origin: Floats) -> tuple[Floats, ...]:
        y = log_ratio(np.asarray(self.at), origin) - points.pivot
        theta, *gradient = law.call("log_cumulative_hazard", y, at=points)
        past_the_end = (law is POWER) & (points.slope * y + points.offset >= 0)
        return (np.where(past_the_end, np.inf, theta), *gradient)

    def profile(self, problem: Problem, theta: Floats) -> Floats:
        y = log_ratio(np.asarray(self.at), problem.batch.facts.origin)
        return _through(problem, y, EWD.code.complement(theta))

    def ends(self, facts: Facts) -> Ends:
        return -38.0, 5.44  # reliabilities of 1 and 1e-100

    def natural(self, theta: Floats, origin: Floats) -> Floats:
        return np.exp(-np.exp(theta))


PARAMETER_TARGETS: dict[str, Target] = {"alpha": Alpha(), "beta": Beta(), "sigma": Sigma()}


def _through(problem: Problem, y: Floats, v: Floats) -> Floats:
    if problem.held.scale_is_held:
        return highest_through(problem, y, v)
    return problem.holding(pivot=y, v=v).solve().best.value
