"""Climb from a start to a local maximum. Positive parameters move on the log scale."""

from dataclasses import dataclass

import numpy as np

from ewd._types import Floats, Indices, Mask
from ewd.errors import ConvergenceError
from ewd.families.likelihood import Likelihood
from ewd.fisher import matrices

NEWTON_STEPS = 8
LAST_STEP, LAST_GAIN = 1e-9, 1e-12
WIDEST = 1e5  # standard error of a logarithm, past which the likelihood is flat
NO_MAXIMUM = (
    "no local maximum was found from this start: the likelihood may keep rising towards an edge of "
    "the family; try another start, or fewer parameters"
)


@dataclass(frozen=True)
class Climb:
    likelihood: Likelihood
    start: Floats
    positive: Mask
    free: Indices

    @np.errstate(all="ignore")
    def top(self) -> tuple[Floats, float, Floats]:
        """The parameters, the log-likelihood, and the covariance of those that are free."""
        point = self._approach()
        for _ in range(NEWTON_STEPS):
            cost, gradient, hessian = self._cost(point)
            if not _is_peaked(hessian):
                break
            step = np.linalg.solve(hessian, gradient)
            if abs(step).max() < LAST_STEP and step @ gradient < LAST_GAIN:
                values = self._values(point - step)
                units = self.units(values)[self.free]
                return values, -cost, matrices.inverse(hessian) * units * units[:, None]
            point = point - step
        raise ConvergenceError(NO_MAXIMUM)

    def units(self, values: Floats) -> Floats:
        """How far each parameter moves for a unit step."""
        return np.where(self.positive, values, np.where(self.start, abs(self.start), 1))

    def _approach(self) -> Floats:
        from scipy import optimize

        origin = np.zeros(len(self.free))
        if self._cost(origin)[0] == np.inf:
            raise ConvergenceError(
                "the likelihood is 0 or beyond doubles at the start; start nearer the data"
            )
        found = optimize.minimize(
            lambda point: self._cost(point)[:2],
            origin,
            method="trust-exact",
            jac=True,
            hess=lambda point: self._cost(point)[2],
            options={"gtol": 1e-7, "maxiter": 1000, "max_trust_radius": 4},
        )
        return np.asarray(found.x)

    def _values(self, point: Floats) -> Floats:
        moves = np.zeros(len(self.start))
        moves[self.free] = point
        shifted = self.start + moves * self.units(self.start)
        return np.where(self.positive, self.start * np.exp(moves), shifted)

    def _cost(self, point: Floats) -> tuple[float, Floats, Floats]:
        """Minus the log-likelihood, with its derivatives; infinite where it has no value."""
        values = self._values(point)
        loglik, score, hessian = self.likelihood.at(values)
        units = self.units(values)
        hessian = hessian * units * units[:, None] + np.diag(score * units * self.positive)
        score, hessian = (score * units)[self.free], hessian[np.ix_(self.free, self.free)]
        if not abs(np.r_[loglik, score, hessian.ravel()]).max() < 1e100:
            return np.inf, np.zeros(len(point)), np.eye(len(point))
        return -loglik, -score, -hessian


def _is_peaked(information: Floats) -> bool:
    """Whether the likelihood curves downwards in every direction, by more than rounding."""
    if not (information.diagonal() > WIDEST**-2).all():
        return False
    return bool(np.linalg.eigvalsh(matrices.correlations(information))[0] > 1e-10)
