"""Where the generated derivative of the hazard changes sign."""

import sys
from typing import Any

import mpmath as mp

from ewd._types import Floats
from ewd.distributions.tiers import generated, spare_bits
from ewd.numerics import working


@working.doubles()
def turning_point(family: str, shape: str, parameters: list[Floats]) -> Any:
    if shape not in ("unimodal", "bathtub"):
        return None
    exact = [mp.mpf(parameter.item()) for parameter in parameters]
    names = "ppf", "isf", "hazard_elasticity"
    ppf, isf, elasticity = (generated(family, "mpmath", name) for name in names)

    def time(depth: Any) -> Any:
        """Runs over the whole support: the tail probability is exp(-|depth|) / 2."""
        return (ppf if depth < 0 else isf)(mp.exp(-abs(depth)) / 2, *exact)

    def is_past(depth: Any) -> bool:
        return bool(elasticity(time(depth), *exact) > 0) == (shape == "bathtub")

    # Near a border of the regions the derivative is a difference of nearly equal terms.
    with working.bits(200 + 2 * spare_bits(exact)):
        low, high = mp.mpf(-1), mp.mpf(1)
        while is_past(low):
            low *= 2
        while not is_past(high):
            high *= 2
        while time(high) / time(low) > 1 + mp.ldexp(1, -64):
            middle = (low + high) / 2
            low, high = (low, middle) if is_past(middle) else (middle, high)
        x = time(low)
    return float(x) if sys.float_info.min <= x <= sys.float_info.max else +x
