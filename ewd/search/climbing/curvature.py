"""The observed information at a point: its inverse, and the second-order test for a maximum."""

import numpy as np

from ewd._types import Floats, Mask
from ewd.models.law import Law
from ewd.search.climbing import newton
from ewd.search.rows.batch import Batch
from ewd.search.rows.held import Held
from ewd.search.rows.points import Points
from ewd.search.rows.totals import totals

WORST_CONDITION = 1e12  # past it, the inverse has under four digits
LAST_STEP = 1e-6  # relative, at a peak; on the way to a boundary, steps stay near 1
UNDETERMINED = 100  # a standard error in theta that leaves a parameter anywhere in its range
ORDINARY = 9  # a theta up to which no term loses more than a few digits
PROBES = np.array([1e-3, -7e-4, 3e-4])  # in standard errors
SHARP = 1e3  # a curvature for each unit
NOISE = 2e-7  # in log-likelihood
WIDEST = 1e5  # relative standard error, past which the likelihood is flat


@np.errstate(all="ignore")
def covariance(law: Law, batch: Batch, held: Held, maxima: Points) -> Floats:
    """(points, coordinates, coordinates): 0 for what is held, and NaN if nearly singular."""
    # Along a long ridge the curvature is right only exactly on its crest.
    if law.limits and maxima.shape.max(initial=0) > 3:
        maxima = newton.climb(law, batch, held, maxima)
    size = len(maxima.coordinates)
    whole, free = np.zeros((len(maxima), size, size)), tuple(held.free(size))
    places, own = newton.indices(free, law.first)
    square = (places, places) if isinstance(places, slice) else np.ix_(places, places)
    whole[:, *square] = _inverse(-totals(law, batch, maxima).hessian[own][:, own])
    return whole


def is_peak(law: Law, batch: Batch, held: Held, points: Points) -> Mask:
    """Whether the Newton step is negligible and the Hessian is negative definite."""
    moving, here = list(newton.moving_coordinates(law, held, points)), totals(law, batch, points)
    units = law.magnitudes(points.coordinates)
    steps = newton.newton_target(law, held, tuple(moving), points, here)[1] / units
    own = np.array(moving, np.intp) - law.first
    errors = np.sqrt(_inverse(-here.hessian[own[:, None], own]).diagonal(0, 1, 2).T) / units[moving]
    # A parameter with units of its own is judged against its standard error.
    scale = np.where(np.isin(moving, law.signed)[:, None], errors, 1)
    is_settled = (abs(steps[moving]) < LAST_STEP * scale) & (errors < WIDEST * scale)
    return np.asarray(is_settled.all(axis=0) & np.isfinite(here.value))


def is_smooth(law: Law, batch: Batch, points: Points) -> Mask:
    """Whether the log-likelihood follows its own derivatives over a tiny step.

    It does not where a huge parameter makes its terms cancel, and there rounding can pass for a
    gain. Only points that are far out are tried.
    """
    smooth = ~(abs(points.coordinates).max(axis=0, initial=0) > ORDINARY)
    if smooth.all():
        return np.asarray(smooth)
    far, count = points[~smooth], np.count_nonzero(~smooth)
    here, ahead = totals(law, batch, far), Points.join(*[far] * len(PROBES))
    curvatures = abs(here.hessian.diagonal().T)
    # Across the sharp edge of a density even a tiny step is not quadratic.
    is_soft = curvatures < SHARP * batch.facts.units[far.sample]
    steps = PROBES[:, None] * (is_soft / np.sqrt(curvatures + 1))[:, None]
    ahead.coordinates += steps.reshape(len(steps), -1)
    slopes = here.score[:, None] + np.einsum("ijn,jpn->ipn", here.hessian, steps) / 2
    gains = totals(law, batch, ahead).value.reshape(-1, count) - here.value
    misses = abs(gains - (slopes * steps).sum(axis=0)).max(axis=0)
    smooth[~smooth] = misses < NOISE + 1e-13 * abs(here.value)
    return np.asarray(smooth)


def determines(law: Law, batch: Batch, held: Held, points: Points, wanted: Mask) -> Mask:
    """Whether the likelihood curves down in the free coordinates that each point has `wanted`."""
    wanted = wanted & np.isin(range(len(wanted)), held.free(len(wanted)))[:, None]
    unit = np.eye(len(wanted))[..., None]
    information = np.where(wanted & wanted[:, None], -totals(law, batch, points).hessian, unit)
    errors = np.sqrt(_inverse(information).diagonal(0, 1, 2).T)
    errors[list(law.signed)] *= 0  # in units of their own, so only NaN tells
    return np.asarray((errors < UNDETERMINED).all(axis=0))


def _inverse(information: Floats) -> Floats:
    """From (size, size, points) to (points, size, size); NaN unless safely positive definite."""
    size = np.sqrt(information.diagonal())
    scale = size[:, :, None] * size[:, None, :]
    scaled = information.T / scale
    scaled[~np.isfinite(scaled)] = 0
    values, vectors = np.linalg.eigh(scaled)
    values[values < 1 / WORST_CONDITION] = np.nan
    return np.asarray(vectors / values[:, None] @ vectors.swapaxes(1, 2) / scale)
