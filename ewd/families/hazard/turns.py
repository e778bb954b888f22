"""Where a hazard turns. A scan in doubles proposes the turns, and mpmath decides them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import mpmath as mp
import numpy as np

from ewd._types import Floats
from ewd.errors import ConvergenceError
from ewd.families.member import Member
from ewd.models.law import complement
from ewd.numerics import working

DEPTHS = np.log(np.geomspace(np.log(2), 1e10, 60))  # ln(-ln P), for each tail's probability P
LEVELS = np.r_[DEPTHS[::-1], complement(DEPTHS[1:])]  # as v = ln(-ln F)
STEPS_A_LEVEL = 30
LEAST_CHANGE = 1e-8  # in ln h; a smaller rise or fall is no trend
ROUNDING = 1e-13  # of ln h in doubles, as a share of the ln f and ln(1 - F) that it comes from
MOST_TURNS = 20  # with more the hazard oscillates, and the scan would miss some
GOLDEN = (3 - 5**0.5) / 2
NAMES = {"": "constant", "increasing-decreasing": "unimodal", "decreasing-increasing": "bathtub"}


@dataclass(frozen=True)
class Turns:
    """`log_quantiles` are at the LEVELS, and not finite where doubles do not reach them."""

    member: Member
    log_quantiles: Floats

    @property
    def shape(self) -> str:
        """With more than one turn, the trends in order: "increasing-decreasing-increasing"."""
        rises = np.diff([height for _, height in self._corners]) > 0
        trends = "-".join("increasing" if is_rise else "decreasing" for is_rise in rises)
        return NAMES.get(trends, trends)

    @property
    def log_times(self) -> list[float]:
        y = [place for place, _ in self._corners]
        return [self._refined(*bracket) for bracket in zip(y, y[1:], y[2:], strict=False)]

    @cached_property
    def _corners(self) -> list[tuple[float, float]]:
        """(ln x, ln h) at each end of each trend."""
        knots = np.unique(self.log_quantiles[np.isfinite(self.log_quantiles)])
        y = np.linspace(knots[:-1], knots[1:], STEPS_A_LEVEL, endpoint=False).T.ravel()
        rough = self.member.in_doubles("log_hazard", np.exp(y)) + 0 * y
        is_known = np.isfinite(rough) & (np.exp(y) < self.member.code.support[1])
        if is_known.sum() < 2 * STEPS_A_LEVEL:
            raise ConvergenceError("the hazard is beyond double precision; change the unit of time")
        y, rough = y[is_known], rough[is_known]
        noise = ROUNDING * abs(self.member.in_doubles("logpdf", np.exp(y)))
        proposed = y[_zigzag(rough, LEAST_CHANGE + noise)]
        heights = np.array([self._log_hazard(each) for each in proposed], float)
        if len(corners := _zigzag(heights, LEAST_CHANGE)) - 2 > MOST_TURNS:
            raise ConvergenceError(
                f"the hazard turns over {MOST_TURNS} times, too often for them to be listed"
            )
        return [(proposed[index], heights[index]) for index in corners]

    @working.digits(30)
    def _log_hazard(self, y: float) -> Any:
        return self.member.values("log_hazard", mp.mpf(np.exp(y)), -50)[0]

    def _refined(self, low: float, best: float, high: float) -> float:
        """By golden-section search, from a point that is above both ends or below both."""
        height = self._log_hazard(best)
        is_peak = height > self._log_hazard(low)
        while high - low > 1e-12 * (1 + abs(best)):
            trial = best + GOLDEN * max(low - best, high - best, key=abs)
            if ((tried := self._log_hazard(trial)) > height) == is_peak:
                best, trial, height = trial, best, tried
            low, high = (trial, high) if trial < best else (low, trial)
        return best


def _zigzag(heights: Floats, least: Floats | float) -> list[int]:
    """The ends of the rises and falls that exceed `least`; just the start if none does."""
    corners, direction = [0], 0
    for index, (height, enough) in enumerate(np.broadcast(heights, least)):
        change = height - heights[corners[-1]]
        if change * direction > 0:
            corners[-1] = index
        elif abs(change) > enough:
            corners.append(index)
            direction = 1 if change > 0 else -1
    return corners
