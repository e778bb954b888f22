"""A user's family as a law: its rows, derived when first needed, and its quantiles."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import mpmath as mp
import numpy as np

from ewd._types import Floats
from ewd.derive import driver
from ewd.derive.families.symbolic import SymbolicFamily
from ewd.derive.functions.line import from_line
from ewd.distributions import expectations
from ewd.distributions.expectations import Nodes
from ewd.distributions.parameters import Parameter
from ewd.errors import ConvergenceError
from ewd.families import algebra
from ewd.families.centring import Centring
from ewd.families.member import Code, Member
from ewd.families.quantiles import inversion, panels
from ewd.models.law import Entries, Law, complement
from ewd.numerics import working

USUAL_ROWS, ROWS_FAR_OUT = ("exact", "right", "left"), ("hazard", "exposure")
AT_THE_END = 1 - 1e-6  # of a finite support; a quantile past this is known well enough
ONE_STEP = 0.05  # the largest change of the log cumulative hazard that needs no iteration
LAST_THETA = 680  # x over such a scale must be a double too
TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class FamilyLaw(Law):
    """Its y is ln x itself, and it has a coordinate for each parameter."""

    family: SymbolicFamily
    code: Code  # in the parameters themselves
    seconds: float | None
    has_offset: bool = False
    # With an offset, the family's own scale is redundant, and its theta is held at 0.
    pinned: tuple[int, ...] = ()
    centring: Centring | None = None  # then `family` is the centred one
    _rows: dict[tuple[str, ...], Code] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        whole_line = (-np.inf, np.inf)
        signed = tuple(
            i for i, each in enumerate(self.parameters) if (each.low, each.high) == whole_line
        )
        vars(self).update(size=len(self.parameters) + self.has_offset, signed=signed)
        vars(self).update(may_be_defective=self.family.mass != 1)
        vars(self).update(cdf_needs_quadrature=self.code.cdf_needs_quadrature)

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

    @cached_property
    def with_offset(self) -> "FamilyLaw":
        return replace(self, has_offset=True, _rows={})

    def pinning(self, index: int) -> "FamilyLaw":
        return replace(self, pinned=(index,))

    @working.doubles()
    def mass(self, values: Mapping[str, float]) -> float:
        """The fraction that ever fails."""
        return float(self.family.mass.subs({s: values[s.name] for s in self.family.parameters}))

    def theta(self, role: str | int, coordinates: Floats) -> Entries:
        own, centring = super().theta(role, coordinates), self.centring
        if centring is None or role != ("scale" if self.pinned else centring.index):
            return own
        shift = centring.at(coordinates)
        return *map(np.add, own, shift), *own[len(shift) :]

    def coordinates_at(self, thetas: Floats) -> Floats:
        coordinates = thetas.copy()
        if self.centring:
            coordinates[self.centring.index] -= self.centring.at(thetas)[0]
        return coordinates

    def row(self, kind: str) -> Callable[..., Entries] | None:
        return getattr(self._code_of(kind).numpy, f"{kind}_row", None)

    def log_cumulative_hazard(self, y: Floats, coordinates: Floats) -> Entries:
        x = np.exp(y + self._offset(coordinates))
        theta = inversion.log_cumulative_hazard(self.code.numpy, x, *self.values(coordinates))
        return (np.where(x >= self.last_time, np.inf, theta),)

    def log_quantile(self, v: Floats, coordinates: Floats) -> Entries:
        """NaN where doubles do not reach it, and inf where a defective cdf never does."""
        support = self.code.support
        y, is_found = inversion.in_doubles(self.code.numpy, support, v, *self.values(coordinates))
        x = from_line(y, *support, np)
        return (
            np.where(is_found | (x > self.last_time * AT_THE_END), np.log(x), np.nan)
            - self._offset(coordinates),
        )

    def lifetimes(self, log_hazard_so_far: Floats, coordinates: Floats) -> Nodes:
        at = coordinates[: self.size, ..., None]
        so_far = np.exp(log_hazard_so_far)[..., None]

        def log_density(y: Floats) -> Floats:
            return np.asarray(self._log_density(y, at) + so_far)

        def further_hazard(y: Floats) -> Floats:
            return np.asarray(np.exp(self.log_cumulative_hazard(y, at)[0]) - so_far)

        quantiles = self.log_quantile(expectations.nodes(log_hazard_so_far), at)[0]
        return panels.rule(quantiles, log_density, further_hazard)

    def log_means(self, log_hazard_so_far: Floats, nearby: Floats) -> Floats:
        """By a short rule where that is enough, and otherwise by importance weights on panels."""
        v = expectations.nodes(log_hazard_so_far)[..., panels.SHORT]
        log_means, is_sure = panels.short_rule(self._nearby_quantiles(v, nearby[..., None]))
        if (hard := ~is_sure.all(axis=0)).any():
            so_far = log_hazard_so_far[0, hard] if log_hazard_so_far.ndim else log_hazard_so_far
            nodes = self.lifetimes(so_far, nearby[:, 0, hard])
            log_ratios = self._log_ratios(nodes.log_times, nearby[..., hard])
            moved = nodes.log_mean(nodes.log_times + log_ratios) - nodes.log_mean(log_ratios)
            log_means[:, hard] = moved
        return log_means

    def _nearby_quantiles(self, v: Floats, nearby: Floats) -> Floats:
        """From the first copy's, by one trapezoidal step in the log cumulative hazard."""
        if self.code.has_inverse or nearby.shape[1] == 1:
            return self.log_quantile(v, nearby)[0]
        v = np.broadcast_to(v, (*nearby.shape[1:3], v.shape[-1]))
        y, wanted = self.log_quantile(v[:1], nearby[:, :1])[0], complement(v)
        level = self.log_cumulative_hazard(y, nearby)[0]
        slope = np.exp(self._log_density(y, nearby) + np.exp(level) - level)
        there = self._log_density(y + (wanted - level) / slope, nearby) + np.exp(wanted) - wanted
        quantiles = y + 2 * (wanted - level) / (slope + np.exp(there))
        if (is_far := (abs(wanted - level) > ONE_STEP).any(axis=(0, 2))).any():
            quantiles[:, is_far] = self.log_quantile(v[:, is_far], nearby[:, :, is_far])[0]
        return np.asarray(quantiles)

    def _log_density(self, y: Floats, coordinates: Floats) -> Floats:
        own = y + self._offset(coordinates)
        return np.asarray(self.code.numpy.logpdf(np.exp(own), *self.values(coordinates)) + own)

    def _log_ratios(self, y: Floats, nearby: Floats) -> Floats:
        """Of each copy's density to the first copy's, to second order."""
        log_density = self.row("exact")
        assert log_density is not None
        terms = np.array(log_density(y, *nearby[:, 0, :, None])[1:])
        terms[~np.isfinite(terms)] = 0
        moves, (rows, columns) = nearby - nearby[:, :1], np.triu_indices(self.size)
        squares = moves[rows] * moves[columns] / (1 + (rows == columns))[:, None, None]
        log_ratios = np.einsum("kcp,kpn->cpn", np.concatenate([moves, squares]), terms)
        return np.asarray(log_ratios.clip(-1, 1))

    def confirm(self, kind: str, y: Floats, coordinates: Floats) -> None:
        """Refuse NumPy's terms for these rows unless mpmath agrees."""
        exact = Member(
            self._code_of(kind),
            {str(i): Fraction(u) for i, u in enumerate(coordinates[: self.size])},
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

    def values(self, coordinates: Floats) -> list[Floats]:
        """The family's own parameters; NaN for one that is about to leave the doubles."""
        return [
            each.value(u if each.role in self.signed else np.where(abs(u) < LAST_THETA, u, np.nan))
            for each, u in zip(self.parameters, coordinates, strict=False)
        ]

    def _offset(self, coordinates: Floats) -> Floats | float:
        return coordinates[self.size - 1] if self.has_offset else 0.0

    def _code_of(self, kind: str) -> Code:
        kinds = ROWS_FAR_OUT if kind in ROWS_FAR_OUT else USUAL_ROWS
        if kinds not in self._rows:
            sources = algebra.run(
                self.seconds, driver.custom_likelihood, self.family, kinds, self.has_offset
            )
            self._rows[kinds] = Code.load(sources)
        return self._rows[kinds]
