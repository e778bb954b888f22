"""What a report holds for one sample, or for a regression."""

import base64
import io
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from ewd import plots
from ewd.data.notes import warnings_in
from ewd.errors import ConvergenceError, InputError
from ewd.fitting.result import Fit
from ewd.inference.results import Request
from ewd.output.figures import new_figure
from ewd.plots.paper import ProbabilityPaper
from ewd.regression import wording
from ewd.report import findings
from ewd.studies.comparison import around
from ewd.studies.regression_summary import RegressionSummary
from ewd.studies.standings import Comparison
from ewd.studies.summary import Summary

Figure = tuple[str | None, str]  # a PNG in base 64, and its caption
MOST_STRESSES = 3


@dataclass(frozen=True)
class Part:
    title: str
    lead: str
    tables: list[list[list[str]]]
    notes: list[str]


@dataclass(frozen=True)
class Section:
    conclusions: list[str]
    cautions: list[str]
    parts: list[Part]
    figures: list[Figure]
    source: str | None


def of_sample(summary: Summary, request: Request) -> Section:
    fit = summary.fit
    comparison, (goodness, goodness_words) = around(fit), findings.goodness_of_fit(fit, request)
    notes = [
        summary.caption,
        f"Log-likelihood {fit.loglik:.6f}.",
        *fit._lesser_maxima,
        goodness_words,
    ]
    return Section(
        [*findings.life_sentences(summary.lives), *summary.forecast_words, comparison.conclusion],
        findings.cautions(summary, goodness),
        [
            Part("Estimates and intervals", f"{fit._heading}.", [summary.rows()], notes),
            _compared(comparison),
        ],
        _sample_figures(fit, request.level),
        fit.data.source,
    )


def of_regression(summary: RegressionSummary) -> Section:
    fit, conclusions, parts = summary.fit, [], []
    comparison, is_posterior = around(fit), summary.posterior is not None
    for index, (use, trusted) in enumerate(zip(summary.uses, summary.trusted.uses, strict=True)):
        title = use.prediction._title[0].upper() + use.prediction._title[1:]
        lead = f"{title}{', by the posterior' * is_posterior}:"
        conclusions += [lead, *findings.life_sentences(trusted.lives)]
        factors = ["An acceleration factor is the life here over the life there."] * bool(
            use.factors
        )
        notes = [summary.caption, *summary.use_notes(index), *factors]
        parts.append(Part(title, "", summary.use_tables(index, ""), notes))
    checks = fit.checks.values()
    notes = [summary.caption, f"Log-likelihood {fit.loglik:.6f}.", fit._table_note, fit._methods]
    estimates = Part(
        "Estimates and intervals", "{}. {}.".format(*fit._heading), summary.tables(), notes
    )
    return Section(
        [*conclusions, *(each.finding for each in checks if not each.fails), comparison.conclusion],
        [
            *warnings_in(fit.data),
            *([wording.limit(fit._solution)] if fit._limit else []),
            *([summary.doubt] if summary.doubt else []),
            *(f"{each.finding} The bounds may be too narrow." for each in checks if each.fails),
            *filter(None, (use.prediction.extrapolation for use in summary.uses)),
            *fit._cautions,
        ],
        [*parts, estimates, _compared(comparison)],
        _regression_figures(summary),
        fit.data.source,
    )


def _compared(comparison: Comparison) -> Part:
    tables = [comparison._model_rows(), comparison._test_rows()]
    reading = "A lower AIC is better, and a small p rejects the nested model."
    return Part("Comparison of models", "", tables, [reading, *comparison._notes()])


def _sample_figures(fit: Fit, level: float) -> list[Figure]:
    free, unseen = fit._model.free, ""
    if fit.data.entry is not None and fit.data.entry.all():
        unseen = " Before the first entry, the fit stands in for the data."
    paper = ProbabilityPaper.of(fit._model)
    straight = f"Points on a straight line mean that a plain {paper.title} fits."
    figures = [
        _figure(partial(plots.probability, fit, level=level), straight + unseen),
        _figure(
            partial(plots.survival, fit),
            f"The fitted survival curve against the data's own.{unseen}",
        ),
        _figure(partial(plots.hazard, fit), "The failure rate among units still running."),
    ]
    if fit._thresholds or fit._model.limits or free:
        name = "threshold" if fit._thresholds else "alpha" if fit._model.limits else free[0].name
        caption = (
            f"How well each {name} fits. Values above the cutoff are consistent with the data."
        )
        caption += " ln alpha = 0 is the Weibull." * (name == "alpha")
        figures.append(_figure(partial(plots.profile, fit, level=level), caption))
    if len(free) > 1 and not fit._thresholds:
        caption = "Likelihood contours, with the pairs of values that are consistent with the data."
        figures.append(_figure(partial(plots.contours, fit, level=level), caption))
    return figures


def _regression_figures(summary: RegressionSummary) -> list[Figure]:
    fit, use = summary.fit, next((each.prediction.condition for each in summary.uses), None)
    figures = [
        _figure(partial(plots.life_stress, fit, use=use, stress=name), f"Life against {name}.")
        for name in list(fit._frame.columns)[:MOST_STRESSES]
    ]
    return [
        *figures,
        _figure(
            partial(plots.probability, fit, use=use),
            "Each condition's failures, with its fitted line.",
        ),
        _figure(partial(plots.residuals, fit), "The residuals follow the line if the model fits."),
    ]


def _figure(draw: Callable[[Any], Any], caption: str) -> Figure:
    figure, picture = new_figure(5.2, 3.8), io.BytesIO()
    try:
        draw(figure.add_subplot())
    except (ConvergenceError, InputError) as error:
        return None, f"{caption} Not drawn: {error}."
    figure.savefig(picture, format="png", dpi=170)
    return base64.b64encode(picture.getvalue()).decode(), caption
