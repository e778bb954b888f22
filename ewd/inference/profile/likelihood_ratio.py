"""Profile-likelihood bounds for a built-in model, over the family together with its limits.

Each bound is the outermost point at which the signed root of the deviance is z. The set need not
be connected, so the search starts from the outermost point that the fit found inside it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ewd._types import Floats, Indices
from ewd.inference.profile.roots import outward_roots
from ewd.inference.targets import Target
from ewd.search.problem import Problem
from ewd.search.rows.points import Points
from ewd.search.rows.summary import subsampling_error
from ewd.search.scan.axis import Axis
from ewd.search.scan.profile import SCAN_PRECISION
from ewd.search.supremum import Supremum

# A limit this little below the cutoff puts the bound beyond any meaningful size.
LIMIT_GRACE = 1e-4
ROOT_ERROR = 1e-5  # in log-likelihood, at a bound that was found
SCAN_ERROR = 0.05  # the least error of a scanned log-likelihood; more on a slope, or in a summary
NO_ROOM = 1e-4  # a z below which the bounds are the estimate


@dataclass(frozen=True)
class Sought:
    """One bound each: of `target`, whose `at` runs over them, on the side `sign`, for `sample`."""

    target: Target
    sign: Floats
    sample: Indices

    @classmethod
    def of(cls, targets: Sequence[Target], sides: Sequence[int], samples: int) -> Self:
        """In the order (targets, sides, samples), for targets of one kind."""
        cases = [(target.at, side) for target in targets for side in sides]
        at, sign = np.repeat(np.array(cases), samples, axis=0).T
        return cls(replace(targets[0], at=at), sign, np.tile(np.arange(samples), len(cases)))

    def take(self, sought: Indices) -> Self:
        target = replace(self.target, at=np.asarray(self.target.at)[sought])
        return type(self)(target, self.sign[sought], self.sample[sought])


@np.errstate(all="ignore")
def bounds(
    problem: Problem,
    found: Supremum,
    targets: Sequence[Target],
    z: Floats | float,
    sides: Sequence[int] = (-1, 1),
) -> Floats:
    """theta as (targets, sides, samples), for targets of one kind. A failure is NaN.

    `found` is the problem's solution, with exact limits where they are near the cutoff.
    """
    quick = problem.from_one_start(found)
    if quick is not problem:
        theta = bounds(quick, found, targets, z, sides)
        if _are_confirmed(problem, found, Sought.of(targets, sides, len(problem.batch)), theta, z):
            return theta
    count = len(problem.batch)
    sought, z = Sought.of(targets, sides, count), np.broadcast_to(z, count)
    facts, best = problem.batch.facts.take(sought.sample), top_of(found)
    loglik = best.value[sought.sample] + facts.constant
    each_z = np.where(sought.target.is_certain(facts), 0, z[sought.sample])
    estimate = np.concatenate([side * estimates(found, t) for t in targets for side in sides])
    seen = _without_rough_scan(problem, found)
    inside = Points.join(*(_outermost(seen, t, side, z) for t in targets for side in sides))
    copies = problem.take(sought.sample)

    def excess(which: Indices, outward: Floats) -> Floats:
        own = sought.take(which)
        held = own.target.holding(copies.take(which), own.sign * outward)
        drop = loglik[which] - (held.solve().highest.value + held.batch.facts.constant)
        return np.asarray(np.sqrt(2 * np.maximum(drop, 0)) - each_z[which])

    first, last = np.sort([sought.sign * end for end in sought.target.ends(facts)], axis=0)
    step = sought.target.first_step(facts)
    is_open = each_z > NO_ROOM
    starts = np.where(is_open, inside.value, np.nan)
    roots = outward_roots(excess, estimate, starts, first, last, each_z, step)
    return np.reshape(sought.sign * np.where(is_open, roots, estimate), (-1, len(sides), count))


@np.errstate(all="ignore")
def estimates(found: Supremum, target: Target) -> Floats:
    """theta at each sample's supremum."""
    top, status = top_of(found), found.status
    theta = np.full(len(top), np.nan)
    for index in np.unique(status):
        by_law = target.theta(found.laws[index], top, found.batch.facts)[0]
        theta = np.where((status == index) & np.isfinite(top.value), by_law, theta)
    return theta


def _are_confirmed(
    problem: Problem, found: Supremum, sought: Sought, theta: Floats, z: Floats | float
) -> bool:
    """Whether no other start gets above the cutoff at any of these bounds."""
    (finite,) = np.isfinite(theta.ravel()).nonzero()
    if np.isnan(theta).any() or not len(finite):
        return not np.isnan(theta).any()
    own = sought.take(finite)
    held = own.target.holding(problem.take(own.sample), theta.ravel()[finite])
    cutoff = (top_of(found).value + problem.batch.facts.constant - z**2 / 2)[own.sample]
    return bool(
        (held.solve().highest.value + held.batch.facts.constant < cutoff + ROOT_ERROR).all()
    )


def _without_rough_scan(problem: Problem, found: Supremum) -> Supremum:
    """The scan of a subsample cannot tell which of its points are within a bound."""
    is_rough = np.any(subsampling_error(problem.summary, problem.batch))
    return replace(found, scan=found.scan[:0]) if is_rough else found


def top_of(found: Supremum) -> Points:
    return found.best.where(np.isfinite(found.best.value), found.highest)


def _outermost(found: Supremum, target: Target, side: int, z: Floats) -> Points:
    """For each sample, the furthest point known to be within the bound; its value is how far."""
    top = top_of(found)
    cutoff, known = top.value - z**2 / 2, [top.copy()]
    known[0].value = side * estimates(found, target)
    # The scan is solved loosely, and perhaps on a summary.
    slope = abs(Axis(ends_at_frechet=True).slope(found.scan))
    scan_error = (
        SCAN_ERROR + SCAN_PRECISION * slope + 1e-7 * found.batch.facts.units[found.scan.sample]
    )
    limits = zip(found.laws[1:], found.limits, [-LIMIT_GRACE] * 2, strict=False)
    for law, points, margin in [
        (found.law, found.peaks, 0),
        (found.law, found.scan, scan_error),
        *limits,
    ]:
        if len(within := points[points.value > cutoff[points.sample] + margin]):
            within.value = (
                side * target.theta(law, within, found.batch.facts.take(within.sample))[0]
            )
            known.append(within)
    return Points.join(*known).highest(len(top))
