"""From what a user names to a model. Only a family that is not built in imports SymPy."""

from collections.abc import Mapping
from typing import Any

from ewd import arguments
from ewd.errors import InputError
from ewd.families.family import Family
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
