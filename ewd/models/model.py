"""A model: a family, with any parameters that it holds."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self, cast

import numpy as np

from ewd import arguments
from ewd._types import Floats, Mask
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


@dataclass(frozen=True)
class Relative:
    """A model that a family contains or approaches, such as its baseline.

    `at` gives the family's parameters there, each as a number or as the name of one of the model's.
    """

    model: "Model"
    at: Mapping[str, float | str]
    is_limit: bool = False  # at an end of some range, or with a parameter that has no effect
    is_start_only: bool = False  # only close to a member of the family

    @property
    def constants(self) -> list[str]:
        return [name for name, value in self.at.items() if not isinstance(value, str)]

    @property
    def gives_start(self) -> bool:
        return {each.name for each in self.model.free} <= {*self.at.values()}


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
    relatives: tuple[Relative, ...] = ()
    parts: tuple[Relative, ...] = ()  # the two baselines of a mixture or a series system
    # Whether a supremum at a boundary is an answer. For a typed cdf, only a peak is.
    keeps_boundary: bool = False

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
        boundaries = ["boundary"] * self.keeps_boundary * (1 + len(self.nested))
        return self.peak_status, *(limit.status for limit in self.limits), *boundaries

    @property
    def coordinates(self) -> tuple[Parameter, ...]:
        """The parameters in the order of the law's coordinates, for a family that has one each."""
        return self.parameters

    @property
    def indices(self) -> dict[str, int]:
        return {each.name: index for index, each in enumerate(self.coordinates)}

    @property
    def nested(self) -> list[Relative]:
        """The relatives that the family's supremum is at least as high as."""
        if self.fixed or self.start is not None:
            return []
        own = [each for each in self.relatives if not each.is_start_only]
        return [each for each in own if each.model.law.is_log_concave or not self.law.has_offset]

    @property
    def has_twin_parts(self) -> bool:
        return len({each.model.name for each in self.parts}) < len(self.parts)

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

    def in_order(self, coordinates: Floats) -> Mask:
        """Whether each point has its twin parts in their usual order."""
        return np.ones(coordinates.shape[1:], bool)

    def swapped(self, coordinates: Floats) -> Floats:
        """The same distributions, with their twin parts exchanged."""
        return coordinates

    def ever_failing(self, params: Mapping[str, float]) -> float:
        """The fraction of units that can fail."""
        return 1.0

    def with_scale(self, fixed: Collection[str]) -> "Model":
        """With a parameter whose role is the scale, as a regression needs."""
        return self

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
