"""Refuse a regression whose likelihood singles out no estimate, and name the cause.

There is none exactly when some change of the lines w never lowers any row's probability: it
leaves the failures where they are, and moves every other row the way that it would like to go.
"""

import numpy as np

from ewd._types import Floats
from ewd.errors import NoEstimateError
from ewd.models.model import Model
from ewd.regression.design import CentredDesign
from ewd.search.rows.sample import Rows, Sample

FIRST_LOOK = 500  # rows of each kind, which nearly always settle it


def check(design: CentredDesign, sample: Sample, model: Model, names: list[str]) -> None:
    if not any(_escapes(sample, FIRST_LOOK, slope) is not None for slope in (False, True)):
        return _check_inspections(sample, len(design.basis) + len(model.free))
    if (escape := _escapes(sample, None, with_slope=False)) is not None:
        sizes = abs(design.back @ escape[1:]) * np.linalg.norm(np.linalg.pinv(design.back), axis=0)
        culprits = [
            name for name, size in zip(names, sizes, strict=True) if size > 1e-6 * sizes.max()
        ]
        raise NoEstimateError(
            f"{' and '.join(culprits)} can have no finite coefficient: some group of units has no "
            "failures, or only failures before its first inspection, and the likelihood rises "
            "without end as its life moves away. Merge that group with another, leave it out, "
            "use a continuous term, or fix the coefficient at a known value"
        )
    if len(model.free) > 1 and _escapes(sample, None, with_slope=True) is not None:
        raise NoEstimateError(
            "the formula fits these data exactly, so the likelihood has no maximum and no shape "
            "can be estimated; use fewer terms, add data, or fit the exponential"
        )
    _check_inspections(sample, len(design.basis) + len(model.free))


def _escapes(sample: Sample, most: int | None, with_slope: bool) -> Floats | None:
    """Such a change of the offset, the effects and perhaps the slope, if there is one."""
    size = max(max(abs(rows.y).max() for rows in sample.kinds.values()), 1e-3)

    def lines(rows: Rows, y: Floats) -> Floats:
        some = slice(None, None, -(-len(y) // (most or len(y))))
        parts = [np.ones(len(y[some])), *rows.design[:, some], *[y[some] / size] * with_slope]
        return np.array(parts).T

    width = 1 + len(next(iter(sample.kinds.values())).design) + with_slope
    still: list[Floats] = [np.zeros((1, width))]
    rising: list[Floats] = [np.eye(width)[-1:] * with_slope]
    for kind, rows in sample.kinds.items():
        if kind == "exact":
            still.append(lines(rows, rows.y))
        if kind in ("left", "interval"):
            rising.append(lines(rows, rows.y))
        if kind in ("right", "interval"):
            rising.append(-lines(rows, rows.survived))
    free = null_space(np.concatenate(still))
    if not free.size:
        return None
    rises = np.unique(np.concatenate(rising), axis=0) @ free
    if (level := null_space(rises)).size:
        return np.asarray(free @ level[:, 0])
    from scipy.optimize import LinearConstraint, milp

    found = milp(
        -rises.sum(axis=0), constraints=LinearConstraint(rises, 0, 1), bounds=(-np.inf, np.inf)
    )
    return np.asarray(free @ found.x) if found.success and found.fun < -0.5 else None


def null_space(matrix: Floats) -> Floats:
    _, values, vectors = np.linalg.svd(np.linalg.qr(matrix, mode="r"))
    return np.asarray(vectors[np.count_nonzero(values > 1e-10 * np.sqrt(len(matrix))) :].T)


def _check_inspections(sample: Sample, parameters: int) -> None:
    if "exact" in sample.kinds:
        return
    ends = [np.vstack([y, r.design]) for r in sample.kinds.values() for y in (r.y, r.survived)]
    if (count := np.unique(np.hstack(ends).round(11), axis=1).shape[1]) < parameters:
        raise NoEstimateError(
            f"{count} inspections, over all conditions, cannot determine {parameters} parameters; "
            "use fewer terms, or a model with fewer parameters"
        )
