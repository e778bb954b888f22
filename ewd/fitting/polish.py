"""An interior maximum to any number of digits, by Newton's method in mpmath."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import mpmath as mp
import numpy as np

from ewd.errors import ConvergenceError, NoEstimateError
from ewd.fisher.matrices import from_triangle
from ewd.generated import ewd_likelihood_mpmath as code
from ewd.models import PARAMETERS
from ewd.numerics import decimals, precision, working
from ewd.numerics.precision import Matrix, Real
from ewd.output import text

if TYPE_CHECKING:
    from ewd.data.life_data import LifeData
    from ewd.fitting.result import Fit

Row = tuple[int, Callable[..., tuple[Real, ...]]]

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


def polish(fit: Fit, digits: int) -> Polished:
    digits = decimals.digits(digits)
    if fit.status != "interior":
        raise NoEstimateError(
            "the likelihood has no maximum to polish, only a limit; leave out digits, "
            "or fit a model with fewer parameters"
        )
    free = [index for index, name in enumerate(PARAMETERS) if name not in fit.fixed]
    logs = dict(fit.log_params)

    def compute() -> list[Real]:
        with working.more_digits(EXTRA):
            held = {name: mp.log(_as_written(value)) for name, value in fit.fixed.items()}
            loglik, found = _climb(fit.data, logs | held, free)
            logs.update(found)
            return [*map(mp.exp, logs.values()), loglik]

    *values, loglik = precision.settled(compute, digits, "the maximum")
    if loglik < fit.loglik - 1e-6 * (1 + abs(fit.loglik)):
        raise ConvergenceError("the likelihood is too flat: polishing left the maximum")
    params = dict(zip(PARAMETERS, values, strict=True))
    return Polished(digits, params, loglik, _score_as_printed(fit.data, params, free, digits))


def _climb(data: LifeData, logs: dict[str, Real], free: list[int]) -> tuple[Real, dict[str, Real]]:
    """The maximum next to `logs`. Times are divided by sigma, so each parameter has one axis."""
    rows, point = _rows(data, logs["sigma"]), [mp.mpf(logs["alpha"]), mp.exp(logs["beta"]), 0]
    for _ in range(MOST_STEPS):
        loglik, score, hessian = _totals(rows, point)
        step = _newton_step(score[free], hessian[np.ix_(free, free)])
        for index, change in zip(free, step, strict=True):
            point[index] += change
        # The error left is the square of the step.
        if all(abs(change) ** 2 < mp.eps * 10**EXTRA for change in step):
            found = point[0], code.log_slope(*point)[0], logs["sigma"] + code.log_scale(*point)[0]
            return loglik - _log_jacobian(data), dict(zip(PARAMETERS, found, strict=True))
    raise ConvergenceError("the likelihood is too flat for its maximum to be polished")


def _newton_step(score: Matrix, hessian: Matrix) -> list[Real]:
    if not len(score):
        return []
    try:
        return list(mp.cholesky_solve(mp.matrix((-hessian).tolist()), mp.matrix(list(score))))
    except (ValueError, ZeroDivisionError):
        raise ConvergenceError(
            "the likelihood is not concave here, so cannot be polished"
        ) from None


def _score_as_printed(
    data: LifeData, params: dict[str, Real], free: list[int], digits: int
) -> Real:
    with working.digits(digits + EXTRA):
        alpha, beta, sigma = (mp.mpf(precision.written(v, digits)) for v in params.values())
        point = [mp.log(alpha), beta, 0]
        _, score, _ = _totals(_rows(data, mp.log(sigma)), point)
        jacobian = mp.matrix([(1, 0, 0), code.log_slope(*point)[1:], code.log_scale(*point)[1:]])
        in_logs = mp.lu_solve(jacobian.T, list(score))
        return max((abs(in_logs[index]) for index in free), default=mp.mpf(0))


def _rows(data: LifeData, origin: Real) -> list[Row]:
    """Each distinct row's count, and its generated term as a function of the point."""
    counts: Counter[tuple[float, float]] = Counter()
    for lower, upper, count in zip(data.lower, data.upper, data.counts, strict=True):
        counts[lower, upper] += int(count)
    del counts[0, np.inf]
    return [(count, _term(*ends, origin)) for ends, count in counts.items() if count]


def _term(lower: float, upper: float, origin: Real) -> Callable[..., tuple[Real, ...]]:
    y = mp.log(_as_written(lower if upper == np.inf else upper)) - origin
    if upper == np.inf:
        return partial(code.right_row, y)
    if lower in (0, upper):
        return partial(code.exact_row if lower else code.left_row, y)
    return partial(code.interval_row, y, mp.log(_as_written(upper) / _as_written(lower)))


def _totals(rows: list[Row], point: list[Real]) -> tuple[Real, Matrix, Matrix]:
    """The log-likelihood of ln x, its gradient and its Hessian."""
    sums: Matrix = sum(np.array(term(*point)) * count for count, term in rows)
    return sums[0], sums[1:4], from_triangle(sums[4:])


def _log_jacobian(data: LifeData) -> Real:
    """What turns densities of ln x into those of x."""
    exact = (data.lower == data.upper) & (data.counts > 0)
    return mp.fdot(data.counts[exact].tolist(), [mp.log(_as_written(x)) for x in data.lower[exact]])


def _as_written(value: float) -> Real:
    return mp.mpf(repr(float(value)))
