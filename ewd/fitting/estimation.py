"""Fit one sample, or many as one array."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ewd import arguments
from ewd.data.life_data import LifeData
from ewd.errors import ConvergenceError, InputError, LimitWarning
from ewd.fitting import wording
from ewd.fitting.result import Fit
from ewd.models import fixed_parameters
from ewd.reading.coercion import as_life_data
from ewd.search.many import Solved, solve_all
from ewd.search.supremum import STATUSES

Outcome = Fit | InputError | ConvergenceError


def fit(
    data: Any, model: str = "ewd", fixed: Mapping[str, float] | None = None, method: str = "profile"
) -> Fit:
    """The supremum of the likelihood, found globally and with no starting values.

    `data` is a LifeData, failure times, a data frame or scipy's CensoredData. `model` is "ewd",
    "weibull", "eed", "burr10", "rayleigh" or "exponential", and `fixed` holds more parameters, as
    in {"beta": 2}. Where the supremum is a limit of the family, a LimitWarning says so.
    `method="backfit"` runs the local algorithm of Qian's paper instead.
    """
    if arguments.choice(method, ("profile", "backfit"), "method") == "backfit":
        from ewd.fitting.backfit import backfit

        return backfit(as_life_data(data), model, fixed)
    outcome = quiet_fit(as_life_data(data), model, fixed)
    if outcome.status != "interior":
        finding, law, advice = wording.limit_sentences(outcome)
        warnings.warn(f"{finding} {law}. {advice}", LimitWarning, stacklevel=2)
    return outcome


def fit_many(
    samples: Iterable[Any], model: str = "ewd", fixed: Mapping[str, float] | None = None
) -> list[Fit]:
    """What `fit` gives for each sample, many times faster, with one warning for all the limits."""
    fits = []
    for index, outcome in enumerate(attempt(_each_as_life_data(samples), model, fixed)):
        if not isinstance(outcome, Fit):
            raise type(outcome)(f"samples[{index}]: {outcome}")
        fits.append(outcome)
    if limits := sum(each.status != "interior" for each in fits):
        message = f"{limits} of {len(fits)} likelihoods have no maximum; see each fit's status"
        warnings.warn(message, LimitWarning, stacklevel=2)
    return fits


def quiet_fit(data: LifeData, model: str = "ewd", fixed: Mapping[str, float] | None = None) -> Fit:
    """As `fit`, without the warning at a limit."""
    (outcome,) = attempt([data], model, fixed)
    if not isinstance(outcome, Fit):
        raise outcome
    return outcome


def attempt(
    datasets: list[LifeData], model: str = "ewd", fixed: Mapping[str, float] | None = None
) -> list[Outcome]:
    """Each sample's fit, or the error that stands in its place."""
    held = fixed_parameters(model, fixed)
    batches, refusals = solve_all(datasets, held)
    outcomes: dict[int, Outcome] = dict(refusals)
    for solved in batches:
        outcomes.update(zip(solved.indices, _fits(solved, datasets, model, held), strict=True))
    return [outcomes[index] for index in range(len(datasets))]


def _fits(
    solved: Solved, datasets: list[LifeData], model: str, held: Mapping[str, float]
) -> Iterable[Outcome]:
    problem, found = solved.problem, solved.found
    peaks = found.peaks[np.isfinite(found.peaks.value)]
    edges = np.searchsorted(peaks.owner, np.arange(len(solved.indices) + 1))
    for i, (index, has_answer) in enumerate(zip(solved.indices, solved.has_answer, strict=True)):
        if has_answer:
            status, own_peaks = STATUSES[found.status[i]], peaks[edges[i] : edges[i + 1]]
            best, data = found.best[i : i + 1], datasets[index]
            yield Fit(status, held, best, problem.batch, model, data, problem, own_peaks)
        else:
            yield ConvergenceError(
                "no maximum of the likelihood could be located to full accuracy; check that any "
                "fixed parameters suit these data, or fit a model with fewer free parameters"
            )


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
