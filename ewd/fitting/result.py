"""What `ewd.fit` returns."""

import warnings
from dataclasses import asdict, dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ewd import arguments
from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.data.scheme import censoring_scheme
from ewd.distributions.base import Distribution
from ewd.errors import AccuracyWarning, ConvergenceError, InputError, NoEstimateError
from ewd.fisher import expected
from ewd.fitting import wording
from ewd.fitting.lifetimes import Lifetimes
from ewd.fitting.maximum import Maximum
from ewd.inference import forecast
from ewd.inference.calibration import Hypothesis
from ewd.inference.intervals import Inference
from ewd.inference.results import (
    Goodness,
    Interval,
    ParameterIntervals,
    Request,
    bounds_by_name,
)
from ewd.inference.targets import Estimand
from ewd.inference.threshold import ThresholdInference
from ewd.output import text
from ewd.parallel import Workers
from ewd.search.problem import Problem
from ewd.search.rows.sample import Conditions
from ewd.search.supremum import Supremum
from ewd.search.threshold import Thresholds

if TYPE_CHECKING:
    from ewd.fitting.polish import Polished


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Maximum, Lifetimes):
    """The supremum of the likelihood, or for a `Family` its highest local maximum.

    `status` is "interior", "power_limit" or "frechet_limit"; for a `Family`, "local_maximum".
    `fixed` has the parameters that the model and the caller held.
    """

    model: str
    data: LifeData
    _problem: Problem
    _peaks: Supremum
    _thresholds: Thresholds | None = field(default=None, kw_only=True)
    _has_formula: bool = field(default=False, kw_only=True)
    _moved_from: tuple[Inference, Floats] | None = field(default=None, kw_only=True)

    @cached_property
    def local_maxima(self) -> list[Maximum]:
        """The interior maxima, best first, also when a limit beats them."""
        found, status = self._found, self._model.statuses[0]
        peaks = found.peaks[np.isfinite(found.peaks.value)]
        return [
            Maximum(status, self.fixed, peaks[[i]], found.batch, _model=self._model)
            for i in np.argsort(-peaks.value)
        ]

    @cached_property
    def stderr(self) -> dict[str, float] | None:
        """From the observed information; 0 for a fixed parameter, and None at a limit."""
        if not self._is_peak:
            return None
        errors = np.sqrt(self._theta_covariance.diagonal()).tolist()
        return {n: abs(s) * e for n, s, e in zip(self.params, self._stretches, errors, strict=True)}

    def covariance(self, information: str = "observed") -> Floats:
        """Of `params`, from the "observed" or the paper's "expected" information."""
        arguments.choice(information, ("observed", "expected"), "information")
        if not self._is_peak:
            raise NoEstimateError(
                f"the supremum is at {wording.place(self)}, where no covariance exists; "
                "use confint() for profile-likelihood intervals"
            )
        if information == "expected":
            return self._expected_covariance()
        with np.errstate(all="ignore"):
            return self._theta_covariance * np.outer(self._stretches, self._stretches)

    def confint(
        self, level: float = 0.95, method: str = "profile", **options: Any
    ) -> ParameterIntervals:
        """{name: (low, high)} by "profile" likelihood, "wald", "bootstrap" or "posterior".

        `side="lower"` or `"upper"` gives one bound. The bootstrap takes `resamples`, `seed`,
        `jobs` and `scheduler`. A bound that does not exist is 0 or inf.
        """
        return bounds_by_name(self._parameter_intervals(Request.of(level, method, options)))

    def finite_estimate(self) -> Distribution:
        """The best fit with alpha held at its posterior median; it exists also at a limit.

        A model with no free alpha gives its `distribution`.
        """
        return self._finite_maximum.distribution

    def forecast(self, horizon: float, level: float = 0.9, side: str = "both") -> Interval:
        """How many of the units still running fail in the next `horizon`, if all stay in service.

        The estimate is the mean under the posterior, and the bounds are a prediction interval.
        Where the posterior is improper, a random-weight bootstrap stands in; `method` says which.
        """
        period = arguments.single(arguments.positive(horizon, "the horizon"), "the horizon")
        return forecast.failures(self._inference, period, Request(level, side=side))

    def goodness_of_fit(
        self, resamples: int = 499, seed: int = 0, jobs: int = 1, scheduler: str | None = None
    ) -> Goodness:
        """A test of the fit against the data themselves, with a bootstrap p-value.

        It is Kolmogorov-Smirnov's, unless units entered or left along the way. Then it is of
        observed less expected failures, which small risk sets cannot sway.
        """
        return self._inference.goodness(resamples, seed, Workers(jobs, scheduler))

    def polish(self, digits: int) -> "Polished":
        """This interior maximum to `digits` digits, with the size of the score there."""
        from ewd.fitting.polish import polish

        return polish(self, self.data, digits)

    def to_dict(self) -> dict[str, Any]:
        """Plain Python values, under the keys of `ewd fit --json`."""
        return {
            "model": self.model,
            "fixed": dict(self.fixed),
            "status": self.status,
            "note": " ".join(self._cautions) or None,
            "loglik": self.loglik,
            "n": self.data.n,
            "failures": self.data.failures,
            "source": self.data.source,
            "params": dict(self.params),
            "log_params": dict(self.log_params),
            "stderr": self.stderr and dict(self.stderr),
            "limit": self._limit and asdict(self._life),  # type: ignore[call-overload]
            "local_maxima": [
                {"loglik": m.loglik, "params": m.params, "log_params": m.log_params}
                for m in self.local_maxima
            ],
        }

    def __str__(self) -> str:
        return self._describe()

    def _describe(self, table: str | None = None) -> str:
        """`table` replaces the plain table of estimates."""
        source = [text.paragraph(self.data.source)] if self.data.source else []
        blocks = [
            "\n".join([self._heading, *source]),
            wording.limit_text(self) if self._limit else None,
            text.paragraph(self._finite_offer),
            table or (None if self._limit else text.table(self._rows())),
            f"log-likelihood {self.loglik:.6f}",
            *map(text.paragraph, [*self._lesser_maxima, *self._cautions]),
        ]
        return text.inert("\n\n".join(filter(None, blocks)))

    def _repr_html_(self) -> str:
        limit = (*wording.limit_sentences(self), self._finite_offer) if self._limit else ()
        words = [self.data.source or "", *limit, f"log-likelihood {self.loglik:.6f}"]
        head, *rest = map(text.html_paragraph, [self._heading, *words, *self._cautions])
        return "".join([head, text.html_table(self._rows()), *rest])

    def _rows(self) -> list[list[str]]:
        return wording.parameter_rows(self, self.stderr)

    @property
    def _heading(self) -> str:
        return wording.heading(self._model, self.data)

    @property
    def _has_posterior(self) -> bool:
        return self._inference.has_posterior

    @cached_property
    def _finite_offer(self) -> str:
        """At a limit, the next step."""
        if not (self._limit and self._has_posterior):
            return ""
        try:
            return wording.finite_offer(self._finite_maximum, self.loglik)
        except (NoEstimateError, ConvergenceError):
            return ""

    @cached_property
    def _finite_maximum(self) -> Maximum:
        if not self._model.has_free_shape:
            return self
        problem = self._inference.problem
        best = problem.holding("shape", self._inference.median_shape).solve().best
        if not np.isfinite(best.value[0]):
            raise NoEstimateError("even with alpha held there is no maximum; fit the Weibull")
        return Maximum("interior", self.fixed, best, problem.batch, _model=self._model)

    def _hypothesis(self, name: str) -> Hypothesis:
        return Hypothesis(name, self._model, Conditions(None, np.zeros(len(self.data.lower))))

    @property
    def _lesser_maxima(self) -> list[str]:
        return list(map(wording.lesser_maximum, self.local_maxima[0 if self._limit else 1 :]))

    @property
    def _cautions(self) -> list[str]:
        """Where the guarantee of a global maximum is weaker than usual."""
        return wording.cautions(self, self._found)

    @property
    def _estimated(self) -> int:
        return len(self.params) - len(self.fixed)

    @property
    def _estimates(self) -> dict[str, float]:
        return self.params

    @property
    def _is_peak(self) -> bool:
        return self.status == self._model.statuses[0]

    @cached_property
    def _found(self) -> Supremum:
        return self._peaks.of(int(self._point.sample[0]))

    @cached_property
    def _inference(self) -> Inference:
        problem = self._problem
        if len(problem.batch) > 1:
            problem = problem.take(self._point.sample)
        known = self.data, self._model, partial(getattr, self, "distribution"), problem, self._found
        if self._thresholds:
            return ThresholdInference(*known, self._thresholds)
        return Inference(*known, has_formula=self._has_formula, centre=self._moved_from)

    def _parameter_intervals(self, request: Request) -> dict[str, Interval]:
        return {
            each.name: self._interval(
                self.params[each.name],
                [] if each.name in self.fixed else [Estimand(parameter=each)],
                request,
            )
            for each in self._inference.parameters
        }

    @property
    def _stretches(self) -> list[float]:
        return [each.stretch(self.params[each.name]) for each in self._inference.parameters]

    @cached_property
    def _theta_covariance(self) -> Floats:
        covariance = self._inference.theta_covariance()
        if np.isnan(covariance).any():
            message = "the likelihood is too flat for standard errors; use profile intervals"
            warnings.warn(message, AccuracyWarning, stacklevel=4)
        free = np.array([name not in self.fixed for name in self.params])
        return np.where(free & free[:, None], covariance, 0.0)

    def _expected_covariance(self) -> Floats:
        """The paper's I_p^-1 / n, over the parameters that are free."""
        scheme, n = censoring_scheme(self.data), self.data.n
        for is_given, what in [
            (self.data.entry is not None, "late entry"),
            (self._model.has_threshold, "a threshold"),
            (scheme not in ("complete", "type II", "type I"), f"{scheme} censoring"),
        ]:
            if is_given:
                raise InputError(
                    f"the paper's expected information does not cover {what}; "
                    "use the observed information"
                )
        p = self.data.failures / n
        if scheme == "type I":
            p = float(self.distribution.cdf(self._facts.origin[0]))
        free = np.ix_(*[[name not in self.fixed for name in self.params]] * 2)
        covariance = np.zeros((len(self.params),) * 2)
        if self._model.free:
            covariance[free] = expected.unit_covariance(self._model, self.params, p) / n
        return covariance
