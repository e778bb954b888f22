"""The results of a Monte Carlo study, each with its Monte Carlo error."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from ewd._types import Floats, Mask
from ewd.models.builtin import PARAMETERS
from ewd.output import sheets, text
from ewd.studies.trials import Setting, Trials

SETTING_KEYS = (*PARAMETERS, "n", "failures")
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
        groups = groupby(self.rows, lambda row: [row[key] for key in SETTING_KEYS])
        legend = (
            "Bias is the median of estimate / truth - 1. Spread is the interquartile range of "
            f"ln estimate over {NORMAL_IQR}. The other columns give the coverage of "
            f"{100 * self.level:.10g}% intervals; a limit has no Wald interval, which counts as a "
            "miss. Of the intervals that exist, a low bound misses when it is above the truth, and "
            "a high one when it is below. Monte Carlo standard errors are in brackets."
        )
        return "\n\n".join(
            [*(self._block(list(rows)) for _, rows in groups), text.paragraph(legend)]
        )

    def _block(self, rows: list[dict[str, Any]]) -> str:
        first = rows[0]
        setting = ", ".join(f"{key} {first[key]:.10g}" for key in SETTING_KEYS)
        if (first["model"], first["scheme"]) != ("ewd", "type II"):
            setting += f"; {first['model']} fit, {first['scheme']} censoring"
        outcome = f"{first['samples']} samples; share at a limit {_cell(first, 'limit_share')}"
        if first["no_estimate"]:
            outcome += f"; {first['no_estimate']} with no estimate"
        keys = ["median_bias", "spread", *(f"coverage_{method}" for method in self.intervals)]
        cells = [[row["quantity"], *(_cell(row, key) for key in keys)] for row in rows]
        table = text.table([["", "median bias", "spread", *self.intervals], *cells])
        sides = [
            [
                f"{row['quantity']}, {method}",
                *(_cell(row, f"{s}_misses_{method}") for s in ("low", "high")),
            ]
            for row in rows
            for method in self.intervals
        ]
        misses = [text.table([["", "low misses", "high misses"], *sides])] if sides else []
        return "\n".join([setting, outcome, table, *misses])


def summarise(
    setting: Setting, chunks: list[Trials], methods: Sequence[str]
) -> Iterator[dict[str, Any]]:
    at_limit, estimates, ends = (
        np.concatenate([getattr(chunk, name) for chunk in chunks], axis=-1)
        for name in ("at_limit", "estimates", "ends")
    )
    values = [*(getattr(setting.life, name) for name in PARAMETERS), setting.n, setting.failures]
    for t, (name, truth) in enumerate(zip(setting.targets, setting.truth.tolist(), strict=True)):
        ratios = np.sort(estimates[t][~np.isnan(estimates[t])]) / truth
        row: dict[str, Any] = dict(zip(SETTING_KEYS, values, strict=True))
        row |= {"quantity": name, "truth": truth, "samples": len(at_limit)}
        row |= {"no_estimate": len(at_limit) - len(ratios), **_share("limit_share", at_limit)}
        row |= _bias_and_spread(ratios)
        sides: dict[str, Any] = {"model": setting.model.name, "scheme": setting.scheme}
        for method, (low, high) in zip(methods, ends[:, t], strict=True):
            row |= _share(f"coverage_{method}", (low <= truth) & (truth <= high))
            exists = ~np.isnan(low) & ~np.isnan(high)
            sides |= _share(f"low_misses_{method}", low[exists] > truth)
            sides |= _share(f"high_misses_{method}", high[exists] < truth)
            sides[f"no_interval_{method}"] = int(np.sum(~exists))
        yield row | sides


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
