"""The results of a Monte Carlo study, each with its Monte Carlo error."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, takewhile
from typing import Any

import numpy as np

from ewd._types import Floats, Mask
from ewd.output import sheets, text
from ewd.studies.trials import Setting, Trials

AVERAGES = {"truth": "truth", "mean_estimate": "mean", "bias": "bias", "mse": "MSE"}
NORMAL_IQR = 1.349


@dataclass(frozen=True)
class Study:
    """One row for each setting and quantity. Each key `x` has its Monte Carlo error in `x_se`."""

    rows: list[dict[str, Any]]
    level: float
    intervals: tuple[str, ...]

    def to_csv(self) -> str:
        return sheets.csv([list(self.rows[0]), *([*map(str, row.values())] for row in self.rows)])

    def __str__(self) -> str:
        groups = groupby(self.rows, _setting)
        legend = (
            "The mean, bias and mean squared error (MSE) are over the samples in which that "
            "estimate is finite, whose number is under 'averaged'; they include fits at a limit or "
            "boundary of the family. Median bias is the median of estimate / truth - 1. Spread is "
            f"the interquartile range of ln estimate over {NORMAL_IQR}. The columns after it give "
            f"the coverage of {100 * self.level:.10g}% intervals; a sample with no interval counts "
            "as a miss, and a limit has no Wald interval. Of the intervals that exist, a low bound "
            "misses when it is above the truth, and a high one when it is below. Monte Carlo "
            "standard errors are in brackets."
        )
        return "\n\n".join(
            [*(self._block(list(rows)) for _, rows in groups), text.paragraph(legend)]
        )

    def _block(self, rows: list[dict[str, Any]]) -> str:
        first = rows[0]
        setting = ", ".join(f"{key} {value:.10g}" for key, value in _setting(first).items())
        if (first["model"], first["scheme"]) != ("ewd", "type II"):
            setting += f"; {first['model']} fit, {first['scheme']} censoring"
        outcome = f"{first['samples']} samples; share at a limit {_cell(first, 'limit_share')}"
        if unanswered := min(row["no_estimate"] for row in rows):
            outcome += f"; {unanswered} with no estimate"
        means = [
            [row["quantity"], *(_average(row, key) for key in AVERAGES), str(row["averaged"])]
            for row in rows
        ]
        averages = text.table([["", *AVERAGES.values(), "averaged"], *means])
        keys = ["median_bias", "spread", *(f"coverage_{method}" for method in self.intervals)]
        cells = [[row["quantity"], *(_cell(row, key) for key in keys)] for row in rows]
        table = text.table([["", "median bias", "spread", *self.intervals], *cells])
        sides = [
            [
                f"{row['quantity']}, {method}",
                *(_cell(row, f"{s}_misses_{method}") for s in ("low", "high")),
                str(row[f"no_interval_{method}"]),
            ]
            for row in rows
            for method in self.intervals
        ]
        heading = ["", "low misses", "high misses", "no interval"]
        misses = [text.table([heading, *sides])] if sides else []
        return "\n".join([setting, outcome, averages, table, *misses])


def latex_table(study: Study) -> str:
    """The table that papers print, with the counts that say which samples it rests on."""
    settings = [_setting(row) for row in study.rows]
    shown = [key for key in settings[0] if key == "n" or len({each[key] for each in settings}) > 1]
    coverages = [f"{method} {100 * study.level:.10g}%" for method in study.intervals]
    counts = ["samples", "at a limit", "no estimate", "averaged"]
    body = [
        [
            *(text.level(row[key]) for key in shown),
            row["quantity"],
            *(text.number(row[key], 4) for key in AVERAGES),
            *(f"{row[f'coverage_{method}']:.3f}" for method in study.intervals),
            str(row["samples"]),
            str(round(row["limit_share"] * row["samples"])),
            str(row["no_estimate"]),
            str(row["averaged"]),
        ]
        for row in study.rows
    ]
    heading = [*shown, "", *AVERAGES.values(), *coverages, *counts]
    return sheets.latex([heading, *body], left=len(shown) + 1)


def summarise(
    setting: Setting, chunks: list[Trials], methods: Sequence[str]
) -> Iterator[dict[str, Any]]:
    at_limit, estimates, ends = (
        np.concatenate([getattr(chunk, name) for chunk in chunks], axis=-1)
        for name in ("at_limit", "estimates", "ends")
    )
    signed = [each.name for each in setting.parameters if each.low < 0]  # these have no ratios
    for t, (name, truth) in enumerate(zip(setting.targets, setting.truth.tolist(), strict=True)):
        found = estimates[t][~np.isnan(estimates[t])]
        row: dict[str, Any] = {"n": setting.n, "failures": setting.failures}
        row |= {"quantity": name, "truth": truth, "samples": len(at_limit)}
        row |= {"no_estimate": len(at_limit) - len(found), **_share("limit_share", at_limit)}
        row |= _bias_and_spread(found[:0] if name in signed else found / truth)
        sides: dict[str, Any] = {"model": setting.model.name, "scheme": setting.scheme}
        for method, (low, high) in zip(methods, ends[:, t], strict=True):
            row |= _share(f"coverage_{method}", (low <= truth) & (truth <= high))
            exists = ~np.isnan(low) & ~np.isnan(high)
            sides |= _share(f"low_misses_{method}", low[exists] > truth)
            sides |= _share(f"high_misses_{method}", high[exists] < truth)
            sides[f"no_interval_{method}"] = int(np.sum(~exists))
        row |= sides | _averages(found[np.isfinite(found)], truth)
        yield {f"true_{k}" if k in row else k: v for k, v in setting.values.items()} | row


def _setting(row: dict[str, Any]) -> dict[str, float]:
    """The true values, the units and the failures, with which a row starts."""
    return {key: row[key] for key in takewhile(lambda key: key != "quantity", row)}


@np.errstate(all="ignore")
def _averages(estimates: Floats, truth: float) -> dict[str, float]:
    count, errors, averages = len(estimates), estimates - truth, {}
    for key, values in {"mean_estimate": estimates, "bias": errors, "mse": errors**2}.items():
        averages[key] = float(values.mean()) if count else np.nan
        averages[f"{key}_se"] = float(values.std(ddof=1) / count**0.5) if count > 1 else np.nan
    return averages | {"averaged": count}


def _share(key: str, hits: Mask | Floats) -> dict[str, float]:
    share = float(hits.mean()) if len(hits) else np.nan
    return {key: share, f"{key}_se": float(np.sqrt(share * (1 - share) / max(len(hits), 1)))}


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


def _average(row: dict[str, Any], key: str) -> str:
    """To significant digits, as it has the unit of the quantity."""
    value, error = text.number(row[key], 4), row.get(f"{key}_se", np.nan)
    return f"{value} ({text.number(error, 2)})" if np.isfinite(error) else value
