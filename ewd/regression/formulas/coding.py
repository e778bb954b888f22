"""From a formula and its columns to a matrix, for the data and again for a new condition."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple, Self

import formulaic
import numpy as np
import pandas as pd

from ewd._types import Floats
from ewd.errors import InputError
from ewd.output.text import level
from ewd.regression.formulas.factors import Columns, Factor
from ewd.regression.formulas.formula import Formula

MOST_COEFFICIENTS = 200

Place = Callable[[int], str]  # from a row to where it stands, in words
Orders = Mapping[str, Sequence[str]]  # of the labels in a column, where not alphabetical


class Matrix(NamedTuple):
    """ln(scale) = intercept + coefficients . `columns` + `known`, with a line for each column."""

    columns: Floats
    known: Floats

    def take(self, rows: Any) -> "Matrix":
        return Matrix(self.columns[:, rows], self.known[rows])


@dataclass(frozen=True)
class Coding:
    """`levels` are each category's, the reference first. `terms` lists each term's columns.

    A column is a product of parts: a factor's value, or whether it has the level with some index.
    """

    formula: Formula
    levels: dict[Factor, list[Any]]
    names: list[str]
    parts: list[list[tuple[Factor, int | None]]]
    terms: dict[str, list[int]]

    @classmethod
    def of(cls, formula: Formula, columns: Columns, orders: Orders | None = None) -> Self:
        factors = formula.factors
        levels = {f: _levels(f, columns, orders or {}) for f in factors if _is_category(f, columns)}
        sizes = [math.prod(len(levels.get(f, "1")) for f in term) for term in formula.terms]
        if sum(sizes) > MOST_COEFFICIENTS:
            raise InputError(
                f"the formula has over {MOST_COEFFICIENTS} coefficients; check that no column of "
                "names or dates is taken as a category"
            )
        names, parts, terms = list[str](), [], dict[str, list[int]]()
        for coded in _coded_names(formula, levels):
            pieces = re.findall(r"f(\d+)(?:\[(T\.)?(\d+)])?", coded)
            found = [(factors[int(f)], t, k) for f, t, k in pieces]
            labels = (
                f"{f.text}[{t}{level(levels[f][int(k)])}]" if k else f.text for f, t, k in found
            )
            terms.setdefault(":".join(f.text for f, *_ in found), []).append(len(names))
            names.append(":".join(labels))
            parts.append([(f, int(k) if k else None) for f, _, k in found])
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"two coefficients would be called {twice[0]}; rename a label")
        return cls(formula, levels, names, parts, terms)

    def matrix(self, columns: Columns, rows: int, place: Place) -> Matrix:
        values = {factor: self._values(factor, columns, place) for factor in self.formula.factors}
        matrix, known = np.ones((len(self.parts), rows)), np.zeros(rows)
        for line, parts in zip(matrix, self.parts, strict=True):
            for factor, index in parts:
                line *= values[factor] if index is None else values[factor] == index
        for factor, each in values.items():
            known += factor.known_part(each)
        return Matrix(matrix, known)

    def condition(self, given: Mapping[str, Any], columns: Columns) -> dict[str, Any]:
        """A value for every column, of the kind that the data have there."""
        wanted = ", ".join(columns) or "none"
        if unknown := [name for name in given if name not in columns]:
            raise InputError(f"the formula has no column {unknown[0]!r}; it has {wanted}")
        if missing := [name for name in columns if name not in given]:
            raise InputError(
                f"the condition lacks {missing[0]!r}; give a value for each of {wanted}"
            )
        return {name: _like(given[name], name, columns[name]) for name in columns}

    def _values(self, factor: Factor, columns: Columns, place: Place) -> Any:
        """Numbers, or the index of each level."""
        values = factor.values(columns)
        if factor in self.levels:
            indices = pd.Index(self.levels[factor]).get_indexer(values)
            if (unseen := indices < 0).any():
                known = ", ".join(map(level, self.levels[factor]))
                raise InputError(
                    f"the data have no {factor.columns[0]} {level(values[unseen.argmax()])!r}, so "
                    f"nothing is known of it; choose from {known}"
                )
            return indices
        if (lacking := ~np.isfinite(values)).any():
            row = int(lacking.argmax())
            there = ", ".join(f"{name} is {columns[name][row]:g}" for name in factor.columns)
            raise InputError(
                f"{factor.text} has no finite value {place(row)}, where {there}; correct it"
            )
        return values


def _is_category(factor: Factor, columns: Columns) -> bool:
    is_words = factor.kind == "column" and columns[factor.columns[0]].dtype == object
    return bool(is_words or factor.kind == "category")


def _levels(factor: Factor, columns: Columns, orders: Orders) -> list[Any]:
    ranks = {label: rank for rank, label in enumerate(orders.get(factor.columns[0], ()))}
    present = pd.unique(factor.values(columns)).tolist()
    levels = sorted(present, key=lambda each: (ranks.get(each, 0), each))
    if len(levels) == 1:
        raise InputError(f"{factor.text} is constant, always {level(levels[0])!r}; leave it out")
    if factor.reference is None:
        return levels
    if (reference := _level_meant(factor.reference, levels)) is None:
        raise InputError(
            f"in {factor.text}, choose the reference from {', '.join(map(level, levels))}"
        )
    return sorted(levels, key=lambda each: each != reference)


def _level_meant(given: Any, levels: list[Any]) -> Any:
    """The level that is written as `given` is, or the only one with its value; or None."""
    if isinstance(given, str) and isinstance(levels[0], str):
        label = unicodedata.normalize("NFC", given)
        return label if label in levels else None
    alike = [each for each in levels if _number(each) == _number(given)]
    if len(alike) > 1:
        labels = " or ".join(map(repr, alike))
        raise InputError(f"{given} could be the label {labels}; give it as text, in quotes")
    return alike[0] if alike else None


def _number(label: Any) -> Decimal | float:
    """Exact, since labels may differ in their 20th digit. NaN, which equals nothing, for a word."""
    is_number = re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", str(label))
    return Decimal(str(label)) if is_number else math.nan


def _coded_names(formula: Formula, levels: dict[Factor, list[Any]]) -> list[str]:
    """formulaic's columns, such as f0[T.2]:f1, for stand-ins that hold no text of the user's."""
    stand_ins = {factor: f"f{index}" for index, factor in enumerate(formula.factors)}
    terms = [":".join(stand_ins[factor] for factor in term) for term in formula.terms]
    if not levels:
        return terms
    row = {
        name: pd.Categorical([0], range(len(levels[factor]))) if factor in levels else [1.0]
        for factor, name in stand_ins.items()
    }
    return list(formulaic.model_matrix(" + ".join(terms), pd.DataFrame(row), context={}))[1:]


def _like(value: Any, name: str, column: Any) -> Any:
    if np.ndim(value):
        raise InputError(f"{name} must be a single value here; call once for each condition")
    if column.dtype == object:
        return _level_meant(value, pd.unique(column).tolist()) or str(value)
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} is {value!r}; give a number such as 1.5") from None
