"""What other packages may ask of a distribution, and users may not."""

from collections.abc import Mapping

from ewd._types import Floats
from ewd.distributions.base import Distribution
from ewd.distributions.parameters import Parameter


def parameters_of(kind: type[Distribution]) -> tuple[Parameter, ...]:
    return kind._roles


def family_name(kind: type[Distribution]) -> str:
    """With which the names of its generated modules start."""
    return kind._family


def from_estimates(
    kind: type[Distribution], params: Mapping[str, float], thetas: Mapping[str, float]
) -> Distribution:
    """`thetas` stand in for any of `params` that are beyond doubles."""
    return kind._fitted(params, thetas)


def log_quantile(life: Distribution, v: Floats) -> Floats:
    """ln x at v = ln(-ln F)."""
    return life._log_quantile(v)
