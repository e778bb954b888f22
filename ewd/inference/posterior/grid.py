"""The posterior of one sample, on a grid."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.errors import ConvergenceError
from ewd.inference.posterior import smoothing
from ewd.inference.posterior.prior import SHAPE_RANGE
from ewd.inference.posterior.slices import Slices
from ewd.inference.posterior.weighted import NOT_LOCATED, Posterior
from ewd.inference.targets import Target
from ewd.search.problem import Problem

SHAPES = 36  # nodes in ln alpha
STEPS = {1: 0.005, 2: 0.13, 3: 0.47}  # in standard deviations, by the number of free parameters
TOLERANCE = 0.01  # a bound's error, as a share of its distance from the median
NEGLIGIBLE = 13  # a drop in log density, to 2e-6 of the peak
AS_INFINITE = 30.0  # in asinh of a target's own spread


@dataclass(frozen=True)
class Grid(Posterior):
    """`weights` have an axis for each free parameter."""

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, problem: Problem, data: LifeData, is_fine: bool = False) -> Self:
        fineness = 1.6 if is_fine else 1
        failures = max(data.counts[data.failed & (data.lower > 0)].sum() - 1, 1)
        shapes: Floats | None = None
        log_steps: Floats = np.zeros(1)
        if problem.held.shape is None:
            shapes, log_steps = _shapes(problem, round(SHAPES * fineness))
        slices = Slices.at(problem, shapes)
        count = len(slices.free)
        # With few failures the tails are exponential, and far longer than the normal's.
        reach = 3 * np.arcsinh((5.5 + 18 / np.sqrt(failures)) / 3)
        step = STEPS[len(problem.free)] / fineness
        even = np.arange(-(reach // step) - 1, reach // step + 2) * step
        axes = np.meshgrid(*[even] * count, indexing="ij")
        mesh = np.array(axes).reshape(count, len(even) ** count)
        points = slices.at_deviates(3 * np.sinh(mesh / 3))
        log_weights = points.value.reshape(len(log_steps), -1) + log_steps[:, None]
        log_weights += np.log(np.cosh(mesh / 3)).sum(axis=0)
        if not np.isfinite(log_weights.max()):
            raise ConvergenceError(NOT_LOCATED)
        weights = np.exp(log_weights - log_weights.max())
        sizes = [len(log_steps)] * (shapes is not None) + [len(even)] * count
        return cls(problem, points, (weights / weights.sum()).reshape(sizes))

    @np.errstate(all="ignore")
    def quantiles(self, target: Target, levels: Floats) -> tuple[Floats, Floats]:
        theta = self.values(target)
        known = np.isfinite(theta) & (self.weights > 0)
        if not known.any():
            return np.full(len(levels), theta.flat[self.weights.argmax()]), 0 * levels
        low, middle, high = np.quantile(
            theta[known], [0.1, 0.5, 0.9], weights=self.weights[known], method="inverted_cdf"
        )
        spread = min(high - middle, middle - low) or (high - low) or 1.0
        # On this scale a tail that grows geometrically along the grid has even steps.
        scaled = np.arcsinh((theta - middle) / spread).clip(-AS_INFINITE - 5, AS_INFINITE + 5)
        found, error = smoothing.quantiles(scaled, self.weights, levels, self._tail_error)
        error *= spread * np.cosh(found)
        is_finite = abs(found) < AS_INFINITE
        theta = np.where(is_finite, middle + spread * np.sinh(found), found * np.inf)
        return theta, np.where(is_finite, error, 0)

    def doubt(self, levels: Floats, theta: Floats, errors: Floats) -> str | None:
        """Each is judged against its distance from the median, and the median against the most."""
        distances = np.nan_to_num(abs(theta - theta[0]), nan=np.inf, posinf=np.inf)
        if (errors <= TOLERANCE * np.r_[distances.max(), distances[1:]]).all():
            return None
        return f"a posterior bound's logarithm may be out by {errors.max():.1g}"

    @cached_property
    def _tail_error(self) -> float:
        """The relative error of a tail's mass, from the grid's step and from its ends."""
        error_sum = 0.0
        for axis, size in enumerate(self.weights.shape):
            along = np.moveaxis(self.weights, axis, 0).reshape(size, -1).sum(axis=1)
            error_sum += abs(along[::2].sum() - along[1::2].sum()) / 4 + 20 * (along[0] + along[-1])
        return min(error_sum, 0.9)


def _shapes(problem: Problem, count: int) -> tuple[Floats, Floats]:
    """Nodes that follow Laplace's approximation to the shape's marginal, and their log spacing."""
    centre, width, (low, high) = 0.0, 3.0, SHAPE_RANGE
    for _ in range(8):
        first, last = np.arcsinh(np.arcsinh((np.array([low, high]) - centre) / width) / 3)
        even = np.linspace(first, last, count)
        shapes = centre + width * np.sinh(3 * np.sinh(even))
        log_steps = np.log(np.cosh(3 * np.sinh(even)) * np.cosh(even))
        slices = Slices.at(problem, shapes)
        log_mass = slices.at_deviates(np.zeros((len(slices.free), 1))).value + log_steps
        (kept,) = (log_mass >= log_mass.max() - NEGLIGIBLE).nonzero()
        if np.count_nonzero(log_mass > log_mass.max() - 2) > count / 5:
            break
        low, high = shapes[max(kept[0] - 1, 0)], shapes[min(kept[-1] + 1, count - 1)]
        top = log_mass.argmax()
        step = np.gradient(shapes)[top]
        centre, width = shapes[top], step * max(np.count_nonzero(log_mass > log_mass.max() - 2), 1)
    return shapes, log_steps
