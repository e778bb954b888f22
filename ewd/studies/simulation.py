"""Monte Carlo studies of the estimator and its intervals."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments, parallel
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.errors import InputError
from ewd.inference.bootstrap.resampling import MOST_UNITS
from ewd.inference.results import Request
from ewd.models.builtin import CASES, MODELS
from ewd.studies.study import Study, summarise
from ewd.studies.trials import Setting, run_trials

UNITS_A_TASK = 50_000


def simulate(
    alpha: ArrayLike,
    beta: ArrayLike,
    sigma: ArrayLike,
    n: ArrayLike,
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
    model: str = "ewd",
    scheme: str = "type II",
    parameters: bool = True,
) -> Study:
    """Fit `samples` simulated tests for every combination of the first five arguments.

    `censoring` is the fraction of the `n` units still running when a test stops: at a failure
    under the `scheme` "type II", or on average, at a set time, under "type I". `model` is the case
    of the exponentiated Weibull that is fitted. Without `parameters`, only quantiles are studied.
    """
    methods = tuple(dict.fromkeys([intervals] if isinstance(intervals, str) else intervals))
    requests = [Request(level, method, resamples=resamples) for method in methods]
    fitted = MODELS[arguments.choice(model, [each.name for each in CASES], "model")]
    levels = tuple(dict.fromkeys(arguments.open_fraction(quantile, "quantile").ravel().tolist()))
    common = levels, fitted, arguments.choice(scheme, ("type II", "type I"), "scheme")
    tests = dict.fromkeys(_tests(alpha, beta, sigma, n, censoring))
    settings = [Setting(*test, *common, fitted.free if parameters else ()) for test in tests]
    total = arguments.whole(samples, "samples", 10, 1e7)
    most = 5 if "bootstrap" in methods else 25 if "posterior" in methods else 100
    tasks = [
        (setting, requests, *chunk)
        for key, setting in enumerate(settings)
        for chunk in parallel.chunks(total, max(1, min(most, UNITS_A_TASK // setting.n)), seed, key)
    ]
    results = parallel.Workers(jobs, scheduler).run(run_trials, tasks, "simulation")
    rows: list[dict[str, Any]] = []
    for setting in settings:
        own = [result for task, result in zip(tasks, results, strict=True) if task[0] is setting]
        rows += summarise(setting, own, methods)
    return Study(rows, Request(level).level, methods)


def _tests(
    alpha: ArrayLike,
    beta: ArrayLike,
    sigma: ArrayLike,
    n: ArrayLike,
    censoring: ArrayLike,
) -> Iterator[tuple[ExponentiatedWeibull, int, int]]:
    given = {"alpha": alpha, "beta": beta, "sigma": sigma, "n": n, "censoring": censoring}
    axes = [np.ravel(arguments.reals(values, name)).tolist() for name, values in given.items()]
    if not all(axes):
        raise InputError(f"give at least one value for each of {', '.join(given)}")
    for *values, size, censored in product(*axes):
        units = arguments.whole(size, "n", 3, MOST_UNITS)
        if not 0 <= censored < 1 or round(units * (1 - censored)) < 3:
            raise InputError(
                f"censoring is {censored:g}; give a fraction, such as 0.2, that leaves at least "
                f"3 failures among {units} units"
            )
        yield ExponentiatedWeibull(*values), units, round(units * (1 - censored))
