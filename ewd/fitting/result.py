"""What `ewd.fit` returns."""

import warnings
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ewd import arguments
from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.data.scheme import censoring_scheme
from ewd.errors import AccuracyWarning, InputError, NoEstimateError
from ewd.fisher import matrices
from ewd.fisher.doubles import information as unit_information
from ewd.fitting import wording
from ewd.fitting.estimates import Maximum
from ewd.fitting.models import PARAMETERS
from ewd.search import curvature
from ewd.search.points import Points
from ewd.search.problem import Problem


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
        return wording.describe(self)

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
