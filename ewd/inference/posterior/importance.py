"""Importance sampling from an adapted mixture of t distributions, on seeded Sobol points.

This is mixture population Monte Carlo (Cappe, Douc, Guillin, Marin and Robert, 2008).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from ewd._types import Floats
from ewd.errors import ConvergenceError
from ewd.inference.posterior.weighted import NOT_LOCATED

DEGREES_OF_FREEDOM = 5  # so that the proposal's tails are longer than the posterior's
PILOT = 512  # draws from each component in a round, for every eight coordinates
DRAWS_A_COORDINATE = 10  # effective ones, to move a component by
MOST_ROUNDS = 20
SETTLED = 1.1  # the gain in efficiency below which adaptation ends
EFFICIENT = 0.5  # a share of effective draws that is not worth improving

LogDensity = Callable[[Floats], Floats]  # of (coordinates, draws), up to a constant


@dataclass(frozen=True)
class Component:
    centre: Floats
    scatter: Floats

    def draw(self, count: int) -> Floats:
        deviates = _standard_t(len(self.centre), (count - 1).bit_length())[:, :count]
        return np.asarray(self.centre[:, None] + np.linalg.cholesky(self.scatter) @ deviates)

    def log_density(self, drawn: Floats) -> Floats:
        root = np.linalg.cholesky(self.scatter)
        squares = ((np.linalg.inv(root) @ (drawn - self.centre[:, None])) ** 2).sum(axis=0)
        power = (DEGREES_OF_FREEDOM + len(self.centre)) / 2
        decay = -power * np.log1p(squares / DEGREES_OF_FREEDOM)
        return np.asarray(decay - np.log(root.diagonal()).sum())

    def matching(self, drawn: Floats, log_weights: Floats) -> "Component":
        """With the moments of these draws, as far as they can be trusted."""
        size, power = len(self.centre), 1.0
        # Tempered weights move a poor proposal part of the way, and do not collapse it.
        while effective(weights := _normalised(power * log_weights)) < DRAWS_A_COORDINATE * size:
            if (power := power / 2) < 1e-9:
                return self
        centre = drawn @ weights
        scatter = (drawn - centre[:, None]) * weights @ (drawn - centre[:, None]).T
        trust = 1 / (1 + size**2 / effective(weights))
        return Component(centre, trust * scatter + (1 - trust) * self.scatter)


@dataclass(frozen=True)
class Mixture:
    """About the share `efficiency` of its draws are effective."""

    components: list[Component]
    shares: Floats
    efficiency: float

    @classmethod
    def adapted(cls, starts: list[tuple[Floats, Floats]], log_density: LogDensity) -> Self:
        """From a centre and a covariance for each component."""
        mixture = cls([Component(*each) for each in starts], np.ones(len(starts)) / len(starts), 0)
        size = len(starts[0][0])
        count = PILOT * len(starts) * (1 + size // 8)
        for _ in range(MOST_ROUNDS):
            drawn, log_weights, log_shares = mixture._weighted(count, log_density)
            if not np.isfinite(log_weights.max()):
                raise ConvergenceError(NOT_LOCATED)
            weights = _normalised(log_weights)
            pairs = zip(mixture.components, log_shares, strict=True)
            components = [each.matching(drawn, log_weights + own) for each, own in pairs]
            # Square roots give more to the components in the tails, where the bounds are.
            shares = np.sqrt(np.exp(log_shares) @ weights + 1e-3)
            before, efficiency = mixture.efficiency, effective(weights) / count
            mixture = cls(components, shares / shares.sum(), efficiency)
            is_usable = effective(weights) > 2 * DRAWS_A_COORDINATE * size
            if efficiency > EFFICIENT or (is_usable and efficiency < SETTLED * before):
                break
        return mixture

    def draw(self, count: int, log_density: LogDensity) -> tuple[Floats, Floats]:
        """About `count` of them, as (coordinates, draws); and their weights, which add up to 1."""
        drawn, log_weights, _ = self._weighted(count, log_density)
        return drawn, _normalised(log_weights)

    def _weighted(self, count: int, log_density: LogDensity) -> tuple[Floats, Floats, Floats]:
        """Draws, their log weights, and the logarithm of each component's share in each."""
        counts = np.ceil(count * self.shares).astype(int)
        pairs = zip(self.components, counts.tolist(), strict=True)
        drawn = np.hstack([each.draw(own) for each, own in pairs])
        parts = np.array([each.log_density(drawn) for each in self.components])
        parts += np.log(counts)[:, None]
        total = (top := parts.max(axis=0)) + np.log(np.exp(parts - top).sum(axis=0))
        return drawn, log_density(drawn) - total, parts - total


def effective(weights: Floats) -> float:
    """Kish's effective sample size, for weights that add up to 1."""
    return float(1 / (weights @ weights))


def _normalised(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max())
    return np.asarray(weights / weights.sum())


@lru_cache(maxsize=16)
def _standard_t(size: int, bits: int) -> Floats:
    """(size, 2^bits) deviates."""
    from scipy.special import chdtri, ndtri
    from scipy.stats import qmc

    uniform = qmc.Sobol(size + 1, rng=0).random_base2(bits).T + 2.0**-31  # never exactly 0
    radius = np.sqrt(DEGREES_OF_FREEDOM / chdtri(DEGREES_OF_FREEDOM, uniform[0]))
    return np.asarray(radius * ndtri(uniform[1:]))
