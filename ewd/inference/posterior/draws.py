"""The posterior of a regression, by adaptive importance sampling on seeded Sobol points."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from ewd._types import Floats
from ewd.errors import ConvergenceError
from ewd.inference.posterior.pivots import Pivots
from ewd.inference.posterior.weighted import Posterior
from ewd.inference.targets import Target
from ewd.search.problem import Problem

DEGREES_OF_FREEDOM = 5  # of the t proposal, whose tails must be longer than the posterior's
PILOT = 1024  # draws in a round of adaptation, for every eight coordinates
MOST_ROUNDS = 20
SETTLED = 1.15  # the gain in effective draws below which adaptation ends
EFFECTIVE = 12_000  # draws that are aimed at
MOST_DRAWS = 2**16
MOST_TERMS = 3e7  # draws times rows, which take a second or two
FEWEST_EFFECTIVE = 30
FEWEST_IN_A_TAIL = 25  # effective draws, which fix its probability to a fifth


@dataclass(frozen=True)
class Draws(Posterior):
    """Draws of negligible weight are left out."""

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, problem: Problem, shape: float, is_fine: bool = False) -> Self:
        """`shape` is a first guess at it, if it is free."""
        proposal = _adapted(problem, shape)
        wanted = min(EFFECTIVE / proposal.efficiency, MOST_DRAWS, MOST_TERMS / problem.batch.rows)
        count = 2 ** int(np.ceil(np.log2(max(wanted, 4 * PILOT)))) * (4 if is_fine else 1)
        pivots, log_weights = proposal.draw(count)
        weights = _normalised(log_weights)
        if not _effective(weights) >= FEWEST_EFFECTIVE:
            raise ConvergenceError(
                "the posterior could not be sampled, as a few draws carry all its weight; "
                "use fewer terms, or profile intervals"
            )
        kept = weights > 1e-4 / count
        return cls(problem, proposal.pivots.points(pivots[:, kept])[0], weights[kept])

    @np.errstate(all="ignore")
    def quantiles(self, target: Target, levels: Floats) -> tuple[Floats, Floats]:
        """The error is the standard one of independent draws, which Sobol points improve on."""
        theta = self.values(target)
        order = np.argsort(theta)[: np.count_nonzero(~np.isnan(theta))]
        theta, weights = theta[order], self.weights[order] / self.weights[order].sum()
        cdf = np.cumsum(weights)
        spread = np.sqrt(((cdf < levels[:, None]) - levels[:, None]) ** 2 @ weights**2)
        ranks = np.searchsorted(cdf, [levels, levels - spread, levels + spread])
        found, below, above = theta[ranks.clip(max=len(theta) - 1)]
        return found, np.where(np.isfinite(found) & (above > below), (above - below) / 2, 0)

    def doubt(self, levels: Floats, theta: Floats, errors: Floats) -> str | None:
        if (effective := _effective(self.weights)) * levels.min() >= FEWEST_IN_A_TAIL:
            return None
        return (
            f"the posterior's weight rests on about {effective:.0f} draws, too few for this level, "
            f"so a bound's logarithm may be out by {errors.max():.1g}"
        )


@np.errstate(all="ignore")
def median_shape(problem: Problem, guess: float) -> float:
    """Roughly, from few draws."""
    proposal = _adapted(problem, guess)
    pivots, log_weights = proposal.draw(2 * PILOT)
    shapes, weights = proposal.pivots.points(pivots)[0].shape, _normalised(log_weights)
    return float(np.quantile(shapes, 0.5, weights=weights, method="inverted_cdf"))


@dataclass(frozen=True)
class _Proposal:
    """A multivariate t, whose effective draws are about the share `efficiency` of all."""

    pivots: Pivots
    centre: Floats
    scatter: Floats
    efficiency: float = 0.0

    def draw(self, count: int) -> tuple[Floats, Floats]:
        """(coordinates, count), and the logarithm of each one's weight."""
        deviates, log_density = _standard_t(len(self.centre), count)
        drawn = self.centre[:, None] + np.linalg.cholesky(self.scatter) @ deviates
        return drawn, self.pivots.log_density(drawn) - log_density


def _adapted(problem: Problem, shape: float) -> _Proposal:
    """From Laplace's approximation, by matching the moments of weighted draws."""
    pivots = Pivots.about(problem, shape)
    proposal = _Proposal(pivots, *pivots.laplace())
    size = len(proposal.centre)
    count, needed = PILOT * 2 ** (size // 8).bit_length(), 15 * size
    for _ in range(MOST_ROUNDS):
        drawn, log_weights = proposal.draw(count)
        if not np.isfinite(log_weights.max()):
            raise ConvergenceError("the posterior could not be located; use profile intervals")
        weights = _normalised(log_weights)
        effective, power = _effective(weights), 1.0
        # Tempered weights move a poor proposal part of the way, and do not collapse it.
        while _effective(weights) < needed and power > 1e-6:
            power /= 2
            weights = _normalised(power * log_weights)
        centre = drawn @ weights
        scatter = (drawn - centre[:, None]) * weights @ (drawn - centre[:, None]).T
        trust = 1 / (1 + size**2 / _effective(weights))
        scatter = trust * scatter + (1 - trust) * proposal.scatter
        is_settled = needed < effective < SETTLED * proposal.efficiency * count
        proposal = _Proposal(pivots, centre, scatter, effective / count)
        if is_settled or proposal.efficiency > 0.5:
            break
    return proposal


@lru_cache(maxsize=8)
def _standard_t(size: int, count: int) -> tuple[Floats, Floats]:
    """(size, count) deviates, and their log density up to a constant."""
    from scipy.special import chdtri, ndtri
    from scipy.stats import qmc

    uniform = qmc.Sobol(size + 1, rng=0).random(count).T + 2.0**-31
    deviates = ndtri(uniform[1:]) / np.sqrt(
        chdtri(DEGREES_OF_FREEDOM, uniform[0]) / DEGREES_OF_FREEDOM
    )
    distance = np.log1p((deviates**2).sum(axis=0) / DEGREES_OF_FREEDOM)
    return deviates, -(DEGREES_OF_FREEDOM + size) / 2 * distance


def _normalised(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max())
    return np.asarray(weights / weights.sum())


def _effective(weights: Floats) -> float:
    """Kish's effective sample size."""
    return float(1 / (weights @ weights))
