"""Fits against SurPyval's and scipy's, each time beside the log-likelihood that it reached."""

from typing import Any

import numpy as np

import ewd
from benchmarks import common
from benchmarks.common import Sample, duration, markdown, race, versus

HEADING = ["work", "ewd", "SurPyval", "ratio", "scipy"]
HEADING += [f"{tool} log-lik" for tool in ("ewd", "SurPyval", "scipy")]


def one_fit(n: int, censored: float) -> list[str]:
    samples = [Sample.draw(n, seed, censored) for seed in range(15 if n <= 1000 else 1)]
    (ours, peer), (fits, models) = race([common.ewd_fit, common.surpyval_fit], samples, rounds=5)
    work = f"one fit, n = {n:,}{'' if censored else ', complete'}"
    row = [work, *versus(ours, peer), "-", *_logliks(samples, fits, models), "-"]
    if n <= 1000:
        (scipy,), (estimates,) = race([common.scipy_fit], samples, rounds=1)
        row[4] = duration(scipy)
        row[7] = f"{np.mean(list(map(common.scipy_loglik, samples, estimates))):.4f}"
    return row


def many_fits() -> list[str]:
    samples = [Sample.draw(100, seed) for seed in range(1000)]
    (ours,), (fits,) = race([lambda each: ewd.fit_many(s.data for s in each)], [samples])
    (peer,), (models,) = race([common.surpyval_fit], samples[:50])
    logliks = _logliks(samples[:50], fits[0][:50], models)
    return ["`fit_many`, 1,000 of 100, per fit", *versus(ours / 1000, peer), "-", *logliks, "-"]


def bounds() -> str:
    samples = [Sample.draw(100, seed) for seed in range(5)]
    tools = [
        lambda sample: common.ewd_fit(sample).quantile(0.1),
        lambda sample: np.ravel(common.surpyval_fit(sample).quantile_cb(0.1, method="lr")),
    ]
    (ours, peer), (intervals, peers) = race(tools, samples, rounds=2)
    gap = np.abs(np.array([[each.low, each.high] for each in intervals]) / peers - 1).max()
    row = ["fit and profile bounds on B10, n = 100", *versus(ours, peer), f"{gap:.0e}"]
    return markdown([["work", "ewd", "SurPyval", "ratio", "largest relative difference"], row])


def _logliks(samples: list[Sample], fits: list[ewd.Fit], models: list[Any]) -> list[str]:
    ours, peers = [fit.loglik for fit in fits], list(map(common.surpyval_loglik, samples, models))
    return [f"{np.mean(values):.4f}" for values in (ours, peers)]


def main() -> None:
    rows = [one_fit(n, censored) for n in (23, 100, 1000) for censored in (0.2, 0)]
    print(markdown([HEADING, *rows, many_fits(), one_fit(10**6, 0.2)]), flush=True)
    print(bounds())
