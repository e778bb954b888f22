"""Seeded life data of every kind."""

from itertools import product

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


def realistic(seed):
    """Not from the model, and recorded as people do: rounded, differenced, mixed or mistyped."""
    rng = np.random.default_rng([1, seed])
    n = int(np.exp(rng.uniform(np.log(10), np.log(1500))))
    x = [
        lambda: rng.weibull(rng.uniform(0.5, 6), n),
        lambda: rng.lognormal(0, rng.uniform(0.1, 1.5), n),
        lambda: rng.gamma(rng.uniform(0.5, 8), 1, n),
        lambda: np.where(rng.random(n) < 0.2, rng.exponential(0.3, n), 3 * rng.weibull(5, n)),
        lambda: rng.uniform(0.2, 1, n),
    ][seed % 5]()
    x *= 10 ** rng.uniform(0.5, 2.5) / np.median(x)
    if rng.random() < 0.25:
        x[rng.integers(n, size=2)] *= rng.choice([0.01, 0.1, 10, 100], 2)
    end = (
        np.quantile(x, rng.uniform(0.4, 1))
        * rng.choice([1, 1e9])
        * rng.uniform(1, 2, n) ** (seed % 2)
    )
    seen, digits = np.minimum(x, end), int(rng.integers(0, 3))
    seen = np.maximum(seen.round(digits), 10.0**-digits)
    if seed % 3 == 0:
        start = rng.uniform(0, 1000, n).round(digits)
        seen = (start + seen).round(digits) - start
    if seed % 7 == 0:  # some were only found failed at the next whole inspection
        step, is_found = np.median(seen) / 3, (x <= end) & (rng.random(n) < 0.5)
        lower = np.where(is_found, step * np.floor(seen / step), seen)
        upper = np.where(is_found, lower + step, np.where(x <= end, seen, np.inf))
        return ewd.LifeData.intervals(lower, upper)
    return ewd.LifeData(seen, x <= end)


def regression(seed):
    """Columns lower, upper, x0, x1, ...: alpha 0.3 to 1e4, 25 to 200 units, 1 to 5 terms."""
    rng = np.random.default_rng([2, seed])
    n, terms = int(rng.integers(25, 201)), int(rng.integers(1, 6))
    life = ewd.ExponentiatedWeibull(
        np.exp(rng.uniform(np.log(0.3), np.log(1e4))), rng.uniform(0.5, 4), 50
    )
    z = rng.normal(size=(n, terms))
    z[:, 1::2] = rng.integers(0, 3, (n, terms))[:, 1::2]
    x = life.rvs(n, rng)
    x *= np.exp(z @ rng.normal(0, 0.7 * np.log(x).std(), terms))
    lower, upper = x, x
    if seed % 3 == 1:
        end = np.quantile(x, rng.uniform(0.4, 1, n))
        lower, upper = np.minimum(x, end), np.where(x <= end, x, np.inf)
    elif seed % 3 == 2:
        visits = np.r_[0, np.quantile(x, np.linspace(0.07, 0.93, 9)) * 1.0001, np.inf]
        lower, upper = visits[np.searchsorted(visits, x) - 1], visits[np.searchsorted(visits, x)]
    units, origins = 10 ** rng.uniform(-4, 4, terms), rng.choice([0, 30, -1000], terms)
    return {"lower": lower, "upper": upper} | {
        f"x{i}": c for i, c in enumerate((z + origins).T * units[:, None])
    }


def truncated(seed):
    """Units that were still alive when watching began; in every other sample, some are new."""
    rng = np.random.default_rng([3, seed])
    n = int(rng.integers(20, 151))
    life = ewd.ExponentiatedWeibull(
        np.exp(rng.uniform(-1.5, 4)), np.exp(rng.uniform(-0.7, 1.8)), 10
    )
    reached = rng.uniform(0, rng.uniform(0.3, 0.95), n) * (rng.random(n) < (0.7 if seed % 2 else 1))
    entry, x = life.ppf(reached), life.ppf(rng.uniform(reached, 1))
    end = entry + np.quantile(x - entry, rng.uniform(0.5, 1)) * 1.01
    return ewd.LifeData(np.minimum(x, end), x <= end, entry=entry)


def balanced(seed):
    """A factorial with equally spaced levels and as many units in each cell, in rounded times."""
    rng = np.random.default_rng([4, seed])
    levels = [(3,), (3,), (4,), (5,), (2, 2), (3, 2), (3, 3), (2, 2, 2)][seed % 8]
    cells = np.array(list(product(*map(range, levels))), float)
    z = cells.repeat(rng.integers(3, 11), axis=0)
    life = ewd.ExponentiatedWeibull(rng.choice([0.3, 1, 1, 10]), rng.uniform(1, 4), 2000)
    x = life.rvs(len(z), rng) * np.exp(-z @ rng.uniform(0, 1, len(levels)))
    step = rng.choice([0.1, 1, 10])
    x = step * np.maximum(np.round(x / step), 1)
    end = np.quantile(x, rng.uniform(0.75, 1)).round() if seed % 3 == 0 else np.inf
    times = {"lower": np.minimum(x, end), "upper": np.where(x <= end, x, np.inf)}
    return times | {f"x{i}": 100 + 100 * column for i, column in enumerate(z.T)}
