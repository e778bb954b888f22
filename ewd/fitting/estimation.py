"""Fit one sample, or many as one array."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ewd.data.coercion import as_life_data
from ewd.data.life_data import LifeData
from ewd.errors import ConvergenceError, InputError, LimitWarning
from ewd.fitting import wording
from ewd.fitting.models import fixed_parameters
from ewd.fitting.result import Fit
from ewd.search import existence
from ewd.search.problem import Problem, batches
from ewd.search.sample import Sample, prepare
from ewd.search.supremum import STATUSES

Outcome = Fit | InputError | ConvergenceError


def fit(data: Any, model: str = "ewd", fixed: Mapping[str, float] | None = None) -> Fit:
    """The supremum of the likelihood, found globally and with no starting values.

    `data` is a LifeData, failure times, a data frame or scipy's CensoredData. `model` is "ewd",
    "weibull", "eed", "burr10", "rayleigh" or "exponential", and `fixed` holds more parameters, as
    in {"beta": 2}. Where the supremum is a limit of the family, a LimitWarning says so.
    """
    (outcome,) = attempt([as_life_data(data)], model, fixed)
    if not isinstance(outcome, Fit):
        raise outcome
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


@np.errstate(all="ignore")
def attempt(
    datasets: list[LifeData], model: str = "ewd", fixed: Mapping[str, float] | None = None
) -> list[Outcome]:
    """Each sample's fit, or the error that stands in its place."""
    held = fixed_parameters(model, fixed)
    outcomes: dict[int, Outcome] = {}
    samples: dict[int, Sample] = {}
    for index, data in enumerate(datasets):
        try:
            sample = prepare(data)
            existence.check(sample, held)
            samples[index] = sample
        except InputError as error:
            outcomes[index] = error
    for indices in batches(samples):
        problem = Problem.of([samples[index] for index in indices], held)
        solved = _solve(problem, [datasets[index] for index in indices], model, held)
        outcomes.update(zip(indices, solved, strict=True))
    return [outcomes[index] for index in range(len(datasets))]


def _solve(
    problem: Problem, datasets: list[LifeData], model: str, held: Mapping[str, float]
) -> Iterable[Outcome]:
    found = problem.solve()
    peaks = found.peaks[np.isfinite(found.peaks.value)]
    edges = np.searchsorted(peaks.owner, np.arange(len(datasets) + 1))
    # With sigma held, inspections can be fitted best by a cdf that never rises.
    level = (
        found.best.slope * (abs(found.best.pivot) + abs(problem.batch.facts.first_failure)) < 1e-9
    )
    sound = np.isfinite(found.best.value) & ~(level & ("sigma" in held and "beta" not in held))
    for i, data in enumerate(datasets):
        if sound[i]:
            status, own_peaks = STATUSES[found.status[i]], peaks[edges[i] : edges[i + 1]]
            best = found.best[i : i + 1]
            yield Fit(status, held, best, problem.batch, model, data, problem, own_peaks)
        else:
            yield ConvergenceError(
                "no maximum of the likelihood could be located to full accuracy; check that any "
                "fixed parameters suit these data, or fit a model with fewer free parameters"
            )


def _each_as_life_data(samples: Iterable[Any]) -> list[LifeData]:
    datasets = []
    for index, sample in enumerate(samples):
        try:
            datasets.append(as_life_data(sample))
        except InputError as error:
            raise InputError(f"samples[{index}]: {error}") from None
    return datasets
