"""The exponentiated Weibull distribution.

Enclosures, for certified information.

Generated from derive/families/builtin.py by `make generate`. Do not edit.
"""

from typing import Any, TypeAlias

from flint import acb, arb

Real: TypeAlias = Any  # an acb ball; a result is finite only where it is analytic


def logcdf(x: Real, alpha: Real, beta: Real, sigma: Real) -> Real:
    """ln F. Operations: 5."""
    w = beta * _log_ratio(x, sigma)
    _, flip_w, _, _, _ = _primitives(w)
    return -alpha * acb.exp(flip_w)


def fisher_integrands(v: Real, alpha: Real, beta: Real, sigma: Real) -> tuple[Real, ...]:
    """The upper triangle of g g' at v = ln(-ln F), to be integrated over F. Operations: 31."""
    _, _, rate_v, bend_v, _ = _primitives(v)
    x0 = bend_v - rate_v
    w = v - _log(alpha)
    _, flip_w, _, _, _ = _primitives(w)
    v1 = flip_w
    _, _, rate_v1, bend_v1, _ = _primitives(v1)
    x1 = rate_v * rate_v1
    x2 = -bend_v * rate_v1 * v1 + bend_v1 * v1 + v1 * x1 + 1
    x3 = x0 / alpha
    x4 = bend_v * rate_v1 - bend_v1 - x1
    x5 = x4 / sigma
    x6 = beta**2
    return (
        x0**2 / alpha**2,
        x2 * x3 / beta,
        beta * x3 * x5,
        x2**2 / x6,
        x2 * x5,
        x4**2 * x6 / sigma**2,
    )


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
