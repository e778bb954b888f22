"""A user's family as a model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.data.rows import informative_rows
from ewd.distributions.parameters import Parameter
from ewd.errors import InputError
from ewd.families import algebra
from ewd.families.law import FamilyLaw
from ewd.families.life import FamilyLife
from ewd.families.member import Member
from ewd.fisher.laws import FisherModel
from ewd.models.model import Model
from ewd.numerics import working

AUDITED = 25  # rows of each kind


@dataclass(frozen=True, eq=False)
class FamilyModel(Model):
    """`order` is that in which the parameters are reported."""

    law: FamilyLaw
    order: tuple[str, ...] = field(kw_only=True)

    is_built_in = False
    peak_status = "local_maximum"
    caveat = (
        "This is a local maximum, with no global guarantee: another start may find a higher one, "
        "and the likelihood may rise further towards an edge of the family."
    )

    @property
    def legend(self) -> str:
        return "fit"

    def heading(self, kind: str) -> str:
        return f"{kind.capitalize()} of F = {self.name}"

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(sorted(self.law.parameters, key=lambda each: self.order.index(each.name)))

    def distribution(self, params: Mapping[str, float], thetas: Mapping[str, float]) -> FamilyLife:
        return FamilyLife(params, self.law)

    @working.doubles()
    def information_law(self, params: Mapping[str, float]) -> FisherModel:
        values = {each.name: Fraction(params[each.name]) for each in self.law.parameters}
        return Member(self.law.code, values).law(tuple(each.name for each in self.free))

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
        values = {each.name: Fraction(params[each.name]) for each in self.law.parameters}
        return algebra.fault(self.law.family, values, self.law.seconds)

    @np.errstate(all="ignore")
    def confirm(self, coordinates: Floats, data: LifeData) -> None:
        """From the first row to the last, in the terms that the likelihood is made of."""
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
