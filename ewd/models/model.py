"""A model: a family, with any parameters that it holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self, cast

from ewd import arguments
from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.distributions.base import Distribution
from ewd.distributions.internal import from_estimates, parameters_of
from ewd.distributions.parameters import Parameter
from ewd.errors import InputError
from ewd.models.law import Law, StandardLaw


@dataclass(frozen=True)
class Limit:
    """A law that a family approaches, and what to tell of a likelihood that rises towards it.

    `cdf` and `caution` are templates over the limit's own parameters.
    """

    status: str
    title: str
    life: type[Distribution]
    path: str
    cdf: str
    caution: str


@dataclass(frozen=True, eq=False)
class Model:
    """`limits` are in the order of the law's."""

    name: str
    title: str
    law: Law
    life: type[Distribution] | None
    fixed: Mapping[str, float] = field(default_factory=dict)
    limits: tuple[Limit, ...] = ()
    has_threshold: bool = False
    # Where a search with no global guarantee starts, as coordinates; by default, at many points.
    start: Floats | None = None
    # With late entry a search has several starts. The first is far the quickest, and often enough.
    one_start_only: bool = False

    is_built_in: ClassVar[bool] = True  # for the table of what combines with what
    peak_status: ClassVar[str] = "interior"
    caveat: ClassVar[str] = ""  # on every fit

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        assert self.life is not None
        return parameters_of(self.life)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.parameters)

    @property
    def free(self) -> tuple[Parameter, ...]:
        return tuple(each for each in self.parameters if each.name not in self.fixed)

    @property
    def statuses(self) -> tuple[str, ...]:
        """For the family's own law, and then for each limit."""
        return self.peak_status, *(limit.status for limit in self.limits)

    @property
    def legend(self) -> str:
        return f"{self.title} fit"

    @property
    def standard_law(self) -> StandardLaw:
        """For the methods that only built-in models have."""
        return cast(StandardLaw, self.law)

    @property
    def fastest_law(self) -> Law:
        """That of a special case, such as the Weibull, if the held shape makes it one."""
        shapes = [self.fixed.get(each.name) for each in self.parameters if each.role == "shape"]
        return self.law.special_case if self.law.special_case and shapes == [1] else self.law

    @property
    def has_free_shape(self) -> bool:
        return any(each.role == "shape" for each in self.free)

    @property
    def reaches_limits(self) -> bool:
        return bool(self.limits and not self.fixed)

    def distribution(
        self, params: Mapping[str, float], thetas: Mapping[str, float]
    ) -> Distribution:
        assert self.life is not None
        return from_estimates(self.life, params, thetas)

    def heading(self, kind: str) -> str:
        return f"{self.title[0].upper()}{self.title[1:]} {kind}"

    def information_law(self, params: Mapping[str, float]) -> Any:
        """Its own FisherModel at these values, or None if that comes from generated/."""
        return None

    def limit(self, status: str) -> Limit | None:
        return next((each for each in self.limits if each.status == status), None)

    def holding(self, fixed: Mapping[str, float] | None) -> Self:
        if not isinstance(fixed, Mapping | None):
            raise InputError(f"fixed is {fixed!r}; give a dict such as {{'beta': 2}}")
        if not fixed:
            return self
        held = dict(self.fixed)
        for name, given in fixed.items():
            index = self.names.index(arguments.choice(name, self.names, "a fixed parameter"))
            value = arguments.single(self.parameters[index].checked(given), name)
            if held.setdefault(name, value) != value:
                raise InputError(
                    f"the {self.name} model has {name} = {held[name]:g}; "
                    f"use the ewd model to fix it at {value:g}"
                )
        return replace(self, fixed=held)

    def is_nested_in(self, other: "Model") -> bool:
        return self.law is other.law and other.fixed.items() < self.fixed.items()

    def within_support(self, data: LifeData) -> LifeData:
        """`data` as the likelihood needs them, unless the model rules them out."""
        return data

    def fault(self, params: Mapping[str, float]) -> str | None:
        """Why the definition is no cdf at these values, if it is not."""
        return None

    def confirm(self, coordinates: Floats, data: LifeData) -> None:
        """Raise if the generated code cannot be trusted at this point, on these data."""
