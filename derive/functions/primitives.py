"""Functions that are closed under differentiation and can be evaluated in both tails.

Write a probability as P = exp(-exp(w)). Then 1 - P = exp(-exp(flip(w))), so on this log-log
scale a complement never cancels. SymPy differentiates over these names, and so cannot undo them.
"""

from sympy import Expr, Function, erfc, erfcinv, exp, log, pi, sqrt


class Defined(Function):  # type: ignore[misc]
    nargs: int | None = 1
    is_real = is_extended_real = is_finite = True

    @staticmethod
    def definition(w: Expr) -> Expr:
        raise NotImplementedError


class Primitive(Defined):
    """One of the four on the log-log scale, which are evaluated together."""


class flip(Primitive):
    """The complement on the log-log scale. It is its own inverse."""

    @staticmethod
    def definition(w: Expr) -> Expr:
        return log(-log(1 - exp(-exp(w))))

    @classmethod
    def eval(cls, w: Expr) -> Expr | None:
        return w.args[0] if isinstance(w, flip) else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return -rate(*self.args)


class rate(Primitive):
    """-flip'(w): near -1/w on the left and exp(w) on the right."""

    is_positive = is_extended_positive = True

    @staticmethod
    def definition(w: Expr) -> Expr:
        return q.definition(w) / -log(1 - exp(-exp(w)))

    def fdiff(self, argindex: int = 1) -> Expr:
        return self * bend(*self.args)


class bend(Primitive):
    """rate'(w) / rate(w): near -1/w on the left and 1 on the right."""

    @staticmethod
    def definition(w: Expr) -> Expr:
        return 1 - exp(w) - q.definition(w) + rate.definition(w)

    def fdiff(self, argindex: int = 1) -> Expr:
        (w,) = self.args
        return rate(w) * self - exp(w) - q(w).fdiff()


class q(Primitive):
    """t / (e^t - 1) at t = exp(w): near 1 on the left and 0 on the right."""

    is_positive = is_extended_positive = True

    @staticmethod
    def definition(w: Expr) -> Expr:
        return exp(w) / (exp(exp(w)) - 1)

    def fdiff(self, argindex: int = 1) -> Expr:
        (w,) = self.args
        return self * (bend(w) - rate(w))


class softplus(Defined):
    """ln(1 + e^w): near e^w on the left and w on the right."""

    is_positive = is_extended_positive = True

    @staticmethod
    def definition(w: Expr) -> Expr:
        return log(1 + exp(w))

    def fdiff(self, argindex: int = 1) -> Expr:
        return exp(-softplus(-self.args[0]))


class logtail(Defined):
    """ln(erfc(w) / 2), a normal tail. The other tail is logtail(-w)."""

    is_negative = is_extended_negative = True

    @staticmethod
    def definition(w: Expr) -> Expr:
        return log(erfc(w) / 2)

    def fdiff(self, argindex: int = 1) -> Expr:
        return -exp(-scaledtail(*self.args)) / sqrt(pi)


class scaledtail(Defined):
    """w^2 + logtail(w), whose two terms cancel on the right."""

    @staticmethod
    def definition(w: Expr) -> Expr:
        return w**2 + logtail.definition(w)

    def fdiff(self, argindex: int = 1) -> Expr:
        return 2 * self.args[0] - exp(-self) / sqrt(pi)


class untail(Defined):
    """The z with ln(-logtail(z)) = w: a normal quantile, on the log-log scale."""

    @staticmethod
    def definition(w: Expr) -> Expr:
        return erfcinv(2 * exp(-exp(w)))


PRIMITIVES = (flip, rate, bend, q)


def plain(expression: Expr) -> Expr:
    """`expression` with each primitive replaced by its definition."""
    return expression.replace(
        lambda node: isinstance(node, Defined), lambda node: node.definition(*node.args)
    )
