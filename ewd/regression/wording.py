"""A regression in plain words."""

from collections.abc import Collection, Mapping
from dataclasses import asdict

from ewd.fitting.wording import limit_finding
from ewd.inference.calibration import FAILURES_A_COEFFICIENT
from ewd.inference.ratio_tests import RatioTest, p_value_text
from ewd.inference.results import Request
from ewd.output import text
from ewd.regression.solution import INTERCEPT, Solution


def limit(solution: Solution) -> str:
    centre = solution.centre
    assert centre._limit is not None
    name, power = next(iter(asdict(centre._life).items()))  # type: ignore[call-overload]
    caution = centre._limit.caution.format(sigma="the scale at its condition")
    words = (
        f"{limit_finding(centre)} the estimates are those of that limit, with "
        f"{name} = {text.number(power)}, and have no standard errors. {caution}"
    )
    ranges = [
        f"of {name} from {text.number(low)} to {text.number(high)}"
        for name, (low, high) in solution.equally_likely.items()
        if name != INTERCEPT
    ]
    if not ranges:
        return words
    return (
        f"{words} In this design the limit has no single best fit: every coefficient "
        f"{', or '.join(ranges)} is equally likely, and those shown are from within that range."
    )


def profile_doubt(solution: Solution, request: Request) -> str | None:
    """Why bounds that rest on chi-square are not to be trusted here, if they are not."""
    failures, count = solution.frame.data.failures, len(solution.targets)
    limits = solution.centre._inference.limits_within(request.z)
    reasons = [f"the {limits[0].title} is inside the confidence region"] if limits else []
    if failures < FAILURES_A_COEFFICIENT * count:
        reasons.append(
            f"only {failures} unit{'s' * (failures > 1)} failed, "
            f"for {count} coefficient{'s' * (count > 1)}"
        )
    if not reasons:
        return None
    return f"{request.method.capitalize()} bounds may be too narrow here: {', and '.join(reasons)}."


def coefficients(tests: Mapping[str, RatioTest], within_interactions: Collection[str]) -> str:
    """How to read their table."""
    words = [
        "Coefficients are on the logarithm of life, so a positive one means longer life. Each unit "
        "of a term multiplies life by its time ratio."
    ]
    by_method: dict[str, list[str]] = {}
    for name, test in tests.items():
        by_method.setdefault(test.method, []).append(name)
    if by_method:
        *others, (usual, _) = sorted(by_method.items(), key=lambda item: len(item[1]))
        exceptions = "".join(f"; for {', '.join(names)}, by {method}" for method, names in others)
        words.append(f"p is from a likelihood-ratio test that it is 0, by {usual}{exceptions}.")
    words += [
        f"Taken together, the levels of {name} have p {p_value_text(test.p_value, '= ')}."
        for name, test in tests.items()
        if test.df > 1
    ]
    if within_interactions:
        words.append(
            "A term that is also in an interaction has no p, as that would depend on the other "
            "term's reference level or zero."
        )
    return " ".join(words)
