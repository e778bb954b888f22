"""Expressions in base R. Whatever is not listed here is refused by name."""

import re
from functools import lru_cache

from sympy import Expr, S
from sympy.printing.rcode import RCodePrinter

from ..syntax.parsing import FormulaError
from .backends import NUMPY, Backend
from .tails import entry, tail_call

_SAME_NAME = "exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"

HELPERS = {
    "log_ratio": """\
# ln(a/b) without rounding a/b, whose error a large exponent would multiply.
log_ratio <- function(a, b) {
  gap <- abs(a - b) / pmin(a, b)
  ifelse(is.finite(gap), sign(a - b) * log1p(gap), log(a) - log(b))
}""",
    "log_sum": """\
# ln(c1 e^a1 + c2 e^a2 + ...), and then each exponential over that sum.
log_sum <- function(...) {
  weights <- list(...)[c(TRUE, FALSE)]
  exponents <- list(...)[c(FALSE, TRUE)]
  present <- Map(function(c, a) pmin(a, ifelse(c == 0, -Inf, 1e308)), weights, exponents)
  top <- Reduce(pmax, present, -1e308)
  sizes <- lapply(exponents, function(a) exp(pmin(a - top, 700)))
  total <- Reduce(`+`, Map(`*`, weights, sizes))
  c(list(top + log(total)), lapply(sizes, `/`, total))
}""",
    "logexprel": """\
# ln((e^z - 1) / z), or a derivative. Near 0 those are by Lambert's continued fraction.
logexprel <- function(order, z) {
  size <- pmax(abs(z), 1e-300)
  if (order == 0) return(pmax(z, 0) + log(-expm1(-size) / size))
  half <- z / 2
  fraction <- 19
  for (odd in seq(17, 3, -2)) fraction <- odd + half^2 / fraction
  ratio <- ifelse(abs(half) < 1, 1 / fraction, (1 / tanh(half) - 1 / half) / half)
  if (order == 1) (1 + half * ratio) / 2 else (1 - (half * ratio)^2 - 2 * ratio) / 4
}""",
    "unless_idle": """\
# A part of a sum that has no weight adds nothing, even if its slope has overflowed.
unless_idle <- function(weight, slope) ifelse(is.finite(slope) | weight != 0, slope, 0)""",
    "logsoftplus": """\
# ln ln(1 + e^w), which is w to rounding left of -50.
logsoftplus <- function(w) log(softplus(pmax(w, -50))) + pmin(w + 50, 0)""",
    "softplus": """\
# ln(1 + e^w).
softplus <- function(w) pmax(w, 0) + log1p(exp(-abs(w)))""",
    "scaledtail": """\
# z^2 + ln(erfc(z) / 2). Past 6 by Laplace's continued fraction.
scaledtail <- function(z) {
  fraction <- z
  for (n in 16:1) fraction <- z + n / 2 / fraction
  ifelse(z > 6, -log(2 * sqrt(pi) * fraction), z^2 + logtail(z))
}""",
    "logtail": """\
# ln(erfc(z) / 2).
logtail <- function(z) stats::pnorm(-sqrt(2) * z, log.p = TRUE)""",
    "polygamma": """\
polygamma <- function(n, z) psigamma(z, n)""",
    "erf": """\
erf <- function(z) ifelse(abs(z) < 1e-8, 2 / sqrt(pi) * z, sign(z) * stats::pgamma(z^2, 0.5))""",
    "erfc": """\
erfc <- function(z) 2 * stats::pnorm(-sqrt(2) * z)""",
}

# R's name for each function, by SymPy's.
FUNCTIONS = {name: name for name in [*_SAME_NAME.split(), *HELPERS]}
FUNCTIONS |= {"Max": "pmax", "Min": "pmin", "gamma": "gamma", "loggamma": "lgamma"}
FUNCTIONS |= {"gamma_call": "incomplete_tail", "beta_call": "incomplete_tail"}
FUNCTIONS |= {"sum_call": "log_sum", "exprel_call": "logexprel"}
CONSTANTS = {S.Pi: "pi", S.Exp1: "exp(1)", S.Infinity: "Inf", S.NegativeInfinity: "-Inf"}


class _Printer(RCodePrinter):  # type: ignore[misc]
    def _print(self, node: Expr, **settings: object) -> str:
        if node.is_Symbol or node.is_Rational:
            return re.sub("^_", ".", str(node))  # R hides a name by a dot, and refuses a leading _
        if isinstance(node, entry):
            return f"{self._print(node.args[0])}[[{node.args[1] + 1}]]"
        if node in CONSTANTS:
            return CONSTANTS[node]
        if node.is_Add or node.is_Mul or node.is_Pow:
            return str(super()._print(node, **settings))
        if (name := type(node).__name__) in FUNCTIONS:
            return f"{FUNCTIONS[name]}({', '.join(map(self._print, node.args))})"
        if isinstance(node, tail_call):
            name = "an integral that is neither elementary nor an incomplete gamma or beta function"
        raise FormulaError(
            f"this family cannot be written in base R, as its formulas need {name}; "
            "write it without that, or leave out --language r"
        )


class _R(Backend):
    @lru_cache(maxsize=4096)  # noqa: B019, as backends are constants
    def code(self, expression: Expr) -> str:
        return str(self.printer()._print(expression)).replace("1.0/", "1/")


R = _R("r", "r", _Printer, preamble="", edge=NUMPY.edge, broadcasts=False, helpers=HELPERS)
