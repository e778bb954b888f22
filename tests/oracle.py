"""Independent routes to the numbers under test. Nothing here uses derive/ or generated/."""

import warnings

import mpmath as mp
import numpy as np
from scipy import optimize, stats


def cdf(x, alpha, beta, sigma):
    """The plain formula; the caller chooses enough digits."""
    return (-mp.expm1(-((mp.mpf(x) / sigma) ** beta))) ** alpha


def functions(x, alpha, beta, sigma):
    """Every distribution function at x, in mpmath."""
    with mp.workdps(120):
        x, alpha, beta, sigma = map(mp.mpf, (x, alpha, beta, sigma))
        t = (x / sigma) ** beta
        log_base = mp.log(-mp.expm1(-t)) if t < 1 else mp.log1p(-mp.exp(-t))
        logcdf = alpha * log_base
        logsf = mp.log(-mp.expm1(logcdf)) if logcdf > -1 else mp.log1p(-mp.exp(logcdf))
        logpdf = mp.log(alpha * beta * t / x) - t + (alpha - 1) * log_base
        logs = {"logpdf": logpdf, "logcdf": logcdf, "logsf": logsf}
        plain = {name[3:]: mp.exp(value) for name, value in logs.items()}
        return logs | plain | {"hazard": mp.exp(logpdf - logsf), "cumulative_hazard": -logsf}


def exact_loglik(data, alpha, beta, sigma):
    total = 0
    for lower, upper, count in zip(data.lower, data.upper, data.counts, strict=True):
        low = functions(lower, alpha, beta, sigma) if lower else {"sf": 1, "cdf": 0}
        if lower == upper:
            total += count * low["logpdf"]
        elif upper == np.inf:
            total += count * mp.log(low["sf"])
        else:
            high = functions(upper, alpha, beta, sigma)
            early = high["cdf"] < 0.5
            total += count * mp.log(high["cdf"] - low["cdf"] if early else low["sf"] - high["sf"])
    return total


def loglik_of(data, logpdf, logcdf):
    """From a distribution's functions of y = ln x; the density is that of y."""
    exact = data.lower == data.upper
    y = np.log(data.lower[exact])
    total = data.counts[exact] @ (logpdf(y) - y)
    if not exact.all():
        lower, upper = data.lower[~exact], data.upper[~exact]
        low = np.where(lower > 0, logcdf(np.log(lower)), -np.inf)
        high = np.where(upper < np.inf, logcdf(np.log(upper)), 0.0)
        total += data.counts[~exact] @ (high + np.log(-np.expm1(low - high)))
    return total if total == total else -np.inf


def _log_base(w):
    t = np.exp(w)
    return np.where(w < -40, w, np.where(t < 1, np.log(-np.expm1(-t)), np.log1p(-np.exp(-t))))


def standard_quantile(p, alpha):
    log_base = np.log(p) / alpha
    if log_base < -40:
        return log_base
    return np.log(-np.log1p(-np.exp(log_base)) if log_base < -1 else -np.log(-np.expm1(log_base)))


@np.errstate(all="ignore")
def loglik(data, alpha, beta, log_sigma):
    def logpdf(y):
        w = beta * (y - log_sigma)
        return np.log(alpha * beta) + (w - _log_base(w)) - np.exp(w) + alpha * _log_base(w)

    return loglik_of(data, logpdf, lambda y: alpha * _log_base(beta * (y - log_sigma)))


def _nelder_mead(objective, start, size):
    simplex = np.vstack([start, start + size * np.eye(len(start))])
    options = {"xatol": 1e-4, "fatol": 1e-8, "maxfev": 3000, "initial_simplex": simplex}
    with np.errstate(all="ignore"):
        best = optimize.minimize(
            lambda x: -max(objective(x), -1e300), start, method="Nelder-Mead", options=options
        )
    return -best.fun, best.x


def dense_search(data, fixed=None, quantile=None, points=20):
    """The best log-likelihood that Nelder-Mead finds along a grid of alpha and from its best.

    `quantile` = (p, x) holds F(x) = p, in place of a free sigma.
    """
    fixed = fixed or {}
    times = np.log(np.where(data.lower > 0, data.lower, data.upper))
    spread = np.ptp(times) or 1.0

    def objective(log_alpha, log_spread, late):
        alpha = fixed.get("alpha", np.exp(np.clip(log_alpha, -14, 600)))
        low, high = standard_quantile(0.05, alpha), standard_quantile(0.95, alpha)
        beta = fixed.get("beta", (high - low) / (spread * np.exp(log_spread)))
        log_sigma = times.max() + spread * late - high / beta
        if quantile:
            log_sigma = np.log(quantile[1]) - standard_quantile(quantile[0], alpha) / beta
        return loglik(data, alpha, beta, np.log(fixed["sigma"]) if "sigma" in fixed else log_sigma)

    _, centre = _nelder_mead(lambda x: objective(0, *x), np.zeros(2), 0.5)
    found = []
    for grid in [np.linspace(0, -9, points), np.sinh(np.linspace(0, 7, points))]:
        inner = centre
        for log_alpha in grid[:1] if "alpha" in fixed else grid:
            value, inner = _nelder_mead(lambda x, a=log_alpha: objective(a, *x), inner, 0.1)
            found.append((value, log_alpha, *inner))
    best = _nelder_mead(lambda x: objective(*x), np.array(max(found)[1:]), 0.02)[0]

    # No double holds an alpha large enough to stand for the Frechet limit.
    def frechet(log_spread, early):
        k, log_sigma = 4 / (spread * np.exp(log_spread)), times.min() + spread * early
        if quantile:
            log_sigma = np.log(quantile[1]) + np.log(-np.log(quantile[0])) / k
        return frechet_loglik(data, k, log_sigma)

    return best if fixed else max(best, _nelder_mead(lambda x: frechet(*x), np.zeros(2), 0.5)[0])


def frechet_loglik(data, k, log_sigma):
    return loglik_of(
        data,
        lambda y: np.log(k) - k * (y - log_sigma) - np.exp(-k * (y - log_sigma)),
        lambda y: -np.exp(-k * (y - log_sigma)),
    )


def scipy_fit(data):
    """The log-likelihood at scipy's estimate, for exact and right-censored data."""
    times, failed = (np.repeat(c, data.counts.astype(int)) for c in (data.lower, data.failed))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        censored = stats.CensoredData.right_censored(times, ~failed)
        alpha, beta, _, sigma = stats.exponweib.fit(censored, floc=0)
    return loglik(data, alpha, beta, np.log(sigma))


@np.errstate(all="ignore")
def loglik_at(fit):
    """The log-likelihood at what a fit reports, be it a maximum or a limit."""
    if fit.status == "interior":
        with mp.workdps(120):
            return float(exact_loglik(fit.data, *map(mp.exp, fit.log_params.values())))
    law, log_sigma = fit.distribution, np.log(fit.distribution.sigma)
    if fit.status == "power_limit":
        assert fit.data.lower.max() <= law.sigma
        return loglik_of(
            fit.data,
            lambda y: np.log(law.c) + law.c * (y - log_sigma),
            lambda y: law.c * np.minimum(y - log_sigma, 0),
        )
    return frechet_loglik(fit.data, law.k, log_sigma)
