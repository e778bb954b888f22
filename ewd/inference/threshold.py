"""Intervals that allow for the uncertainty of a threshold."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from ewd._types import Floats
from ewd.distributions.parameters import Parameter
from ewd.inference import wald
from ewd.inference.intervals import LARGEST_DROP, Inference
from ewd.inference.profile import likelihood_ratio
from ewd.inference.profile.bounds import Region
from ewd.inference.results import Request
from ewd.inference.targets import Estimand, Target
from ewd.search import zoom
from ewd.search.threshold import Thresholds

THRESHOLD = Parameter("threshold", "threshold", low=-inf)
DEPTH_STEP = 1e-3  # for a finite difference: the curvature of the profile


@dataclass(frozen=True)
class ThresholdInference(Inference):
    """`problem` is the sample shifted by the estimate."""

    thresholds: Thresholds

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (*self.model.parameters, THRESHOLD)

    @property
    def is_regular(self) -> bool:
        return super().is_regular and self.thresholds.peak not in (0, -inf)

    def theta_covariance(self) -> Floats:
        drifts = [self._drift(Estimand(parameter=each)) for each in self.model.parameters]
        drifts.append(1.0)
        return (
            np.pad(super().theta_covariance(), (0, 1)) + np.outer(drifts, drifts) * self._variance
        )

    def bounds(self, targets: Sequence[Target], request: Request) -> Floats:
        ends = super().bounds(targets, request)
        return ends.clip(0, self.thresholds.first_failure) if _is_threshold(targets[0]) else ends

    def roughly(self) -> Inference:
        return self

    def _profile(self, targets: Sequence[Target], request: Request, sides: list[int]) -> Floats:
        """The envelope of the bounds at each held threshold, all against the one cutoff."""
        drop = self.thresholds.allowed_drop(request.tail, request.z)
        cutoff, share = self._loglik - drop, request.z**2 / 2 / drop
        shallowest, deepest, is_closed = self._interval(cutoff)
        if _is_threshold(targets[0]):
            ends = self.thresholds.at(np.array([shallowest, deepest if is_closed else -inf]))
            return ends[None, [int(side > 0) for side in sides]]
        cases = [(target, side) for target in targets for side in sides]
        outwards = np.array([side * (-1 if target.falls else 1) for target, side in cases])

        def furthest(angles: Floats) -> Floats:
            depths = shallowest + (deepest - shallowest) * (1 - np.cos(np.pi * angles)) / 2
            pairs = zip(depths, cases, strict=True)
            ends = [self._at(row, cutoff, share, *case) for row, case in pairs]
            return np.asarray(outwards[:, None] * targets[0].unbounded(np.array(ends)))

        angles = np.linspace(0, 1, 13) + np.zeros((len(cases), 1))
        reached = zoom.highest(furthest, angles, 1e-4 / np.sqrt(self.data.n))[1]
        return targets[0].bounded(outwards * reached).reshape(len(targets), len(sides))

    def _wald(self, targets: Sequence[Target], request: Request, sides: list[int]) -> Floats:
        self._require_peak()
        ends = []
        for target in targets:
            centre, variance = self.facts.threshold, self._variance
            if not _is_threshold(target):
                theta, error = wald.estimate_and_error(
                    self.problem, self.supremum.best, self.covariance, target
                )
                nearby = theta + wald.DIFFERENCE_STEP * error * np.array([0, -1, 1])
                centre, behind, ahead = target.unbounded(target.natural(nearby, self.facts))
                variance = ((ahead - behind) / (2 * wald.DIFFERENCE_STEP)) ** 2
                variance += self._drift(target) ** 2 * self._variance
            reach = request.z * np.sqrt(variance) * (-1 if target.falls else 1)
            ends.append(target.bounded(centre + np.where(np.isinf(centre), 0, reach) * sides))
            if not _is_threshold(target):
                known = self.problem, self.supremum.best, self.covariance, target, request.z
                is_open = wald.may_be_infinite(*known) & (np.array(sides) > 0)
                ends[-1] = np.where(is_open, inf, np.where(centre == inf, target.given, ends[-1]))
        return np.array(ends)

    @property
    def _loglik(self) -> float:
        return float(self.supremum.best.value[0] + self.facts.constant[0])

    def _interval(self, cutoff: float) -> tuple[float, float, bool]:
        """The depths above the cutoff; if the profile never falls to it, up to where it turns."""
        from scipy.optimize import brentq

        def excess(depth: float) -> float:
            return float(np.nan_to_num(self.thresholds.logliks(np.array(depth)) - cutoff, nan=-1))

        depths, logliks = self.thresholds.before_spike
        peak = max(self.thresholds.peak or 0.0, depths[-1])
        inside = np.append(depths[logliks > cutoff], peak)
        shallowest, deepest = inside.max(), inside.min()
        if (before := depths[depths > shallowest]).size:
            shallowest = brentq(excess, shallowest, before[-1], xtol=1e-9)
        if (after := depths[depths < deepest]).size:
            deepest = brentq(excess, deepest, after[0], xtol=1e-9)
        return shallowest, deepest, bool(after.size)

    def _at(self, depths: Floats, cutoff: float, share: float, target: Target, side: int) -> Floats:
        """The bound at each held threshold, for a `share` of its height above the cutoff."""
        ends = np.full(len(depths), np.nan)
        for solved in self.thresholds.solve(depths):
            problem, facts = solved.problem, solved.found.batch.facts
            found = problem.with_exact_limits(solved.found, LARGEST_DROP)
            room = found.highest.value + facts.constant - cutoff
            z = np.sqrt(2 * share * np.fmax(room, 0))
            theta = Region(problem, found, z).bounds([target], [side])[0, 0]
            ends[solved.indices] = np.where(room > -1e-5, target.natural(theta, facts), np.nan)
        return ends

    @cached_property
    def _neighbours(self) -> Floats:
        return np.asarray((self.thresholds.peak or 0.0) + DEPTH_STEP * np.array([1.0, 0, -1]))

    @cached_property
    def _variance(self) -> float:
        """Of the threshold, from the curvature of its profile."""
        thresholds = self.thresholds.at(self._neighbours)
        slopes = np.diff(self.thresholds.logliks(self._neighbours)) / np.diff(thresholds)
        curvature = 2 * (slopes[1] - slopes[0]) / (thresholds[2] - thresholds[0])
        return float(-1 / curvature if curvature < 0 else np.nan)

    @np.errstate(all="ignore")
    def _drift(self, target: Target) -> float:
        """How far the target's estimate moves with the threshold, on its unbounded scale."""
        values = np.full(3, np.nan)
        for solved in self.thresholds.solve(self._neighbours):
            theta = likelihood_ratio.estimates(solved.found, target)
            values[solved.indices] = target.unbounded(
                target.natural(theta, solved.found.batch.facts)
            )
        first, _, last = self.thresholds.at(self._neighbours)
        drift = float((values[2] - values[0]) / (last - first))
        return drift * (-1 if isinstance(target, Estimand) and target.falls else 1)


def _is_threshold(target: Target) -> bool:
    return isinstance(target, Estimand) and target.parameter is THRESHOLD
