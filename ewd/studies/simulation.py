"""Monte Carlo studies of the estimator and its intervals under type II censoring."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments, parallel
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.errors import InputError
from ewd.inference.resampling import MOST_UNITS
from ewd.inference.results import Request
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
    quantile: float = 0.1,
    resamples: int = 199,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Study:
    """Fit `samples` simulated tests for every combination of the first five arguments.

    `censoring` is the fraction of the `n` units still running when a test stops.
    """
    methods = tuple(dict.fromkeys([intervals] if isinstance(intervals, str) else intervals))
    requests = [Request(level, method, resamples=resamples) for method in methods]
    settings = list(dict.fromkeys(_settings(alpha, beta, sigma, n, censoring, quantile)))
    total = arguments.whole(samples, "samples", 10, 1e7)
    most = 5 if "bootstrap" in methods else 100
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


def _settings(
    alpha: ArrayLike,
    beta: ArrayLike,
    sigma: ArrayLike,
    n: ArrayLike,
    censoring: ArrayLike,
    p: float,
) -> Iterator[Setting]:
    given = {"alpha": alpha, "beta": beta, "sigma": sigma, "n": n, "censoring": censoring}
    axes = [np.ravel(arguments.reals(values, name)).tolist() for name, values in given.items()]
    if not all(axes):
        raise InputError(f"give at least one value for each of {', '.join(given)}")
    p = arguments.single(arguments.open_fraction(p, "quantile"), "quantile")
    for *parameters, size, censored in product(*axes):
        units = arguments.whole(size, "n", 3, MOST_UNITS)
        if not 0 <= censored < 1 or round(units * (1 - censored)) < 3:
            raise InputError(
                f"censoring is {censored:g}; give a fraction, such as 0.2, that leaves at least "
                f"3 failures among {units} units"
            )
        yield Setting(ExponentiatedWeibull(*parameters), units, round(units * (1 - censored)), p)
