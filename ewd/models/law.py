"""A family's generated likelihood, in the coordinates that a search works in."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from types import MappingProxyType
from typing import Any

import numpy as np

from ewd._types import Floats
from ewd.distributions import expectations
from ewd.distributions.expectations import Nodes
from ewd.generated.weibull_likelihood_numpy import complement

__all__ = ["OFFSET", "SHAPE", "SLOPE", "Law", "StandardLaw", "complement", "theta_gradients"]

SHAPE, SLOPE, OFFSET = range(3)  # a standard law's coordinates

Entries = tuple[Floats, ...]  # a value, followed by any derivatives
Reach = Callable[[Floats], Floats]  # from coordinates to w at each row that could have the highest
SHRINK = 0.75  # the largest share of its slope that a line loses in one Newton step


class Law(ABC):
    """Functions take y = ln x less a point's anchor, and the point's coordinates in rows."""

    size: int  # the number of coordinates
    first = 0  # derivatives are in the coordinates from this one on
    scanned: tuple[int, ...] = ()  # coordinates that Newton's method leaves to an outer search
    signed: tuple[int, ...] = ()  # coordinates that are a parameter itself, and have its units
    slope: int | None = None  # the coordinate that must stay positive, if any
    has_shape = False
    may_be_defective = False  # whether some units may never fail
    has_offset = False  # whether a family has been given a last coordinate that shifts y
    is_log_concave = False  # then so is the likelihood at each shape, unless units entered late
    limits: tuple["StandardLaw", ...] = ()
    runs_to: Mapping[str, float] = MappingProxyType({})
    special_case: "StandardLaw | None" = None
    cdf_needs_quadrature = False

    @abstractmethod
    def row(self, kind: str) -> Callable[..., Entries] | None:
        """The generated log-likelihood of a kind of row, if there is one."""

    @abstractmethod
    def log_quantile(self, v: Floats, coordinates: Floats) -> Entries:
        """The y with ln(-ln F) = v."""

    @abstractmethod
    def log_cumulative_hazard(self, y: Floats, coordinates: Floats) -> Entries: ...

    @property
    def pinned(self) -> tuple[int, ...]:
        """The coordinates that are always 0."""
        return () if self.has_shape else self.scanned

    def arguments(self, coordinates: Floats) -> list[Floats]:
        """Those that the generated code takes."""
        return list(coordinates[: self.size])

    def theta(self, role: str | int, coordinates: Floats) -> Entries:
        """That of the parameter with this role, and its gradient."""
        if role == "scale":
            return self.log_scale(coordinates)
        theta = coordinates[int(role)]
        zero = np.zeros(np.shape(theta))
        return theta, *(zero + (index == role) for index in range(self.first, self.size))

    def coordinates_at(self, thetas: Floats) -> Floats:
        """For a family that has a coordinate for each parameter."""
        return thetas

    def log_scale(self, coordinates: Floats) -> Entries:
        """The y of the scale and its gradient, for a law whose last coordinate is an offset."""
        return tuple(-each for each in Law.theta(self, self.size - 1, coordinates))

    def magnitudes(self, coordinates: Floats) -> Floats:
        """What a change in each coordinate is measured against."""
        return np.ones(coordinates.shape)

    def moved(self, coordinates: Floats, step: Floats) -> Floats:
        """After a step that is taken on each coordinate's unbounded scale."""
        return coordinates + step

    def overshoot(self, coordinates: Floats, step: Floats, reach: Reach) -> Floats:
        """How many times longer a Newton step is than its trust region allows; at least 1."""
        return np.asarray((abs(step) / (2 + abs(coordinates))).max(axis=0, initial=1))

    @abstractmethod
    def lifetimes(self, log_hazard_so_far: Floats, coordinates: Floats) -> Nodes:
        """A quadrature rule in y for the units that have come so far, along a new last axis."""

    def log_means(self, log_hazard_so_far: Floats, nearby: Floats) -> Floats:
        """For (coordinates, copies, points), where each copy of a point is close to its first."""
        so_far = log_hazard_so_far.ravel() if log_hazard_so_far.ndim else log_hazard_so_far
        nodes = self.lifetimes(so_far, nearby.reshape(self.size, -1))
        return nodes.log_mean(nodes.log_times).reshape(nearby.shape[1:])


