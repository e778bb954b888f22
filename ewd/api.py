"""`ewd.fit` and `ewd.fit_many`: from what users hold to a Fit."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from ewd import arguments
from ewd.data.life_data import LifeData
from ewd.errors import InputError, LimitWarning
from ewd.fitting.estimation import attempt, quiet_fit, warn_of_limit
from ewd.fitting.result import Fit
from ewd.models.builtin import chosen
from ewd.reading.coercion import as_life_data


def fit(
    data: Any,
    model: Any = "ewd",
    fixed: Mapping[str, float] | None = None,
    method: str = "profile",
    *,
    start: Mapping[str, float] | None = None,
    threshold: bool = False,
) -> Fit:
    """The supremum of the likelihood, found globally and with no starting values.

    `data` is a LifeData, failure times, a data frame or scipy's CensoredData. `model` is a name,
    such as "ewd", "weibull" or "lognormal", and `fixed` holds parameters, as in {"beta": 2}.
    Where the supremum is a limit of the family, a LimitWarning says so.

    `model` may also be a `Family`. The result is then its best local maximum, from several starts
    or from `start`. With `threshold`, nothing fails before a time that is estimated too.
    `method="backfit"` runs the local algorithm of Qian's paper instead.
    """
    is_backfit = arguments.choice(method, ("profile", "backfit"), "method") == "backfit"
    life, which = as_life_data(data), chosen(model, fixed, start)
    if start is not None and which.is_built_in:
        raise InputError(f"the {which.name} model needs no start; leave it out")
    if not isinstance(threshold, bool):
        raise InputError(f"threshold is {threshold!r}; give True to estimate one, or subtract it")
    if is_backfit:
        from ewd.fitting.backfit import backfit

        return backfit(life, which, threshold)
    if threshold:
        from ewd.fitting.threshold import fit_threshold

        result = fit_threshold(life, which)
    else:
        result = quiet_fit(life, which)
    warn_of_limit(result)
    return result


def fit_many(
    samples: Iterable[Any], model: Any = "ewd", fixed: Mapping[str, float] | None = None
) -> list[Fit]:
    """What `fit` gives for each sample, many times faster, with one warning for all the limits."""
    fits = []
    for index, outcome in enumerate(attempt(_each_as_life_data(samples), chosen(model, fixed))):
        if not isinstance(outcome, Fit):
            raise type(outcome)(f"samples[{index}]: {outcome}")
        fits.append(outcome)
    if limits := sum(not each._is_peak for each in fits):
        message = f"{limits} of {len(fits)} likelihoods have no maximum; see each fit's status"
        warnings.warn(message, LimitWarning, stacklevel=2)
    return fits


def _each_as_life_data(samples: Iterable[Any]) -> list[LifeData]:
    datasets = []
    for index, sample in enumerate(samples):
        if isinstance(sample, int | float):
            raise InputError(f"samples[{index}] is one number; give a list of samples, or use fit")
        try:
            datasets.append(as_life_data(sample))
        except InputError as error:
            raise InputError(f"samples[{index}]: {error}") from None
    return datasets
