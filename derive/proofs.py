"""Prove that an expression is zero wherever it is defined.

Exponentials, logarithms and powers are split into their simplest parts and each part is named by
a symbol. What is left is a rational function, whose vanishing is decidable. Every step is an
identity, so True is a proof; False only means that none was found.
"""

from sympy import Add, Dummy, Expr, Integer, Mul, Pow, S, cancel, exp, factor_list, factorint, log
from sympy.codegen.cfunctions import expm1, log1p

from .primitives import plain


def is_zero(expression: Expr, positive: tuple[Expr, ...] = ()) -> bool:
    """Symbols range over what their assumptions allow; `positive` adds further facts."""
    parts = _Parts()
    for fact in positive:
        parts.learn(parts.rational(plain(fact)), 1)
    return bool(parts.rational(plain(expression)) == 0)


class _Parts:
    """The symbols that stand for transcendental parts, and the signs known so far."""

    def __init__(self) -> None:
        self.names: dict[tuple[object, Expr], Dummy] = {}
        self.exponents: dict[Expr, Expr] = {}
        self.antilogs: dict[Expr, Expr] = {}
        self.signs: dict[Expr, int] = {}
        self.done: dict[Expr, Expr] = {}

    def rational(self, expression: Expr) -> Expr:
        if expression not in self.done:
            self.done[expression] = cancel(self._convert(expression))
        return self.done[expression]

    def _convert(self, node: Expr) -> Expr:
        if node is S.Exp1:
            return self.exp(S.One)
        if node.is_Atom:
            return node
        arguments = [self.rational(argument) for argument in node.args]
        if isinstance(node, Add | Mul) or (isinstance(node, Pow) and node.exp.is_Integer):
            return node.func(*arguments)
        if isinstance(node, Pow):
            return self.exp(cancel(arguments[1] * self.log(arguments[0])))
        if isinstance(node, exp | expm1):
            return self.exp(arguments[0]) - int(isinstance(node, expm1))
        if isinstance(node, log | log1p):
            return self.log(cancel(arguments[0] + int(isinstance(node, log1p))))
        return self._name(node.func, node.func(*arguments, evaluate=False))

    def exp(self, argument: Expr) -> Expr:
        """exp(a + n b) = exp(a) exp(b)^n, and exp(ln p) = p."""
        top, bottom = argument.as_numer_denom()
        result = Mul(*(self._exp_term(term / bottom) for term in Add.make_args(top.expand())))
        self.learn(result - 1, self.sign(argument))
        return result

    def _exp_term(self, term: Expr) -> Expr:
        multiple, part = term.as_coeff_Mul()
        if multiple == 0:
            return S.One
        if not multiple.is_Rational:
            return self._name(exp, term)
        whole, fraction = divmod(multiple, 1)
        root = self._exp_part(part / fraction.q) ** fraction.p if fraction else S.One
        return self._exp_part(part) ** whole * root

    def _exp_part(self, part: Expr) -> Expr:
        if part in self.antilogs:
            return self.antilogs[part]
        if not all(atom.is_real for atom in part.atoms()):
            return self._name(exp, part)
        name = self._name(exp, part, positive=True)
        self.exponents[name] = part
        return name

    def log(self, argument: Expr) -> Expr:
        """A positive argument's logarithm is the sum over its factors, each made positive."""
        if self.sign(argument) != 1:
            return self._name(log, argument)
        constant, factors = _factors(argument)
        primes = [*factorint(abs(constant.p), limit=1000).items()]
        primes += [(p, -n) for p, n in factorint(constant.q, limit=1000).items()]
        parts = [(Integer(p), n) for p, n in primes] + [(self.sign(f) * f, n) for f, n in factors]
        result = Add(*(n * self._log_factor(factor) for factor, n in parts))
        self.learn(result, self.sign(argument - 1))
        return result

    def _log_factor(self, factor: Expr) -> Expr:
        if factor in self.exponents:
            return self.exponents[factor]
        name = self._name(log, factor, real=True)
        self.antilogs[name] = factor
        return name

    def sign(self, value: Expr) -> int:
        """1 or -1 if `value` has that sign everywhere, and 0 if that is not known."""
        constant, factors = _factors(value)
        if constant == 0 or not constant.is_Rational:
            return 0
        return int(
            Mul(constant / abs(constant), *(self._factor_sign(f) ** abs(n) for f, n in factors))
        )

    def _factor_sign(self, factor: Expr) -> int:
        return 1 if factor.is_positive else -1 if factor.is_negative else self.signs.get(factor, 0)

    def learn(self, value: Expr, sign: int) -> None:
        """Given the sign of `value`, deduce that of its one undecided factor."""
        if not sign:
            return
        undecided = [(f, n) for f, n in _factors(value)[1] if not self._factor_sign(f)]
        if len(undecided) == 1 and undecided[0][1] % 2:
            factor, n = undecided[0]
            self.signs[factor] = sign * self.sign(value / factor**n)

    def _name(self, function: object, argument: Expr, **assumptions: bool) -> Expr:
        return self.names.setdefault((function, argument), Dummy(**assumptions))


def _factors(value: Expr) -> tuple[Expr, list[tuple[Expr, int]]]:
    top, bottom = (factor_list(side) for side in cancel(value).as_numer_denom())
    return top[0] / bottom[0], [*top[1], *((factor, -n) for factor, n in bottom[1])]
