"""A user's family with its code, which is derived when first needed."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from sympy import Expr, Symbol

from ewd.derive import driver
from ewd.derive.families import catalogue, custom
from ewd.derive.families.symbolic import SymbolicFamily
from ewd.errors import AccuracyWarning, InputError
from ewd.families import algebra, kinship, redundancy
from ewd.families.centring import Centring
from ewd.families.emitted import accuracy, r_output
from ewd.families.law import FamilyLaw
from ewd.families.member import Code, Member
from ewd.families.model import FamilyModel
from ewd.fisher.laws import FisherModel
from ewd.models.builtin import MODELS
from ewd.models.model import Model
from ewd.numerics import working
from ewd.output.files import make_folder, replacing

Source = TypeVar("Source")


@dataclass(frozen=True)
class Derived:
    """`seconds` limits each piece of algebra."""

    family: SymbolicFamily
    seconds: float | None

    def law(self, at: Mapping[str, Any], fixed: Mapping[str, Any] | None) -> FisherModel:
        member, free = self._member(at, fixed)
        if singular := redundancy.finding(member, free):
            raise InputError(singular)
        return member.law(free)

    @working.doubles()
    def as_model(
        self, fixed: Mapping[str, Any] | None, start: Mapping[str, Any] | None
    ) -> FamilyModel:
        if self.family.support[0] != 0:
            raise InputError(
                "a family on the whole line cannot be fitted to lifetimes; give exp(X)"
            )
        if start is None and self.family.recipe:  # which is known to be a cdf
            model = self._model.holding(fixed)
            if not model.free:
                raise InputError("every parameter is fixed; leave at least one to estimate")
            if self.family.recipe.parts and redundancy.is_suspected(model):
                raise InputError(
                    f"a parameter of {model.name} is redundant, as others can stand in for it; fit "
                    "a model with one generator fewer, or fix a parameter"
                )
            return model
        if start is None:
            ordinary = algebra.ordinary_point(self.family, self.seconds)
            free = {name: value for name, value in ordinary.items() if name not in (fixed or {})}
        member, names = self._member(free if start is None else start, fixed)
        values = dict(zip(member.point, member.doubles.tolist(), strict=True))
        held = {name: value for name, value in values.items() if name not in names}
        thetas = np.array([each.theta(values[each.name]) for each in self._law.parameters])
        first = None if start is None else thetas
        model = replace(self._model, law=self._law, fixed=held, start=first, order=(*names, *held))
        # A start may be singular, as all ones often are, in a family that is not.
        if redundancy.is_suspected(model) and redundancy.is_dependent_nearby(member, names):
            raise InputError(redundancy.finding(member, names))
        return model

    def write(
        self, folder: Path, at: Mapping[str, Any] | None, language: str, name: str | None
    ) -> tuple[list[Path], accuracy.Accuracy]:
        """Everything is computed before the first file is touched."""
        is_r = r_output.is_asked_for(language, name)
        in_r = algebra.run(self.seconds, driver.r_file, self.family, name) if is_r else None
        points, faults = algebra.valid_points(self.family, at, self.seconds)
        code = Code.load(self._derive(driver.custom_modules, self.family), self._support)
        members = [Member(code, each) for each in points[: 1 if code.cdf_is_an_integral else None]]
        measured = accuracy.measure(members)
        if in_r:
            files = r_output.files(str(name), in_r, measured)
        else:
            files = {f"family_{kind}.py": source for kind, source in code.sources.items()}
            files |= algebra.run(self.seconds, driver.custom_sheets, self.family)
            files["accuracy.md"] = measured.markdown()
        for doubt in filter(None, [*faults[:1], redundancy.finding(members[0], tuple(points[0]))]):
            warnings.warn(doubt, AccuracyWarning, stacklevel=3)
        return _save(folder, files), measured

    def redundant(self, at: Mapping[Symbol, Expr]) -> list[str]:
        """The parameters that act only in combination, at this valid point and beside it."""
        point = {symbol.name: Fraction(value.p, value.q) for symbol, value in at.items()}
        return redundancy.everywhere(Member(self._code, point))

    def _member(
        self, at: Mapping[str, Any], fixed: Mapping[str, Any] | None
    ) -> tuple[Member, tuple[str, ...]]:
        """With the names of the parameters to estimate, in the order of `at`."""
        if not (isinstance(at, Mapping) and isinstance(fixed, Mapping | None)):
            raise InputError("give the values of parameters as a dict, such as {'k': 2}")
        if twice := [name for name in at if name in (fixed or {})]:
            raise InputError(f"{twice[0]} is both fixed and to be estimated; give it just once")
        point = algebra.point(self.family, {**at, **(fixed or {})}, self.seconds)
        if not at:
            raise InputError("every parameter is fixed; leave at least one to estimate")
        return Member(self._code, point), tuple(at)

    def _derive(self, stage: Callable[[SymbolicFamily], Source], family: SymbolicFamily) -> Source:
        algebra.run(None, custom.check_emitted, family)
        return algebra.run(self.seconds, stage, family)

    @property
    def _support(self) -> tuple[float, float]:
        low, high = self.family.support
        return float(low), float(high)

    @cached_property
    def _code(self) -> Code:
        return self._code_of(self.family)

    def _code_of(self, family: SymbolicFamily) -> Code:
        """What a fit needs; and what the information needs, once that is asked for."""
        integrands = partial(algebra.run, self.seconds, driver.custom_integrands, family)
        sources = self._derive(driver.custom_distribution, family)
        return Code.load(sources, self._support, integrands)

    @cached_property
    def _law(self) -> FamilyLaw:
        return FamilyLaw(self.family, self._code, self.seconds)

    @cached_property
    def _centred_law(self) -> FamilyLaw | None:
        entry = catalogue.entry_of(self.family.recipe)
        if entry is None or "search" not in entry.more:
            return None
        centring = Centring.of(self.family, entry.more["search"])
        return FamilyLaw(centring.family, self._code_of(centring.family), None, centring=centring)

    @cached_property
    def _model(self) -> FamilyModel:
        family, cdf = self.family, str(self.family.cdf)
        names = (family.name, family.title.removesuffix(" distribution")) if family.recipe else None
        relatives, parts = kinship.of(family, self._law.parameters, self._model_of)
        inherited = [name for part in family.parts for name in part.names.values()]
        order = (
            *(each.name for each in family.parameters if each.name not in inherited),
            *inherited,
        )
        return FamilyModel(
            *(names or (cdf, f"family F = {cdf}")),
            self._centred_law or self._law,
            None,
            relatives=relatives,
            parts=parts,
            keeps_boundary=bool(family.recipe or family.parts),
            order=order,
            plain_law=self._law,
        )

    def _model_of(self, family: SymbolicFamily | str) -> Model:
        if isinstance(family, str) or family.recipe:
            name = family if isinstance(family, str) else str(family.recipe)
            return MODELS[name] if name in MODELS else named(name).as_model(None, None)
        return Derived(family, self.seconds).as_model(None, None)


@lru_cache(maxsize=256)
@working.doubles()
def named(recipe: str) -> Derived:
    """Each is derived once in a process."""
    family = algebra.named(recipe)
    return Derived(family, None) if recipe == str(family.recipe) else named(str(family.recipe))


def _save(folder: Path, files: dict[str, str]) -> list[Path]:
    make_folder(folder)
    with ExitStack() as stack:
        for name, content in files.items():
            stack.enter_context(replacing(folder / name)).write_text(content, encoding="utf-8")
    return [folder / name for name in files]
