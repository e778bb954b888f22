"""What `ewd.fit` returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ewd import arguments
from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.distributions.base import Distribution
from ewd.errors import NoEstimateError
from ewd.fitting import wording
from ewd.fitting.boundary import FittedAtBoundary
from ewd.fitting.fitted import Fitted
from ewd.fitting.lifetimes import Lifetimes
from ewd.fitting.optimum import Optimum
from ewd.inference import forecast
from ewd.inference.results import Goodness, Interval, ParameterIntervals, Request, bounds_by_name
from ewd.models.model import Model
from ewd.output.view import Shown, View
from ewd.parallel import Workers
from ewd.search.problem import Problem
from ewd.search.rows.batch import Batch
from ewd.search.rows.points import Points
from ewd.search.supremum import Supremum
from ewd.search.threshold import Thresholds

if TYPE_CHECKING:
    from ewd.fitting.polish import Polished


@dataclass(frozen=True, eq=False, repr=False)
class Maximum:
    """A local maximum of the likelihood: in the interior, or at a limit of the family."""

    status: str
    fixed: Mapping[str, float]
    _point: Points
    _batch: Batch
    _model: Model = field(kw_only=True)

    @cached_property
    def _inner(self) -> Optimum:
        return Optimum(self.status, self._model, self._point, self._batch)

    @property
    def loglik(self) -> float:
        """Without the combinatorial constant, such as n!/(n-r)!."""
        return self._inner.loglik

    @property
    def params(self) -> dict[str, float]:
        """The model's parameters; at a limit, their limiting values."""
        return self._inner.params

    @property
    def log_params(self) -> dict[str, float]:
        """Of the positive parameters; finite at an interior maximum, even if alpha overflows."""
        return self._inner.log_params

    @property
    def distribution(self) -> Distribution:
        """At a limit, the limit's own distribution."""
        return self._inner.distribution

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.status}, loglik {self.loglik:.6f}, {self.params}>"


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Maximum, Lifetimes, Shown):
    """The supremum of the likelihood, or for a `Family` its highest local maximum.

    `status` is "interior", "power_limit" or "frechet_limit"; for any other family,
    "local_maximum", or "boundary" if one with a name or a baseline has its supremum there.
    `fixed` has the parameters that the model and the caller held.
    """

    model: str
    data: LifeData
    _problem: Problem
    _peaks: Supremum
    _thresholds: Thresholds | None = field(default=None, kw_only=True)

    @cached_property
    def _inner(self) -> Fitted:
        optimum = self.status, self._model, self._point, self._batch
        is_at_boundary = self.status == "boundary" and self._model.keeps_boundary
        kind = FittedAtBoundary if is_at_boundary else Fitted
        return kind(*optimum, self.data, self._problem, self._peaks, thresholds=self._thresholds)

    @cached_property
    def local_maxima(self) -> list[Maximum]:
        """The interior maxima, best first, also when a limit beats them."""
        return [
            Maximum(each.status, self.fixed, each.point, each.batch, _model=self._model)
            for each in self._inner.local_maxima
        ]

    @property
    def stderr(self) -> dict[str, float] | None:
        """From the observed information; 0 for a fixed parameter, and None at a limit."""
        return self._inner.stderr

    def covariance(self, information: str = "observed") -> Floats:
        """Of `params`, from the "observed" or the paper's "expected" information."""
        arguments.choice(information, ("observed", "expected"), "information")
        if not self._inner.is_peak:
            raise NoEstimateError(
                f"the supremum is at {wording.place(self._inner)}, where no covariance exists; "
                "use confint() for profile-likelihood intervals"
            )
        if information == "expected":
            return self._inner.expected_covariance()
        return self._inner.observed_covariance()

    def confint(
        self, level: float = 0.95, method: str = "profile", **options: Any
    ) -> ParameterIntervals:
        """{name: (low, high)} by "profile" likelihood, "wald", "bootstrap" or "posterior".

        `side="lower"` or `"upper"` gives one bound. The bootstrap takes `resamples`, `seed`,
        `jobs` and `scheduler`. A bound that does not exist is 0 or inf.
        """
        return bounds_by_name(self._inner.parameter_intervals(Request.of(level, method, options)))

    def finite_estimate(self) -> Distribution:
        """The best fit with alpha held at its posterior median; it exists also at a limit.

        A model with no free alpha gives its `distribution`.
        """
        return self._inner.finite.distribution

    def forecast(self, horizon: float, level: float = 0.9, side: str = "both") -> Interval:
        """How many of the units still running fail in the next `horizon`, if all stay in service.

        The estimate is the mean under the posterior, and the bounds are a prediction interval.
        Where the posterior is improper, a random-weight bootstrap stands in; `method` says which.
        """
        period = arguments.single(arguments.positive(horizon, "the horizon"), "the horizon")
        return forecast.failures(self._inner.inference, period, Request(level, side=side))

    def goodness_of_fit(
        self, resamples: int = 499, seed: int = 0, jobs: int = 1, scheduler: str | None = None
    ) -> Goodness:
        """A test of the fit against the data themselves, with a bootstrap p-value.

        It is Kolmogorov-Smirnov's, unless units entered or left along the way. Then it is of
        observed less expected failures, which small risk sets cannot sway.
        """
        return self._inner.inference.goodness(resamples, seed, Workers(jobs, scheduler))

    def polish(self, digits: int) -> "Polished":
        """This interior maximum to `digits` digits, with the size of the score there."""
        from ewd.fitting.polish import polish

        return polish(self._inner, digits)

    def to_dict(self) -> dict[str, Any]:
        """Plain Python values, under the keys of `ewd fit --json`."""
        return wording.outline(self._inner) | {
            "params": dict(self.params),
            "log_params": dict(self.log_params),
            "stderr": self.stderr and dict(self.stderr),
            "limit": self._inner.limit and asdict(self._inner.life),  # type: ignore[call-overload]
            "local_maxima": [
                {"loglik": m.loglik, "params": m.params, "log_params": m.log_params}
                for m in self.local_maxima
            ],
        }

    def _view(self) -> View:
        return wording.view(self._inner)
