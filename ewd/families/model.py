"""A user's family as a model."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from ewd._types import Floats, Mask
from ewd.data.life_data import LifeData
from ewd.data.rows import informative_rows
from ewd.distributions.parameters import Parameter
from ewd.errors import InputError
from ewd.families import algebra
from ewd.families.law import FamilyLaw
from ewd.families.life import FamilyLife
from ewd.families.member import Member
from ewd.fisher.laws import FisherModel
from ewd.models.model import Model, Relative
from ewd.numerics import working
from ewd.search.climbing import scatter

AUDITED = 25  # rows of each kind
REDUNDANT = 1e-5  # a misfit between the scores and a change of scale that is only rounding
QUARTILES = np.log(-np.log([0.25, 0.5, 0.75]))


@dataclass(frozen=True, eq=False)
class FamilyModel(Model):
    """`order` is that in which the parameters are reported."""

    law: FamilyLaw
    order: tuple[str, ...] = field(kw_only=True)
    scale: Parameter | None = field(default=None, kw_only=True)  # that of a regression
    plain_law: FamilyLaw = field(kw_only=True)  # with no centring

    is_built_in = False
    peak_status = "local_maximum"
    caveat = (
        "This is a local maximum, with no global guarantee: another start may find a higher one, "
        "and the likelihood may rise further towards an edge of the family."
    )

    @property
    def legend(self) -> str:
        return super().legend if self.law.family.recipe else "fit"

    def heading(self, kind: str) -> str:
        if recipe := self.law.family.recipe:
            return f"{kind.capitalize()} of {recipe}" if recipe.parts else super().heading(kind)
        return f"{kind.capitalize()} of F = {self.name}"

    @property
    def coordinates(self) -> tuple[Parameter, ...]:
        return self.law.parameters

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        shown = [each for each in self.coordinates if each.role not in self.law.pinned]
        shown.sort(key=lambda each: self.order.index(each.name))
        return (*shown, self.scale) if self.scale else tuple(shown)

    def distribution(self, params: Mapping[str, float], thetas: Mapping[str, float]) -> FamilyLife:
        own = [thetas[p.name] if p in self.parameters else 0.0 for p in self.coordinates]
        if self.scale is None:
            return FamilyLife(params, self.law, self.law.coordinates_at(np.array(own)))
        at = np.array([*own, 0.0])
        at[-1] = self.law.theta("scale", at)[0] - thetas[self.scale.name]
        return FamilyLife(params, self.law, at)

    def holding(self, fixed: Mapping[str, float] | None) -> Self:
        held = super().holding(fixed)
        return replace(held, law=self.plain_law) if fixed and not self.scale else held

    def ever_failing(self, params: Mapping[str, float]) -> float:
        return self.law.mass(self._own(params))

    def with_scale(self, fixed: Collection[str]) -> "FamilyModel":
        """F(x / scale). If the family has a scale of its own, that parameter is held at 1."""
        if self.law.last_time < np.inf:
            raise InputError("a family whose support ends cannot be rescaled by a formula")
        held, centring = {*self.fixed, *fixed}, self.law.centring
        is_plain = centring and self.coordinates[centring.index].name in held
        law = (self.plain_law if is_plain else self.law).with_offset
        pinned = (*(index for name, index in self.indices.items() if name in held), law.size - 1)
        _, scaling, misfit, *_ = scatter.members(law, pinned)
        name = "time_scale" if "scale" in self.names else "scale"
        model = replace(self, law=law, start=None, scale=Parameter(name, "scale"))
        if not np.nanmedian(misfit) < REDUNDANT:
            return model
        least, most = np.nanquantile(abs(scaling), [0.1, 0.9], axis=1)
        # The last of those that scale most steadily, which for two rates is the one inside.
        steadiness = (least / (most + 1e-3)).round(2)
        own = self.coordinates[index := int(np.flatnonzero(steadiness == steadiness.max())[-1])]
        is_scale = own.low == 0 and np.allclose(np.nanmedian(scaling[index]), 1)
        if is_scale and np.count_nonzero(most > 1e-3) == 1:  # so the new scale is that very one
            return replace(model, law=law.pinning(index), scale=Parameter(own.name, "scale"))
        return model.holding({own.name: float(own.value(0.0))})

    def in_order(self, coordinates: Floats) -> Mask:
        """By median; or for a series system by spread, the widest first."""
        first, second = (self._indices_of(part) for part in self.parts)
        alike = np.stack([coordinates, coordinates], axis=1)
        alike[second, 0], alike[first, 1] = coordinates[first], coordinates[second]
        early, middle, late = self.law.log_quantile(QUARTILES[:, None, None], alike)[0]
        keys = middle if len(self.coordinates) > 2 * len(first) else early - late
        return np.asarray(~(keys[0] > keys[1]))

    def swapped(self, coordinates: Floats) -> Floats:
        first, second = (self._indices_of(part) for part in self.parts)
        swapped = coordinates.copy()
        swapped[: len(self.coordinates)] *= -1  # a weight p becomes 1 - p
        swapped[first], swapped[second] = coordinates[second], coordinates[first]
        return swapped

    @working.doubles()
    def information_law(self, params: Mapping[str, float]) -> FisherModel:
        values = {each.name: Fraction(params[each.name]) for each in self.law.parameters}
        return Member(self.plain_law.code, values).law(tuple(each.name for each in self.free))

    def within_support(self, data: LifeData) -> LifeData:
        end = self.law.last_time
        if end == np.inf:
            return data
        if (latest := data.lower[data.counts > 0].max()) >= end:
            raise InputError(
                f"a unit reached {latest:g}, but the family's support ends at {end:g}; "
                "rescale the data, or choose another family"
            )
        upper = np.where(data.upper >= end, np.inf, data.upper)
        return LifeData.intervals(data.lower, upper, data.counts, data.entry)

    @working.doubles()
    def fault(self, params: Mapping[str, float]) -> str | None:
        if self.law.family.recipe:
            return None
        values = {name: Fraction(value) for name, value in self._own(params).items()}
        return algebra.fault(self.law.family, values, self.law.seconds)

    @np.errstate(all="ignore")
    def confirm(self, coordinates: Floats, data: LifeData) -> None:
        """From the first row to the last, in the terms that the likelihood is made of."""
        if self.law.family.recipe:  # the tests hold every entry's code against mpmath
            return
        data = self.within_support(data)
        present, exact = informative_rows(data), data.lower == data.upper
        inspected = present & data.failed & ~exact
        ends = np.r_[data.lower[inspected], data.upper[inspected]]
        is_early = self.law.log_cumulative_hazard(np.log(ends), coordinates)[0] < np.log(np.log(2))
        entries = () if data.entry is None else data.entry[present]
        for kind, times in {
            "exact": data.lower[present & exact],
            "right": np.r_[data.lower[present & ~data.failed], ends[~is_early], entries],
            "left": ends[is_early],
        }.items():
            times = np.unique(times[times > 0])
            places = np.linspace(0, len(times) - 1, min(len(times), AUDITED)).round().astype(int)
            self.law.confirm(kind, np.log(times[places]), coordinates)

    def _own(self, params: Mapping[str, float]) -> dict[str, float]:
        """The values of the family's own parameters."""
        return {p.name: params[p.name] if p in self.parameters else 1.0 for p in self.coordinates}

    def _indices_of(self, part: Relative) -> list[int]:
        return [self.indices[name] for name in part.at]
