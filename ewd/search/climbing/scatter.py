"""Starts for any family: random points, moved to the data's unit of time, and the best of them.

Nothing says which parameters are scales or rates. That is found from the scores: a family has a
scale exactly when some combination of them equals the derivative in ln x.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ewd._types import Floats
from ewd.models.law import Law
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.rows.totals import totals

# By the number of coordinates, from 1 to 5 or more.
CANDIDATES = (30, 90, 240, 480, 900)
STARTS = (3, 6, 12, 24, 40)
SPREAD = 1.2  # of each coordinate, so that most shapes lie between 0.1 and 10
GRID = np.sinh(np.linspace(-3, 3, 31))  # in ln x, where such members have their mass
DIFFERENCE_STEP = 1e-5


class Members(NamedTuple):
    """Random members of a family. The first two fields are (coordinates, members)."""

    coordinates: Floats
    scaling: Floats  # how the coordinates change as ln x grows by 1, by least squares
    misfit: Floats  # the relative residual of that, which is 0 if the family has a scale
    centre: Floats  # the mean of ln x
    independence: Floats  # the least singular value of the scores, which is 0 if one is redundant


@lru_cache(maxsize=128)
@np.errstate(all="ignore")
def members(law: Law, pinned: tuple[int, ...] = ()) -> Members:
    """The `pinned` coordinates take no part in a change of scale."""
    count, exact = CANDIDATES[min(law.size, 5) - 1], law.row("exact")
    assert exact is not None
    coordinates = np.random.default_rng(0).normal(0, SPREAD, (law.size, count))
    coordinates[:, 0] /= 10
    coordinates[:, 3::4] *= 2  # some lie towards the limits
    coordinates[list(law.pinned)] = 0
    ahead, behind = (
        np.array(exact(GRID + step, *coordinates[..., None])[: 1 + law.size])
        for step in (DIFFERENCE_STEP, -DIFFERENCE_STEP)
    )
    by_y, scores = (ahead[0] - behind[0]) / (2 * DIFFERENCE_STEP), (ahead[1:] + behind[1:]) / 2
    is_usable = np.isfinite(scores).all(axis=0) & (ahead[0] > -30) & np.isfinite(by_y)
    mass = np.where(is_usable, np.exp(ahead[0]) * np.gradient(GRID), 0)
    scores[list(pinned)] = 0
    left = np.where(is_usable, scores * mass**0.25, 0).transpose(1, 2, 0)
    right = np.where(is_usable, -by_y * mass**0.25, 0)[..., None]
    scaling = np.linalg.pinv(left, 1e-9) @ right
    misfit = np.linalg.norm(left @ scaling - right, axis=(1, 2)) / np.linalg.norm(
        right, axis=(1, 2)
    )
    free = np.delete(left, pinned, axis=2)
    independence = np.linalg.svdvals(np.nan_to_num(free / np.linalg.norm(free, axis=1)[:, None]))
    centre = np.nan_to_num(mass @ GRID / mass.sum(axis=1))
    return Members(coordinates, scaling[..., 0].T, misfit, centre, independence.min(1, initial=1))


def scattered(law: Law, batch: Batch, held: Held) -> Points:
    """For each sample, the likeliest candidates, and some less likely ones for variety."""
    points = held.set_in(
        at_coordinates(batch, _candidates(law, batch, tuple(sorted(held.coordinates))))
    )
    here = totals(law, batch, points)
    usable = np.isfinite(here.value) & np.isfinite(here.hessian).all(axis=(0, 1))
    ranks = np.argsort(np.where(usable, -here.value, np.inf).reshape(len(batch), -1), axis=1)
    count, half = ranks.shape[1], STARTS[min(law.size, 5) - 1] // 2 + 1
    chosen = np.unique(np.r_[:half, np.geomspace(half, count / 3, half)].astype(int))
    return points[(ranks[:, chosen] + count * np.arange(len(batch))[:, None]).ravel()]


def at_coordinates(batch: Batch, coordinates: Floats) -> Points:
    """From an array of (samples, starts, coordinates)."""
    samples, count, size = coordinates.shape
    points = Points.at(np.repeat(np.arange(samples), count), size)
    points.coordinates = coordinates.reshape(-1, size).T
    points.anchor = -np.log(batch.facts.origin[points.sample])  # a family is in unshifted ln x
    return points


def _candidates(law: Law, batch: Batch, pinned: tuple[int, ...]) -> Floats:
    """(samples, candidates, coordinates), of three kinds in turn."""
    rng, (coordinates, scaling, _, centre, _) = np.random.default_rng(1), members(law, pinned)
    latest, spread = (
        each[:, None, None] for each in (np.log(batch.facts.origin), batch.facts.spread)
    )
    shares = rng.uniform(-0.9, 0.3, coordinates.T.shape)
    # The whole member moves into the data; or each scale does so on its own, as in a mixture.
    shares[::3] = shares[::3, :1] / 2
    moved = coordinates.T + scaling.T * (latest + shares * spread - centre[:, None])
    # In a family with no scale, each parameter is tried as a shape, a scale and a rate.
    powers = rng.integers(-1, 2, coordinates.T.shape)
    guessed = coordinates.T + powers * (latest - spread / 4)
    for index in law.signed:
        guessed[:, 2::6, index] = np.exp(guessed[:, 2::6, index])
        guessed[:, 2::18, index] *= -1
    moved[:, 2::3] = guessed[:, 2::3]
    return np.pad(moved, [(0, 0), (0, 0), (0, batch.covariates)])
