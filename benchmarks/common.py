"""The data, the peers' fits and the stopwatch that the benchmarks share."""

import statistics
import time
import tracemalloc
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import surpyval
from scipy import stats

import ewd
from ewd._types import Floats, Mask
from ewd.distributions.base import Distribution

LIFE = ewd.ExponentiatedWeibull(2, 1.5, 3)


@dataclass(frozen=True)
class Sample:
    """One row a unit, as every tool takes it."""

    times: Floats
    failed: Mask
    covariates: tuple[Floats, ...] = ()

    @classmethod
    def draw(
        cls, n: int, seed: int, censored: float = 0.2, life: ewd.ExponentiatedWeibull = LIFE
    ) -> "Sample":
        times = life.rvs(n, seed)
        end = np.sort(times)[round(n * (1 - censored)) - 1]
        return cls(np.minimum(times, end), times <= end)

    @property
    def data(self) -> ewd.LifeData:
        return ewd.LifeData(self.times, self.failed)

    def loglik(self, alpha: float, beta: float, sigma: float) -> float:
        """Of a peer's estimate, so that every tool is scored by the same accurate function."""
        return self.loglik_under(ewd.ExponentiatedWeibull(alpha, beta, sigma))

    def loglik_under(self, life: Distribution) -> float:
        failures, survivors = self.times[self.failed], self.times[~self.failed]
        return float(life.logpdf(failures).sum() + life.logsf(survivors).sum())


def ewd_fit(sample: Sample) -> ewd.Fit:
    return ewd.fit(sample.data)


def surpyval_fit(sample: Sample) -> Any:
    return surpyval.ExpoWeibull.fit(sample.times, (~sample.failed).astype(int))


def surpyval_loglik(sample: Sample, model: Any) -> float:
    sigma, beta, alpha = model.params
    return sample.loglik(alpha, beta, sigma)


def scipy_fit(sample: Sample) -> Any:
    censored = stats.CensoredData.right_censored(sample.times, ~sample.failed)
    return stats.exponweib.fit(censored, floc=0)


def scipy_loglik(sample: Sample, estimate: Any) -> float:
    alpha, beta, _, sigma = estimate
    return sample.loglik(alpha, beta, sigma)


def race(
    tools: Sequence[Callable[[Any], Any]], cases: Sequence[Any], rounds: int = 3
) -> tuple[list[float], list[list[Any]]]:
    """Each tool's median seconds and its results. Tools take turns, so drift hits all alike."""
    seconds: list[list[float]] = [[] for _ in tools]
    results: list[list[Any]] = [[] for _ in tools]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for tool, times, outputs in [*zip(tools, seconds, results, strict=True)] * rounds:
            outputs.clear()
            for case in cases:
                start = time.perf_counter()
                outputs.append(tool(case))
                times.append(time.perf_counter() - start)
    return list(map(statistics.median, seconds)), results


def peak_bytes(action: Callable[[], Any]) -> int:
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def versus(ours: float, peers: float) -> list[str]:
    ratio = peers / ours
    return [duration(ours), duration(peers), f"{ratio:.0f}x" if ratio > 10 else f"{ratio:.1f}x"]


def markdown(rows: Sequence[Sequence[str]]) -> str:
    heading, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([heading, "|---" * len(rows[0]) + "|", *body]) + "\n"
