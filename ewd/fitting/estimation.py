"""Fit one sample, or many as one array."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from ewd.data.life_data import LifeData
from ewd.errors import ConvergenceError, InputError, LimitWarning, NoEstimateError
from ewd.fitting import wording
from ewd.fitting.optimum import Optimum
from ewd.fitting.result import Fit
from ewd.models.builtin import chosen
from ewd.models.model import Model
from ewd.search.many import Solved, solve_all
from ewd.search.supremum import Supremum

Outcome = Fit | InputError | ConvergenceError


def quiet_fit(
    data: LifeData, model: Model | str = "ewd", fixed: Mapping[str, float] | None = None
) -> Fit:
    return only_fit(attempt([data], chosen(model, fixed)))


def only_fit(outcomes: Iterable[Outcome]) -> Fit:
    (outcome,) = outcomes
    if not isinstance(outcome, Fit):
        raise outcome
    return outcome


def warn_of_limit(fit: Fit) -> None:
    """On behalf of the public function that called this."""
    fitted = fit._inner
    if fitted.limit:
        warnings.warn(str(wording.limit_message(fitted)), LimitWarning, stacklevel=3)
    elif fitted.searched.headings is not None and fitted.found.runs_away[0]:
        message = wording.higher_boundary(fitted.model, fitted.found)
        warnings.warn(message, LimitWarning, stacklevel=3)


def attempt(datasets: list[LifeData], model: Model) -> list[Outcome]:
    """Each sample's fit, or the error that stands in its place."""
    batches, refusals = solve_all(datasets, model)
    outcomes: dict[int, Outcome] = dict(refusals)
    for solved in batches:
        own = [datasets[index] for index in solved.indices]
        outcomes.update(zip(solved.indices, fits(solved, own, model), strict=True))
    return [outcomes[index] for index in range(len(datasets))]


def fits(solved: Solved, datasets: list[LifeData], model: Model) -> Iterable[Outcome]:
    for i, (data, has_answer) in enumerate(zip(datasets, solved.has_answer, strict=True)):
        problem, found = solved.problem, solved.found
        if found.headings is not None:
            problem, found, i = problem.take(np.array([i])), found.of(i), 0
            try:
                found = _confirmed(found, data, model)
            except ConvergenceError as error:
                yield error
                continue
        if has_answer:
            status, best = model.statuses[found.status[i]], found.best[i : i + 1]
            maximum = status, model.fixed, best, found.batch
            yield Fit(*maximum, model.name, data, problem, found, _model=model)
        else:
            yield _why_not(model, found.of(i))


def _confirmed(found: Supremum, data: LifeData, model: Model) -> Supremum:
    """With only the peaks at which a user's formula is a cdf, and whose code is accurate."""
    if not len(found.peaks):
        if found.headings is not None and not found.headings.coordinates.any():
            for point in found.runaways[:1].coordinates.T:  # rounding may be what stopped it
                model.confirm(point, data)
        return found
    peaks = [found.peaks[[i]] for i in range(len(found.peaks))]
    faults = [model.fault(Optimum("", model, peak, found.batch).params) for peak in peaks]
    if all(faults):
        raise ConvergenceError(f"the climb left the family: {faults[0]}")
    found = replace(found, peaks=found.peaks[[not fault for fault in faults]])
    model.confirm(found.best.coordinates[:, 0], data)
    return found


def _why_not(model: Model, found: Supremum) -> InputError | ConvergenceError:
    if found.headings is not None and not len(found.runaways):
        return ConvergenceError(
            "the likelihood is 0 or beyond doubles at the start; start nearer the data"
        )
    if found.headings is not None:
        where = "from this start" if model.start is not None else "from any start"
        return ConvergenceError(
            f"no local maximum of the likelihood was found {where}: "
            f"{wording.running_off(model, found)}; hold or drop a parameter, or try another start"
        )
    if found.runs_away[0]:
        return NoEstimateError(
            f"the likelihood runs to a boundary and has no maximum: "
            f"{wording.running_off(model, found)}; add units that were watched from new, hold a "
            "shape fixed, or fit a model with fewer parameters"
        )
    return ConvergenceError(
        "no maximum of the likelihood could be located to full accuracy; check that any "
        "fixed parameters suit these data, or fit a model with fewer free parameters"
    )
