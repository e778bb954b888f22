"""A family from a formula, for the tests of derive/."""

from ewd.derive.families import custom


def family(cdf, real=()):
    return custom.defined(custom.Definition(cdf, real=real))
