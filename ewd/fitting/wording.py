"""A fit in plain words."""

import math
from collections.abc import Collection, Mapping
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from ewd.data.scheme import censoring_scheme
from ewd.distributions.base import Distribution
from ewd.distributions.internal import log_quantile
from ewd.distributions.weibull import LARGEST_LOG
from ewd.errors import ConvergenceError, NoEstimateError
from ewd.fitting.boundary import FittedAtBoundary
from ewd.fitting.fitted import Fitted
from ewd.fitting.optimum import Optimum
from ewd.inference.results import Interval
from ewd.models.model import Model
from ewd.output import text
from ewd.output.view import Block, Cells, Equation, Tabular, View
from ewd.search.supremum import Supremum

CURED = (
    "A fraction {} of the units can fail, and the rest never do. So no quantile above that is ever "
    "reached, and the mean life is infinite."
)
LATE_ENTRY = (
    "With late entry the likelihood need not be concave. This is the best of several starts, and "
    "is not guaranteed to be global."
)
THRESHOLD = (
    "The threshold is a local maximum. The likelihood may be higher still, even unbounded, with "
    "the threshold at the first failure, which is no estimate."
)
NO_THRESHOLD = (
    "The best threshold is at its boundary, 0, so there are no standard errors, and the estimates "
    "are those without one. Profile intervals allow for a threshold all the same."
)
AT_FIRST_FAILURE = (
    "The best threshold is the first failure itself, so it is always too late, and there are no "
    "standard errors. Profile intervals allow for that."
)


def view(fitted: Fitted, *results: Block) -> View:
    """`results` replace the plain table of estimates, which a limit does not have."""
    limit: list[Block] = []
    if fitted.limit:
        finding, law, advice = limit_message(fitted)
        limit = [finding, Equation(law), advice, finite_offer(fitted)]
    elif not results:
        results = (Tabular(parameter_rows(fitted)),)
    closing = [f"log-likelihood {fitted.loglik:.6f}", *lesser_maxima(fitted), *cautions(fitted)]
    blocks = [*limit, *results, *closing, *fitted.appendix]
    return View([heading(fitted)], fitted.data.source, blocks)


def outline(fitted: Fitted) -> dict[str, Any]:
    """The JSON keys that a fit and a regression share."""
    return {
        "model": fitted.model.name,
        "fixed": dict(fitted.model.fixed),
        "status": fitted.status,
        "note": " ".join(cautions(fitted)) or None,
        "loglik": fitted.loglik,
        "n": fitted.data.n,
        "failures": fitted.data.failures,
        "source": fitted.data.source,
    }


def heading(fitted: Fitted, kind: str = "fit") -> str:
    model, data = fitted.model, fitted.data
    scheme = censoring_scheme(data)
    censoring = "no censoring" if scheme == "complete" else f"{scheme} censoring"
    what = model.heading(kind)
    extras = " with a threshold" * model.has_threshold, ", late entry" * (data.entry is not None)
    return f"{what}{extras[0]}: {data.n} units, {data.failures} failed, {censoring}{extras[1]}"


def place(optimum: Optimum) -> str:
    if optimum.limit:
        return f"the {optimum.limit.title}"
    if optimum.status != "boundary":
        return "another maximum"
    if not optimum.model.has_threshold:
        return "a boundary"
    return "a threshold at the first failure" if optimum.threshold else "a threshold of 0"


def parameter_rows(fitted: Fitted, intervals: Mapping[str, Interval] | None = None) -> Cells:
    errors = {
        name: error
        for name, error in (fitted.stderr or {}).items()
        if abs(fitted.log_params.get(name, 0)) < LARGEST_LOG
    }
    return estimate_rows(written_params(fitted), errors, fitted.model.fixed, intervals)


def estimate_rows(
    estimates: Mapping[str, str],
    errors: Mapping[str, float],
    fixed: Collection[str],
    intervals: Mapping[str, Interval] | None,
) -> Cells:
    rows = [["", "estimate", "std. error", *(["low", "high"] if intervals else [])]]
    for name, estimate in estimates.items():
        ends = [intervals[name].low, intervals[name].high] if intervals else []
        if name in fixed:
            rows.append([name, estimate, "fixed", *[""] * len(ends)])
        else:
            rows.append([name, estimate, *map(text.number, [errors.get(name), *ends])])
    return rows


def written_params(optimum: Optimum) -> dict[str, str]:
    beyond_doubles = {
        name: f"exp({logarithm:.6g})"
        for name, logarithm in optimum.log_params.items()
        if LARGEST_LOG < abs(logarithm) < math.inf
    }
    return {name: text.number(value) for name, value in optimum.params.items()} | beyond_doubles


class LimitMessage(NamedTuple):
    """What happened, the limit's own cdf, and what to make of it."""

    finding: str
    law: str
    advice: str

    def __str__(self) -> str:
        return f"{self.finding} {self.law}. {self.advice}"


