"""The posterior of a regression, as weighted draws."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ewd._types import Floats
from ewd.errors import ConvergenceError
from ewd.inference.posterior.importance import Mixture, effective
from ewd.inference.posterior.pivots import Pivots
from ewd.inference.posterior.weighted import Posterior
from ewd.inference.targets import Target
from ewd.search.problem import Problem

EFFECTIVE = 15_000  # draws that are aimed at
FEWEST_DRAWS, MOST_DRAWS = 2**12, 2**16  # Sobol points are balanced in powers of 2
MOST_TERMS = 3e7  # draws times rows, which take a second or two
FEWEST_EFFECTIVE = 30  # with fewer, even their errors cannot be estimated
FEWEST_IN_A_TAIL = 25  # effective draws, which fix its probability to a fifth


@dataclass(frozen=True)
class Draws(Posterior):
    """Draws of negligible weight are left out."""

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, problem: Problem, shape: float, is_fine: bool = False) -> Self:
        """`shape` is a first guess at it, if it is free."""
        pivots, proposal = _adapted(problem, shape)
        count = min(EFFECTIVE / proposal.efficiency, MOST_DRAWS, MOST_TERMS / problem.batch.rows)
        count = max(count, FEWEST_DRAWS) * (4 if is_fine else 1)
        drawn, weights = proposal.draw(round(count), pivots.log_density)
        if not effective(weights) >= FEWEST_EFFECTIVE:
            raise ConvergenceError(
                "the posterior could not be sampled, as a few draws carry all its weight; "
                "use fewer terms, or profile intervals"
            )
        kept = weights > 1e-4 / count
        return cls(problem, pivots.points(drawn[:, kept])[0], weights[kept])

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
        if (count := effective(self.weights)) * levels.min() >= FEWEST_IN_A_TAIL:
            return None
        return (
            f"the posterior's weight rests on about {count:.0f} draws, too few for this level, "
            f"so a bound's logarithm may be out by {errors.max():.1g}"
        )


@np.errstate(all="ignore")
def median_shape(problem: Problem, guess: float) -> float:
    """Roughly, from few draws."""
    pivots, proposal = _adapted(problem, guess)
    drawn, weights = proposal.draw(FEWEST_DRAWS // 2, pivots.log_density)
    shapes = pivots.points(drawn)[0].shape
    return float(np.quantile(shapes, 0.5, weights=weights, method="inverted_cdf"))


def _adapted(problem: Problem, shape: float) -> tuple[Pivots, Mixture]:
    pivots = Pivots.about(problem, shape)
    starts = [pivots.laplace(pivots.modes[[index]]) for index in range(len(pivots.modes))]
    return pivots, Mixture.adapted(starts, pivots.log_density)
