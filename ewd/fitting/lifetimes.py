"""What a fitted model says of lifetimes, with bounds."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats
from ewd.errors import InputError, NoEstimateError
from ewd.fitting.fitted import Fitted
from ewd.inference.results import Interval, Request
from ewd.inference.targets import Mean, Quantile, Reliability, Target


class Lifetimes(ABC):
    """With `given`, each result is for the units that have survived to that age.

    Times are then still ages, counted from new: subtract `given` for the remaining life.
    """

    @property
    @abstractmethod
    def _inner(self) -> Fitted: ...

    def quantile(
        self,
        p: ArrayLike,
        level: float = 0.95,
        method: str = "profile",
        *,
        given: float | None = None,
        **options: Any,
    ) -> Interval:
        """The time by which a fraction `p` fails (0.1 for B10), with bounds as in `confint`."""
        at, request = (
            arguments.open_fraction(p, "the quantile's p"),
            Request.of(level, method, options),
        )
        return self._over(Quantile, at, self._age(given), self._inner.distribution.ppf, request)

    def reliability(
        self,
        x: ArrayLike,
        level: float = 0.95,
        method: str = "profile",
        *,
        given: float | None = None,
        **options: Any,
    ) -> Interval:
        """The fraction that survives past time `x`, with bounds as in `confint`."""
        at, age = arguments.age(x, "the time for a reliability"), self._age(given)
        if (at < age).any():
            raise InputError(
                f"the time {at.min():g} is before the given age, {age:g}; count it from new, as "
                f"{age + at.min():g} for {at.min():g} more"
            )
        request = Request.of(level, method, options)
        return self._over(Reliability, at, age, self._inner.distribution.sf, request)

    def mean(
        self,
        level: float = 0.95,
        method: str = "profile",
        *,
        given: float | None = None,
        **options: Any,
    ) -> Interval:
        """The mean life, which may be inf, with bounds as in `confint`."""
        request, life = Request.of(level, method, options), self._inner.distribution
        return self._over(Mean, np.zeros(()), self._age(given), lambda _: life.mean(), request)

    def _age(self, given: float | None) -> float:
        return 0.0 if given is None else arguments.single(arguments.age(given, "given"), "given")

    def _over(
        self,
        kind: type[Target],
        at: Floats,
        given: float,
        from_new: Callable[[Floats], Any],
        request: Request,
    ) -> Interval:
        targets = [kind(each, given) for each in at.ravel().tolist()]
        if not given:
            estimates = self._inner.estimates(targets, lambda: from_new(at))
            return self._inner.interval(estimates.reshape(at.shape), targets, request)
        if request.method != "posterior" and self._inner.distribution.logsf(given) == -np.inf:
            raise NoEstimateError(
                f"under this fit no unit survives to {given:g}, so there is no life after it; "
                "use the posterior, or a model without an end, such as the Weibull"
            )
        estimate = np.reshape(list(map(self._inner.estimate, targets)), at.shape)
        return self._inner.interval(estimate, targets, request)
