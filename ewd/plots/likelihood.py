"""The shape of the likelihood."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ewd._types import Floats
from ewd.errors import ConvergenceError, InputError
from ewd.fitting.result import Fit
from ewd.inference import likelihood_ratio
from ewd.inference.results import Request
from ewd.inference.targets import PARAMETER_TARGETS, Alpha
from ewd.plots import style
from ewd.search.axis import KNEE, Axis
from ewd.search.problem import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HELD_AS = {"alpha": "shape", "beta": "slope", "sigma": "pivot"}
COLUMNS, ROWS = 61, 31


def profile(fit: Fit, ax: Axes | None = None, level: float = 0.95) -> Axes:
    """The best log-likelihood at each ln alpha, less the supremum, with both limits marked.

    Right of 0 the axis is compressed, so that its end is alpha = inf.
    """
    ax, z = style.axes(fit, ax), Request(level).z
    problem = fit._inference.problem.holding(shape=None).roughly()
    found, axis = problem.solve(depth=np.inf), Axis(problem.held.reaches_frechet)
    scanned = axis.u(found.scan.shape[found.scan.value > -np.inf])
    near = likelihood_ratio.bounds(problem, [Alpha()], 2 * z).ravel().clip(-20, 1e5)
    left, right = min(scanned[0], -4), scanned[-1]
    low, high = axis.u(near).clip(left, right)
    u = np.union1d(np.linspace(left, right, 120), np.linspace(low, high, 60))
    top = found.best.value[0]
    drops = _held_at(problem, alpha=axis.shape(u)).solve().best.value - top
    ax.plot(u, drops, color=style.FIT, label="profile")
    ax.axhline(-(z**2) / 2, color="grey", ls=":", label=f"{100 * level:.10g}% cutoff")
    for limit, end, marker, colour, name in [
        (found.power, left, "<", style.MARK, "power-function limit"),
        (found.frechet, right, ">", style.SECOND_MARK, "Frechet limit"),
    ]:
        if np.isfinite(limit.value[0]):
            ax.plot(end, limit.value - top, marker, color=colour, ms=9, label=name)
    if len(peaks := found.peaks):
        ax.plot(axis.u(peaks.shape), peaks.value - top, "o", color=style.FIT, label="maximum")
    if not problem.held.reaches_frechet:
        ax.set_ylim(-20 * z, z)
    _mark_shapes(ax, axis, left, right)
    ax.set(xlabel="ln alpha", ylabel="log-likelihood less its supremum")
    ax.legend()
    return ax


@np.errstate(all="ignore")
def contours(fit: Fit, ax: Axes | None = None, level: float = 0.95) -> Axes:
    """Log-likelihood contours and the joint confidence region of the first two free parameters.

    A third parameter is profiled out. A region that reaches a limit runs off the axes.
    """
    ax, cutoff = style.axes(fit, ax), np.log1p(-Request(level).level)  # chi-square on 2 df, halved
    free = [name for name in PARAMETER_TARGETS if name not in fit.fixed][:2]
    if len(free) < 2:
        raise InputError("contours need two free parameters; use confint() for this model")
    problem = fit._inference.problem.roughly()
    first, second, drops = _surface(problem, free, depth=-2.2 * cutoff)
    origin = problem.batch.facts.origin
    x, y = (
        PARAMETER_TARGETS[n].natural(t, origin) for n, t in zip(free, (first, second), strict=True)
    )
    if not (np.isfinite(np.log([x, y])).all() and np.isfinite(drops).any()):
        raise ConvergenceError("the data leave these parameters too open to draw their region")
    ax.contourf(x, y, drops, [cutoff, 1], colors=style.FIT, alpha=0.2)
    ax.contour(x, y, drops, [cutoff], colors=style.FIT, linestyles="solid")
    levels = cutoff * np.array([2, 1.5, 0.5, 0.15])
    ax.contour(x, y, drops, levels, colors="grey", linestyles="solid", linewidths=0.6)
    ax.fill([], [], color=style.FIT, alpha=0.3, label=f"{100 * level:.10g}% joint region")
    ax.set(xscale="log", yscale="log", xlabel=free[0], ylabel=free[1])
    ax.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    if fit.status == "interior":
        ax.plot(*(fit.params[name] for name in free), "o", color=style.MARK, label="estimate")
    style.plain_log_labels(ax.xaxis)
    style.plain_log_labels(ax.yaxis)
    ax.legend()
    return ax


def _surface(problem: Problem, names: list[str], depth: float) -> tuple[Floats, Floats, Floats]:
    """On a mesh that follows the ridge, which a rectangular grid would step over."""
    found, z = problem.solve(), np.sqrt(2 * depth)
    outer, inner = (PARAMETER_TARGETS[name] for name in names)
    span = likelihood_ratio.bounds(problem, [outer], z).ravel()
    if names[0] == "alpha":
        span = _finite_span(span)
    left, right = _finite(span)
    first = np.linspace(left, right, COLUMNS)
    columns = _held_at(problem, **{names[0]: first})
    low, high = _finite(likelihood_ratio.bounds(columns, [inner], z)[0])
    mesh = np.broadcast_arrays(first, np.linspace(low, high, ROWS))
    held = {name: theta.ravel() for name, theta in zip(names, mesh, strict=True)}
    values = _held_at(problem, **held).solve().best.value.reshape(ROWS, COLUMNS)
    return mesh[0], mesh[1], values - found.best.value[0]


def _finite_span(shapes: Floats) -> Floats:
    """A stretch of ln alpha that shows the region, where the region itself has no end."""
    low = shapes[0] if shapes[0] > -8 else min(-4, shapes[1] - 3)
    high = shapes[1] if shapes[1] < 14 else max(14, min(2 * low, shapes[1]))
    return np.array([low, high]).clip([-25, -22], [350, 700])


def _finite(ends: Floats) -> Floats:
    """With a missing end put some way beyond the other."""
    low, high = np.where(np.isfinite(ends), ends, np.nan)
    return np.array(
        [np.where(np.isnan(low), high - 8, low), np.where(np.isnan(high), low + 8, high)]
    )


def _held_at(problem: Problem, **thetas: Floats) -> Problem:
    """Copies of a one-sample problem, one for each value of the named parameters' theta."""
    held = {HELD_AS[n]: np.exp(theta) if n == "beta" else theta for n, theta in thetas.items()}
    return problem.take(np.zeros(len(next(iter(held.values()))), np.intp)).holding(**held)


def _mark_shapes(ax: Axes, axis: Axis, left: float, right: float) -> None:
    shapes = np.array([*range(-24, 0, 2 if left > -12 else 4), 0, 2, 10, 100, 1e4])
    shapes = shapes[: -2 if axis.ends_at_frechet else None]
    marks = {
        float(u): f"{s:g}"
        for s, u in zip(shapes, axis.u(shapes), strict=True)
        if left <= u <= right
    }
    if axis.ends_at_frechet:
        marks[KNEE] = "inf"
    ax.set_xticks(list(marks), list(marks.values()))
