"""A family at one point of its parameters, with the generated code that describes it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from importlib import import_module
from math import exp, inf
from typing import Any

from ewd import arguments
from ewd.distributions.internal import family_name, parameters_of
from ewd.errors import InputError
from ewd.models.builtin import CASES, MODELS
from ewd.models.model import Model
from ewd.numerics import decimals


@dataclass(frozen=True)
class FisherModel:
    """`code("numpy")` or `code("mpmath")` is a module with `fisher_integrands` and `logcdf`."""

    code: Callable[[str], Any]
    parameters: dict[str, Fraction]
    free: tuple[str, ...]
    # The logarithm of the finest scale on which the integrands vary with -ln u.
    log_detail: float = 0.0
    # The ln x past which too few survive to show in any number of digits.
    log_horizon: float = inf
    # Any family but the EWD is integrated in mpmath alone, and may have zeros or be infinite.
    is_custom: bool = False
    # Where a quantile at each node would be slow: the integral of function(x) dF, taken over x,
    # from the function and the -ln F at which it ends.
    over_time: Callable[[Callable[[Any], Any], Any], Any] | None = None

    @property
    def rows(self) -> list[int]:
        """Where the free parameters stand among all."""
        return [list(self.parameters).index(name) for name in self.free]

    def is_over_by(self, time: Fraction) -> bool:
        return decimals.logarithm(time) > self.log_horizon


def built_in(
    given: Mapping[str, Any], model: str, fixed: Mapping[str, Any] | None = None
) -> FisherModel:
    written, free = completed(given, model, fixed)
    life = MODELS[model].life
    assert life is not None
    readers = {p.name: decimals.exact if p.low else decimals.positive for p in parameters_of(life)}
    values = {name: read(written[name], name) for name, read in readers.items()}
    code = partial(_generated, family_name(life))
    if MODELS[model] not in CASES:
        return FisherModel(code, values, free, is_custom=True)
    log_alpha, log_beta, log_sigma = map(decimals.logarithm, values.values())
    # There (x/sigma)^beta is at least exp(20).
    log_horizon = log_sigma + 20 * exp(min(max(-log_beta, -20), 700))
    return FisherModel(code, values, free, min(log_alpha, 0), log_horizon)


def completed(
    given: Mapping[str, Any], model: Model | str, fixed: Mapping[str, Any] | None
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """Every parameter, with those that `model` and `fixed` hold, and the names of the rest."""
    if not isinstance(fixed, Mapping | None):
        raise InputError(f"fixed is {fixed!r}; give a dict such as {{'beta': 2}}")
    chosen = model if isinstance(model, Model) else MODELS[arguments.choice(model, MODELS, "model")]
    values = {name: given.get(name) for name in chosen.names}
    if extra := [name for name, value in given.items() if value is not None and name not in values]:
        raise InputError(f"the {chosen.name} model has no {extra[0]}; give {' and '.join(values)}")
    held = [*chosen.fixed.items(), *(fixed or {}).items()]
    for name, value in held:
        known = values[arguments.choice(name, chosen.names, "a fixed parameter")]
        if known is not None and decimals.exact(known, name) != decimals.exact(value, name):
            raise InputError(f"{name} is {known}, but the model holds it at {value}; give just one")
        values[name] = value
    if missing := [name for name, value in values.items() if value is None]:
        raise InputError(f"{missing[0]} is missing; give its value, or a model that holds it")
    if not (free := tuple(name for name in values if name not in dict(held))):
        raise InputError("every parameter is fixed; leave at least one to estimate")
    return values, free


def _generated(family: str, arithmetic: str) -> Any:
    return import_module(f"ewd.generated.{family}_{arithmetic}")
