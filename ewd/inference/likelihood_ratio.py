"""Profile-likelihood bounds over the family together with its limits.

Each bound is the outermost point at which the signed root of the deviance is z. The set need not
be connected, so the search starts from the outermost point that the fit found inside it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ewd._types import Floats, Indices
from ewd.inference.targets import Target
from ewd.search.axis import Axis
from ewd.search.points import EWD, FRECHET, POWER
from ewd.search.problem import Problem
from ewd.search.profile import SCAN_PRECISION
from ewd.search.supremum import Supremum

MOST_STEPS = 100
# A limit this little below the cutoff puts the bound beyond any meaningful size.
LIMIT_GRACE = 1e-4


@np.errstate(all="ignore")
def bounds(
    problem: Problem,
    targets: Sequence[Target],
    z: float,
    sides: Sequence[int] = (-1, 1),
) -> Floats:
    """theta as (targets, sides, samples), for targets of one kind. A failure is NaN."""
    count, found = len(problem.batch), problem.solve(depth=z**2 / 2)
    cases = [(target, side) for target in targets for side in sides]
    sample = np.tile(np.arange(count), len(cases))
    at, sign = np.repeat([(target.at, side) for target, side in cases], count, axis=0).T
    facts = problem.batch.facts.take(sample)

    def excess(lanes: Indices, outward: Floats) -> Floats:
        target, owners = replace(targets[0], at=at[lanes]), sample[lanes]
        values = target.profile(problem.take(owners), sign[lanes] * outward)
        return np.asarray(np.sqrt(2 * np.maximum(found.best.value[owners] - values, 0)) - z)

    estimate, inside = np.concatenate([_known_points(found, *case, z) for case in cases], axis=1)
    first, last = np.sort([sign * end for end in targets[0].ends(facts)], axis=0)
    roots = _outward_roots(excess, estimate, inside, first, last, z, targets[0].first_step(facts))
    return np.reshape(sign * roots, (len(targets), len(sides), count))


def estimates(found: Supremum, target: Target) -> Floats:
    """theta at each sample's supremum."""
    origin = found.batch.facts.origin
    with np.errstate(all="ignore"):
        by_law = [target.theta(law, found.best, origin)[0] for law in (EWD, POWER, FRECHET)]
    return np.where(np.isfinite(found.best.value), np.choose(found.status, by_law), np.nan)


def _known_points(found: Supremum, target: Target, side: int, z: float) -> Floats:
    """Measured outwards: the estimate, and the furthest point known to be within the bound."""
    estimate = side * estimates(found, target)
    furthest, cutoff = estimate.copy(), found.best.value - z**2 / 2
    # The scan is solved loosely, and perhaps on a summary.
    rise = abs(Axis(ends_at_frechet=True).rise(found.scan))
    scan_error = 0.05 + SCAN_PRECISION * rise + 1e-7 * found.batch.facts.units[found.scan.sample]
    for law, points, margin in [
        (EWD, found.peaks, 0),
        (EWD, found.scan, scan_error),
        (POWER, found.power, -LIMIT_GRACE),
        (FRECHET, found.frechet, -LIMIT_GRACE),
    ]:
        within = points[points.value > cutoff[points.sample] + margin]
        theta = target.theta(law, within, found.batch.facts.origin[within.sample])[0]
        np.maximum.at(furthest, within.sample, side * theta)
    return np.array([estimate, furthest])


def _outward_roots(
    excess: Callable[[Indices, Floats], Floats],
    estimate: Floats,
    inside: Floats,
    first: Floats,
    last: Floats,
    z: float,
    step: Floats,
) -> Floats:
    """A safeguarded secant search from `inside` up to `last`; inf where there is no root."""
    roots = np.where(inside >= last, np.inf, np.nan)
    lanes = np.flatnonzero(inside < last)
    low, high = np.maximum(inside, first), np.full_like(inside, np.inf)
    before = np.array([np.where(estimate > first, estimate, low - step), np.full_like(low, -z)])
    trial = np.minimum(np.where(inside < first, first, low + z * step), last)
    for count in range(MOST_STEPS):
        if not len(lanes):
            break
        x, r = trial[lanes], excess(lanes, trial[lanes])
        low[lanes], high[lanes] = np.where(r < 0, x, low[lanes]), np.where(r < 0, high[lanes], x)
        secant = x - r * (x - before[0, lanes]) / (r - before[1, lanes])
        stride = 4 * np.maximum(abs(x - before[0, lanes]), step[lanes])
        usable = (secant > low[lanes]) & (secant < np.minimum(high[lanes], x + stride))
        converged = usable & (abs(r) < 1e-5) & (abs(before[1, lanes]) < 1e-2)
        fallback = np.where(high[lanes] < np.inf, (low + high)[lanes] / 2, x + stride)
        following = np.where(converged | usable & (count < 10 or count % 2), secant, fallback)
        outcomes: list[tuple[Any, Any]] = [
            (np.isnan(r), np.nan),
            ((r < 0) & (x >= last[lanes]), np.inf),
            ((r > 0) & (x <= first[lanes]), -np.inf),
            (converged, secant),
            ((abs(r) < 1e-8) | ((high - low)[lanes] < 1e-9 * step[lanes] + 1e-15 * abs(x)), x),
        ]
        settled, values = zip(*outcomes, strict=True)
        roots[lanes] = np.select(settled, values, np.nan)
        before[:, lanes], trial[lanes] = (x, r), np.minimum(following, last[lanes])
        lanes = lanes[~np.any(settled, axis=0)]
    return roots
