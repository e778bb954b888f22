"""An interior maximum to any number of digits, by Newton's method in mpmath."""

from collections import Counter
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import mpmath as mp
import numpy as np

from ewd import combinations
from ewd.data.life_data import LifeData
from ewd.errors import ConvergenceError, NoEstimateError
from ewd.fisher.matrices import from_triangle
from ewd.fitting.fitted import Fitted
from ewd.models.law import theta_gradients
from ewd.numerics import decimals, precision, working
from ewd.numerics.precision import Matrix, Real
from ewd.output import text

ROLES = ("shape", "slope", "scale")
MOST_STEPS = 30
EXTRA = 20  # digits, for the long flat ridge of the likelihood


@dataclass(frozen=True)
class Polished:
    """`score` is the largest derivative in a free ln(parameter), at the estimates as printed."""

    digits: int
    params: dict[str, Real]
    loglik: Real
    score: Real

    def to_dict(self) -> dict[str, Any]:
        """With numbers as strings."""
        return {
            "digits": self.digits,
            "params": {k: precision.written(v, self.digits) for k, v in self.params.items()},
            "loglik": precision.written(self.loglik, self.digits),
            "score": mp.nstr(self.score, 2),
        }

    def __str__(self) -> str:
        shown = self.to_dict()
        rows = [*shown["params"].items(), ("log-likelihood", shown["loglik"])]
        score = f"At these values the largest score in the log parameters is {shown['score']}."
        return f"To {self.digits} digits\n{text.table(rows, left=(0, 1))}\n\n{score}"


def polish(fit: Fitted, digits: int) -> Polished:
    digits, model, data = decimals.digits(digits), fit.model, fit.data
    combinations.POLISH.check(model, data, fit.has_formula)
    if fit.limit:
        raise NoEstimateError(
            "the likelihood has no maximum to polish, only a limit; leave out digits, "
            "or fit a model with fewer parameters"
        )
    parameters = sorted(model.parameters, key=lambda each: ROLES.index(str(each.role)))
    free = [index for index, each in enumerate(parameters) if each.name not in model.fixed]
    likelihood = _Likelihood(
        import_module(f"ewd.generated.{model.standard_law.module}_mpmath"), data, free
    )
    thetas = [fit.thetas[each.name] for each in parameters]

    def compute() -> list[Real]:
        with working.more_digits(EXTRA):
            for index, each in enumerate(parameters):
                if each.name in model.fixed:
                    thetas[index] = each.theta(_as_written(model.fixed[each.name]), mp)
            loglik, thetas[:] = likelihood.climb(thetas)
            return [*(p.value(t, mp) for p, t in zip(parameters, thetas, strict=True)), loglik]

    *values, loglik = precision.settled(compute, digits, "the maximum", zeros=True)
    if loglik < fit.loglik - 1e-6 * (1 + abs(fit.loglik)):
        raise ConvergenceError("the likelihood is too flat: polishing left the maximum")
    with working.digits(digits + EXTRA):
        printed = (mp.mpf(precision.written(value, digits)) for value in values)
        rounded = [p.theta(value, mp) for p, value in zip(parameters, printed, strict=True)]
        score = likelihood.largest_score(rounded)
    found = {each.name: value for each, value in zip(parameters, values, strict=True)}
    return Polished(digits, {name: found[name] for name in model.names}, loglik, score)


@dataclass(frozen=True)
class _Likelihood:
    """Times are divided by the scale at the start, so that each theta has its own coordinate."""

    code: Any
    data: LifeData
    free: list[int]

    def climb(self, thetas: list[Real]) -> tuple[Real, list[Real]]:
        """The maximum next to `thetas`."""
        point, origin, free = _point(thetas), thetas[-1], self.free
        for _ in range(MOST_STEPS):
            loglik, score, hessian = self._totals(point, origin)
            step = _newton_step(score[free], hessian[np.ix_(free, free)])
            for index, change in zip(free, step, strict=True):
                point[index] += change
            # The error left is the square of the step.
            if all(abs(change) ** 2 < mp.eps * 10**EXTRA for change in step):
                line = self.code.log_slope(*point)[0], origin + self.code.log_scale(*point)[0]
                return loglik - _log_jacobian(self.data), [*point[:-2], *line]
        raise ConvergenceError("the likelihood is too flat for its maximum to be polished")

    def largest_score(self, thetas: list[Real]) -> Real:
        point = _point(thetas)
        _, score, _ = self._totals(point, thetas[-1])
        in_thetas = mp.lu_solve(mp.matrix(theta_gradients(self.code, *point)).T, list(score))
        return max((abs(in_thetas[index]) for index in self.free), default=mp.mpf(0))

    def _totals(self, point: list[Real], origin: Real) -> tuple[Real, Matrix, Matrix]:
        """The log-likelihood of ln x, its gradient and its Hessian."""
        data, counts = self.data, Counter[tuple[float, float]]()
        for row, count in enumerate(data.counts.tolist()):
            counts[data.lower[row], data.upper[row]] += int(count)
            counts[0 if data.entry is None else data.entry[row], np.inf] -= int(count)
        del counts[0, np.inf]
        sums: Matrix = sum(self._term(*ends, point, origin) * n for ends, n in counts.items() if n)
        return sums[0], sums[1 : 1 + len(point)], from_triangle(sums[1 + len(point) :])

    def _term(self, lower: float, upper: float, point: list[Real], origin: Real) -> Matrix:
        code, y = self.code, mp.log(_as_written(lower if upper == np.inf else upper)) - origin
        if upper == np.inf:
            return np.array(code.right_row(y, *point))
        if lower in (0, upper):
            return np.array((code.exact_row if lower else code.left_row)(y, *point))
        width = mp.log(_as_written(upper) / _as_written(lower))
        if hasattr(code, "interval_row"):
            return np.array(code.interval_row(y, width, *point))
        by_upper, by_lower = (np.array(code.left_row(end, *point)) for end in (y, y - width))
        return by_upper + code.remainder_row(*(by_upper - by_lower))


def _point(thetas: list[Real]) -> list[Real]:
    return [*map(mp.mpf, thetas[:-2]), mp.exp(thetas[-2]), mp.mpf(0)]


def _newton_step(score: Matrix, hessian: Matrix) -> list[Real]:
    if not len(score):
        return []
    try:
        return list(mp.cholesky_solve(mp.matrix((-hessian).tolist()), mp.matrix(list(score))))
    except (ValueError, ZeroDivisionError):
        raise ConvergenceError(
            "the likelihood is not concave here, so cannot be polished"
        ) from None


def _log_jacobian(data: LifeData) -> Real:
    """What turns densities of ln x into those of x."""
    exact = (data.lower == data.upper) & (data.counts > 0)
    return mp.fdot(data.counts[exact].tolist(), [mp.log(_as_written(x)) for x in data.lower[exact]])


def _as_written(value: float) -> Real:
    return mp.mpf(repr(float(value)))