def limit_message(fitted: Fitted) -> LimitMessage:
    limit = fitted.limit
    assert limit is not None
    values = {k: text.number(v) for k, v in asdict(fitted.life).items()}  # type: ignore[call-overload]
    if fitted.has_formula:
        values["sigma"] = "sigma"
    law, caution = limit.cdf.format(**values), limit.caution.format(**values)
    if fitted.has_formula:
        law += ", where sigma is the scale at each condition"
    if fitted.threshold:
        law += f", with x counted from the threshold, {text.number(fitted.threshold)}"
        caution = caution.replace("outlives", "outlives the threshold by more than")
    posterior = "take posterior bounds, " * fitted.inference.has_posterior
    return LimitMessage(
        f"The likelihood has no maximum: it keeps rising as {limit.path}, towards {place(fitted)},",
        law,
        f"{caution} The estimates are this limit's, with no standard errors; next, {posterior}fit "
        "a model with fewer parameters, such as the Weibull, or test more units.",
    )


def finite_offer(fitted: Fitted) -> str:
    """At a limit, the next step."""
    if not (fitted.limit and fitted.inference.has_posterior):
        return ""
    try:
        finite = fitted.finite
    except (NoEstimateError, ConvergenceError):
        return ""
    return (
        f"A finite estimate, which is not a maximum: {_listed(finite)}. It holds alpha at its "
        f"posterior median, and its log-likelihood is {fitted.loglik - finite.loglik:.2g} lower. "
        "--interval posterior gives lives that do not rest on the limit."
    )


def lesser_maxima(fitted: Fitted) -> list[str]:
    return [
        f"There is a lower, local maximum at {_listed(each)}, "
        f"with log-likelihood {each.loglik:.6f}."
        for each in fitted.local_maxima[0 if fitted.found.status[0] else 1 :]
    ]


def _listed(optimum: Optimum) -> str:
    return ", ".join(f"{name} {value}" for name, value in written_params(optimum).items())


def cautions(fitted: Fitted) -> list[str]:
    """Where the guarantee of a global maximum is weaker than usual."""
    found = fitted.found
    notes = [fitted.model.caveat or LATE_ENTRY * found.batch.has_late_entry]
    if isinstance(fitted, FittedAtBoundary):
        notes = [boundary_message(fitted)]
    if (share := fitted.ever_failing) < 1:
        notes.insert(0, CURED.format(text.fraction(share)))
    if fitted.is_peak and found.runs_away[0]:
        notes.append(higher_boundary(fitted.model, found))
    if fitted.model.has_threshold:
        later = AT_FIRST_FAILURE if fitted.status == "boundary" else THRESHOLD
        notes.append(later if fitted.threshold else NO_THRESHOLD)
        notes.append(irregular_threshold(fitted) if fitted.status == "interior" else "")
    return list(filter(None, notes))


@np.errstate(all="ignore")
def leading_power(life: Distribution) -> float:
    """The power of x like which the cdf leaves 0."""
    log_cdfs = np.array([-2e3, -1e3])
    return float((np.diff(log_cdfs) / np.diff(log_quantile(life, np.log(-log_cdfs))))[0])


def irregular_threshold(optimum: Optimum) -> str:
    power = leading_power(optimum.life)
    return int(power <= 2) * (
        f"The cdf leaves the threshold like a power of {power:.3g}, not above 2, so standard "
        "errors are not regular: Wald intervals can mislead, and profile ones are only approximate."
    )


def higher_boundary(model: Model, found: Supremum) -> str:
    return f"The likelihood is higher at a boundary: {running_off(model, found)}."


def running_off(model: Model, found: Supremum) -> str:
    """Where the highest climb that found no peak was heading, for one sample."""
    loglik = found.highest.value[0] + found.batch.facts.constant[0]
    if found.headings is None:
        return (
            f"it keeps rising, past {loglik:.6f}, towards a law under which almost every unit had "
            "failed before its age of entry, such as a Pareto law"
        )
    if path := runaway_path(model, found):
        return f"it keeps rising, past {loglik:.6f}, as {path}"
    return f"it is flat or rough near {loglik:.6f}"


def runaway_path(model: Model, found: Supremum) -> str:
    assert found.headings is not None
    running = found.running(found.headings.highest(1))[:, 0]
    sides = {each: running[model.indices[each.name]] for each in model.free if each.role != "scale"}
    return _path({each.name: each.value(side * np.inf) for each, side in sides.items() if side})


def boundary_path(fitted: FittedAtBoundary) -> str:
    params, free = fitted.params, fitted.model.free
    return _path({p.name: params[p.name] for p in free if params[p.name] in (p.low, p.high)})


def boundary_message(fitted: FittedAtBoundary) -> str:
    params, relative, path = fitted.params, fitted.relative, boundary_path(fitted)
    where = f", where {path}" if path else ""
    if relative is not None:
        where += f"{' and' if path else ', where'} the family becomes the {relative.model.title}"
    words = f"The likelihood is highest at a boundary{where}."
    if idle := [name for name, value in params.items() if math.isnan(value)]:
        words += f" Nothing there depends on {' or '.join(idle)}, so no estimate is given."
    return f"{words} The results are those of that limit, with no standard errors."


def _path(ends: Mapping[str, float]) -> str:
    goals = {name: "infinity" if end == math.inf else f"{end:g}" for name, end in ends.items()}
    return " and ".join(
        f"{n} goes to {goal.replace('-inf', '-infinity')}" for n, goal in goals.items()
    )
