"""The twelve fits of Tables 1 and 2, as printed and as recomputed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import mpmath as mp
from scipy import stats

from ewd import datasets
from ewd.data.life_data import LifeData
from ewd.fitting.estimation import quiet_fit
from ewd.fitting.result import Fit
from ewd.generated import ewd_mpmath
from ewd.numerics import working

DATASETS = {"bearings": datasets.ball_bearings, "fibres": datasets.carbon_fibres}
PERCENTS = (0, 10, 20)


@dataclass(frozen=True)
class Case:
    table: int
    dataset: str
    model: str
    percent: int  # censored
    printed: tuple[float, float, float]
    printed_loss: float  # -ln L, without the constant n!/(n-r)!

    @property
    def name(self) -> str:
        return f"{self.dataset}, {self.model.upper()}, {self.percent}% censoring"

    @cached_property
    def data(self) -> LifeData:
        """The paper gives no r; the nearest whole number reproduces its likelihoods."""
        complete = DATASETS[self.dataset]()
        return complete.stop_after(round(complete.n * (100 - self.percent) / 100))

    @cached_property
    def fit(self) -> Fit:
        return quiet_fit(self.data, self.model)


CASES = [
    Case(1, "bearings", "eed", 0, (5.2707, 1, 31.0035), 112.9762),
    Case(1, "bearings", "eed", 10, (5.0752, 1, 31.7540), 104.6143),
    Case(1, "bearings", "eed", 20, (5.0728, 1, 31.7592), 91.0536),
    Case(1, "bearings", "ewd", 0, (4.7446, 1.0444, 33.6008), 112.9740),
    Case(1, "bearings", "ewd", 10, (7.7412, 0.8462, 22.3618), 104.5917),
    Case(1, "bearings", "ewd", 20, (9.0634, 0.7924, 19.3368), 91.0128),
    Case(2, "fibres", "eed", 0, (7.7883, 1, 0.9870), 146.1823),
    Case(2, "fibres", "eed", 10, (7.6053, 1, 0.9994), 137.4110),
    Case(2, "fibres", "eed", 20, (6.9949, 1, 1.0487), 130.8363),
    Case(2, "fibres", "ewd", 0, (1.3169, 2.4091, 2.6824), 141.3320),
    Case(2, "fibres", "ewd", 10, (0.4432, 5.5320, 3.4164), 130.5830),
    Case(2, "fibres", "ewd", 20, (0.1840, 12.4404, 3.6032), 125.6935),
]


def select(**wanted: object) -> list[Case]:
    return [case for case in CASES if all(getattr(case, k) == v for k, v in wanted.items())]


def likelihood_ratio(dataset: str, percent: int) -> tuple[float, float]:
    """The statistic for beta = 1, and its chi-squared p-value."""
    eed, full = select(dataset=dataset, percent=percent)
    statistic = 2 * (full.fit.loglik - eed.fit.loglik)
    return statistic, float(stats.chi2.sf(statistic, 1))


@working.digits(40)
def exact_loglik(data: LifeData, theta: Iterable[float]) -> mp.mpf:
    """Of right-censored data, reading every number as the decimal that it prints as."""
    exact = [mp.mpf(str(value)) for value in theta]
    return mp.fsum(
        count * (ewd_mpmath.logpdf if failed else ewd_mpmath.logsf)(mp.mpf(str(time)), *exact)
        for time, failed, count in zip(data.lower, data.failed, data.counts, strict=True)
    )
