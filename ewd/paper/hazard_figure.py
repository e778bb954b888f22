"""Draw one hazard, wherever it turns. Values are in mpmath, as they may be beyond doubles."""

from typing import Any

import mpmath as mp
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.generated.ewd_mpmath import log_hazard, ppf
from ewd.numerics import working
from ewd.output.figures import new_figure


def hazard_figure(life: ExponentiatedWeibull, turn: Any) -> Figure:
    figure = new_figure(10, 4.2)
    figure.suptitle(
        rf"$\alpha$ = {life.alpha:.16g}, $\beta$ = {life.beta:.16g}, "
        rf"$\sigma$ = {life.sigma:.16g}: {life.hazard_shape()} hazard"
    )
    with working.digits(40 + int(abs(np.log10(life.beta)))):
        theta = [mp.mpf(value) for value in (life.alpha, life.beta, life.sigma)]
        bulk, turns = [ppf(mp.mpf(p), *theta) for p in (0.01, 0.99)], [mp.mpf(turn)] if turn else []
        panels = [_plain, _logarithmic] if 1e-100 < bulk[1] < 1e100 else [_logarithmic]
        for place, draw in enumerate(panels, 1):
            draw(figure.add_subplot(1, len(panels), place), theta, bulk, turns)
    return figure


def _plain(axes: Axes, theta: list[Any], bulk: list[Any], turns: list[Any]) -> None:
    def curve(times: list[Any]) -> list[list[float]]:
        return [list(map(float, times)), [float(mp.exp(log_hazard(x, *theta))) for x in times]]

    times, hazards = curve(mp.linspace(0, bulk[1], 301)[1:])
    _draw(axes, [times, hazards], curve([x for x in turns if times[0] < x < bulk[1]]))
    axes.set(xlabel="x", ylabel="h(x)", title="Until 99% have failed")
    axes.set(xlim=(0, times[-1]), ylim=(0, 1.08 * max(hazards)))


def _logarithmic(axes: Axes, theta: list[Any], bulk: list[Any], turns: list[Any]) -> None:
    def curve(times: list[Any]) -> list[list[float]]:
        logs = [[mp.log(x) for x in times], [log_hazard(x, *theta) for x in times]]
        # Rounded, or the axes would magnify the noise in a constant hazard.
        return [[round(float(value / mp.ln10), 14) for value in row] for row in logs]

    low, high = (mp.log(end(bulk + turns)) for end in (min, max))
    # Past the bulk the hazard grows as x^beta, which would dwarf the rest.
    before, after = (high - low) / 5, min((high - low) / 5, 1 / theta[1])
    times = [mp.exp(y) for y in mp.linspace(low - before, high + after, 300)]
    _draw(axes, curve(sorted(times + turns)), curve(turns))
    axes.set(xlabel=r"$\log_{10} x$", ylabel=r"$\log_{10} h(x)$", title="On logarithmic scales")


def _draw(axes: Axes, curve: list[list[float]], turn: list[list[float]]) -> None:
    axes.plot(*curve)
    if turn[0]:
        axes.plot(*turn, "o", label="turning point")
        axes.legend()
