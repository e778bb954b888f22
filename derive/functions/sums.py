"""Logarithms of sums and differences of exponentials, closed under differentiation."""

from sympy import Add, Expr, exp, log

from .primitives import Defined, softplus


class logsum(Defined):
    """Of (c1, a1, c2, a2, ...): ln(c1 e^a1 + c2 e^a2 + ...), a weighted log-sum-exp.

    The weights stay out of the exponents, so that they may be 0 at the end of a range.
    """

    nargs = None

    @staticmethod
    def definition(*pairs: Expr) -> Expr:
        return log(Add(*(c * exp(a) for c, a in zip(pairs[::2], pairs[1::2], strict=True))))

    def fdiff(self, argindex: int = 1) -> Expr:
        term, is_exponent = divmod(argindex - 1, 2)
        return portion(term, *self.args) * (self.args[2 * term] if is_exponent else 1)


class portion(Defined):
    """Of (i, c1, a1, ...): the i-th exponential over the whole sum, counting from 0."""

    nargs = None

    @staticmethod
    def definition(*arguments: Expr) -> Expr:
        index, *pairs = arguments
        return exp(pairs[2 * index + 1] - logsum.definition(*pairs))

    def fdiff(self, argindex: int = 1) -> Expr:
        index, *pairs = self.args
        whole = logsum(*pairs)
        if argindex - 2 != 2 * index + 1:
            return -self * whole.fdiff(argindex - 1)
        # As the others' share of the sum, since 1 less its own would cancel.
        others = (term for term in range(len(pairs) // 2) if term != index)
        return self * Add(*(whole.fdiff(2 * term + 2) for term in others))


class logsoftplus(Defined):
    """ln ln(1 + e^w): near w on the left, where softplus underflows."""

    @staticmethod
    def definition(w: Expr) -> Expr:
        return log(softplus.definition(w))

    def fdiff(self, argindex: int = 1) -> Expr:
        return exp(-softplus(-self.args[0]) - self)


class logexprel(Defined):
    """ln((e^w - 1) / w), which is smooth through w = 0."""

    @staticmethod
    def definition(w: Expr) -> Expr:
        return log((exp(w) - 1) / w)

    def fdiff(self, argindex: int = 1) -> Expr:
        return exprelslope(*self.args)


class exprelslope(Defined):
    """Its first derivative."""

    @staticmethod
    def definition(w: Expr) -> Expr:
        return 1 / (1 - exp(-w)) - 1 / w

    def fdiff(self, argindex: int = 1) -> Expr:
        return exprelbend(*self.args)


class exprelbend(Defined):
    """Its second derivative."""

    @staticmethod
    def definition(w: Expr) -> Expr:
        return 1 / w**2 - exp(w) / (exp(w) - 1) ** 2

    def fdiff(self, argindex: int = 1) -> Expr:
        (w,) = self.args
        return -2 / w**3 + (1 / w**2 - self) * (2 * (exprelslope(w) + 1 / w) - 1)
