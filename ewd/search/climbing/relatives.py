"""What the fits of related models give a family: starts, and the likelihood at its limits."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from ewd._types import Floats
from ewd.models.model import Model, Relative
from ewd.search.climbing import curvature, local
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.supremum import Supremum

Solver = Callable[[Batch, Model], Supremum]

NEAR_AN_END = 16.0  # the theta of a start that stands for an end of a range
ASIDE = 1.5  # in theta: further starts lie so far to each side of a neutral value
SPLITS = (0.15, 0.5, 0.85)  # the shares of the failures that are tried as the early part
FAINT = 1e-3  # the weight left on a failure of the other part, so that each fit exists
TIE = 1e-6  # in log-likelihood
NOISE = 5e-8  # for each unit: by so much may rounding lift a climb above the limit that it nears


def starts(model: Model, batch: Batch, solve: Solver) -> Floats:
    """(samples, starts, coordinates). Any covariates are left out of the relatives' fits."""
    pooled = replace(
        batch, kinds={k: rows._replace(design=None) for k, rows in batch.kinds.items()}
    )
    found = []
    for relative in (each for each in model.relatives if each.gives_start):
        thetas = _thetas(model, relative, solve(pooled, relative.model))
        found.append(thetas.clip(*_room(model, relative)))
        for index, side in product(map(model.indices.get, relative.constants), (-1, 1)):
            found.append(aside := thetas.clip(*_room(model, relative)))
            aside[index] = np.where(np.isinf(thetas[index]), 0, thetas[index]) + side * ASIDE
    for share in SPLITS if model.parts else ():
        halves = _split(pooled, share)
        for first, second in [halves] if model.has_twin_parts else [halves, halves[::-1]]:
            pairs = zip(model.parts, (first, second), strict=True)
            found.append(
                np.nansum([_thetas(model, r, solve(b, r.model)) for r, b in pairs], axis=0)
            )
    thetas = np.nan_to_num(np.reshape(found, (-1, model.law.size, len(batch))).swapaxes(0, 1))
    return np.pad(model.law.coordinates_at(thetas).T, [(0, 0), (0, 0), (0, batch.covariates)])


def with_boundary(
    model: Model, found: Supremum, held: Held, limits: list[tuple[Relative, Supremum]]
) -> Supremum:
    """With the best point at a boundary as a first limit, and then one for each relative.

    A climb counts if it has levelled off, with every parameter either determined or running to an
    end. A relative's point is the family's highest, which stands in for it, with its own value.
    """
    law, batch, count = found.law, found.batch, len(found.batch)
    level = found.runaways.highest(count).copy()
    stand_in = Points.join(found.peaks, found.runaways).highest(count)
    assert found.headings is not None
    running = found.running(found.headings.highest(count))
    is_reached = local.has_levelled_off(law, batch, held, level) & running.any(axis=0)
    is_reached &= curvature.determines(law, batch, held, level, running == 0)
    level.value[~is_reached] = -np.inf
    points = [level]
    for relative, own in limits:
        points.append(point := stand_in.copy())
        value = np.nan_to_num(own.best.value, nan=-np.inf, neginf=-np.inf)
        point.value = value - TIE * (not relative.is_limit)
        is_beaten = found.highest.value > value + NOISE * (100 + batch.facts.units)
        given = [model.indices[name] for name in relative.at]
        is_out_of_range = np.isnan(_thetas(model, relative, own)[given]).any(axis=0)
        point.value[is_beaten | is_out_of_range | np.isinf(stand_in.value)] = -np.inf
        level.value[level.value < point.value + TIE] = -np.inf
    return replace(found, limits=tuple(points))


def _thetas(model: Model, relative: Relative, found: Supremum) -> Floats:
    """(coordinates, samples) at the relative's fit; NaN for any that it leaves open."""
    points = Points.join(found.peaks, found.runaways, found.scan).highest(len(found.batch))
    shift, values = points.anchor + np.log(found.batch.facts.origin), {}
    for each in relative.model.parameters:
        theta = found.law.theta(each.role, points.coordinates)[0]
        values[each.name] = each.value(theta + shift * (each.role == "scale"))
    thetas = np.full((model.law.size, len(points)), np.nan)
    for name, value in relative.at.items():
        parameter = model.coordinates[model.indices[name]]
        given = values[value] if isinstance(value, str) else value
        thetas[model.indices[name]] = parameter.theta(np.asarray(given, float))
    return thetas


def _room(model: Model, relative: Relative) -> tuple[Floats, Floats]:
    is_constant = np.isin(range(model.law.size), [model.indices[n] for n in relative.constants])
    reach = np.where(is_constant, NEAR_AN_END, np.inf)[:, None]
    return -reach, reach


def _split(batch: Batch, share: float) -> tuple[Batch, Batch]:
    """The early failures alone; and the late ones, with the survivors."""
    failures = [rows for kind, rows in batch.kinds.items() if not kind.startswith("right")]
    y, weight = (np.hstack(each) for each in zip(*((r.y, r.weight) for r in failures), strict=True))
    cut = np.quantile(y, share, axis=1, weights=weight, method="inverted_cdf", keepdims=True)
    early, late = {}, {}
    for kind, rows in batch.kinds.items():
        is_early = (rows.y <= cut) & (not kind.startswith("right"))
        early[kind] = rows._replace(weight=rows.weight * np.where(is_early, 1, FAINT))
        late[kind] = rows._replace(weight=rows.weight * np.where(is_early, FAINT, 1))
    return replace(batch, kinds=early), replace(batch, kinds=late)
