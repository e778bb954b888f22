"""Seeded life data of every kind."""

import numpy as np

import ewd

KINDS = ("complete", "type II", "type I", "random", "inspected", "current status", "mixed")


def sample(seed, kind=None, n=None):
    """alpha from 0.1 to 1e6, beta from 0.3 to 12, 12 to 120 units, up to 60% censored."""
    rng = np.random.default_rng(seed)
    alpha, beta = np.exp(rng.uniform(np.log([0.1, 0.3]), np.log([1e6 if seed % 2 else 20, 12])))
    n, kind = n or int(rng.integers(12, 121)), kind or KINDS[seed // 2 % 4]
    life = ewd.ExponentiatedWeibull(alpha, beta, np.exp(rng.uniform(-3, 8)))
    x, seen = life.rvs(n, rng), rng.uniform(0.4, 1)
    if kind == "complete":
        return ewd.LifeData(x)
    if kind == "type II":
        return ewd.LifeData(x).stop_after(int(np.ceil(seen * n)))
    if kind in ("type I", "random"):
        end = life.ppf(seen if kind == "type I" else rng.uniform(2 * seen - 1, 1, n).clip(0.01))
        return ewd.LifeData(np.minimum(x, end), x <= end)
    if kind == "current status":
        visit = life.ppf(rng.uniform(0.02, 0.98, n))
        return ewd.LifeData.intervals(
            np.where(x < visit, 0, visit), np.where(x < visit, visit, np.inf)
        )
    visits = life.ppf(np.sort(rng.uniform(0.02, 1, rng.integers(5, 12))))
    last = [np.inf] if rng.random() < 0.5 else [max(x.max(), visits[-1]) * 1.01]
    ends = np.concatenate([[0], visits, last])
    cell, exact = np.searchsorted(ends, x), rng.random(n) < (0.3 if kind == "mixed" else 0)
    return ewd.LifeData.intervals(
        np.where(exact, x, ends[cell - 1]), np.where(exact, x, ends[cell])
    )
