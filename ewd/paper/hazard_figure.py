"""Draw hazards, wherever they turn. Values are in mpmath, as they may be beyond doubles."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import mpmath as mp
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ewd.distributions.internal import family_name
from ewd.distributions.tiers import generated, spare_bits
from ewd.families.choice import life_at
from ewd.models.model import Model
from ewd.numerics import working
from ewd.output import text
from ewd.output.figures import new_figure

BULK = (0.01, 0.99)  # of the units that ever fail


class Hazard(NamedTuple):
    """That of a model at these values."""

    model: Model
    values: dict[str, float]
    shape: str
    turns: list[Any]

    def function(self, name: str, arguments: Sequence[Any]) -> list[Any]:
        """`ppf` or `log_hazard`, which only a built-in model has beyond doubles."""
        if self.model.life is not None:
            function = generated(family_name(self.model.life), "mpmath", name)
            return [function(mp.mpf(a), *map(mp.mpf, self.values.values())) for a in arguments]
        life, doubles = life_at(self.model, self.values), np.array(arguments, float)
        if name == "ppf":
            return list(map(mp.mpf, life.ppf(doubles * self.model.ever_failing(self.values))))
        return list(map(mp.log, life.hazard(doubles)))


def hazard_figure(hazards: Sequence[Hazard]) -> Figure:
    figure = new_figure(10, 1.2 + 3 * len(hazards))
    rows = figure.subfigures(len(hazards), squeeze=False).flat
    for row, hazard in zip(rows, hazards, strict=True):
        row.suptitle(f"{hazard.shape.capitalize()} hazard\n{text.condition(hazard.values)}")
        with working.bits(140 + spare_bits(list(map(mp.mpf, hazard.values.values())))):
            bulk = hazard.function("ppf", BULK)
            panels = [_plain, _logarithmic] if 1e-100 < bulk[1] < 1e100 else [_logarithmic]
            for place, draw in enumerate(panels, 1):
                draw(row.add_subplot(1, len(panels), place), hazard, bulk)
    return figure


def _plain(axes: Axes, hazard: Hazard, bulk: list[Any]) -> None:
    def curve(times: list[Any]) -> list[list[float]]:
        rates = map(mp.exp, hazard.function("log_hazard", times))
        return [list(map(float, times)), list(map(float, rates))]

    evenly = mp.linspace(0, bulk[1], 301)[1:]
    turns = [mp.mpf(x) for x in hazard.turns if evenly[0] < x < bulk[1]]
    times, rates = curve(sorted(evenly + turns))
    _draw(axes, [times, rates], curve(turns))
    axes.set(xlabel="x", ylabel="h(x)", title="Until 99% of the failures")
    axes.set(xlim=(0, times[-1]), ylim=(0, 1.08 * np.nanmax(rates)))


def _logarithmic(axes: Axes, hazard: Hazard, bulk: list[Any]) -> None:
    def curve(times: list[Any]) -> list[list[float]]:
        logs = [[mp.log(x) for x in times], hazard.function("log_hazard", times)]
        # Rounded, or the axes would magnify the noise in a constant hazard.
        return [[round(float(value / mp.ln10), 11) for value in row] for row in logs]

    turns = list(map(mp.mpf, hazard.turns))
    low, high = (mp.log(end(bulk + turns)) for end in (min, max))
    # Far past the bulk, a hazard that grows would dwarf the rest.
    late = mp.log(bulk[1] / hazard.function("ppf", [0.8])[0])
    before, after = (high - low) / 5, min((high - low) / 5, late)
    times = [mp.exp(y) for y in mp.linspace(low - before, high + after, 300)]
    _draw(axes, curve(sorted(times + turns)), curve(turns))
    axes.set(xlabel=r"$\log_{10} x$", ylabel=r"$\log_{10} h(x)$", title="On logarithmic scales")


def _draw(axes: Axes, curve: list[list[float]], turn: list[list[float]]) -> None:
    axes.plot(*curve)
    if turn[0]:
        axes.plot(*turn, "o", label="turning point")
        axes.legend()
