"""From what a user names to a model. Only a family that is not built in imports SymPy."""

from collections.abc import Mapping
from typing import Any

from ewd import arguments
from ewd.distributions.base import Distribution
from ewd.errors import InputError
from ewd.families.family import Family
from ewd.fisher.laws import completed
from ewd.models.builtin import MODELS
from ewd.models.model import Model


def chosen(model: Any, fixed: Mapping[str, Any] | None = None, start: Any = None) -> Model:
    """`model` is a built-in name, a name or recipe from the catalogue, a Family or a Model."""
    if isinstance(model, Family):
        return model._inner.as_model(fixed, start)
    if isinstance(model, str) and model not in MODELS:
        from ewd.families import derived

        if (family := derived.named(model)).family.name not in MODELS:
            return family.as_model(fixed, start)
        model = family.family.name
    named = model if isinstance(model, Model) else MODELS[arguments.choice(model, MODELS, "model")]
    if start is not None:
        raise InputError(f"the {named.name} model needs no start; leave it out")
    return named.holding(fixed)


def named_values(at: Mapping[str, Any] | None, **own: Any) -> dict[str, Any]:
    """Those in `at`, and those given by an argument of their `own`, such as alpha."""
    if not isinstance(at, Mapping | None):
        raise InputError(f"at is {at!r}; give a dict such as {{'k': 3, 's': 2}}")
    given = {name: value for name, value in own.items() if value is not None}
    if twice := [name for name in at or {} if name in given]:
        raise InputError(f"{twice[0]} is given twice; give it just once")
    return {**given, **(at or {})}


def checked_values(model: Model, given: Mapping[str, Any]) -> dict[str, float]:
    """One for every parameter, in the model's order, at which it is a distribution."""
    written, _ = completed(given, model, None)
    values = {
        each.name: arguments.single(each.checked(written[each.name]), each.name)
        for each in model.parameters
    }
    if fault := model.fault(values):
        raise InputError(f"{fault}; give other values")
    return values


def life_at(model: Model, values: Mapping[str, float]) -> Distribution:
    thetas = {each.name: each.theta(values[each.name]) for each in model.parameters}
    return model.distribution(values, thetas)
