"""The incomplete gamma and beta functions, with their derivatives in the shapes.

A tail lies below y if `side` is -1, and above it if 1. It is given as (ln P, *ratios), where the
`count` ratios are P's first and then second derivatives, each over P. They come from
differentiating the series and continued fractions (Moore 1982; Boik and Robison-Cox 1998).
"""

import numpy as np

from . import Real
from .elementary_numpy import _scaledtail
from .gamma_numpy import _log_factorial_rest, _loggamma_rise, _polygamma, _polygamma_rise
from .jets_numpy import _continued_fraction, _Jet, _power_series, _running_product, _running_sum
from .quadrature_numpy import _rows

_MOST_AT_ONCE = 8192  # values, each of which has up to 80 terms in memory
_LARGE_SHAPE = 20  # from here Temme's expansion is exact to rounding, and the series grows long
_TEMME_RANGE = (-1.19, 0.85)  # of ln(z / a), in which |eta| < 1
_TEMME_TERMS = 30  # each is smaller by 2 sqrt(pi) there
_BETA_TERMS = 60  # of the series, which is used where each is about half the last, or less
_LARGEST_BETA_SHAPE = 1e50  # and the inverse of the least; beyond, the terms leave the doubles


@np.errstate(all="ignore")
def _gamma_tail(side: int, count: int, y: Real, a: Real) -> Real:
    """Of the gamma law with the shape a, at z = exp(y)."""
    if (grid := np.broadcast(y, a)).size > _MOST_AT_ONCE:
        return _in_pieces(_gamma_tail, side, count, y, a)
    y, a = np.minimum(y, 1e300), np.where((a > 0) & (a < np.inf), a, np.nan)[()]
    z, rough = np.exp(y), y - np.log(a)
    d = np.where(abs(rough) < 1, np.log(z / a), rough)
    # ln(z^a exp(-z) / Gamma(a + 1)), in Loader's form, which does not cancel for a large a.
    value = a * d - np.where(d < 1, a * np.expm1(d), z - a) - _log_factorial_rest(a)
    (shape,) = _Jet.variables(count, a)
    slope, bend = (-_polygamma(n, a + 1) if n < count else 0 for n in (0, 1))
    log_term = shape.like(value, y + slope, bend)

    is_central = (a >= _LARGE_SHAPE) & (d > _TEMME_RANGE[0]) & (d < _TEMME_RANGE[1])
    # Up to here 1 - P loses under three digits, and beyond it the fraction is short.
    is_upper = (z > np.maximum(a + 2 * np.sqrt(a) + 2, 4)) & ~is_central
    is_lower = (z >= 0) & (a > 0) & ~is_upper & ~is_central
    found = np.full((1 + count, *grid.shape), np.nan)
    if is_lower.any():
        found = _on_side(side < 0, _gamma_series(log_term, y, np.where(is_lower, z, 0), shape))
    for is_used, method, place in [(is_upper, _gamma_fraction, z), (is_central, _gamma_temme, d)]:
        if is_used.any():
            at, own_shape, *parts = _rows(is_used, place, a, *log_term.parts)
            way, tail = method(shape.like(*parts), np.atleast_1d(at), own_shape)
            found[:, is_used] = _on_side(way == side, tail)
    return found


def _gamma_series(log_term: _Jet, y: Real, z: Real, a: _Jet) -> Real:
    """The lower tail: the term, times the sum of z^n / ((a + 1) ... (a + n))."""
    length = np.fmax(z - a.value, 0) + 9 * np.sqrt(np.minimum(z, 2 * _LARGE_SHAPE))
    n, column = np.arange(1, length.max() + 11), a.each(lambda part: np.asarray(part)[..., None])
    scale = 1 + a.value  # keeps the powers and their coefficients within doubles
    coefficients = _running_product(column.like(column.value + 1, 0, 0) / (column + n))
    is_small = a.value < 1
    if not is_small.any():
        return _tail_parts(log_term + _power_series(z / scale, coefficients)[0].log1p())
    # As a goes to 0 the sum tends to exp(z) and P to 1, so take their ratio without cancelling.
    excess = np.expm1(np.log1p(column.value / n).cumsum(axis=-1)) * coefficients.value
    total, more = _power_series(z / scale, coefficients, _Jet(excess, [], []))
    log_area = log_term + total.log1p()
    exact = a.value * y - _loggamma_rise(1.0, a.value) - np.log1p(more.value / (1 + total.value))
    log_area.value = np.where(is_small, exact, log_area.value)
    return _tail_parts(log_area)


