"""A fit in plain words."""

from __future__ import annotations

import html
import math
from dataclasses import asdict
from typing import TYPE_CHECKING

from ewd.data.scheme import censoring_scheme
from ewd.fitting.estimates import Maximum
from ewd.models import PARAMETERS, TITLES
from ewd.output import text

if TYPE_CHECKING:
    from ewd.fitting.result import Fit

LIMITS = {"power_limit": "the power-function limit", "frechet_limit": "the Frechet limit"}


def describe(fit: Fit, table: str | None = None) -> str:
    """`table` replaces the plain table of estimates."""
    interior = fit.status == "interior"
    blocks = [
        "\n".join([heading(fit), *([text.paragraph(fit.data.source)] if fit.data.source else [])]),
        None if interior else limit_text(fit),
        table or (text.table(parameter_rows(fit)) if interior else None),
        f"log-likelihood {fit.loglik:.6f}",
        *map(text.paragraph, lesser_maxima(fit)),
    ]
    return text.inert("\n\n".join(filter(None, blocks)))


def as_html(fit: Fit) -> str:
    """For a notebook."""
    limit = [] if fit.status == "interior" else limit_sentences(fit)
    paragraphs = [
        heading(fit),
        text.inert(fit.data.source or ""),
        *limit,
        f"log-likelihood {fit.loglik:.6f}",
    ]
    head, *rest = (
        f"<p>{html.escape(words).replace('$', '<span>$</span>')}</p>" for words in paragraphs
    )
    return "".join([head, text.html_table(parameter_rows(fit)), *rest])


def heading(fit: Fit) -> str:
    scheme = censoring_scheme(fit.data)
    censoring = "no censoring" if scheme == "complete" else f"{scheme} censoring"
    title = TITLES[fit.model]
    counts = f"{fit.data.n} units, {fit.data.failures} failed"
    return f"{title[0].upper()}{title[1:]} fit: {counts}, {censoring}"


def parameter_rows(fit: Fit) -> list[list[str]]:
    errors = fit.stderr or {}
    rows = [["", "estimate", "std. error"]]
    for name in PARAMETERS:
        in_range = 0 < fit.params[name] < math.inf
        error = text.number(errors.get(name) if in_range else None)
        rows.append([name, value(fit, name), "fixed" if name in fit.fixed else error])
    return rows


def value(maximum: Maximum, name: str) -> str:
    logarithm = maximum.log_params[name]
    beyond_doubles = 700 < abs(logarithm) < math.inf
    return f"exp({logarithm:.6g})" if beyond_doubles else text.number(maximum.params[name])


def limit_text(fit: Fit) -> str:
    finding, law, advice = limit_sentences(fit)
    return "\n\n".join([text.paragraph(finding), f"    {law}", text.paragraph(advice)])


def limit_sentences(fit: Maximum) -> tuple[str, str, str]:
    """What happened, the limit's own fit, and what to do next."""
    power, sigma = map(text.number, asdict(fit.distribution).values())  # type: ignore[call-overload]
    if fit.status == "power_limit":
        path = "alpha goes to 0 and beta to infinity"
        law = f"F(x) = (x / {sigma})^{power}, for x up to {sigma}"
        caution = f"It says that no unit outlives {sigma}, so do not extrapolate upwards from it."
    else:
        path = "alpha goes to infinity and beta to 0"
        law = f"F(x) = exp(-(x / {sigma})^-{power})"
        caution = "Its upper tail is very heavy, so do not trust its mean or late quantiles."
    finding = (
        f"The likelihood has no maximum. It keeps rising as {path}, towards {LIMITS[fit.status]}:"
    )
    advice = (
        "So alpha and beta have no estimates or standard errors, and the results are those of this "
        f"limit. {caution} Next, fit a model with fewer parameters, such as the Weibull, or test "
        "more units."
    )
    return finding, law, advice


def lesser_maxima(fit: Fit) -> list[str]:
    """A sentence for each interior maximum other than the estimate."""
    others = fit.local_maxima[1:] if fit.status == "interior" else fit.local_maxima
    return list(map(_lesser_maximum, others))


def _lesser_maximum(maximum: Maximum) -> str:
    where = ", ".join(f"{name} {value(maximum, name)}" for name in PARAMETERS)
    return f"There is a lower, local maximum at {where}, with log-likelihood {maximum.loglik:.6f}."
