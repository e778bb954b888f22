"""Likelihood-ratio tests between nested models."""

from dataclasses import dataclass
from typing import Self

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class RatioTest:
    nested: str
    fuller: str
    statistic: float
    df: int
    p_value: float

    @classmethod
    def of(cls, nested: str, fuller: str, gain: float, df: int, inflation: float = 1) -> Self:
        """`gain` is in log-likelihood; the statistic's mean is `inflation` times chi-square's."""
        from scipy.special import chdtrc

        statistic = max(0.0, 2 * gain)
        return cls(nested, fuller, statistic, df, float(chdtrc(df, statistic / inflation)))

    def cells(self) -> list[str]:
        figures = [f"{self.statistic:.3f}", str(self.df), p_value_text(self.p_value)]
        return [self.nested, self.fuller, *figures]


def p_value_text(p: float, equals: str = "") -> str:
    return "< 1e-10" if p < 1e-10 else f"{equals}{p:.2g}"
