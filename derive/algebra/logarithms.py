"""Arithmetic on numbers that are given by their logarithms."""

from collections.abc import Sequence
from itertools import zip_longest

from sympy import Add, Expr, Function, Mul, S, cancel, exp, log, sift

from ..functions.primitives import logtail, scaledtail, softplus
from ..functions.sums import logsum
from .signs import may_vanish


def log_total(logs: Sequence[Expr], weights: Sequence[Expr] = ()) -> Expr:
    """The logarithm of a sum, from those of its terms, which may have `weights` of any sign."""
    if len(logs) == 1 and not weights:
        return logs[0]
    pairs = []
    for logarithm, weight in zip_longest(logs, weights, fillvalue=S.One):
        terms = Add.make_args(logarithm)
        outside = Add(*(t for t in terms if isinstance(t, log) and may_vanish(*t.args)))
        pairs += [weight * exp(outside), logarithm - outside]
    return logsum(*pairs)


def log_quotient(top: Expr, bottom: Expr) -> Expr:
    """With the large terms that the two share cancelled by algebra."""
    if not isinstance(bottom, logsum):
        return _without_squares(top - bottom)
    terms = Add.make_args(top)
    for each in (term for term in terms if isinstance(term, logsum)):
        quotients = [log_quotient(a, bottom) for a in each.args[1::2]]
        return top - each + log_total(quotients, each.args[::2])
    weights, exponents = bottom.args[::2], bottom.args[1::2]
    shared = next((a for a in exponents if {*Add.make_args(a)} <= {*terms}), S.Zero)
    return top - shared - log_total([a - shared for a in exponents], weights)


def to_relative_accuracy(logarithm: Expr, complement: Expr) -> Expr:
    """ln P, also where it nears 0, from ln P and ln(1 - P) that are good only in absolute terms.

    Their difference is the log-odds, and ln P = -softplus(-log-odds).
    """
    is_usable = may_cancel(logarithm) and not is_left_plain(complement)
    return -softplus(complement - logarithm) if is_usable else logarithm


def may_cancel(logarithm: Expr) -> bool:
    """Whether it is, or is a multiple of, a sum that can pass near 0 while its terms do not."""
    sums = (each for each in Mul.make_args(logarithm) if each.is_Add or isinstance(each, logsum))
    return any(each.atoms(Function) and each.is_negative is None for each in sums)


def is_left_plain(logarithm: Expr) -> bool:
    """Whether a term is the logarithm of a sum that no rule has taken, which may cancel."""
    factors = (f for term in Add.make_args(logarithm) for f in Mul.make_args(term))
    inside = (each.args[0] for each in factors if isinstance(each, log))
    return any(each.atoms(Function) and each.has(Add) for each in inside)


def _without_squares(logarithm: Expr) -> Expr:
    """With its normal tails scaled by exp(z^2), if those squares cancel the algebraic terms."""
    terms = []
    for term in Add.make_args(logarithm):
        multiple, call = term.as_coeff_Mul()
        is_tail = isinstance(call, logtail)
        parts = [scaledtail(*call.args), -(call.args[0] ** 2)] if is_tail else [call]
        terms += [multiple * part for part in parts]
    if len(terms) == len(Add.make_args(logarithm)):
        return logarithm
    algebraic, rest = sift(terms, lambda term: not term.atoms(Function), binary=True)
    return Add(*rest) if cancel(Add(*algebraic)) == 0 else logarithm
