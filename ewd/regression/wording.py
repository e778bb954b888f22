"""A regression in plain words."""

from collections.abc import Mapping

import numpy as np

from ewd.fitting import wording as fit_wording
from ewd.inference.calibration import FAILURES_A_COEFFICIENT
from ewd.inference.ratio_tests import methods_text, p_value_text
from ewd.inference.results import Interval, Request
from ewd.output import text
from ewd.output.view import Block, Cells, View
from ewd.regression.checks import Tests
from ewd.regression.solution import INTERCEPT, Solution


def view(solution: Solution, *results: Block) -> View:
    centre, tests = solution.centre, solution.tests
    findings = [check.finding for check in tests.checks.values()]
    blocks = [
        *limit_paragraphs(solution),
        *results,
        f"log-likelihood {centre.loglik:.6f}",
        table_note(tests),
        " ".join([*findings, methods(tests)]).strip(),
        *fit_wording.cautions(centre),
    ]
    return View(heading(solution), solution.frame.data.source, blocks)


def heading(solution: Solution) -> list[str]:
    (scale,) = (each for each in solution.centre.model.parameters if each.role == "scale")
    subject = f"ln {scale.name}" if scale.low == 0 else scale.name
    return [
        fit_wording.heading(solution.centre, "regression"),
        f"{subject} is linear in: {solution.frame.coding.formula.text}",
    ]


@np.errstate(over="ignore")
def parameter_rows(solution: Solution, intervals: Mapping[str, Interval] | None = None) -> Cells:
    written = fit_wording.written_params(solution.centre)
    estimates = {name: text.number(value) for name, value in solution.coefficients.items()}
    estimates |= {name: written[name] for name in solution.shapes}
    rows = fit_wording.estimate_rows(estimates, solution.stderr or {}, solution.fixed, intervals)
    ratios = {n: text.number(np.exp(solution.coefficients[n])) for n in solution.frame.coding.names}
    p_values = {name: p_value_text(test.p_value) for name, test in solution.tests.shown.items()}
    return [
        [*rows[0], "time ratio", "p"],
        *([*row, ratios.get(row[0], ""), p_values.get(row[0], "")] for row in rows[1:]),
    ]


def methods(tests: Tests) -> str:
    checks = (check.test for check in tests.checks.values() if check.test)
    return methods_text([*tests.shown.values(), *checks])


def limit_paragraphs(solution: Solution) -> list[str]:
    """None, unless the supremum is at a limit."""
    if not solution.centre.limit:
        return []
    message = str(fit_wording.limit_message(solution.centre))
    ranges = [
        f"of {name} from {text.number(low)} to {text.number(high)}"
        for name, (low, high) in solution.equally_likely.items()
        if name != INTERCEPT
    ]
    if not ranges:
        return [message]
    return [
        message,
        "In this design the limit has no single best fit: every coefficient "
        f"{', or '.join(ranges)} is equally likely, and those shown are from within that range.",
    ]


def profile_doubt(solution: Solution, request: Request) -> str | None:
    """Why bounds that rest on chi-square are not to be trusted here, if they are not."""
    failures, count = solution.frame.data.failures, len(solution.targets)
    limits = solution.centre.inference.limits_within(request.z)
    reasons = [f"the {limits[0].title} is inside the confidence region"] if limits else []
    if failures < FAILURES_A_COEFFICIENT * count:
        reasons.append(
            f"only {failures} unit{'s' * (failures > 1)} failed, "
            f"for {count} coefficient{'s' * (count > 1)}"
        )
    if not reasons:
        return None
    return f"{request.method.capitalize()} bounds may be too narrow here: {', and '.join(reasons)}."


def table_note(tests: Tests) -> str:
    """How to read the table of coefficients."""
    words = [
        "Coefficients are on the logarithm of life, so a positive one means longer life. Each unit "
        "of a term multiplies life by its time ratio."
    ]
    by_method: dict[str, list[str]] = {}
    for name, test in tests.shown.items():
        by_method.setdefault(test.method, []).append(name)
    if by_method:
        *others, (usual, _) = sorted(by_method.items(), key=lambda item: len(item[1]))
        exceptions = "".join(f"; for {', '.join(names)}, by {method}" for method, names in others)
        words.append(f"p is from a likelihood-ratio test that it is 0, by {usual}{exceptions}.")
    words += [
        f"Taken together, the levels of {name} have p {p_value_text(test.p_value, '= ')}."
        for name, test in tests.shown.items()
        if test.df > 1
    ]
    if tests.within_interactions:
        words.append(
            "A term that is also in an interaction has no p, as that would depend on the other "
            "term's reference level or zero."
        )
    return " ".join(words)
