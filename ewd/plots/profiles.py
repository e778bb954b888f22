"""The shape of the likelihood."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ewd._types import Floats
from ewd.distributions.parameters import Parameter
from ewd.errors import ConvergenceError, InputError
from ewd.fitting.fitted import Fitted
from ewd.fitting.result import Fit
from ewd.inference.profile import likelihood_ratio
from ewd.inference.profile.bounds import confidence_region
from ewd.inference.results import Request
from ewd.inference.targets import Estimand, Target
from ewd.models.law import SHAPE
from ewd.plots import style
from ewd.search.problem import Problem
from ewd.search.scan.axis import U_AT_INFINITY, Axis
from ewd.search.threshold import Thresholds

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLUMNS, ROWS = 61, 31


@np.errstate(all="ignore")
def profile(fit: Fit, ax: Axes | None = None, level: float = 0.95) -> Axes:
    """The best log-likelihood at each value of one parameter, less that of the fit.

    It is the threshold, if there is one. Otherwise it is ln alpha, with both limits marked and the
    axis compressed so as to end at alpha = inf; or in another family, the first free parameter.
    """
    ax, fitted, z = style.axes(fit, ax), fit._inner, Request(level).z
    if fitted.thresholds:
        z = np.sqrt(2 * fitted.thresholds.allowed_drop(Request(level).tail, z))
        _over_threshold(ax, fitted, fitted.thresholds, z)
    elif fitted.model.limits:
        _over_shape(ax, fitted, z)
    else:
        _over_parameter(ax, fitted, z)
    ax.axhline(-(z**2) / 2, color="grey", ls=":", label=f"{100 * level:.10g}% cutoff")
    ax.set(ylabel="log-likelihood less its maximum")
    ax.legend()
    return ax


@np.errstate(all="ignore")
def contours(fit: Fit, ax: Axes | None = None, level: float = 0.95) -> Axes:
    """Log-likelihood contours and the joint confidence region of the first two free parameters.

    Any others are profiled out. A region that reaches a limit runs off the axes.
    """
    ax, cutoff = style.axes(fit, ax), np.log1p(-Request(level).level)  # chi-square on 2 df, halved
    fitted = fit._inner
    pair = fitted.model.free[:2]
    if len(pair) < 2 or fitted.thresholds:
        raise InputError("contours need two free parameters and no threshold; plot the profile")
    x, y, drops = _surface(fitted, pair, -2.2 * cutoff)
    drawn = [np.log(v) if _is_positive(each) else v for each, v in zip(pair, (x, y), strict=True)]
    if not (np.isfinite(drawn).all() and np.isfinite(drops).any()):
        raise ConvergenceError("the data leave these parameters too open to draw their region")
    ax.contourf(x, y, drops, [cutoff, np.inf], colors=style.FIT, alpha=0.2)
    ax.contour(x, y, drops, [cutoff], colors=style.FIT, linestyles="solid")
    levels = cutoff * np.array([2, 1.5, 0.5, 0.15])
    ax.contour(x, y, drops, levels, colors="grey", linestyles="solid", linewidths=0.6)
    ax.fill([], [], color=style.FIT, alpha=0.3, label=f"{100 * level:.10g}% joint region")
    _lay_out(ax, "x", pair[0], x)
    _lay_out(ax, "y", pair[1], y)
    if fitted.is_peak:
        ax.plot(*(fit.params[each.name] for each in pair), "o", color=style.MARK, label="estimate")
    ax.legend()
    return ax


@dataclass(frozen=True)
class HeldCopies:
    """Copies of one sample, with some parameters held. `top` is the log-likelihood of its fit.

    They cut the likelihood along one parameter after another, to lay a mesh over its ridge.
    """

    problem: Problem
    top: float

    def drops(self) -> Floats:
        return self.problem.solve().highest.value - self.top

    def span(self, target: Target, depth: float) -> tuple[Floats, HeldCopies]:
        """The target's interval in each slice, with an open end put some way beyond the other."""
        found = self.problem.with_exact_limits(self.problem.solve(), depth)
        ends = confidence_region(self.problem, found, np.sqrt(2 * depth)).bounds([target])[0]
        centre = likelihood_ratio.estimates(found, target)
        if self.problem.model.keeps_boundary:  # there, the estimate is only where a climb stopped
            centre = np.where(
                found.status == 0, centre, np.nan_to_num(ends[::-1], posinf=0, neginf=0)
            )
        known = np.where(np.isfinite(ends), ends, np.where(np.isfinite(centre), centre, ends[::-1]))
        ends = np.where(np.isfinite(ends), ends, known + np.array([[-6], [6]]))
        return ends, HeldCopies(self.problem.starting_at(found.highest), self.top)

    def holding(self, target: Target, theta: Floats) -> HeldCopies:
        """Each slice again for every value in its row of `theta`."""
        many = self.problem.take(np.repeat(np.arange(len(theta)), theta.shape[1]))
        return HeldCopies(target.holding(many, theta.ravel()), self.top)


