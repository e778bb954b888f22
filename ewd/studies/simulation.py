"""Monte Carlo studies of the estimator and its intervals under type II censoring."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments, parallel, text
from ewd._types import Floats
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.errors import InputError
from ewd.fitting.models import PARAMETERS
from ewd.inference.resampling import MOST_UNITS
from ewd.inference.results import Request
from ewd.studies.trials import Setting, Trials, run_trials

UNITS_A_TASK = 50_000
SETTING_KEYS = (*PARAMETERS, "n", "failures")
NORMAL_IQR = 1.349


@dataclass(frozen=True)
class Study:
    """One row for each setting and quantity. Each key `x` has its Monte Carlo error in `x_se`."""

    rows: list[dict[str, Any]]
    level: float
    intervals: tuple[str, ...]

    def to_csv(self) -> str:
        sheet = io.StringIO()
        writer = csv.DictWriter(sheet, list(self.rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(self.rows)
        return sheet.getvalue()

    def __str__(self) -> str:
        groups = groupby(self.rows, lambda row: [row[key] for key in SETTING_KEYS])
        legend = (
            "Bias is the median of estimate / truth - 1. Spread is the interquartile range of "
            f"ln estimate over {NORMAL_IQR}. The other columns give the coverage of "
            f"{100 * self.level:.10g}% intervals; a limit has no Wald interval, which counts as a "
            "miss. Monte Carlo standard errors are in brackets."
        )
        return "\n\n".join(
            [*(self._block(list(rows)) for _, rows in groups), text.paragraph(legend)]
        )

    def _block(self, rows: list[dict[str, Any]]) -> str:
        first = rows[0]
        setting = ", ".join(f"{key} {first[key]:.10g}" for key in SETTING_KEYS)
        outcome = f"{first['samples']} samples; share at a limit {_cell(first, 'limit_share')}"
        if first["no_estimate"]:
            outcome += f"; {first['no_estimate']} with no estimate"
        keys = ["median_bias", "spread", *(f"coverage_{method}" for method in self.intervals)]
        cells = [[row["quantity"], *(_cell(row, key) for key in keys)] for row in rows]
        table = text.table([["", "median bias", "spread", *self.intervals], *cells])
        return f"{setting}\n{outcome}\n{table}"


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
    settings = list(_settings(alpha, beta, sigma, n, censoring, quantile))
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
        rows += _rows(setting, own, methods)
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
    for *parameters, size, censored in product(*map(dict.fromkeys, axes)):
        units = arguments.whole(size, "n", 3, MOST_UNITS)
        if not 0 <= censored < 1 or round(units * (1 - censored)) < 3:
            raise InputError(
                f"censoring is {censored:g}; give a fraction, such as 0.2, that leaves at least "
                f"3 failures among {units} units"
            )
        yield Setting(ExponentiatedWeibull(*parameters), units, round(units * (1 - censored)), p)


def _rows(
    setting: Setting, chunks: list[Trials], methods: Sequence[str]
) -> Iterator[dict[str, Any]]:
    at_limit, estimates, covered = (
        np.concatenate([getattr(chunk, name) for chunk in chunks], axis=-1)
        for name in ("at_limit", "estimates", "covered")
    )
    values = [*setting.truth[:3].tolist(), setting.n, setting.failures]
    for t, name in enumerate([*PARAMETERS, f"B{100 * setting.quantile:.10g}"]):
        ratios = np.sort(estimates[t][~np.isnan(estimates[t])]) / setting.truth[t]
        row: dict[str, Any] = dict(zip(SETTING_KEYS, values, strict=True))
        row |= {"quantity": name, "truth": float(setting.truth[t]), "samples": len(at_limit)}
        row |= {"no_estimate": len(at_limit) - len(ratios), **_share("limit_share", at_limit)}
        row |= _bias_and_spread(ratios)
        for method, hits in zip(methods, covered[:, t], strict=True):
            row |= _share(f"coverage_{method}", hits)
        yield row


def _share(key: str, hits: Floats) -> dict[str, float]:
    share = float(hits.mean())
    return {key: share, f"{key}_se": float(np.sqrt(share * (1 - share) / len(hits)))}


@np.errstate(all="ignore")
def _bias_and_spread(ratios: Floats) -> dict[str, float]:
    """From order statistics, which stay meaningful when limits put estimates at 0 or inf."""

    def around(p: float, values: Floats) -> tuple[float, float]:
        if not len(values):
            return np.nan, np.nan
        ranks = np.clip(p + np.array([-2, 0, 2]) * np.sqrt(p * (1 - p) / len(values)), 0, 1)
        low, middle, high = np.quantile(values, ranks, method="closest_observation")
        return float(middle), float(high - low) / 4

    median, median_se = around(0.5, ratios)
    (low, low_se), (high, high_se) = (around(p, np.log(ratios)) for p in (0.25, 0.75))
    # The two quartiles have a correlation of 1/3.
    spread_se = np.sqrt(low_se**2 + high_se**2 - 2 / 3 * low_se * high_se) / NORMAL_IQR
    return {
        "median_bias": median - 1,
        "median_bias_se": median_se,
        "spread": (high - low) / NORMAL_IQR,
        "spread_se": float(spread_se),
    }


def _cell(row: dict[str, Any], key: str) -> str:
    value, error = row[key], row[f"{key}_se"]
    return f"{value:.3f} ({error:.3f})" if np.isfinite(error) else text.number(value, 3)
