"""What back-fitting returns, or raises: its iterations, and how its end compares."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

from ewd.data.life_data import LifeData
from ewd.errors import AccuracyWarning, ConvergenceError
from ewd.fitting.estimation import quiet_fit
from ewd.fitting.fitted import Fitted
from ewd.fitting.result import Fit
from ewd.fitting.wording import place
from ewd.inference.results import Goodness, Interval, Request
from ewd.inference.targets import Target
from ewd.models.model import Model
from ewd.output import text
from ewd.output.view import Cells, Tabular
from ewd.search.rows.batch import Batch
from ewd.search.rows.points import Points
from ewd.search.supremum import Supremum

NO_INTERVALS = (
    "a lesser maximum has no intervals; use the default method, profile, or see where "
    "back-fitting ended with --interval none"
)


class Iteration(NamedTuple):
    """The best alpha and sigma at one beta, reached in `steps` of the fixed-point map."""

    alpha: float
    beta: float
    sigma: float
    loglik: float
    steps: int


class NotConvergedError(ConvergenceError):
    """Back-fitting reached no maximum. `iterations` shows the way it went."""

    iterations: tuple[Iteration, ...] = ()

    @classmethod
    def after(cls, iterations: Sequence[Iteration], cause: str) -> Self:
        message = text.paragraph(
            f"back-fitting has not converged: {cause}. There may be no maximum; the default "
            "method, profile, finds the maximum or the limit that takes its place."
        )
        error = cls(f"{message}\n\n{text.table(_rows(iterations))}" if iterations else message)
        error.iterations = tuple(iterations)
        return error


@dataclass(frozen=True, eq=False, repr=False)
class BackFit(Fit):
    """A local maximum. `better` is the default method's fit if that is higher, else None."""

    iterations: tuple[Iteration, ...]
    better: Fit | None

    @classmethod
    def at_end_of(cls, iterations: Sequence[Iteration], data: LifeData, model: Model) -> Self:
        best, end = quiet_fit(data, model), iterations[-1]
        better = best if best.loglik - end.loglik > 1e-9 * (data.n + abs(end.loglik)) else None
        batch, problem = best._inner.batch, best._inner.problem
        point = _point(end, batch)
        found = Supremum.of_peaks(problem.law, batch, point) if better else best._inner.searched
        if better:
            warnings.warn(_beaten(better), AccuracyWarning, stacklevel=5)
        as_fit = "interior", model.fixed, point, batch, model.name, data, problem, found
        return cls(*as_fit, tuple(iterations), better, _model=model)

    @cached_property
    def _inner(self) -> Fitted:
        kind, beaten = (_Lesser, _beaten(self.better)) if self.better else (Fitted, None)
        appendix = "Back-fitting converged:", Tabular(_rows(self.iterations)), beaten
        optimum = self.status, self._model, self._point, self._batch
        return kind(*optimum, self.data, self._problem, self._peaks, appendix=appendix)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "iterations": [iteration._asdict() for iteration in self.iterations],
            "better": self.better and self.better.to_dict(),
        }

    def goodness_of_fit(self, *arguments: Any, **options: Any) -> Goodness:
        if self.better:
            raise ConvergenceError(NO_INTERVALS)
        return super().goodness_of_fit(*arguments, **options)


class _Lesser(Fitted):
    def interval(self, estimate: Any, targets: list[Target], request: Request) -> Interval:
        raise ConvergenceError(NO_INTERVALS)


def _point(end: Iteration, batch: Batch) -> Points:
    point = batch.lines(shape=math.log(end.alpha))
    point.slope, point.offset = end.beta, -end.beta * batch.facts.y_at(end.sigma)
    point.value = end.loglik - batch.facts.constant
    return point


def _beaten(better: Fit) -> str:
    return (
        "Back-fitting ended at a local maximum that is not the maximum likelihood estimate: the "
        f"default method, profile, reaches log-likelihood {better.loglik:.6f} at "
        f"{place(better._inner)}."
    )


def _rows(iterations: Sequence[Iteration]) -> Cells:
    rows = [
        [str(k), *(text.number(value, 8) for value in theta), f"{loglik:.6f}", str(steps)]
        for k, (*theta, loglik, steps) in enumerate(iterations, 1)
    ]
    return [["", "alpha", "beta", "sigma", "log-likelihood", "map steps"], *rows]
