"""What `ewd.fit` returns."""

import warnings
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.data.scheme import censoring_scheme
from ewd.errors import AccuracyWarning, InputError, NoEstimateError
from ewd.fisher import matrices
from ewd.fisher.doubles import information as unit_information
from ewd.fitting import wording
from ewd.fitting.estimates import Maximum
from ewd.inference.intervals import Inference
from ewd.inference.results import Goodness, Interval, ParameterIntervals, Request
from ewd.inference.targets import PARAMETER_TARGETS, Quantile, Reliability, Target
from ewd.models import PARAMETERS
from ewd.parallel import Workers
from ewd.search import curvature
from ewd.search.points import Points
from ewd.search.problem import Problem
from ewd.search.supremum import STATUSES

if TYPE_CHECKING:
    from ewd.fitting.polish import Polished


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Maximum):
    """The supremum of the likelihood.

    `status` is "interior", "power_limit" or "frechet_limit". `fixed` has the parameters that
    the model and the caller held.
    """

    model: str
    data: LifeData
    _problem: Problem
    _peaks: Points

    @cached_property
    def local_maxima(self) -> list[Maximum]:
        """The interior maxima, best first, also when a limit beats them."""
        order = np.argsort(-self._peaks.value)
        return [Maximum("interior", self.fixed, self._peaks[[i]], self._batch) for i in order]

    @cached_property
    def stderr(self) -> dict[str, float] | None:
        """From the observed information; 0 for a fixed parameter, and None at a limit."""
        if self.status != "interior":
            return None
        relative = np.sqrt(self._log_covariance.diagonal()).tolist()
        return {name: self.params[name] * r for name, r in zip(PARAMETERS, relative, strict=True)}

    def covariance(self, information: str = "observed") -> Floats:
        """Of (alpha, beta, sigma), from the "observed" or the paper's "expected" information."""
        arguments.choice(information, ("observed", "expected"), "information")
        if self.status != "interior":
            raise NoEstimateError(
                f"the supremum is at {wording.LIMITS[self.status]}, where no covariance exists; "
                "use confint() for profile-likelihood intervals"
            )
        if information == "expected":
            return self._expected_covariance()
        values = np.array(list(self.params.values()))
        with np.errstate(all="ignore"):
            return np.asarray(self._log_covariance * values * values[:, None])

    def confint(
        self, level: float = 0.95, method: str = "profile", **options: Any
    ) -> ParameterIntervals:
        """{name: (low, high)} by "profile" likelihood, "wald" or the parametric "bootstrap".

        `side="lower"` or `"upper"` gives one bound. The bootstrap takes `resamples`, `seed`,
        `jobs` and `scheduler`. A bound that does not exist is 0 or inf.
        """
        return ParameterIntervals._of(self._parameter_intervals(Request.of(level, method, options)))

    def quantile(
        self, p: ArrayLike, level: float = 0.95, method: str = "profile", **options: Any
    ) -> Interval:
        """The time by which a fraction `p` fails (0.1 for B10), with bounds as in `confint`."""
        at = arguments.open_fraction(p, "the quantile's p")
        request = Request.of(level, method, options)
        return self._interval(
            self.distribution.ppf(at), list(map(Quantile, at.ravel().tolist())), request
        )

    def reliability(
        self, x: ArrayLike, level: float = 0.95, method: str = "profile", **options: Any
    ) -> Interval:
        """The fraction that survives past time `x`, with bounds as in `confint`."""
        at = arguments.positive(x, "the time for a reliability")
        request = Request.of(level, method, options)
        return self._interval(
            self.distribution.sf(at), list(map(Reliability, at.ravel().tolist())), request
        )

    def goodness_of_fit(
        self, resamples: int = 499, seed: int = 0, jobs: int = 1, scheduler: str | None = None
    ) -> Goodness:
        """A Kolmogorov-Smirnov test against Kaplan-Meier, with a bootstrap p-value."""
        return self._inference.goodness(resamples, seed, Workers(jobs, scheduler))

    def polish(self, digits: int) -> "Polished":
        """This interior maximum to `digits` digits, with the size of the score there."""
        from ewd.fitting.polish import polish

        return polish(self, digits)

    def to_dict(self) -> dict[str, Any]:
        """Plain Python values, under the keys of `ewd fit --json`."""
        return {
            "model": self.model,
            "fixed": dict(self.fixed),
            "status": self.status,
            "loglik": self.loglik,
            "n": self.data.n,
            "failures": self.data.failures,
            "source": self.data.source,
            "params": dict(self.params),
            "log_params": dict(self.log_params),
            "stderr": self.stderr and dict(self.stderr),
            "limit": None if self.status == "interior" else asdict(self.distribution),  # type: ignore[call-overload]
            "local_maxima": [
                {"loglik": m.loglik, "params": m.params, "log_params": m.log_params}
                for m in self.local_maxima
            ],
        }

    def __str__(self) -> str:
        return self._describe()

    def _describe(self, table: str | None = None) -> str:
        return wording.describe(self, table)

    def _repr_html_(self) -> str:
        return wording.as_html(self)

    @cached_property
    def _inference(self) -> Inference:
        point = self._point.copy()
        point.owner = 0
        problem, status = self._problem.take(self._point.sample), STATUSES.index(self.status)
        return Inference(self.data, self.distribution, self.fixed, problem, point, status)

    def _parameter_intervals(self, request: Request) -> dict[str, Interval]:
        return {
            name: self._interval(self.params[name], [] if name in self.fixed else [target], request)
            for name, target in PARAMETER_TARGETS.items()
        }

    def _interval(self, estimate: Any, targets: list[Target], request: Request) -> Interval:
        low = high = estimate
        if targets and len(self.fixed) < 3:
            low, high = self._inference.bounds(targets, request).T.reshape(2, *np.shape(estimate))
        if np.ndim(estimate) == 0:
            estimate, low, high = float(estimate), float(low), float(high)
        counts = self._inference.counts(request)
        return Interval(estimate, low, high, request.level, request.method, request.side, counts)

    @cached_property
    def _log_covariance(self) -> Floats:
        jacobian = curvature.log_parameter_jacobian(self._point)[0]
        working = curvature.covariance(self._problem, self._point)[0]
        if np.isnan(working).any():
            message = "the likelihood is too flat for standard errors; use profile intervals"
            warnings.warn(message, AccuracyWarning, stacklevel=4)
        free = np.array([name not in self.fixed for name in PARAMETERS])
        return np.where(free & free[:, None], jacobian @ working @ jacobian.T, 0.0)

    def _expected_covariance(self) -> Floats:
        """The paper's I_p^-1 / n, over the parameters that are free."""
        scheme, n = censoring_scheme(self.data), self.data.n
        if scheme not in ("complete", "type II", "type I"):
            raise InputError(
                f"the paper's expected information does not cover {scheme} censoring; "
                "use the observed information"
            )
        p = self.data.failures / n
        if scheme == "type I":
            p = self.distribution.cdf(self._origin)
        free = np.ix_(*[[name not in self.fixed for name in PARAMETERS]] * 2)
        covariance = np.zeros((3, 3))
        if len(self.fixed) < 3:
            covariance[free] = matrices.inverse(unit_information(**self.params, p=p)[free]) / n
        return covariance
