"""Forward-mode differentiation to second order, through power series and continued fractions."""

import numpy as np

from . import Real

_PAIRS = ((0, 0), (0, 1), (1, 1))
_MOST_ENTRIES = 2**16  # of an array with an axis of terms, so that it stays in the cache
_DEPTHS = (8, 32, 96, 288, 864)  # of a continued fraction, tried in turn; the last bounds the cost
_FEW_VALUES = 100  # for fewer, a second try costs more than the terms that the first would save


class _Jet:
    """A value with its gradient and Hessian triangle in one or two variables, as far as wanted."""

    __array_ufunc__ = None  # so that an array on the left defers to these operators

    def __init__(self, value: Real, first: list[Real], second: list[Real]) -> None:
        self.value, self.first, self.second = value, first, second

    @staticmethod
    def variables(count: int, *values: Real) -> list["_Jet"]:
        """`count` is the number of derivatives in all: the first, and then the second."""
        places = range(min(count, len(values)))
        return [
            _Jet(value, [float(i == j) for j in places], [0.0] * (count - len(places)))
            for i, value in enumerate(values)
        ]

    @property
    def parts(self) -> list[Real]:
        return [self.value, *self.first, *self.second]

    def like(self, value: Real, *derivatives: Real) -> "_Jet":
        """A jet with as many derivatives as this has; any more are dropped."""
        split, end = len(self.first), len(self.first) + len(self.second)
        return _Jet(value, [*derivatives[:split]], [*derivatives[split:end]])

    def each(self, linear: Real) -> "_Jet":
        return self.like(*map(linear, self.parts))

    def chain(self, value: Real, slope: Real, bend: Real) -> "_Jet":
        """A function of this jet, from the function's value and its two derivatives."""
        d = self.first
        pairs = zip(self.second, _PAIRS, strict=False)
        second = [slope * dd + bend * (d[i] * d[j]) for dd, (i, j) in pairs]
        return _Jet(value, [slope * each for each in d], second)

    def log(self, value: Real) -> "_Jet":
        """Whose value is given, since the caller can have it more exactly."""
        d = [each / self.value for each in self.first]
        pairs = zip(self.second, _PAIRS, strict=False)
        return _Jet(value, d, [dd / self.value - d[i] * d[j] for dd, (i, j) in pairs])

    def log1p(self) -> "_Jet":
        return (self + 1).log(np.log1p(self.value))

    def expm1(self) -> "_Jet":
        slope = np.exp(self.value)
        return self.chain(np.expm1(self.value), slope, slope)

    def relative_exp(self) -> "_Jet":
        """The exponential over its own value, which may be beyond doubles."""
        pairs = zip(self.second, _PAIRS, strict=False)
        return _Jet(1.0, self.first, [dd + self.first[i] * self.first[j] for dd, (i, j) in pairs])

    def __add__(self, other: Real) -> "_Jet":
        if isinstance(other, _Jet):
            return self.like(*[a + b for a, b in zip(self.parts, other.parts, strict=True)])
        return _Jet(self.value + other, self.first, self.second)

    def __sub__(self, other: Real) -> "_Jet":
        return self.__add__(other * -1)

    def __mul__(self, other: Real) -> "_Jet":
        if not isinstance(other, _Jet):
            return self.like(*[part * other for part in self.parts])
        u, du, v, dv = self.value, self.first, other.value, other.first
        pairs = zip(self.second, other.second, _PAIRS, strict=False)
        second = [a * v + u * b + du[i] * dv[j] + du[j] * dv[i] for a, b, (i, j) in pairs]
        return _Jet(u * v, [a * v + u * b for a, b in zip(du, dv, strict=True)], second)

    def __truediv__(self, other: "_Jet") -> "_Jet":
        v, dv, q = other.value, other.first, self.value / other.value
        dq = [(a - q * b) / v for a, b in zip(self.first, dv, strict=True)]
        pairs = zip(self.second, other.second, _PAIRS, strict=False)
        second = [(a - q * b - dq[i] * dv[j] - dq[j] * dv[i]) / v for a, b, (i, j) in pairs]
        return _Jet(q, dq, second)


def _running_sum(terms: _Jet) -> _Jet:
    return terms.each(lambda part: part.cumsum(axis=-1))


def _running_product(factors: _Jet) -> _Jet:
    relative = _running_sum(factors.log(factors.value)).relative_exp()
    products = factors.value.cumprod(axis=-1)
    return relative.each(lambda part: part * products)


def _power_series(u: Real, *coefficients: _Jet) -> list[_Jet]:
    """Sums of c[n] u^n from n = 1. The coefficients lie along a last axis."""
    powers = np.asarray(u)[..., None].repeat(coefficients[0].value.shape[-1], -1).cumprod(axis=-1)
    return [series.each(lambda part: np.vecdot(powers, part)) for series in coefficients]


def _continued_fraction(terms: Real, count: int, size: int, *arguments: Real) -> Real:
    """The parts of b[0] + a[1] / (b[1] + ...), or NaN where it does not converge.

    Each argument is one number, or `size` of them. `terms` gives jets of a[n + 1] and b[n].
    """
    found, pending = np.full((1 + count, size), np.nan), np.arange(size)
    for depth in _DEPTHS[1:] if size < _FEW_VALUES else _DEPTHS:
        at_once, unsettled = _MOST_ENTRIES // depth, []
        for start in range(0, len(pending), at_once):
            some = pending[start : start + at_once]
            values = (each[some] if np.ndim(each) else each for each in arguments)
            parts, error = _convergent(*terms(np.arange(depth + 0.0)[:, None], count, *values))
            found[:, some] = np.where(error < 1e-16, parts, np.nan)
            unsettled.append(some[error >= 1e-16])
        if not (pending := np.concatenate(unsettled)).size:
            break
    return found


def _convergent(a: _Jet, b: _Jet) -> tuple[Real, Real]:
    """With an estimate of its relative error. It is t[0], where t[n] = b[n] + a[n + 1] / t[n + 1].

    The loops carry plain arrays, for speed: once the values are known, each order of derivative
    follows a linear recurrence whose other terms come from the orders below.
    """
    tails = np.array(b.value + 0 * a.value)
    tails = np.concatenate([tails, tails[-1:]])
    for tail, numerator, below in zip(tails[-2::-1], a.value[::-1], tails[:0:-1], strict=True):
        tail += numerator / below
    below = b.like(tails[1:], *[0.0] * len(b.parts))
    damping = -a.value / below.value / below.value
    # Where an a[n] is 0 the fraction ends, but its derivatives do not.
    largest = np.max(np.abs(np.broadcast_arrays(a.value, *a.first)), axis=0)
    error = abs((largest / tails[1:] / tails[:-1]).prod(axis=0))
    if not b.first:
        return tails[:1], error
    slopes = np.zeros((len(tails), len(b.first), tails.shape[1]))
    slopes[:-1] = np.stack((b + a / below).first, axis=1)
    for slope, factor, next_slope in zip(slopes[-2::-1], damping[::-1], slopes[:0:-1], strict=True):
        slope += factor * next_slope
    below.first = list(slopes[1:].swapaxes(0, 1))
    reach = damping[:-1].cumprod(axis=0)
    bends = [each[0] + (reach * each[1:]).sum(axis=0) for each in (b + a / below).second]
    return np.array([tails[0], *slopes[0], *bends]), error
