"""A fit in plain words."""

import math
from dataclasses import asdict

import numpy as np

from ewd.data.life_data import LifeData
from ewd.data.scheme import censoring_scheme
from ewd.distributions.base import Distribution
from ewd.distributions.internal import log_quantile
from ewd.fitting.maximum import Maximum
from ewd.models.model import Model
from ewd.output import text
from ewd.search.supremum import Supremum

LOCAL = (
    "This is a local maximum, with no global guarantee: another start may find a higher one, and "
    "the likelihood may rise further towards an edge of the family."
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


def heading(model: Model, data: LifeData, kind: str = "fit") -> str:
    scheme = censoring_scheme(data)
    censoring = "no censoring" if scheme == "complete" else f"{scheme} censoring"
    what = f"{model.title[0].upper()}{model.title[1:]} {kind}"
    if not model.is_built_in:
        what = f"Fit of F = {model.name}"
    extras = " with a threshold" * model.has_threshold, ", late entry" * (data.entry is not None)
    return f"{what}{extras[0]}: {data.n} units, {data.failures} failed, {censoring}{extras[1]}"


def place(maximum: Maximum) -> str:
    if maximum._limit:
        return f"the {maximum._limit.title}"
    if maximum.status != "boundary":
        return "another maximum"
    return "a threshold at the first failure" if maximum._threshold else "a threshold of 0"


def parameter_rows(maximum: Maximum, errors: dict[str, float] | None) -> list[list[str]]:
    rows = [["", "estimate", "std. error"]]
    for name in maximum.params:
        is_in_range = abs(maximum.log_params.get(name, 0)) < 700
        error = text.number(errors[name] if errors and is_in_range else None)
        rows.append([name, value(maximum, name), "fixed" if name in maximum.fixed else error])
    return rows


def value(maximum: Maximum, name: str) -> str:
    logarithm = maximum.log_params.get(name, 0)
    beyond_doubles = 700 < abs(logarithm) < math.inf
    return f"exp({logarithm:.6g})" if beyond_doubles else text.number(maximum.params[name])


def limit_text(maximum: Maximum) -> str:
    finding, law, advice = limit_sentences(maximum)
    return "\n\n".join([text.paragraph(finding), f"    {law}", text.paragraph(advice)])


def limit_sentences(maximum: Maximum) -> tuple[str, str, str]:
    """What happened, the limit's own fit, and what to do next."""
    limit = maximum._limit
    assert limit is not None
    values = {k: text.number(v) for k, v in asdict(maximum._life).items()}  # type: ignore[call-overload]
    law, caution = limit.cdf.format(**values), limit.caution.format(**values)
    if maximum._threshold:
        law += f", with x counted from the threshold, {text.number(maximum._threshold)}"
        caution = caution.replace("outlives", "outlives the threshold by more than")
    running = " and ".join(p.name for p in maximum._model.parameters if p.role != "scale")
    finite = "take finite_estimate(), " * maximum._has_posterior
    advice = (
        f"So {running} have no estimates or standard errors, and the results are those of this "
        f"limit. {caution} Next, {finite}fit a model with fewer parameters, such as the Weibull, "
        "or test more units."
    )
    return limit_finding(maximum), law, advice


def finite_offer(finite: Maximum, supremum: float) -> str:
    where = ", ".join(f"{name} {value(finite, name)}" for name in finite.params)
    return (
        f"A finite estimate, which is not a maximum: {where}. It holds alpha at its posterior "
        f"median, and its log-likelihood is {supremum - finite.loglik:.2g} lower. "
        "--interval posterior gives lives that do not rest on the limit."
    )


def limit_finding(maximum: Maximum) -> str:
    assert maximum._limit is not None
    path = maximum._limit.path
    return f"The likelihood has no maximum. It keeps rising as {path}, towards {place(maximum)}:"


def lesser_maximum(maximum: Maximum) -> str:
    where = ", ".join(f"{name} {value(maximum, name)}" for name in maximum.params)
    return f"There is a lower, local maximum at {where}, with log-likelihood {maximum.loglik:.6f}."


def cautions(maximum: Maximum, found: Supremum) -> list[str]:
    if found.headings is not None:
        return [LOCAL, *([higher_boundary(maximum._model, found)] if found.runs_away[0] else [])]
    notes = [LATE_ENTRY] * found.batch.has_late_entry
    if maximum._model.has_threshold:
        later = AT_FIRST_FAILURE if maximum.status == "boundary" else THRESHOLD
        notes.append(later if maximum._threshold else NO_THRESHOLD)
        notes.append(irregular_threshold(maximum) if maximum.status == "interior" else "")
    return list(filter(None, notes))


@np.errstate(all="ignore")
def leading_power(life: Distribution) -> float:
    """The power of x like which the cdf leaves 0."""
    log_cdfs = np.array([-2e3, -1e3])
    return float((np.diff(log_cdfs) / np.diff(log_quantile(life, np.log(-log_cdfs))))[0])


def irregular_threshold(maximum: Maximum) -> str:
    power = leading_power(maximum._life)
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
    heading = found.headings.highest(1).coordinates[:, 0]
    moves = {each: heading[int(each.role)] for each in model.free}
    paths = [
        f"{each.name} goes to {each.value(move * np.inf):g}".replace("inf", "infinity")
        for each, move in moves.items()
        if abs(move) > max(0.2, abs(heading).max() / 50)
    ]
    if not paths:
        return f"it is flat or rough near {loglik:.6f}"
    return f"it keeps rising, past {loglik:.6f}, as {' and '.join(paths)}"
