"""The Weibull fit with its standard errors, against R's survreg and against the full fit."""

from functools import partial

import numpy as np

import ewd
from benchmarks import survreg
from benchmarks.common import Sample, markdown, race, versus


def with_errors(sample: Sample, model: str = "weibull") -> float:
    fit = ewd.fit(sample.data, model)
    assert fit.stderr is not None
    return fit.loglik


def against_survreg(n: int) -> list[str]:
    samples = [Sample.draw(n, seed) for seed in range(30 if n <= 1000 else 1)]
    with survreg.holding(samples) as peer:
        seconds, (ours, peers) = race([with_errors, peer], samples, rounds=15 if n <= 1000 else 3)
    gap = abs(np.subtract(ours, peers)).max()
    return [f"n = {n:,}", "`survreg`", *versus(*seconds), f"{gap:.0e}"]


def main() -> None:
    rows = [["Weibull fit", "against", "ewd", "peer", "ratio", "log-lik difference"]]
    if survreg.is_installed():
        rows += map(against_survreg, (100, 1000, 10**6))
    else:
        print(survreg.ABSENT)
    both = [partial(with_errors, model=model) for model in ("weibull", "ewd")]
    seconds, _ = race(both, [Sample.draw(10**6, 0)], rounds=7)
    print(markdown([*rows, ["n = 1,000,000", "ewd's full fit", *versus(*seconds), "-"]]))
