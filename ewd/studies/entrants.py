"""One model in a comparison: its fit and its score, or why it has none."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ewd.errors import BoundaryError, ConvergenceError, NoEstimateError
from ewd.families.choice import chosen
from ewd.fitting import wording
from ewd.fitting.boundary import FittedAtBoundary
from ewd.fitting.fitted import Fitted
from ewd.fitting.result import Fit
from ewd.inference.goodness import Distances, distances
from ewd.models.builtin import MODELS
from ewd.models.model import Model
from ewd.parallel import Workers


@dataclass(frozen=True)
class Score:
    """One model's standing. AICc and BIC take n to be the number of units, failed or not."""

    status: str
    parameters: int
    loglik: float
    aic: float
    aicc: float | None
    bic: float
    goodness_p: float | None
    distances: Distances


@dataclass(frozen=True)
class Boundary:
    """A family's likelihood rises to `loglik` along `path`, or past it if that is a lower bound."""

    loglik: float  # NaN if every climb is a spike
    is_lower_bound: bool
    path: str
    becomes: str | None = None  # the title of the model that the family is there


@dataclass(frozen=True)
class Entrant:
    fit: Any  # a Fit, or a Regression
    goodness_p: float | None = None

    @property
    def centre(self) -> Fitted:
        """The fit itself, or a regression's at the centre of its data."""
        return self.fit._inner if isinstance(self.fit, Fit) else self.fit._inner.centre

    @property
    def estimates(self) -> dict[str, float]:
        """Of the parameters and coefficients that are free."""
        values = getattr(self.fit, "coefficients", {}) | self.fit.params
        return {name: value for name, value in values.items() if name not in self.fit.fixed}

    @property
    def free(self) -> int:
        """How many of the model's own parameters are estimated."""
        return len(self.centre.model.free)

    @cached_property
    def score(self) -> Score:
        fit, k, n = self.fit, len(self.estimates), self.fit.data.n
        aic, bic = 2 * k - 2 * fit.loglik, k * math.log(n) - 2 * fit.loglik
        aicc = aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else None
        apart = distances(fit.data, fit.distribution) if isinstance(fit, Fit) else Distances()
        return Score(fit.status, k, fit.loglik, aic, aicc, bic, self.goodness_p, apart)

    @cached_property
    def boundary(self) -> Boundary | None:
        """The one that the fit is at, or one that is higher than its local maximum."""
        fit, found = self.centre, self.centre.found
        if isinstance(fit, FittedAtBoundary):
            becomes = fit.relative.model.title if fit.relative else None
            return Boundary(fit.loglik, False, wording.boundary_path(fit), becomes)
        if fit.model.is_built_in or not found.runs_away[0]:
            return None
        rise = float(found.highest.value[0] - found.best.value[0])
        return Boundary(fit.loglik + rise, True, wording.runaway_path(fit.model, found))


@dataclass(frozen=True)
class NoFit:
    reason: str
    is_failed_search: bool  # and so no fault of the data
    boundary: Boundary | None = None
    free: int = 0  # as an Entrant's, where there is a boundary


Outcome = Entrant | NoFit
Fitter = Callable[[Model, Workers], Entrant]


def enter(model: Model | str, fitter: Fitter, workers: Workers) -> Outcome:
    """A name is derived here, so that each worker derives its own."""
    # Whatever stops one family of the catalogue, such as a column named as its parameter is.
    is_named = isinstance(model, str) and model not in MODELS
    faults = (ArithmeticError, ValueError) if is_named else (ConvergenceError, NoEstimateError)
    try:
        return fitter(chosen(model), workers)
    except BoundaryError as error:
        return NoFit(
            str(error), True, Boundary(error.loglik, True, error.path), len(chosen(model).free)
        )
    except faults as error:
        return NoFit(str(error), isinstance(error, ArithmeticError))
