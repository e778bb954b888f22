"""Assemble the report: one file that needs no network and runs no script."""

import base64
import io
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import jinja2

from ewd import plots
from ewd.errors import ConvergenceError
from ewd.fitting.result import Fit
from ewd.inference.results import Request
from ewd.output import text
from ewd.output.figures import new_figure
from ewd.plots.paper import Paper
from ewd.report import findings
from ewd.studies.comparison import around
from ewd.studies.summary import Summary


def render(summaries: Mapping[str | None, Summary | str], request: Request) -> str:
    """A section for each group: its summary, or the reason that it has none."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ewd.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: text.inert(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    sections = [
        {"group": group, "error": each}
        if isinstance(each, str)
        else {"group": group, "error": None, **_section(each, request)}
        for group, each in summaries.items()
    ]
    return environment.get_template("page.html").render(sections=sections)


def _section(summary: Summary, request: Request) -> dict[str, Any]:
    fit = summary.fit
    comparison = around(fit)
    goodness, goodness_words = findings.goodness_of_fit(fit, request)
    return {
        "heading": fit._heading,
        "conclusions": [*findings.life_sentences(summary), comparison.conclusion],
        "cautions": findings.cautions(summary, goodness),
        "estimates": summary.rows(),
        "estimate_notes": [
            f"{summary.caption} Log-likelihood {fit.loglik:.6f}.",
            *fit._lesser_maxima,
            goodness_words,
        ],
        "models": comparison._model_rows(),
        "tests": comparison._test_rows(),
        "comparison_notes": comparison._notes(),
        "figures": list(_figures(fit, request.level)),
        "source": fit.data.source,
    }


def _figures(fit: Fit, level: float) -> Iterator[tuple[str | None, str]]:
    paper, free = Paper.of(fit._model).title, fit._model.free
    profiled = (
        "threshold" if fit._thresholds else "alpha" if fit._model.limits else free and free[0].name
    )
    late = " Before the first entry the fit stands in for the data." * (fit.data.entry is not None)
    drawings: list[tuple[Callable[[Any], Any], str]] = [
        (
            lambda ax: plots.probability(fit, ax, level),
            f"Points on a straight line mean that a plain {paper} fits.{late}",
        ),
        (
            lambda ax: plots.survival(fit, ax),
            f"The fitted survival curve against the data's own.{late}",
        ),
        (lambda ax: plots.hazard(fit, ax), "The failure rate among units still running."),
        (
            lambda ax: plots.profile(fit, ax, level),
            f"How well each {profiled} fits. Values above the cutoff are consistent with the data."
            + " ln alpha = 0 is the Weibull." * (profiled == "alpha"),
        ),
        (
            lambda ax: plots.contours(fit, ax, level),
            "Likelihood contours, with the pairs of values that are consistent with the data.",
        ),
    ]
    for draw, caption in drawings[: 3 + bool(profiled) + (len(free) > 1 and not fit._thresholds)]:
        figure, picture = new_figure(5.2, 3.8), io.BytesIO()
        try:
            draw(figure.add_subplot())
        except ConvergenceError as error:
            yield None, f"{caption} Not drawn: {error}."
        else:
            figure.savefig(picture, format="png", dpi=170)
            yield base64.b64encode(picture.getvalue()).decode(), caption
