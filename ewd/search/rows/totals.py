"""Sum the rows' terms: the log-likelihood, its score and its Hessian."""

import math
from dataclasses import replace
from functools import cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ewd._types import Floats, Indices
from ewd.models.law import Law, StandardLaw
from ewd.search.rows.batch import BLOCK, Batch
from ewd.search.rows.points import Points
from ewd.search.rows.sample import Rows
from ewd.search.rows.terms import Terms


class Totals(NamedTuple):
    """The last axis runs over points, and the others over the coordinates from `law.first` on."""

    value: Floats
    score: Floats
    hessian: Floats


def totals(law: Law, batch: Batch, points: Points) -> Totals:
    sums = _finite_sums(law, batch, points)
    score, hessian = _places(law.size - law.first, batch.covariates)
    return Totals(sums[0], sums.take(score, axis=0), sums.take(hessian, axis=0))


def logliks(law: StandardLaw, batch: Batch, points: Points) -> Floats:
    """The values of `totals` alone."""
    return np.asarray(_finite_sums(law.without_derivatives(), batch, points)[0])


def _finite_sums(law: Law, batch: Batch, points: Points) -> Floats:
    """Where a sum overflows, it is taken again by the slower route that allows for that."""
    sums = _sums(law, batch, points, saturate=False)
    if not math.isfinite(np.add.reduce(sums, axis=None)):
        overflowed = ~np.isfinite(sums).all(axis=0)
        sums[:, overflowed] = _sums(law, batch, points[overflowed], saturate=True)
    return sums


def _sums(law: Law, batch: Batch, points: Points, saturate: bool) -> Floats:
    """One column for each point."""
    if (lone := points.squeezed()).table.ndim == 1:
        terms, sample = Terms(law, law.arguments(lone.coordinates), saturate), lone.sample
        parts = [
            _sum(terms, kind, rows if batch.is_shared else rows.apply(itemgetter(sample)), lone)
            for kind, rows in batch.blocks
        ]
        return np.asarray(sum(parts[1:], parts[0]).reshape(-1, *points.table.shape[1:]))
    own = law.size - law.first
    sums = np.zeros((_places(own, batch.covariates)[1][-1, -1] + 1 if own else 1, len(points)))
    for kind, block in batch.blocks:
        at_once = max(1, BLOCK // (block.y.shape[-1] if block.y.ndim else 1))
        for first in range(0, len(points), at_once):
            some = slice(first, first + at_once)
            group = Points(points.table[:, some, None])
            rows = block if batch.is_shared else block.apply(itemgetter(points.sample[some]))
            terms = Terms(law, law.arguments(group.coordinates), saturate)
            sums[:, some] += _sum(terms, kind, rows, group)
    return sums


def _sum(terms: Terms, kind: str, rows: Rows, points: Points) -> Floats:
    if np.count_nonzero(points.anchor):
        rows = rows._replace(y=rows.y - points.anchor)
    if rows.design is None:
        each = terms.of(kind, rows)
        if rows.weight.ndim:
            return np.asarray(np.vecdot(each, rows.weight))
        return np.asarray((each if each.ndim == 1 else each[..., 0]) * rows.weight)
    effects = points.coordinates[terms.law.size :]
    effects = effects[None] if points.table.ndim == 1 else np.moveaxis(effects, 0, -1)
    *outer, offset = terms.point
    moved = replace(terms, point=[*outer, offset + (effects @ rows.design)[..., 0, :]])
    return _with_effects(moved.of(kind, rows), rows.weight, rows.design, terms.law)


def _with_effects(terms: Floats, weight: Floats, design: Floats, law: Law) -> Floats:
    """The chain rule for the effects, each of which adds its covariate to the offset."""
    if law.first == law.size:
        return np.asarray(np.vecdot(terms, weight))
    score, hessian = _places(law.size - law.first, 0)
    by_offset = np.moveaxis(terms[[score[-1], *hessian[-1]]] * weight, 0, -2)
    left = np.concatenate([by_offset, by_offset[..., -1:, :] * design], axis=-2)
    products = left @ design.swapaxes(-1, -2)
    return np.concatenate([np.vecdot(terms, weight), products.reshape(*terms.shape[1:-1], -1).T])


@cache
def _places(own: int, covariates: int) -> tuple[Indices, Indices]:
    """Where the score and the Hessian stand among the sums."""
    triangle, size = own * (own + 1) // 2, own + covariates
    hessian = np.zeros((size, size), np.intp)
    hessian[np.triu_indices(own)] = 1 + own + np.arange(triangle)
    products = 1 + own + triangle + np.arange((1 + size) * covariates).reshape(1 + size, -1)
    hessian[:, own:] = products[1:]
    return np.append(np.arange(1, own + 1), products[0]), np.maximum(hessian, hessian.T)
