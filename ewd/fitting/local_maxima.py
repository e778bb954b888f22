"""Check what a multistart search found, or say why it found nothing."""

from dataclasses import replace

from ewd.data.life_data import LifeData
from ewd.errors import BoundaryError, ConvergenceError
from ewd.fitting import wording
from ewd.fitting.optimum import Optimum
from ewd.models.model import Model
from ewd.search.climbing import spikes
from ewd.search.supremum import Supremum


def confirmed(found: Supremum, data: LifeData, model: Model) -> Supremum:
    """For one sample: only the peaks at which the definition is a cdf, and its code is accurate."""
    if found.status[0] > 1:  # the fit of a relative
        return found
    if found.status[0]:
        if fault := model.fault(Optimum("", model, found.best, found.batch).params):
            raise ConvergenceError(f"the climb left the family: {fault}")
        return found
    if not len(found.peaks):
        raise _why_not(found, data, model)
    peaks = [found.peaks[[i]] for i in range(len(found.peaks))]
    faults = [model.fault(Optimum("", model, peak, found.batch).params) for peak in peaks]
    if all(faults):
        raise ConvergenceError(f"the climb left the family: {faults[0]}")
    found = replace(found, peaks=found.peaks[[not fault for fault in faults]])
    model.confirm(found.best.coordinates[:, 0], data)
    return found


def _why_not(found: Supremum, data: LifeData, model: Model) -> ConvergenceError:
    if found.headings is None or not len(found.runaways):
        if model.start is None and model.law.size >= spikes.FEWEST_COORDINATES:
            return BoundaryError(
                "no local maximum of the likelihood was found: every climb runs to a boundary, "
                "with a spike on a few failures; fit a model with fewer parameters"
            )
        return ConvergenceError(
            "the likelihood is 0 or beyond doubles at the start; start nearer the data"
        )
    if not found.headings.coordinates.any():  # rounding may be what stopped it
        model.confirm(found.runaways.coordinates[:, 0], data)
    where = "from this start" if model.start is not None else "from any start"
    return BoundaryError(
        f"no local maximum of the likelihood was found {where}: "
        f"{wording.running_off(model, found)}; hold or drop a parameter, or try another start",
        float(found.highest.value[0] + found.batch.facts.constant[0]),
        wording.runaway_path(model, found),
    )