def _over_shape(ax: Axes, fit: Fitted, z: float) -> None:
    problem, shape = fit.inference.problem.roughly(), Estimand.of_role("shape")
    others = {index: held for index, held in problem.held.coordinates.items() if index != SHAPE}
    problem = replace(problem, law=fit.model.law, held=replace(problem.held, coordinates=others))
    found = problem.with_exact_limits(problem.solve(), np.inf)
    axis, top = Axis(problem.held.reaches_frechet), found.highest.value[0]
    scanned = axis.u(found.scan.shape[found.scan.value > -np.inf])
    near = likelihood_ratio.bounds(problem, found, [shape], 2 * z).ravel().clip(-20, 1e5)
    left, right = min(scanned[0], -4), scanned[-1]
    low, high = np.nan_to_num(axis.u(near)).clip(left, right)
    u = np.union1d(np.linspace(left, right, 120), np.linspace(low, high, 60))
    drops = HeldCopies(problem, top).holding(shape, axis.shape(u)[None]).drops()
    ax.plot(u, drops, color=style.FIT, label="profile")
    marks = [(left, "<", style.MARK), (right, ">", style.SECOND_MARK)]
    limits = zip(found.limits, fit.model.limits, marks, strict=True)
    for point, limit, (end, marker, colour) in limits:
        if np.isfinite(point.value[0]):
            ax.plot(end, point.value - top, marker, color=colour, ms=9, label=limit.title)
    if len(peaks := found.peaks):
        ax.plot(axis.u(peaks.shape), peaks.value - top, "o", color=style.FIT, label="maximum")
    if not problem.held.reaches_frechet:
        ax.set_ylim(-20 * z, z)
    _mark_shapes(ax, axis, left, right)
    ax.set(xlabel="ln alpha")


def _over_parameter(ax: Axes, fit: Fitted, z: float) -> None:
    if not fit.model.free:
        raise InputError("every parameter is fixed, so there is no profile to draw")
    target = Estimand(parameter=fit.model.free[0])
    (low, high), whole = _whole(fit).span(target, 2 * z**2)
    theta = np.linspace(low, high, 80, axis=1)
    values = target.natural(theta[0], whole.problem.batch.facts)
    if not np.isfinite(values).all():
        raise ConvergenceError("the data leave this parameter too open to draw its profile")
    drops = whole.holding(target, theta).drops()
    ax.plot(values, np.where(drops > -4 * z**2, drops, np.nan), color=style.FIT, label="profile")
    if fit.is_peak:
        ax.plot(fit.params[target.parameter.name], 0, "o", color=style.FIT, label="maximum")
    _lay_out(ax, "x", target.parameter, values)


def _over_threshold(ax: Axes, fit: Fitted, thresholds: Thresholds, z: float) -> None:
    scanned, logliks = thresholds.scan
    first = thresholds.first_failure
    start = thresholds.at(scanned[max(int(np.argmax(logliks > fit.loglik - 2 * z**2)) - 1, 0)])
    depths = np.log1p(-np.linspace(start, first, 60, endpoint=False) / first)
    finer = scanned < depths[-1]
    drops = np.r_[thresholds.logliks(depths), logliks[finer]] - fit.loglik
    ax.plot(thresholds.at(np.r_[depths, scanned[finer]]), drops, color=style.FIT, label="profile")
    label = "maximum" if thresholds.is_bounded else "local maximum"
    ax.plot(fit.params["threshold"], 0, "o", color=style.FIT, label=label)
    ax.axvline(first, color=style.MARK, ls="--", lw=1, label="first failure")
    ax.set(xlabel="threshold", ylim=(-2 * z**2, z**2 / 2))


def _whole(fit: Fitted) -> HeldCopies:
    rough = fit.inference.roughly()
    best = rough.supremum.best
    return HeldCopies(rough.problem.starting_at(best), best.value[0])


def _surface(fit: Fitted, pair: Sequence[Parameter], depth: float) -> tuple[Floats, ...]:
    """On a mesh that follows the ridge, which a rectangular grid would step over."""
    outer, inner = (Estimand(parameter=each) for each in pair)
    span, whole = _whole(fit).span(outer, depth)
    left, right = _finite_span(span[:, 0]) if outer.parameter.role == "shape" else span[:, 0]
    first = np.linspace(left, right, COLUMNS)
    (low, high), columns = whole.holding(outer, first[None]).span(inner, depth)
    second = np.linspace(low, high, ROWS, axis=1)
    drops = columns.holding(inner, second).drops().reshape(COLUMNS, ROWS)
    facts = whole.problem.batch.facts
    x, y = np.broadcast_arrays(outer.natural(first, facts)[:, None], inner.natural(second, facts))
    return x, y, drops


def _finite_span(shapes: Floats) -> Floats:
    """A stretch of ln alpha that shows the region, where the region itself has no end."""
    low = shapes[0] if shapes[0] > -8 else min(-4, shapes[1] - 3)
    high = shapes[1] if shapes[1] < 14 else max(14, min(2 * low, shapes[1]))
    return np.array([low, high]).clip([-25, -22], [350, 700])


def _is_positive(parameter: Parameter) -> bool:
    return (parameter.low, parameter.high) == (0, np.inf)


def _lay_out(ax: Axes, side: str, parameter: Parameter, values: Floats) -> None:
    scale = "log" if _is_positive(parameter) else "linear"
    ax.set(**{f"{side}scale": scale, f"{side}label": parameter.name})
    ax.set(**{f"{side}lim": (values.min(), values.max())})
    if scale == "log":
        style.plain_log_labels(getattr(ax, f"{side}axis"))


def _mark_shapes(ax: Axes, axis: Axis, left: float, right: float) -> None:
    shapes = np.array([*range(-24, 0, 2 if left > -12 else 4), 0, 2, 10, 100, 1e4])
    shapes = shapes[: -2 if axis.ends_at_frechet else None]
    places = zip(axis.u(shapes), shapes, strict=True)
    marks = {float(u): f"{shape:g}" for u, shape in places if left <= u <= right}
    if axis.ends_at_frechet:
        marks[U_AT_INFINITY] = "inf"
    ax.set_xticks(list(marks), list(marks.values()))
