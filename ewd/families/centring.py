"""Search coordinates in which a scale is measured at the centre of the distribution.

The generalized gamma's likelihood has a long curved ridge in (k, c, s), which Prentice's (1974)
location straightens. An entry's `search` gives the cdf in such a scale, and the reported one in it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
from sympy import Expr, Symbol, exp, expand_log, lambdify, log, symbols

from ewd._types import Floats
from ewd.derive.families import custom
from ewd.derive.families.symbolic import SymbolicFamily
from ewd.derive.syntax.parsing import parse
from ewd.models.law import Entries


@dataclass(frozen=True)
class Centring:
    """The theta of the parameter at `index` is its coordinate plus a `shift` by the others."""

    family: SymbolicFamily
    index: int
    coordinates: tuple[Symbol, ...]
    shift: Expr

    @classmethod
    def of(cls, family: SymbolicFamily, search: Mapping[str, str]) -> Self:
        """For a family whose parameters are all positive."""
        centred, own = custom.defined(custom.Definition(search["cdf"])), family.parameters
        ((index, scale),) = ((i, each) for i, each in enumerate(own) if each.name in search)
        reported = parse(search[scale.name], {each.name: each for each in own}).doit()
        coordinates = symbols(f"u:{len(own)}", real=True)
        at = dict(zip(own, map(exp, coordinates), strict=True))
        shift = expand_log(log(reported / scale)).subs(at)
        return cls(replace(family, cdf=centred.cdf), index, coordinates, shift)

    def at(self, coordinates: Floats) -> Entries:
        """The shift, and its gradient."""
        values = _compiled(self)(*coordinates[: len(self.coordinates)])
        return tuple(np.broadcast_arrays(*values))


@cache
def _compiled(centring: Centring) -> Callable[..., Entries]:
    shift, coordinates = centring.shift, centring.coordinates
    return lambdify(coordinates, [shift, *map(shift.diff, coordinates)], "numpy")  # type: ignore[no-any-return]
