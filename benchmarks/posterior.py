"""A fit with posterior bounds on B10, against one with profile bounds."""

from functools import partial

import ewd
from benchmarks.common import Sample, duration, markdown, race
from ewd.inference.results import Interval


def bounds(model: str, method: str, sample: Sample) -> Interval:
    return ewd.fit(sample.data, model).quantile(0.1, method=method)


def at_use(model: str, method: str, temp_c: float) -> Interval:
    regression = ewd.regress(ewd.datasets.motorettes(), "arrhenius(temp_c)", model)
    return regression.at(temp_c=temp_c).quantile(0.1, method=method)


def main() -> None:
    rows = [["model", "units", "posterior", "profile", "posterior over profile"]]
    for model, n in [("weibull", 100), ("ewd", 100), ("ewd", 1000), ("ewd", 100_000)]:
        samples = [Sample.draw(n, seed) for seed in range(5 if n <= 1000 else 1)]
        tools = [partial(bounds, model, method) for method in ("posterior", "profile")]
        (posterior, profile), _ = race(tools, samples)
        ratio = f"{posterior / profile:.1f}"
        rows.append([f"`{model}`", f"{n:,}", duration(posterior), duration(profile), ratio])
    for model in ("weibull", "ewd"):
        tools = [partial(at_use, model, method) for method in ("posterior", "profile")]
        (posterior, profile), _ = race(tools, [130], rounds=9)
        times = [duration(posterior), duration(profile), f"{posterior / profile:.1f}"]
        rows.append([f"`{model}`", "40 motorettes, with a formula", *times])
    print(markdown(rows))
