"""Families of the catalogue against SurPyval's and lifelines', and as commands."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import surpyval
from autograd import numpy as traced
from lifelines.fitters import ParametricUnivariateFitter

import ewd
from benchmarks.common import Sample, duration, markdown, race, versus

TYPED = {
    "burr12": "1 - (1 + (x/s)^c)^(-k)",
    "gengamma": "lowergamma_regularized(k, (x/s)^c)",
    "kumaraswamy-weibull": "1 - (1 - (1 - exp(-(x/s)^c))^a)^b",
}


class Burr(ParametricUnivariateFitter):  # type: ignore[misc]
    _fitted_parameter_names = ("c_", "k_", "s_")

    def _cumulative_hazard(self, params: Any, times: Any) -> Any:
        c, k, s = params
        return k * traced.log1p((times / s) ** c)


def by_ewd(name: str, sample: Sample) -> float:
    return ewd.fit(sample.data, name).loglik


def by_surpyval(fitter: Any, sample: Sample) -> float:
    return -float(fitter.fit(sample.times, (~sample.failed).astype(int)).neg_ll())


def by_lifelines(sample: Sample) -> float:
    return float(Burr().fit(sample.times, sample.failed).log_likelihood_)


PEERS: dict[str, tuple[str, Callable[[Sample], float]]] = {
    "gamma": ("SurPyval's `Gamma`", partial(by_surpyval, surpyval.Gamma)),
    "gengamma": ("SurPyval's `GeneralizedGamma`", partial(by_surpyval, surpyval.GeneralizedGamma)),
    "burr12": ("lifelines' `ParametricUnivariateFitter`", by_lifelines),
}


def one_fit(name: str, n: int) -> list[str]:
    samples, (peer, by_peer) = [Sample.draw(n, seed) for seed in range(7)], PEERS[name]
    by_ewd(name, samples[0])  # which derives it
    seconds, (ours, theirs) = race([partial(by_ewd, name), by_peer], samples)
    gain = min(a - b for a, b in zip(ours, theirs, strict=True))
    return [f"`{name}`, n = {n:,}", peer, *versus(*seconds), f"{gain:.0e}"]


def command(*options: str) -> Callable[[str], Any]:
    start = [sys.executable, "-m", "ewd", "fit", *options, "--example"]
    return lambda example: subprocess.run([*start, example], check=True, capture_output=True)


def commands(example: str) -> list[list[str]]:
    forms = [form for name, cdf in TYPED.items() for form in (("--model", name), ("--cdf", cdf))]
    (usual, *seconds), _ = race([command(), *(command(*form) for form in forms)], [example])
    cells = [f"{duration(each)}, {each / usual:.1f}x" for each in seconds]
    return [
        [f"`{name}`, {example}", duration(usual), *cells[2 * index : 2 * index + 2]]
        for index, name in enumerate(TYPED)
    ]


def main() -> None:
    heading = ["fit", "against", "ewd", "peer", "ratio", "least gain in log-lik"]
    print(markdown([heading, *(one_fit(name, n) for name in PEERS for n in (100, 1000))]))
    rows = [*commands("carbon-fibres"), *commands("ball-bearings")]
    print(markdown([["`ewd fit`, with intervals", "the EWD", "by name", "typed"], *rows]))
