"""The double-exponential quadrature rule (Takahasi and Mori) that all entries share.

With u = F and s = -ln u, the integral runs from s = start to infinity. Put

    s = start + exp(x - exp(-x) - depth).

The integrand then vanishes doubly exponentially at both ends, and is analytic near the real x
axis, so the trapezoidal rule in x gains digits in proportion to its nodes. `depth` moves the
crowded nodes below the finest detail, which keeps that rate for a small alpha or a p near 1.
"""

import math
from typing import Any

LOG_MARGIN = 25  # allows for the powers of ln u in the integrands, and for the factor n in W
LEAST_START = math.exp(-20)  # the nodes crowd closely enough for any smaller start


def depth(log_detail: float, start: Any) -> int:
    """The singularity at s = 0 is a detail too, when the start is just beyond it."""
    nearness = -math.log(min(max(start, LEAST_START), 1)) if start else 0
    return math.ceil(max(-log_detail, nearness))


def indices(step: float, depth: int, digits: int) -> range:
    """The multiples of `step` outside which the terms are below 10^-digits."""
    reach = math.log(digits * math.log(10) + LOG_MARGIN)
    return range(math.floor(-reach / step), math.ceil((reach + depth) / step) + 1)


def node(x: Any, depth: int, exp: Any) -> tuple[Any, Any]:
    """s - start, and |du/dx| as a multiple of exp(-start)."""
    crowding = exp(-x)
    beyond = exp(x - crowding - depth)
    return beyond, beyond * (1 + crowding) * exp(-beyond)
