"""The six models, each the EWD with some parameters fixed."""

from collections.abc import Mapping

from ewd import arguments
from ewd.errors import InputError

PARAMETERS = ("alpha", "beta", "sigma")

MODELS: dict[str, dict[str, float]] = {
    "ewd": {},
    "weibull": {"alpha": 1.0},
    "eed": {"beta": 1.0},
    "burr10": {"beta": 2.0},
    "rayleigh": {"alpha": 1.0, "beta": 2.0},
    "exponential": {"alpha": 1.0, "beta": 1.0},
}

TITLES = {
    "ewd": "exponentiated Weibull",
    "weibull": "Weibull",
    "eed": "exponentiated exponential",
    "burr10": "Burr type X",
    "rayleigh": "Rayleigh",
    "exponential": "exponential",
}


def fixed_parameters(model: str, fixed: Mapping[str, float] | None = None) -> dict[str, float]:
    """What `model` and `fixed` hold between them."""
    held = dict(MODELS[arguments.choice(model, MODELS, "model")])
    if not isinstance(fixed, Mapping | None):
        raise InputError(f"fixed is {fixed!r}; give a dict such as {{'beta': 2}}")
    for name, given in (fixed or {}).items():
        arguments.choice(name, PARAMETERS, "a fixed parameter")
        value = arguments.single(arguments.positive(given, name), name)
        if held.setdefault(name, value) != value:
            raise InputError(
                f"the {model} model has {name} = {held[name]:g}; "
                f"use the ewd model to fix it at {value:g}"
            )
    return held
