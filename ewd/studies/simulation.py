"""Monte Carlo studies of the estimator and its intervals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from numpy.typing import ArrayLike

from ewd import arguments, combinations, parallel
from ewd.errors import InputError
from ewd.families import choice
from ewd.inference.bootstrap.resampling import MOST_UNITS
from ewd.inference.results import Request
from ewd.models.model import Model
from ewd.studies.study import Study, summarise
from ewd.studies.trials import Setting, run_trials

UNITS_A_TASK = 50_000


def simulate(
    alpha: ArrayLike | None = None,
    beta: ArrayLike | None = None,
    sigma: ArrayLike | None = None,
    n: ArrayLike | None = None,
    censoring: ArrayLike = 0.0,
    *,
    samples: int = 1000,
    intervals: Sequence[str] = ("wald", "profile"),
    level: float = 0.95,
    quantile: ArrayLike = 0.1,
    resamples: int = 199,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    model: Any = "ewd",
    scheme: str = "type II",
    parameters: bool = True,
    at: Mapping[str, ArrayLike] | None = None,
    fixed: Mapping[str, Any] | None = None,
) -> Study:
    """Fit `samples` simulated tests for every combination of true values, `n` and `censoring`.

    `model` and `fixed` are as in `fit`. `at` gives true values by name, as in {"k": [1, 3]};
    that of a held parameter is the held value, unless another is given.

    `censoring` is the fraction of the `n` units still running when a test stops: at a failure
    under the `scheme` "type II", or on average, at a set time, under "type I". Without
    `parameters`, only quantiles are studied.
    """
    methods = tuple(dict.fromkeys([intervals] if isinstance(intervals, str) else intervals))
    requests = [Request(level, method, resamples=resamples) for method in methods]
    fitted = choice.chosen(model, fixed)
    if "posterior" in methods:
        combinations.POSTERIOR.check(fitted)
    levels = tuple(dict.fromkeys(arguments.open_fraction(quantile, "quantile").ravel().tolist()))
    common = levels, fitted, arguments.choice(scheme, ("type II", "type I"), "scheme")
    given = choice.named_values(at, alpha=alpha, beta=beta, sigma=sigma)
    settings = [
        Setting(values, units, failures, *common, fitted.free if parameters else ())
        for values in _truths(fitted, given)
        for units, failures in dict.fromkeys(_sizes(n, censoring))
    ]
    total = arguments.whole(samples, "samples", 10, 1e7)
    most = 5 if "bootstrap" in methods else 25 if "posterior" in methods else 100
    tasks = [
        (setting, requests, *chunk)
        for key, setting in enumerate(settings)
        for chunk in parallel.chunks(total, max(1, min(most, UNITS_A_TASK // setting.n)), seed, key)
    ]
    fitted.law.row("exact")  # derived here, and not again for each task that goes to a worker
    results = parallel.Workers(jobs, scheduler).run(run_trials, tasks, "simulation")
    rows: list[dict[str, Any]] = []
    for setting in settings:
        own = [result for task, result in zip(tasks, results, strict=True) if task[0] is setting]
        rows += summarise(setting, own, methods)
    return Study(rows, Request(level).level, methods)


def _truths(model: Model, given: Mapping[str, Any]) -> list[dict[str, float]]:
    given = dict.fromkeys(model.names) | {**model.fixed, **given}
    axes = [[None] if values is None else _axis(values, name) for name, values in given.items()]
    unheld = replace(model, fixed={})
    return [choice.checked_values(unheld, dict(zip(given, v, strict=True))) for v in product(*axes)]


def _sizes(n: ArrayLike | None, censoring: ArrayLike) -> Iterator[tuple[int, int]]:
    """The units and failures of each test."""
    if n is None:
        raise InputError("n is missing; give the number of units in a test")
    for size, censored in product(_axis(n, "n"), _axis(censoring, "censoring")):
        units = arguments.whole(size, "n", 3, MOST_UNITS)
        if not 0 <= censored < 1 or round(units * (1 - censored)) < 3:
            raise InputError(
                f"censoring is {censored:g}; give a fraction, such as 0.2, that leaves at least "
                f"3 failures among {units} units"
            )
        yield units, round(units * (1 - censored))


def _axis(values: ArrayLike, name: str) -> list[Any]:
    if not (distinct := list(dict.fromkeys(arguments.reals(values, name).ravel().tolist()))):
        raise InputError(f"{name} is empty; give at least one value")
    return distinct
