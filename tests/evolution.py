"""Seeded samples over the catalogue, and scipy's differential evolution as a second search."""

import numpy as np
from scipy import optimize

import ewd
from ewd.derive.families import catalogue
from ewd.families import derived

MODELS = [
    f"{name}({', '.join(['weibull'] * entry.arity)})" if entry.arity else name
    for name, entry in catalogue.entries().items()
]
BOX = 12  # in the logarithm or the logit of each parameter


def case(seed):
    """Small, often rounded or censored, and half the time not from the model itself."""
    rng, name = np.random.default_rng(seed), MODELS[seed % len(MODELS)]
    law, n = derived.named(name).as_model(None, None).plain_law, int(rng.choice([20, 40, 100, 300]))
    if rng.random() < 0.5:
        v = np.log(rng.standard_exponential(n))
        with np.errstate(all="ignore"):
            times = np.exp(law.log_quantile(v, rng.normal(0, 0.6, law.size))[0])
    else:
        times = ewd.ExponentiatedWeibull(*np.exp(rng.normal([0, 0.4, 1], [0.7, 0.4, 2]))).rvs(
            n, rng
        )
    finite = times[np.isfinite(times)]
    ends = [finite.max(), np.quantile(finite, 0.7), rng.uniform(0, 3 * np.median(finite), n)]
    end = ends[rng.integers(3)]
    seen = np.minimum(times, end)
    if rng.random() < 0.4:
        seen = np.array([float(f"{x:.2g}") for x in seen])
    return name, ewd.LifeData(seen, times <= end)


def loglik_of(name, data):
    """From the emitted density and survivor function, in the parameters themselves."""
    law = derived.named(name).as_model(None, None).plain_law
    code, failed = law.code.numpy, data.failed

    @np.errstate(all="ignore")
    def loglik(thetas):
        at = law.values(np.asarray(thetas)[..., None])
        total = code.logpdf(data.lower[failed], *at) @ data.counts[failed]
        if not failed.all():
            total = total + code.logsf(data.lower[~failed], *at) @ data.counts[~failed]
        return np.where(np.isfinite(total), total, -1e100).clip(-1e100)

    return law, loglik


def regular_maximum(name, data, seed):
    """The log-likelihood that it reaches; or None, if that is at an edge, on a ridge or a spike."""
    law, loglik = loglik_of(name, data)
    options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 0, "atol": 1e-7}
    best = optimize.differential_evolution(
        lambda thetas: -loglik(thetas), [(-BOX, BOX)] * law.size, rng=seed, maxiter=600, **options
    ).x
    steps = 1e-3 * np.eye(law.size)
    hessian = [
        [sum(i * j * loglik(best + i * a + j * b) for i in (-1, 1) for j in (-1, 1)) for a in steps]
        for b in steps
    ]
    curvatures = np.linalg.eigvalsh(-np.array(hessian) / 4e-6)
    failures = np.unique(data.lower[data.failed])
    with np.errstate(all="ignore"):
        heights = np.sort(law.code.numpy.logpdf(failures, *law.values(best)) + np.log(failures))
    is_spike = len(heights) > 4 and heights[-1] - heights[-5] > 1.5
    is_regular = abs(best).max() < BOX - 1 and curvatures[0] > 1e-3 and not is_spike
    return float(loglik(best)) if is_regular else None
