"""Search a model's parameters for the shapes that its hazard takes."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ewd.distributions.parameters import Parameter
from ewd.errors import ConvergenceError
from ewd.families.choice import life_at
from ewd.models.model import Model

# Values of exp(theta), which is the parameter itself if that is positive.
PLAIN = (1, 2, 0.5)
WIDE = (*PLAIN, 1.5, 0.7, 3, 0.3, 5, 0.2, 10, 0.1)
MOST_PLAIN, MOST_WIDE = 100, 400  # combinations; of more, a seeded sample is taken


@dataclass(frozen=True)
class Survey:
    """The plainest values that gave each shape. `undecided` members gave none."""

    examples: dict[str, dict[str, float]]
    tried: int
    undecided: int


def survey(model: Model) -> Survey:
    examples: dict[str, dict[str, float]] = {}
    size, undecided = len(model.free), 0
    points = dict.fromkeys([*_grid(PLAIN, size, MOST_PLAIN), *_grid(WIDE, size, MOST_WIDE)])
    for point in points:
        given = {**model.fixed, **dict(map(_rounded, model.free, point))}
        values = {name: given[name] for name in model.names}
        try:
            shape = life_at(model, values).hazard_shape()
            if shape not in examples and not model.fault(values):
                examples[shape] = values
        except ConvergenceError:
            undecided += 1
    in_order = sorted(examples, key=lambda shape: (shape.count("-"), shape))
    return Survey({shape: examples[shape] for shape in in_order}, len(points), undecided)


def _grid(values: tuple[float, ...], size: int, most: int) -> list[tuple[float, ...]]:
    """Those nearest to all ones come first."""
    if len(values) ** size <= most:
        points = list(product(values, repeat=size))
    else:
        drawn = np.random.default_rng(0).choice(values, (most, size))
        points = [(1,) * size, *map(tuple, drawn.tolist())]
    return sorted(points, key=lambda point: abs(np.log(point)).sum())


def _rounded(parameter: Parameter, exp_theta: float) -> tuple[str, float]:
    """So that an example can be typed as it is shown."""
    value = float(parameter.value(np.log(exp_theta)))
    short = float(f"{value:.2g}")
    return parameter.name, short if parameter.low < short < parameter.high else value