def _gamma_fraction(log_term: _Jet, z: Real, a: Real) -> tuple[int, Real]:
    """The upper tail, by Legendre's continued fraction."""
    count = len(log_term.parts) - 1
    parts = _continued_fraction(_legendre_terms, count, len(z), np.minimum(z, 1e300), a)
    log_area = log_term - log_term.like(*parts).log(np.log(parts[0]))
    return 1, _tail_parts(log_area, *_Jet.variables(count, a))


def _legendre_terms(n: Real, count: int, z: Real, a: Real) -> tuple[_Jet, _Jet]:
    (shape,) = _Jet.variables(count, a)
    return (shape - (n + 1)) * (n + 1), shape * -1 + z + (2 * n + 1)


def _gamma_temme(log_term: _Jet, d: Real, a: Real) -> tuple[Real, Real]:
    """The smaller tail, by Temme's uniform expansion in eta, where eta^2 / 2 = exp(d) - 1 - d.

    In eta the density is a normal one times a power series, and so are its derivatives in a. Each
    power's integral is a moment of the normal tail, and these follow a recurrence.
    """
    way = np.where(d < 0, -1, 1)
    eta = way * np.sqrt(2 * (np.expm1(d) - d))
    moments = np.empty((_TEMME_TERMS, len(d)))
    moments[0] = np.sqrt(2 * np.pi / a) * np.exp(_scaledtail(abs(eta) * np.sqrt(a / 2)))
    moments[1:] = eta
    moments[1] = way / a
    moments[1:] = moments[1:].cumprod(axis=0)
    for m in range(2, _TEMME_TERMS):
        moments[m] += (m - 1) / a * moments[m - 2]
    (shape,) = _Jet.variables(len(log_term.parts) - 1, a)
    integral = shape.like(*_TEMME_SERIES @ moments)
    return way, _tail_parts(log_term + shape.like(0, -d, 0), shape * integral)


def _temme_series() -> Real:
    """The Taylor coefficients in eta of d', d d' and d^2 d'."""
    # With m = exp(d) - 1, differentiating the definition of eta gives m m' = eta (1 + m).
    m = [0.0, 1.0]
    for n in range(2, _TEMME_TERMS + 1):
        m.append((m[n - 1] - sum(j * m[j] * m[n + 1 - j] for j in range(2, n))) / (n + 1))
    d = np.array(m)
    d[2] -= 0.5
    rows = [(d * np.arange(len(d)))[1:]]
    for _ in range(2):
        rows.append(np.convolve(rows[-1], d)[:_TEMME_TERMS])
    return np.array(rows)


_TEMME_SERIES = _temme_series()


@np.errstate(all="ignore")
def _beta_tail(side: int, count: int, y: Real, a: Real, b: Real) -> Real:
    """Of the beta law with the shapes a and b, at odds of exp(y)."""
    if (grid := np.broadcast(y, a, b)).size > _MOST_AT_ONCE:
        return _in_pieces(_beta_tail, side, count, y, a, b)
    found = np.full((1 + count, *grid.shape), np.nan)
    is_valid = np.maximum(abs(np.log(a)), abs(np.log(b))) < np.log(_LARGEST_BETA_SHAPE)
    turn = np.log((a + 1) / (b + 1))
    # The upper tail is the lower one with the shapes exchanged.
    for way, is_smaller, near, far in [(-1, y <= turn, a, b), (1, y > turn, b, a)]:
        order = ([0, 1, 2, 3, 4, 5] if way < 0 else [0, 2, 1, 5, 4, 3])[: 1 + count]
        may_be_most = np.less(near, np.minimum(far, 1))
        for is_used, method in [(may_be_most, _beta_series), (~may_be_most, _beta_fraction)]:
            if (is_used := is_used & is_smaller & is_valid).any():
                at, *shapes = _rows(is_used, -way * y, near, far)
                tail = method(np.atleast_1d(at), *_Jet.variables(count, *shapes))
                found[:, is_used] = _on_side(way == side, tail[order])
    return found


