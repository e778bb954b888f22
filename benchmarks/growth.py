"""How the time and the memory of a fit, and of a regression, grow with the rows."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from benchmarks import common, regression
from benchmarks.common import Sample, duration, markdown, race

HEADING = ["work", "rows", "time", "times `numpy.sort`", "peak memory over the data's"]


def row(work: str, fit: Callable[[Sample], Any], sample: Sample) -> list[str]:
    data_bytes = sum(each.nbytes for each in (sample.times, sample.failed, *sample.covariates))
    memory = common.peak_bytes(partial(fit, sample)) / data_bytes
    (seconds, sorting), _ = race([fit, lambda each: np.sort(each.times)], [sample])
    figures = duration(seconds), f"{seconds / sorting:.0f}", f"{memory:.1f}"
    return [work, f"{len(sample.times):,}", *figures]


def main() -> None:
    rows = [row("`ewd` fit", common.ewd_fit, Sample.draw(n, 0)) for n in (10**5, 10**6, 10**7)]
    for model, n in product(["weibull", "ewd"], [10**5, 10**6]):
        fit = partial(regression.ours, model)
        rows.append(row(f"`{model}` regression", fit, regression.draw(n, 0)))
    print(markdown([HEADING, *rows]))
