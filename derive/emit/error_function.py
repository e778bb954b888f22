"""Source for erf and its tails. NumPy has no erf, and its module must not need SciPy."""

_FROM_MATH = """\
def _{name}(z: Real) -> Real:
    from math import {name}

    return np.asarray(np.frompyfunc({name}, 1, 1)(z), float)[()]"""

NUMPY = {
    "_untail": '''\
def _untail(v: Real) -> Real:
    """The z with ln(erfc(z) / 2) = -exp(v), by Newton's method on the lesser tail."""
    greater = v < np.log(np.log(2))
    rest = np.log(-np.expm1(-np.exp(np.maximum(v, -50)))) + np.minimum(v + 50, 0)
    lesser = np.where(greater, rest, -np.exp(v))
    z = np.sqrt(np.maximum(-lesser - np.log(4 - 4 * np.pi * lesser) / 2.25, 0.01))
    for _ in range(5):
        scaled = _scaledtail(z)
        z = z + (scaled - z**2 - lesser) * np.sqrt(np.pi) * np.exp(scaled)
    return np.where(greater, -z, z)[()]''',
    "_logtail": '''\
def _logtail(z: Real) -> Real:
    """ln(erfc(z) / 2)."""
    lesser = _scaledtail(abs(z)) - z**2
    return np.where(z < 0, np.log1p(-np.exp(lesser)), lesser)[()]''',
    "_scaledtail": '''\
def _scaledtail(z: Real) -> Real:
    """z^2 + ln(erfc(z) / 2). Past 6 by Laplace's continued fraction."""
    near = np.minimum(z, 6)
    within = near**2 + np.log(_erfc(near) / 2)
    if not np.any(z > 6):
        return within
    far = fraction = np.maximum(z, 6.0)
    for n in range(16, 0, -1):
        fraction = far + n / 2 / fraction
    return np.where(z > 6, -np.log(2 * np.sqrt(np.pi) * fraction), within)[()]''',
    "_erf": _FROM_MATH.format(name="erf"),
    "_erfc": _FROM_MATH.format(name="erfc"),
}

MPMATH = {
    "_untail": '''\
def _untail(v: Real) -> Real:
    """The z with ln(erfc(z) / 2) = -exp(v), by Newton's method on the lesser tail."""
    greater = mp.exp(v) < mp.ln2
    lesser = mp.log(-mp.expm1(-mp.exp(v))) if greater else -mp.exp(v)
    z = mp.sqrt(-lesser)
    for _ in range(mp.mp.prec.bit_length() + 2):
        scaled = _scaledtail(z)
        z += (scaled - z**2 - lesser) * mp.sqrt(mp.pi) * mp.exp(scaled)
    return -z if greater else z''',
    "_logtail": '''\
def _logtail(z: Real) -> Real:
    """ln(erfc(z) / 2)."""
    lesser = mp.erfc(abs(z)) / 2
    return mp.log1p(-lesser) if z < 0 else mp.log(lesser)''',
    "_scaledtail": '''\
def _scaledtail(z: Real) -> Real:
    """z^2 + ln(erfc(z) / 2)."""
    return mp.log(mp.exp(mp.fmul(z, z, exact=True)) * mp.erfc(z) / 2)''',
}
