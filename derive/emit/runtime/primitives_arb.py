"""The primitives on Arb's complex balls.

Both halves of `_primitives` hold for every real w. Each divides out the factor that vanishes on
its side, so that a wide ball around a tiny t or z still gives a finite result.
"""

from flint import acb, arb

from . import Real


def _primitives(w: Real) -> tuple[Real, ...]:
    """exp, flip, rate, bend, q at any w; flip(w) = ln(-ln(1 - exp(-exp(w))))."""
    t = w.exp()
    z = (-t).exp()
    if w.real.mid() < 0:
        shrinkage = _near_one(-(-t).expm1() / t, t)
        depth = -w - _log(shrinkage)
        q = z / shrinkage
        flip, rate = _log(depth), q / depth
    else:
        stretch = _near_one(-_log1p(-z) / z, z)
        q = t * z / (1 - z)
        flip, rate = _log(stretch) - t, t / (1 - z) / stretch
    return t, flip, rate, 1 - t - q + rate, q


def _near_one(quotient: Real, z: Real) -> Real:
    """(1 - exp(-z)) / z or -ln(1 - z) / z. For |z| < 1/2 each is analytic, within |z| of 1."""
    size = abs(z).upper()
    if size < 0.5 and not (quotient.is_finite() and quotient.rad() < size):
        return acb(arb(1, size), arb(0, size))
    return quotient


def _log(z: Real) -> Real:
    return z.log(analytic=True)


def _log1p(z: Real) -> Real:
    return z.log1p() if _log(1 + z).is_finite() else acb("nan", "nan")


def _log_ratio(a: Real, b: Real) -> Real:
    """ln(a/b) without rounding a/b, whose error a large exponent would multiply."""
    return _log(a / b)