def _beta_series(y: Real, a: _Jet, b: _Jet) -> Real:
    """The lower tail for a small a, by the hypergeometric series.

    As a goes to 0 its sum tends to (1 - x)^-b and P to 1, so their ratio is taken term by term.
    """
    log_x, n = -np.logaddexp(0, -y), np.arange(_BETA_TERMS)
    p, q = (each.each(lambda part: np.asarray(part)[..., None]) for each in (a, b))
    scale = 1 + q.value  # keeps the powers and their coefficients within doubles
    coefficients = _running_product((p + q + n) / (p + (n + 1)) * (1 / scale))
    excess = _running_sum((p * (1 / (n + 1))).log1p() - (p / (q + n)).log1p()).expm1()
    total, more = _power_series(np.exp(log_x) * scale[..., 0], coefficients, coefficients * excess)
    value = _loggamma_rise(b.value + 1, a.value) - _loggamma_rise(1.0, a.value)
    log_term = a * log_x + _log_binomial(value, a, b) - (a / b).log1p()
    return _tail_parts(log_term - (more / (total + 1)).log1p())


def _beta_fraction(y: Real, a: _Jet, b: _Jet) -> Real:
    """The lower tail: x^a (1 - x)^b / (a B(a, b)), over a continued fraction."""
    log_x, log_rest, p, q = -np.logaddexp(0, -y), -np.logaddexp(0, y), a.value, b.value
    # The value is in Loader's form, which does not cancel for large shapes.
    value = _log_factorial_rest(p + q) - _log_factorial_rest(p) - _log_factorial_rest(q)
    for shape, d in [(p, log_x + np.log1p(q / p)), (q, log_rest + np.log1p(p / q))]:
        value = value + shape * (d - np.expm1(d))
    log_term = _log_binomial(value, a, b) + a.like(0, log_x, log_rest, 0, 0, 0)
    count = len(a.parts) - 1
    parts = _continued_fraction(_beta_terms, count, len(y), np.exp(log_x), np.exp(log_rest), p, q)
    return _tail_parts(log_term - a.like(*parts).log(np.log(parts[0])), b / (a + b))


def _beta_terms(n: Real, count: int, x: Real, rest: Real, p: Real, q: Real) -> tuple[_Jet, _Jet]:
    """DiDonato and Morris's form, which keeps its digits next to x = 1."""
    a, b = _Jet.variables(count, p, q)
    odd = a + (2 * n + 1)
    before = a + abs(2 * n - 1)  # at n = 0 it is multiplied by 0, and must not be 0 itself
    numerator = (a + b + n) * (b - (n + 1)) * (n + 1) / (odd * odd * (a + (n + 1))) * x**2
    first = ((b - n) * x + before) * n / (before * (a + n))
    return numerator, first + (a * rest - b * x + (1 + n * (1 + rest))) / odd


def _log_binomial(value: Real, a: _Jet, b: _Jet) -> _Jet:
    """`value`, with the derivatives of ln(Gamma(a + b + 1) / (Gamma(a + 1) Gamma(b + 1)))."""
    p, q = a.value, b.value
    first = [_polygamma_rise(0, p + 1, q), _polygamma_rise(0, q + 1, p)] if a.first else []
    if not a.second:
        return _Jet(value, first, [])
    second = [_polygamma_rise(1, p + 1, q), _polygamma(1, p + q + 1), _polygamma_rise(1, q + 1, p)]
    return _Jet(value, first, second)


def _tail_parts(log_area: _Jet, factor: _Jet | None = None) -> Real:
    """Of factor exp(log_area). In logarithms, the derivatives of a small factor would cancel."""
    value, ratios = log_area.value, log_area.relative_exp()
    if factor is not None:
        value, ratios = value + np.log(factor.value), ratios * (factor * (1 / factor.value))
    return np.array([value, *ratios.parts[1:]])


def _on_side(is_wanted: Real, tail: Real) -> Real:
    """This tail where it is the one that is wanted, and elsewhere its complement."""
    if is_wanted is True:
        return tail
    rest = np.where(tail[0] < -1, np.log1p(-np.exp(tail[0])), np.log(-np.expm1(tail[0])))
    odds = np.exp(tail[0] - rest)
    other = np.where(odds == 0, 0, -odds * tail)
    other[0] = rest
    return other if is_wanted is False else np.where(is_wanted, tail, other)


def _in_pieces(function: Real, side: int, count: int, *arguments: Real) -> Real:
    grid = np.broadcast(*arguments)
    flat = _rows(np.ones(grid.shape, bool), *arguments)
    pieces = [
        function(side, count, *(x[i : i + _MOST_AT_ONCE] if np.ndim(x) else x for x in flat))
        for i in range(0, grid.size, _MOST_AT_ONCE)
    ]
    return np.concatenate(pieces, axis=1).reshape(-1, *grid.shape)
