"""The fitted distribution against the data."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ewd._types import Floats
from ewd.fitting.result import Fit
from ewd.inference.nonparametric import Steps, empirical
from ewd.inference.results import Request
from ewd.inference.targets import Quantile
from ewd.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MARKS = 1500
PERCENTS = (1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.1, 1, 2, 5, 10, 20, 50, 90, 99, 99.99)


def probability(fit: Fit, ax: Axes | None = None, level: float = 0.95) -> Axes:
    """Weibull paper, on which a Weibull is straight, with profile bounds on each quantile."""
    ax, steps = style.axes(fit, ax), _thinned(empirical(fit.data))
    exact = steps.start >= np.nextafter(steps.end, 0)
    # A failure sits half way up its step; an inspection sees the whole of it.
    shares = np.where(exact, (steps.before + steps.after) / 2, steps.after)
    seen = (shares > 1e-9) & (shares < 1 - 1e-9) & (steps.end < np.inf)
    heights = _paper(shares[seen])
    least, most = shares[seen].min(initial=0.1), shares[seen].max(initial=0.1)
    ends = _paper(least) - 0.4, _paper(1 - (1 - most) * max(0.2, (1 - most) ** 0.3))
    ax.plot(steps.end[seen], heights, "o", ms=3.5, color=style.DATA, label=steps.name)
    line, knots = np.linspace(*ends, 200), np.linspace(*ends, 17)
    times = fit.distribution.isf(np.exp(-np.exp(line)))
    ax.plot(times, line, color=style.FIT, label=style.label(fit))
    shown = np.concatenate([steps.end[seen], times])
    low, high = _quantile_bounds(fit, -np.expm1(-np.exp(knots)), level).clip(1e-300, 1e300).T
    margin = (shown.max() / shown.min()) ** 0.12
    ax.set(xscale="log", xlim=(shown.min() / margin, shown.max() * margin), ylim=ends)
    band = f"{100 * level:.10g}% profile bounds"
    ax.fill_betweenx(knots, low, high, color=style.FIT, alpha=0.15, lw=0, label=band)
    _mark_percents(ax, *ax.get_ylim())
    style.plain_log_labels(ax.xaxis)
    ax.set(xlabel="time", ylabel="percent failed")
    ax.legend(loc="lower right")
    return ax


def survival(fit: Fit, ax: Axes | None = None) -> Axes:
    """Against Kaplan-Meier, or against Turnbull's estimate where there are intervals."""
    ax, steps, times = style.axes(fit, ax), _thinned(empirical(fit.data)), _times(fit)
    known = steps.end < np.inf
    corners = np.column_stack([steps.start, steps.end])[known].ravel()
    heights = 1 - np.column_stack([steps.before, steps.after])[known].ravel()
    # Within an interval the estimate is undetermined: it is drawn straight, inside its box.
    x, y = [0, *corners, max(corners[-1], fit.data.lower.max())], [1, *heights, heights[-1]]
    ax.plot(x, y, color=style.DATA, lw=1, label=steps.name)
    if steps.name == "Turnbull":
        tops, widths = 1 - steps.before[known], (steps.end - steps.start)[known]
        drops = (steps.before - steps.after)[known]
        ax.bar(steps.start[known], drops, widths, tops, align="edge", color="#00000018")
    ax.plot(times, fit.distribution.sf(times), color=style.FIT, label=style.label(fit))
    ax.set(xlabel="time", ylabel="fraction surviving", xlim=times[[0, -1]])
    ax.legend()
    return ax


def hazard(fit: Fit, ax: Axes | None = None) -> Axes:
    """The failure rate over the span of the data."""
    ax, times = style.axes(fit, ax), _times(fit)
    rates = fit.distribution.hazard(times)
    name = f"{style.label(fit)}: {fit.distribution.hazard_shape()}"
    ax.plot(times, rates, color=style.FIT, label=name)
    # A hazard may be infinite at either end, so the scale follows the rest of it.
    finite = rates[np.isfinite(rates)]
    top = min(1.1 * finite.max(), 3 * np.quantile(finite[finite > 0], 0.9))
    ax.set(xlabel="time", ylabel="failures per unit of time", xlim=times[[0, -1]], ylim=(0, top))
    ax.legend()
    return ax


def _paper(share: Floats) -> Floats:
    return np.log(-np.log1p(-share))


def _mark_percents(ax: Axes, bottom: float, top: float) -> None:
    marks: dict[float, str] = {}
    for percent in PERCENTS:
        height = float(_paper(np.array(percent / 100)))
        if bottom <= height <= top and height - max(marks, default=-np.inf) > (top - bottom) / 22:
            marks[height] = f"{percent:g}"
    ax.set_yticks(list(marks), list(marks.values()))


def _quantile_bounds(fit: Fit, shares: Floats, level: float) -> Floats:
    if len(fit.fixed) == 3:
        return np.column_stack([fit.distribution.ppf(shares)] * 2)
    rough = replace(fit._inference, problem=fit._inference.problem.roughly())
    return rough.bounds(list(map(Quantile, shares)), Request(level))


def _times(fit: Fit) -> Floats:
    data = fit.data
    seen = np.where(data.failed, data.upper, data.lower)[data.counts > 0]
    span = np.ptp(seen) or seen.max()
    # From 0, unless the data lie so close together that they would then be one line.
    start = 0 if seen.min() < 4 * span else seen.min() - span / 2
    return np.linspace(start, seen.max() + (seen.max() - start) / 20, 500)


def _thinned(steps: Steps) -> Steps:
    """No more steps than can be told apart, keeping all those in the tails."""
    if len(steps.end) <= MOST_MARKS:
        return steps
    ranks = np.geomspace(1, len(steps.end) / 2 + 1, MOST_MARKS // 2).astype(int)
    keep = np.union1d(ranks - 1, len(steps.end) - ranks)
    return Steps(
        steps.name, steps.start[keep], steps.end[keep], steps.before[keep], steps.after[keep]
    )
