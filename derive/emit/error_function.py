"""Source for erf and its tails. NumPy has no erf, and its module must not need SciPy."""

_FROM_MATH = """\
def _{name}(z: Real) -> Real:
    from math import {name}

    return np.vectorize({name}, otypes=[float])(z)[()]"""

NUMPY = {
    "_logtail": '''\
def _logtail(z: Real) -> Real:
    """ln(erfc(z) / 2). Past 25, where erfc nears underflow, by Laplace's continued fraction."""
    lesser = _erfc(abs(np.minimum(z, 25))) / 2
    far = fraction = np.maximum(z, 25.0)
    for n in range(8, 0, -1):
        fraction = far + n / 2 / fraction
    beyond = -(far**2) - np.log(2 * np.sqrt(np.pi) * fraction)
    within = np.where(z < 0, np.log1p(-lesser), np.log(np.where(z < 0, 1, lesser)))
    return np.where(z > 25, beyond, within)[()]''',
    "_erf": _FROM_MATH.format(name="erf"),
    "_erfc": _FROM_MATH.format(name="erfc"),
}

MPMATH = {
    "_logtail": '''\
def _logtail(z: Real) -> Real:
    """ln(erfc(z) / 2)."""
    lesser = mp.erfc(abs(z)) / 2
    return mp.log1p(-lesser) if z < 0 else mp.log(lesser)''',
}