@dataclass(frozen=True, eq=False)
class StandardLaw(Law):
    """A location-scale law in log time: w = slope y + offset has a log-concave density."""

    module: str
    has_shape: bool = False
    # The tail that falls doubly exponentially: 1 for the upper, and -1 for the lower.
    steep_tail: int = 0
    # As the shape goes to -inf, a law that ends at w = 0; and as it goes to inf, another.
    limits: tuple["StandardLaw", ...] = ()
    # Faster code for the shape 0, where alpha is 1.
    special_case: "StandardLaw | None" = None
    # For a limit: the theta of each role that runs off on the way to it.
    runs_to: Mapping[str, float] = field(default_factory=dict)
    # For a law that ends at w = 0: the same with a log barrier there, whose weight is exp(shape).
    barrier: "StandardLaw | None" = None
    is_barrier: bool = False
    has_derivatives: bool = True

    size = 3
    scanned = (SHAPE,)
    slope = SLOPE
    is_log_concave = True

    def __post_init__(self) -> None:
        first = SHAPE if self.has_shape else SLOPE
        object.__setattr__(self, "first", first if self.has_derivatives else self.size)

    def without_derivatives(self) -> "StandardLaw":
        """The same rows' terms, several times faster."""
        module = self.module.replace("likelihood", "values")
        return replace(self, module=module, has_derivatives=False)

    @property
    def code(self) -> Any:
        return _generated(self.module)

    def row(self, kind: str) -> Callable[..., Entries] | None:
        return _row(self.module, kind)

    def arguments(self, coordinates: Floats) -> list[Floats]:
        line = [coordinates[SLOPE], coordinates[OFFSET]]
        return [coordinates[SHAPE], *line] if self.has_shape or self.is_barrier else line

    def theta(self, role: str | int, coordinates: Floats) -> Entries:
        if role in self.runs_to:
            return (np.full(coordinates.shape[1:], self.runs_to[str(role)]),)
        if role == "shape":
            return super().theta(SHAPE, coordinates)
        return self.call(f"log_{role}", at=coordinates)

    def log_scale(self, coordinates: Floats) -> Entries:
        return self.call("log_scale", at=coordinates)

    def magnitudes(self, coordinates: Floats) -> Floats:
        sizes = 1 + abs(coordinates)
        sizes[SHAPE], sizes[SLOPE] = 1, coordinates[SLOPE]
        return sizes

    def moved(self, coordinates: Floats, step: Floats) -> Floats:
        moved = coordinates + step
        moved[SLOPE] = coordinates[SLOPE] * np.exp(step[SLOPE] / coordinates[SLOPE])
        return moved

    def overshoot(self, coordinates: Floats, step: Floats, reach: Reach) -> Floats:
        excess = np.maximum(step[SLOPE] / coordinates[SLOPE] / -SHRINK, 1)
        if not (self.has_shape or self.is_barrier):
            return excess  # type: ignore[no-any-return]
        # No row may leap far into the steep tail, or most of the way to the barrier.
        w, shape = reach(coordinates), np.maximum(coordinates[SHAPE], 0)
        room = -0.9 * w if self.is_barrier else np.maximum(np.log1p(shape) - w, 0) + 1
        return np.asarray(np.maximum(excess, np.maximum.reduce(reach(step) / room)))

    def quantile(self, v: Floats, shape: Floats) -> Floats:
        """The w at which ln(-ln F) = v."""
        return np.asarray(self.code.standard_quantile(v, *[shape] * self.has_shape)[0])

    def call(self, function: str, *first: Any, at: Floats) -> Entries:
        return tuple(getattr(self.code, function)(*first, *self.arguments(at)))

    def log_quantile(self, v: Floats, coordinates: Floats) -> Entries:
        return self.call("log_quantile", v, at=coordinates)

    def lifetimes(self, log_hazard_so_far: Floats, coordinates: Floats) -> Nodes:
        v = expectations.nodes(log_hazard_so_far)
        shapes, slope, offset = coordinates[: self.size, :, None]
        if v.ndim > 1:
            return Nodes((self.quantile(v, shapes) - offset) / slope)
        distinct, which = np.unique(shapes[:, 0] * self.has_shape, return_inverse=True)
        w = np.broadcast_to(self.quantile(v, distinct[:, None]), (len(distinct), len(v)))
        return Nodes((w[which] - offset) / slope)

    def log_cumulative_hazard(self, y: Floats, coordinates: Floats) -> Entries:
        theta, *gradient = self.call("log_cumulative_hazard", y, at=coordinates)
        if self.barrier:
            theta = np.where(coordinates[SLOPE] * y + coordinates[OFFSET] >= 0, np.inf, theta)
        return (theta, *gradient)


def theta_gradients(code: Any, *point: Any) -> list[Entries]:
    """Of any shape, ln slope and ln scale, by the coordinates, from code in any arithmetic."""
    by_shape: list[Any] = [(1, 0, 0)] * (len(point) - 2)
    return [*by_shape, code.log_slope(*point)[1:], code.log_scale(*point)[1:]]


@cache
def _row(module: str, kind: str) -> Callable[..., Entries] | None:
    return getattr(_generated(module), f"{kind}_row", None)


@cache
def _generated(module: str) -> Any:
    return import_module(f"ewd.generated.{module}_numpy")
