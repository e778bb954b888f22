"""An independent search of any built-in model, with covariates or late entry.

It has its own formulas, coordinates and numerical derivatives, and follows the best line from one
alpha to the next. Whatever it returns is a log-likelihood that some distribution reaches.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from tests.oracle import _log_base, standard_quantile


def log1mexp(x):
    return np.where(x > -1, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def ewd_law(alpha):
    def logsf(w):
        far = np.exp(w) > 40 + abs(np.log(alpha))
        return np.where(far, np.log(alpha) - np.exp(w), log1mexp(alpha * _log_base(w)))

    return (
        lambda w: np.log(alpha) + (w - _log_base(w)) - np.exp(w) + alpha * _log_base(w),
        lambda w: alpha * _log_base(w),
        logsf,
        lambda p: standard_quantile(p, alpha),
    )


# The logarithms of the density, cdf and reliability of w, and its quantile.
LAWS = {
    "weibull": ewd_law(1.0),
    "lognormal": (
        lambda w: -(w**2) / 2 - np.log(2 * np.pi) / 2,
        special.log_ndtr,
        lambda w: special.log_ndtr(-w),
        special.ndtri,
    ),
    "loglogistic": (
        lambda w: special.log_expit(w) + special.log_expit(-w),
        special.log_expit,
        lambda w: special.log_expit(-w),
        special.logit,
    ),
    "frechet": (
        lambda w: -w - np.exp(-w),
        lambda w: -np.exp(-w),
        lambda w: _log_base(-w),
        lambda p: -np.log(-np.log(p)),
    ),
}


@dataclass
class Search:
    """A point is ln(spread of ln x), and the coefficients of ln(the 90% point)."""

    data: object
    covariates: np.ndarray | None = None  # (rows, columns)

    def __post_init__(self):
        data, count = self.data, len(self.data.lower)
        columns = np.zeros((count, 0)) if self.covariates is None else self.covariates
        self.design = np.c_[np.ones(count), (columns - columns.mean(0)) / columns.std(0)].T
        self.seen = np.log(np.where(data.lower > 0, data.lower, data.upper))
        self.size = np.ptp(self.seen) or 1.0

    @np.errstate(all="ignore")
    def loglik(self, law, points):
        logpdf, logcdf, logsf, quantile = law
        data, top = self.data, quantile(0.9)
        slope = (top - quantile(0.1)) / (self.size * np.exp(points[:, :1]))
        centre = self.seen.max() + self.size * points[:, 1:] @ self.design

        def w(times, rows):
            return top + slope * (np.log(times[rows]) - centre[:, rows])

        exact, right = data.lower == data.upper, ~data.failed
        density = logpdf(w(data.lower, exact)) + np.log(slope / data.lower[exact])
        total = density @ data.counts[exact] + logsf(w(data.lower, right)) @ data.counts[right]
        if (rows := ~exact & ~right).any():
            low, high = w(data.lower, rows), w(data.upper, rows)
            early = logcdf(high) + log1mexp(logcdf(low) - logcdf(high))
            late = logsf(low) + log1mexp(logsf(high) - logsf(low))
            total += np.where(logcdf(high) < -1, early, late) @ data.counts[rows]
        if data.entry is not None:
            rows = data.entry > 0
            at_entry = logsf(w(data.entry, rows)) @ data.counts[rows]
            total = np.where(at_entry > -1e7, total - at_entry, -np.inf)  # or else it is rounding
        return np.where(np.isfinite(total), total, -np.inf)

    @np.errstate(all="ignore")
    def climb(self, law, point, steps=40):
        size = len(point)
        eye, (i, j) = np.eye(size), np.triu_indices(size, 1)
        moves, axes = np.r_[eye, eye[i] + eye[j]], 0.01 * eye
        for _ in range(60):
            if (value := self.loglik(law, point[None])[0]) > -1e5:
                break
            point = point + 0.3 * eye[0] + 0.05 * eye[1]
        for _ in range(steps):
            ahead, behind = self.loglik(law, point + 0.003 * np.r_[moves, -moves] @ axes).reshape(
                2, -1
            )
            if not (abs(bends := (2 * value - ahead - behind) / 0.003**2) < 1e100).all():
                axes = axes / 10
                continue
            curvature = np.diag(bends[:size])
            curvature[i, j] = curvature[j, i] = (bends[size:] - bends[i] - bends[j]) / 2
            sizes, vectors = np.linalg.eigh(curvature)
            whitener = vectors.T / np.sqrt(abs(sizes).clip(1e-3))[:, None]
            score, axes = whitener @ (ahead - behind)[:size] / 0.006, whitener @ axes
            axes = axes / np.maximum(abs(axes).max(axis=1, keepdims=True), 1)
            trials = point + 2.0 ** np.arange(1, -12, -1)[:, None] * (score @ axes)
            values = self.loglik(law, trials)
            gain = values.max() - value
            if gain > 0:
                value, point = values.max(), trials[values.argmax()]
            if not gain > 1e-9 and abs(sizes).min() > 1e-3:
                break
        return value, point

    def start(self):
        coefficients = np.linalg.lstsq(self.design.T, self.seen - self.seen.max())[0] / self.size
        coefficients[0] += (
            (self.seen - self.seen.max()) / self.size - coefficients @ self.design
        ).max()
        return np.r_[0, coefficients]

    def best(self, model="ewd"):
        starts = [self.start()]
        if self.data.entry is not None:
            starts += [
                starts[0] + shift * np.eye(len(starts[0]))[:2].T @ [1, -1] for shift in (-0.5, 1)
            ]
        if model != "ewd":
            return max(self.climb(LAWS[model], start, 200)[0] for start in starts)
        found = []
        for start in starts:
            for shapes in (np.linspace(0, -12, 17), np.sinh(np.linspace(0.3, 7, 16))):
                point = self.climb(LAWS["weibull"], start)[1]
                for shape in shapes:
                    value, point = self.climb(ewd_law(np.exp(shape)), point)
                    found.append((value, shape, tuple(point)))
        value, shape, point = max(found)
        refined = optimize.minimize_scalar(
            lambda u: -self.climb(ewd_law(np.exp(np.sinh(u))), np.array(point))[0],
            bounds=np.clip(np.arcsinh(shape) + np.array([-0.7, 0.7]), -3.2, 7),
            options={"xatol": 1e-4},
        )
        return max(value, -refined.fun, self.best("frechet"))
