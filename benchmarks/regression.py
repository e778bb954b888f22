"""Regressions with five terms, against SurPyval's and R's survreg."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import surpyval

import ewd
from benchmarks import common, survreg
from benchmarks.common import Sample, markdown, race, versus

TERMS = 5
NAMES = [f"x{index}" for index in range(TERMS)]


def draw(n: int, seed: int) -> Sample:
    rng = np.random.default_rng(seed)
    covariates = rng.normal(size=(TERMS, n))
    times = common.LIFE.rvs(n, seed + 1000) * np.exp(np.linspace(-0.4, 0.4, TERMS) @ covariates)
    end = np.quantile(times, 0.8)
    return Sample(np.minimum(times, end), times <= end, tuple(covariates))


def ours(model: str, sample: Sample) -> float:
    """From a data frame, so that reading it and the formula are timed too."""
    terms = dict(zip(NAMES, sample.covariates, strict=True))
    frame = pd.DataFrame({"time": sample.times, "failed": sample.failed, **terms})
    regression = ewd.regress(frame, " + ".join(NAMES), model)
    _ = regression.stderr
    return float(regression.loglik)


def surpyvals(fitter: Any, sample: Sample) -> float:
    design, censored = np.transpose(sample.covariates), (~sample.failed).astype(int)
    return -float(fitter.fit(sample.times, Z=design, c=censored).neg_ll())


def row(model: str, samples: list[Sample], name: str, peer: Callable[[Sample], float]) -> list[str]:
    seconds, logliks = race([partial(ours, model), peer], samples)
    work = f"`{model}`, n = {len(samples[0].times):,}"
    return [work, name, *versus(*seconds), *(f"{np.mean(each):.4f}" for each in logliks)]


def main() -> None:
    small, large = [draw(200, seed) for seed in range(7)], [draw(10**5, 0)]
    full = partial(surpyvals, surpyval.AFT(surpyval.ExpoWeibull))
    rows = [
        ["regression", "against", "ewd", "peer", "ratio", "ewd log-lik", "peer log-lik"],
        row("ewd", small, "SurPyval", full),
        row("weibull", large, "SurPyval", partial(surpyvals, surpyval.WeibullAFT)),
    ]
    if survreg.is_installed():
        with survreg.holding(large) as peer:
            rows.append(row("weibull", large, "`survreg`", peer))
    else:
        print(survreg.ABSENT)
    print(markdown(rows))
