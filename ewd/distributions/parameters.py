"""A parameter's range, and its place among the coordinates that a fit works in."""

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ewd import arguments
from ewd._types import Floats
from ewd.derive.functions.line import within
from ewd.errors import InputError


@dataclass(frozen=True)
class Parameter:
    """It runs from `low` to `high` as its `theta` runs over the whole line, or back if it `falls`.

    In a built-in family, `role` says whether theta is the "shape", or the logarithm of the
    "slope" or of the "scale". In any other it is the index of the parameter's own coordinate.
    """

    name: str
    role: str | int
    low: float = 0.0
    high: float = inf
    falls: bool = False

    @np.errstate(all="ignore")
    def value(self, theta: Any, library: Any = np) -> Any:
        return within(-theta if self.falls else theta, self.low, self.high, library)

    def theta(self, value: Any, library: Any = np) -> Any:
        if self.low == -inf and self.high == inf:
            return value
        above, below = self._room(value)
        return library.log(below / above if self.falls else above / below)

    def stretch(self, value: float) -> float:
        """How far the parameter moves, to first order, as theta grows by 1."""
        above, below = self._room(value)
        span = self.high - self.low
        return float(above * below / (span if span < inf else 1) * (-1 if self.falls else 1))

    def as_time(self, value: float) -> float:
        """For a scale, or for a location in ln x, whose exponential is one."""
        return value if self.low == 0 else float(np.exp(value))

    def checked(self, given: ArrayLike) -> Floats:
        if (self.low, self.high) == (0, inf):
            return arguments.positive(given, self.name)
        values = arguments.reals(given, self.name)
        if (outside := ~((values > self.low) & (values < self.high))).any():
            raise InputError(
                f"{self.name} is {values[outside].flat[0]:g}; "
                f"it must lie between {self.low:g} and {self.high:g}"
            )
        return values

    def _room(self, value: Any) -> tuple[Any, Any]:
        """The distance to each end, or 1 where there is no end."""
        above = value - self.low if self.low > -inf else 1.0
        return above, self.high - value if self.high < inf else 1.0


SCALE = Parameter("sigma", "scale")
