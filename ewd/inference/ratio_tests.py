"""Likelihood-ratio tests between nested models, and how their p-values were found."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

SIGNIFICANCE = 0.05
CHI_SQUARE = "chi-square"
ROUGH = "rough chi-square"
SIMULATION = "simulation"
SIMULATED_TAIL = "simulated tail"


@dataclass(frozen=True)
class RatioTest:
    """`method` says what `p_value` is from. With a `held_alpha`, both models were fitted at it."""

    nested: str
    fuller: str
    statistic: float
    df: int
    p_value: float
    method: str = CHI_SQUARE
    simulated: int = 0
    held_alpha: float | None = None

    @classmethod
    def of(cls, nested: str, fuller: str, gain: float, df: int) -> Self:
        """By chi-square, for a `gain` in log-likelihood."""
        from scipy.special import chdtrc

        statistic = max(0.0, 2 * gain)
        return cls(nested, fuller, statistic, df, float(chdtrc(df, statistic)))

    def cells(self) -> list[str]:
        figures = [f"{self.statistic:.3f}", str(self.df), p_value_text(self.p_value)]
        return [self.nested, self.fuller, *figures, self.method]


def p_value_text(p: float, equals: str = "") -> str:
    return "< 1e-10" if p < 1e-10 else f"{equals}{p:.2g}"


def methods_text(tests: Iterable[RatioTest]) -> str:
    """What the labels of these tests' methods mean."""
    tests = list(tests)
    methods, words = {test.method for test in tests}, []
    if sizes := sorted({test.simulated for test in tests} - {0}):
        count = f"{sizes[0]} to {sizes[-1]}" if sizes[1:] else sizes[0]
        words.append(
            f"A p-value by simulation is from {count} seeded repeats of this test under the "
            "simpler model."
        )
    if SIMULATED_TAIL in methods:
        words.append(
            "One beyond them all is from a chi-square tail fitted to them, and is only a guide."
        )
    if ROUGH in methods:
        words.append(
            "Chi-square is rough with these data and may reject too often, but a simulation "
            "would take too long, or their censoring cannot be repeated."
        )
    if any(held := [test.held_alpha for test in tests]):
        which = "Each test holds" if all(held) else "The checks hold"
        words.append(f"{which} alpha at one estimate in both models, away from the limits.")
    return " ".join(words)
