"""Life data with the conditions under which each row ran."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ewd._types import Indices
from ewd.data import histories, spelling
from ewd.data.life_data import LifeData
from ewd.data.rows import informative_rows, select_rows
from ewd.reading.columns.covariates import Covariate
from ewd.regression.formulas.coding import Coding, Matrix
from ewd.regression.formulas.formula import Formula


@dataclass(frozen=True)
class Frame:
    data: LifeData
    columns: dict[str, Any]
    coding: Coding
    matrix: Matrix

    @classmethod
    def of(cls, formula: Formula, data: LifeData, covariates: Mapping[str, Covariate]) -> Self:
        """Rows that say nothing are left out, so that they add no level or condition."""
        given = {str(name): covariates[name] for name in formula.columns}
        data, rows = histories.joined(data, {name: each.values for name, each in given.items()})
        if (present := informative_rows(data)).any() and not present.all():
            data, rows = select_rows(data, present), rows[present]
        columns = {name: each.values[rows] for name, each in given.items()}
        orders = {name: given[name].order for name in columns if columns[name].dtype == object}
        coding = Coding.of(formula, columns, orders)

        def place(row: int) -> str:
            return f"on line {covariates[formula.columns[0]].lines[rows][row]}"

        matrix = coding.matrix(columns, len(rows), place)
        return cls(_with_remarks(data, coding, columns), columns, coding, matrix)

    @cached_property
    def groups(self) -> tuple[Indices, Indices]:
        """The first row of each distinct condition, in order, and each row's condition."""
        codes = [np.unique(column, return_inverse=True)[1] for column in self.columns.values()]
        table = np.array([np.zeros(len(self.data.lower), np.intp), *codes])
        _, firsts, group = np.unique(table, axis=1, return_index=True, return_inverse=True)
        return firsts, group.ravel()

    def condition(self, row: int) -> dict[str, Any]:
        return {name: column[row : row + 1].tolist()[0] for name, column in self.columns.items()}

    def at(self, condition: Mapping[str, Any]) -> Matrix:
        """The matrix of a condition that `Coding.condition` has checked."""
        one = {name: np.array([condition[name]], c.dtype) for name, c in self.columns.items()}
        return self.coding.matrix(one, 1, lambda _: "at that condition")


def _with_remarks(data: LifeData, coding: Coding, columns: dict[str, Any]) -> LifeData:
    """`data`, with a source that gives the unit of each temperature, and any doubt of a label."""
    temperatures = (t for factor in coding.formula.factors for t in factor.temperatures(columns))
    for each in {(t.relation, t.argument, t.unit): t for t in temperatures}.values():
        data = each.stated_in(data)
    for factor, levels in coding.levels.items():
        data = spelling.checked(data, factor.text, list(map(str, levels)))
    return data
