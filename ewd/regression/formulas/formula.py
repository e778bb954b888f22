"""A model formula. formulaic parses it and codes its categories, but evaluates none of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import formulaic
from formulaic.errors import FormulaicError
from formulaic.parser import DefaultFormulaParser

from ewd.errors import InputError
from ewd.reading.columns.covariates import Label
from ewd.regression.formulas.factors import Factor
from ewd.regression.formulas.stand_ins import StandIns

LONGEST = 2000
HIGHEST_ORDER = 4
MOST_TERMS = 10_000  # counting repeats


@dataclass(frozen=True)
class Formula:
    """Each term is a product of factors. The intercept is always there, and is not listed."""

    text: str
    terms: tuple[tuple[Factor, ...], ...]

    @classmethod
    def read(cls, text: Any) -> Self:
        if not isinstance(text, str) or not 0 < len(text.strip()) <= LONGEST:
            raise InputError('the formula must be a line of text, such as "arrhenius(temp_c)"')
        names = StandIns(text)
        plain = names.plain.replace("^", "**").strip().removeprefix("~")  # a power, as in R
        try:
            _check(DefaultFormulaParser(include_intercept=False).get_ast(plain), names)
            intercept, *terms = [*formulaic.Formula(plain)] or [None]
            if str(intercept) != "1":
                raise InputError("ln(scale) always has an intercept; leave out the 0 or -1")
            read = tuple(tuple(_factor(each, names) for each in term.factors) for term in terms)
        except InputError:
            raise
        except (FormulaicError, SyntaxError, ValueError, RecursionError, MemoryError) as error:
            problem = names.restored(str(error).partition("\n")[0])
            raise InputError(
                f"cannot read the formula {text!r}: {problem} Put a name that has spaces or "
                "brackets in backticks, as in log(`Voltage (kV)`)"
            ) from None
        if any(len(term) > 1 and factor.kind == "eyring" for term in read for factor in term):
            raise InputError("eyring cannot be in an interaction; use arrhenius there")
        return cls(text.strip(), read)

    @property
    def factors(self) -> list[Factor]:
        return list(dict.fromkeys(factor for term in self.terms for factor in term))

    @property
    def columns(self) -> list[str]:
        """The name of a column that is only ever inside C() is a Label."""
        names = dict.fromkeys(name for factor in self.factors for name in factor.columns)
        others = {name for f in self.factors if f.kind != "category" for name in f.columns}
        return [name if name in others else Label(name) for name in names]


def _factor(parsed: Any, names: StandIns) -> Factor:
    how, text = parsed.eval_method.value, names.restored(parsed.expr)
    if how == "literal":
        raise InputError(f"{text} cannot be a term; put arithmetic in I(), as in I(2 * a)")
    if how == "lookup":
        return Factor(names.meaning(parsed.expr), "column", (names.meaning(parsed.expr),))
    return Factor.of_call(text)


def _check(node: Any, names: StandIns) -> int:
    """Refuse the operators that mean something else than they seem to. Returns the most terms."""
    if not hasattr(node, "operator"):
        return 1
    symbol, sizes = node.operator.symbol, [_check(each, names) for each in node.args]
    if symbol not in ("+", "-", "*", ":", "**"):
        remedies = {"~": "give only the terms after it", "/": "write a ratio as I(a / b)"}
        remedy = remedies.get(symbol, "join terms with +, : or *")
        raise InputError(f"a formula cannot have {symbol} between its terms; {remedy}")
    first, last = (set(_leaves(each)) for each in (node.args[0], node.args[-1]))
    if len(first) == 1 and (symbol == "**" or (symbol in "*:" and first == last)):
        name = names.restored(first.pop())
        raise InputError(
            f"in a formula, a power or square of {name} would silently mean {name} itself; "
            f"write it as I({name}**2)"
        )
    if symbol == "**" and not last <= set(map(str, range(1, HIGHEST_ORDER + 1))):
        raise InputError(f"interactions go up to order {HIGHEST_ORDER}; write a power in I()")
    left, right = sizes[0], sizes[-1]
    most = {"*": left * right + left + right, ":": left * right}.get(symbol, sum(sizes))
    most = left ** int(next(iter(last))) if symbol == "**" else most
    if most > MOST_TERMS:
        raise InputError("the formula has too many interactions; list those that are wanted")
    return int(most)


def _leaves(node: Any) -> Iterator[str]:
    if hasattr(node, "operator"):
        for each in node.args:
            yield from _leaves(each)
    else:
        yield str(node.token)
