"""A comparison's tables and notes, for the screen and for a paper."""

import math
from collections.abc import Iterator
from dataclasses import astuple, replace

from ewd.data.scheme import censoring_scheme
from ewd.fitting import wording
from ewd.fitting.result import Fit
from ewd.inference.goodness import is_watched_alike, measure_for
from ewd.inference.ratio_tests import methods_text
from ewd.models.builtin import MODELS
from ewd.output import text
from ewd.output.view import Cells, Tabular
from ewd.studies.entrants import Boundary, Entrant, NoFit, Score
from ewd.studies.standings import Standings, entrants, ranked

CRITERIA = ("k", "log-lik", "AIC", "AICc", "BIC")
DISTANCES = ("KS", "A2", "W2")
LOCAL = "A local maximum is the best of several starts, with no global guarantee."
ON_BOUNDARIES = "These likelihoods are highest at a boundary of the family's parameters."
ON_LOWER_BOUNDS = (
    '"At least" is only a lower bound, and is not ranked; a local maximum below one is, with the '
    'status "below boundary".'
)


def for_the_screen(standings: Standings, *notes: str) -> list[Tabular]:
    """Of the models and any tests, with `notes` and the usual ones; then of any boundaries."""
    tables = [Tabular(_model_rows(standings), left=(0, 1))]
    if tests := [test.cells() for test in standings.tests]:
        heading = ["nested", "against", "2 ln LR", "df", "p", "by"]
        tables.append(Tabular([heading, *tests], left=(0, 1, 5)))
    tables[-1] = replace(tables[-1], notes=[*notes, *_notes(standings)])
    return [*tables, _boundary_table(standings)] if standings.boundaries else tables


