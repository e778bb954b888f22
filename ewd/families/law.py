"""A user's family as a law: its rows, derived when first needed, and its quantiles."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import mpmath as mp
import numpy as np

from ewd._types import Floats
from ewd.derive import driver
from ewd.derive.families.symbolic import SymbolicFamily
from ewd.distributions import expectations
from ewd.distributions.parameters import Parameter
from ewd.errors import ConvergenceError
from ewd.families import algebra
from ewd.families.member import Code, Member
from ewd.models.law import Entries, Law, complement
from ewd.numerics import working

USUAL_ROWS, ROWS_FAR_OUT = ("exact", "right", "left"), ("hazard", "exposure")
LOG_TIMES = -744.0, 709.0
TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class FamilyLaw(Law):
    """Its y is ln x itself, and it has a coordinate for each parameter."""

    family: SymbolicFamily
    code: Code  # in the parameters themselves
    seconds: float | None
    _rows: dict[tuple[str, ...], Code] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        whole_line = (-np.inf, np.inf)
        signed = tuple(
            i for i, each in enumerate(self.parameters) if (each.low, each.high) == whole_line
        )
        vars(self).update(size=len(self.parameters), signed=signed, is_dear=self.code.has_tails)

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        with working.doubles():
            ranges = {each.name: self.family.range_of(each) for each in self.family.parameters}
            return tuple(
                Parameter(name, index, float(low), float(high))
                for index, (name, (low, high)) in enumerate(ranges.items())
            )

    @cached_property
    def last_time(self) -> float:
        return float(self.family.support[1])

    def row(self, kind: str) -> Callable[..., Entries] | None:
        return getattr(self._code_of(kind).numpy, f"{kind}_row", None)

    def log_cumulative_hazard(self, y: Floats, coordinates: Floats) -> Entries:
        x, values = (
            np.exp(y),
            [p.value(u) for p, u in zip(self.parameters, coordinates, strict=True)],
        )
        log_cdf, log_sf = self.code.numpy.logcdf(x, *values), self.code.numpy.logsf(x, *values)
        theta = np.where(log_cdf < -1, complement(np.log(-log_cdf)), np.log(-log_sf))
        return (np.where(x >= self.last_time, np.inf, theta),)

    def log_quantile(self, v: Floats, coordinates: Floats) -> Entries:
        """By bisection and then false position; NaN where doubles do not reach it."""
        wanted, ordinary = complement(v), self._ordinary_time(coordinates)
        low, high = (np.full(np.broadcast(v, coordinates[0]).shape, end) for end in LOG_TIMES)
        short = over = np.full(low.shape, np.nan)
        for count in range(36):
            share = short / (short - over) if count > 22 and count % 4 else np.nan
            middle = low + np.where((share >= 0) & (share <= 1), share, 0.5) * (high - low)
            miss = self.log_cumulative_hazard(middle, coordinates)[0] - wanted
            is_early = np.where(np.isnan(miss), middle < ordinary, miss < 0)
            low, short = np.where(is_early, [middle, miss], [low, short])
            high, over = np.where(is_early, [high, over], [middle, miss])
            # A formula that has cancelled or overflowed jumps past the level.
            if count > 22 and not ((abs(miss) > 1e-13) & (abs(over - short) < 1)).any():
                break
        is_last = np.exp(high) >= self.last_time * (1 - 1e-6)
        return (np.where((abs(miss) < 1e-7) | is_last, middle, np.nan),)

    def log_lifetimes(self, v: Floats, coordinates: Floats) -> Floats:
        return expectations.extended(super().log_lifetimes(v, coordinates))

    def confirm(self, kind: str, y: Floats, coordinates: Floats) -> None:
        """Refuse NumPy's terms for these rows unless mpmath agrees."""
        exact = Member(
            self._code_of(kind), {str(i): Fraction(u) for i, u in enumerate(coordinates)}
        )
        for each in y:
            with working.digits(15):
                true = np.array(exact.values(f"{kind}_row", mp.mpf(each), -30), dtype=float)
            errors = abs(np.array(exact.in_doubles(f"{kind}_row", each)) - true)
            parts = np.split(np.array([errors, abs(true)]), [1, 1 + self.size], axis=1)
            if not all(e.max() <= TOLERANCE * max(1, size.max()) for e, size in parts):
                raise ConvergenceError(
                    f"the likelihood loses too many digits in doubles at x = {np.exp(each):g}, so "
                    "the fit cannot be trusted; try another form of the cdf, or another start"
                )

    def _ordinary_time(self, coordinates: Floats) -> Floats:
        """The y nearest the median, on a coarse grid: it tells which tail a NaN lies in."""
        grid = np.sinh(np.linspace(-7.25, 7.25, 59))
        distances = abs(self.log_cumulative_hazard(grid, coordinates[..., None])[0])
        return np.asarray(grid[np.nan_to_num(distances, nan=np.inf, posinf=1e300).argmin(axis=-1)])

    def _code_of(self, kind: str) -> Code:
        kinds = ROWS_FAR_OUT if kind in ROWS_FAR_OUT else USUAL_ROWS
        if kinds not in self._rows:
            sources = algebra.run(self.seconds, driver.custom_likelihood, self.family, kinds)
            self._rows[kinds] = Code.load(sources)
        return self._rows[kinds]
