"""The families and generators in catalogue.toml, and recipes that combine them by name.

SymPy is not imported, so names can be listed and checked at once.
"""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

GIVEN = ("cdf", "pdf", "sf", "hazard")
# The built-in models, whose cdfs are in builtin.py.
BUILT_IN = (
    *("ewd", "weibull", "eed", "burr10", "rayleigh", "exponential"),
    *("lognormal", "loglogistic", "frechet"),
)
MOST_BRACKETS = 100  # in a recipe, so that reading one stays within Python's limit on recursion


class RecipeError(ValueError):
    """The text names no family."""


@dataclass(frozen=True)
class Entry:
    """`formula` is its cdf, pdf, sf or hazard, as `given` says."""

    name: str
    title: str
    given: str
    formula: str
    ranges: Mapping[str, str] = field(default_factory=dict)  # any other parameter is positive
    source: str = ""
    baseline: str = ""  # the recipe that G stands for, if the entry fixes one
    neutral: Mapping[str, float] | None = None  # the values at which it is its first baseline
    more: Mapping[str, Any] = field(default_factory=dict)  # the keys that derive/ does not read

    @property
    def arity(self) -> int:
        """How many baselines a recipe must give it: 0 for a family, and more for a generator."""
        return 0 if self.baseline else len(set(re.findall(r"(?:\b|Q_)[Gg](\d?)\(", self.formula)))


@dataclass(frozen=True)
class Recipe:
    """A family's name, or a generator's with its baselines."""

    name: str
    parts: tuple["Recipe", ...] = ()

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(str, self.parts))})" if self.parts else self.name


@cache
def entries() -> dict[str, Entry]:
    """An entry that names a `generator` takes from it the keys that it lacks."""
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {
        name: _entry(name, (tables[table["generator"]] if "generator" in table else {}) | table)
        for name, table in tables.items()
    }


def entry_of(recipe: Recipe | None) -> Entry | None:
    """That of its outermost name. A typed family and a built-in model have none."""
    return entries().get(recipe.name) if recipe else None


def recipe(text: str) -> Recipe:
    """From such as "mixture(weibull, cure(gamma))". Case is ignored, and _ is read as -."""
    if text.count("(") > MOST_BRACKETS:
        raise RecipeError(f"the model has more than {MOST_BRACKETS} generators; use fewer")
    tokens = ["", *reversed(re.findall(r"[\w-]+|\S", text.lower().replace("_", "-")))]

    def take(*expected: str) -> str:
        if tokens[-1] not in expected:
            wanted = " or ".join(repr(each) if each else "the end" for each in expected)
            found = repr(tokens[-1]) if tokens[-1] else "the end"
            raise RecipeError(f"cannot read the model {text!r}: expected {wanted}, not {found}")
        return tokens.pop()

    def read() -> Recipe:
        name, parts = _known(tokens.pop()), []
        separator = take("(") if tokens[-1] == "(" else ")"
        while separator != ")":
            parts.append(read())
            separator = take(",", ")")
        _check_arity(name, len(parts))
        return Recipe(name, tuple(parts))

    whole = read()
    take("")
    return whole


def _entry(name: str, table: dict[str, Any]) -> Entry:
    (given,) = (kind for kind in GIVEN if kind in table)
    keys = ("title", "ranges", "source", "baseline", "neutral")
    known = {key: table.pop(key) for key in keys if key in table}
    return Entry(name, given=given, formula=table.pop(given), more=table, **known)


def _known(name: str) -> str:
    names = [*BUILT_IN, *entries()]
    if name in names:
        return name
    if not name[:1].isalnum():
        raise RecipeError("a model's name is missing; write such as mixture(weibull, gamma)")
    generators = [each.name for each in entries().values() if each.arity == 1]
    built = [f"{each}({base})" for each in generators for base in names if name == f"{each}-{base}"]
    likely = built or get_close_matches(name, names, n=3, cutoff=0.7)
    hint = f"did you mean {' or '.join(likely)}? " if likely else ""
    raise RecipeError(
        f"there is no model {name!r}; {hint}choose one of {', '.join(BUILT_IN)}, "
        "or another that `ewd models` lists"
    )


def _check_arity(name: str, count: int) -> None:
    arity = entries()[name].arity if name in entries() else 0
    if count != arity:
        takes = {0: "no baseline", 1: "one baseline"}.get(arity, f"{arity} baselines")
        example = Recipe(name, (Recipe("weibull"),) * arity)
        raise RecipeError(f"{name} takes {takes}; write such as {example}")