def for_a_paper(standings: Standings, digits: int) -> Cells:
    """In order of AIC. The bootstrap's p stands beside KS, which it tests."""
    rows = [["model", "estimates (std. errors)", *CRITERIA, "KS", "p", "A2", "W2"]]
    for name, each in ranked(standings.outcomes).items():
        label = MODELS[name].title if name in MODELS else name
        label = label if standings.labels[name] == name else f"family F = {name}"
        if isinstance(each, Entrant):
            ks, *others = _distances(each.score)
            figures = (text.number(v, digits - 1) for v in (ks, each.goodness_p, *others))
            criteria = _criteria(each.score, digits // 2, digits // 2)
            rows.append([label, _estimates(each, digits), *criteria, *figures])
        elif each.boundary:
            where = f"no maximum found; {_path(each.boundary)}"
            rows.append([label, where, "-", _supremum(each.boundary, digits // 2), *"-" * 7])
    return _without_empty_tests(rows)


def _model_rows(standings: Standings) -> Cells:
    rows = [["model", "status", *CRITERIA, *DISTANCES, "fit p"]]
    for name, each in standings.fitted.items():
        score = each.score
        is_below = each.boundary and each.boundary.is_lower_bound
        status = "below boundary" if is_below else score.status.replace("_", " ")
        apart = ["-" if value is None else f"{value:.3f}" for value in _distances(score)]
        p = text.number(score.goodness_p, 2)
        rows.append([standings.labels[name], status, *_criteria(score, 4, 2), *apart, p])
    return _without_empty_tests(rows)


def _boundary_table(standings: Standings) -> Tabular:
    boundaries = standings.boundaries
    rows = [[standings.labels[n], _supremum(b, 4), _path(b)] for n, b in boundaries.items()]
    has_bounds = any(each.is_lower_bound for each in boundaries.values())
    notes = [ON_BOUNDARIES, *[ON_LOWER_BOUNDS] * has_bounds]
    return Tabular([["model", "supremum", "where it runs"], *rows], notes, left=(0, 2))


def _without_empty_tests(rows: Cells) -> Cells:
    columns = enumerate(zip(*rows, strict=True))
    kept = [c for index, c in columns if index < 2 + len(CRITERIA) or {*c[1:]} != {"-"}]
    return [list(row) for row in zip(*kept, strict=True)]


def _criteria(score: Score, loglik_places: int, places: int) -> list[str]:
    criteria = ("-" if c is None else f"{c:.{places}f}" for c in (score.aic, score.aicc, score.bic))
    return [str(score.parameters), f"{score.loglik:.{loglik_places}f}", *criteria]


def _distances(score: Score) -> tuple[float | None, ...]:
    return astuple(score.distances)[: len(DISTANCES)]


def _supremum(boundary: Boundary, places: int) -> str:
    if math.isnan(boundary.loglik):
        return "-"
    if not boundary.is_lower_bound:
        return f"{boundary.loglik:.{places}f}"
    return f"at least {math.floor(boundary.loglik * 10**places) / 10**places:.{places}f}"


def _path(boundary: Boundary) -> str:
    """Short enough for a cell."""
    if math.isnan(boundary.loglik):
        return "to a spike on a few failures"
    path = boundary.path.replace(" goes to ", " -> ").replace(" and ", ", ")
    parts = [path.replace("infinity", "inf"), boundary.becomes and f"the {boundary.becomes}"]
    return ": ".join(filter(None, parts)) or "unclear: the likelihood is flat or rough"


def _estimates(entrant: Entrant, digits: int) -> str:
    boundary = entrant.boundary
    if limit := entrant.centre.limit:
        return f"at the {limit.title}"
    if boundary and not boundary.is_lower_bound:
        return f"at a boundary, {_path(boundary)}"
    errors = entrant.fit.stderr
    words = ", ".join(
        f"{name} = {text.number(value, digits)} ({text.number(errors[name], digits - 1)})"
        for name, value in entrant.estimates.items()
    )
    return f"{words}; {_supremum(boundary, digits // 2)} at a boundary" if boundary else words


def _notes(standings: Standings) -> Iterator[str]:
    data, resamples = standings.data, standings.resamples
    yield f"AICc and BIC use n = {data.n}, the units, failed or not."
    yield _on_distances(standings)
    if resamples:
        yield (
            f"Fit p is a test of {measure_for(data).name}, on {resamples} bootstrap "
            "resamples; a small value means a poor fit."
        )
        fitted = standings.fitted.items()
        if untested := [standings.labels[n] for n, each in fitted if each.goodness_p is None]:
            yield f"No resamples could be drawn from the {_either(untested)} fit."
    yield from filter(None, [methods_text(standings.tests)])
    unfitted: dict[str, list[str]] = {}
    for name, each in standings.outcomes.items():
        if (label := standings.labels[name]) != name:
            yield f"{label.capitalize()} is F = {name}."
        if isinstance(each, NoFit) and not each.boundary:
            unfitted.setdefault(each.reason, []).append(label)
    for reason, labels in unfitted.items():
        yield f"No {_either(labels)} fit: {reason}."
    built_in = (e.centre for e in entrants(standings.asked).values() if e.centre.model.is_built_in)
    for caution in dict.fromkeys(words for fit in built_in for words in wording.cautions(fit)):
        yield caution.replace("This is", "Each such fit is")
    if any(each.score.status == "local_maximum" for each in standings.fitted.values()):
        yield LOCAL


def _either(labels: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(labels[:-1]), labels[-1]]))


def _on_distances(standings: Standings) -> str:
    data, scheme = standings.data, censoring_scheme(standings.data)
    if not isinstance(standings.fitted[standings.winner].fit, Fit):
        return "There is no distance from the data, as a formula gives each condition its own cdf."
    if scheme == "interval":
        return "There is no distance from the data, as that needs exact or right-censored times."
    if not is_watched_alike(data):
        obstacle = f"{scheme} censoring" if data.entry is None else "late entry"
        return (
            "KS is the largest gap from Kaplan-Meier. Anderson-Darling and Cramer-von Mises have "
            f"no standard form with {obstacle}."
        )
    words = (
        "KS, A2 and W2 are the Kolmogorov-Smirnov, Anderson-Darling and Cramer-von Mises distances "
        f"from the data{', up to the end of the test' * (scheme != 'complete')}; less is better."
    )
    if any(e.score.distances.anderson_darling == math.inf for e in standings.fitted.values()):
        words += " A2 is infinite where a fit's support ends at a failure."
    return words
