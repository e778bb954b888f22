"""From a recipe, or from a formula and the text of its baseline, to a SymbolicFamily."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ..syntax.parsing import FormulaError
from . import builtin, catalogue, custom
from .catalogue import Recipe
from .symbolic import SymbolicFamily


@lru_cache(maxsize=256)
def family(recipe: Recipe) -> SymbolicFamily:
    if recipe.name in builtin.MODELS:
        return replace(builtin.MODELS[recipe.name], recipe=recipe)
    entry = catalogue.entries()[recipe.name]
    parts = (catalogue.recipe(entry.baseline),) if entry.baseline else recipe.parts
    definition = custom.Definition(entry.formula, entry.given, ranges=entry.ranges)
    found = custom.defined(definition, tuple(map(family, parts)))
    title = f"{recipe if recipe.parts else entry.title} distribution"
    return replace(found, name=str(recipe), title=title, recipe=recipe)


def on_baseline(definition: custom.Definition, baseline: Any) -> SymbolicFamily:
    """`baseline` is a recipe or a cdf. The definition's ranges may be those of a cdf's names."""
    if isinstance(baseline, str) and baseline.strip().lower() == "any":
        raise FormulaError('the baseline "any" is not supported; give a model\'s name, or a cdf')
    if isinstance(baseline, str) and not re.search(r"\bx\b|[\\{$^*/+]", baseline):
        return custom.defined(definition, (family(catalogue.recipe(baseline)),))
    inner = replace(definition, formula=baseline, given="cdf")
    try:
        base = custom.defined(inner, is_shared=True)
    except FormulaError as error:
        raise FormulaError(f"in the baseline: {error}") from None
    return custom.defined(definition, (base,))
