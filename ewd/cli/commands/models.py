"""`ewd models`."""

from typing import Any

from ewd.cli import output
from ewd.derive.families.catalogue import Entry, Recipe, entries
from ewd.models.builtin import MODELS
from ewd.output import text

NOTE = (
    "G(x) is the cdf of a baseline, which is any model or another generator on one, as in "
    "mixture(weibull, cure(gamma)). A parameter is positive unless it has a range."
)


def models(as_json: output.AsJson = False) -> None:
    """List the built-in models, the families of the catalogue, and the generators."""
    built_in = [
        {"name": name, "title": model.title, "parameters": [each.name for each in model.free]}
        for name, model in MODELS.items()
    ]
    families = [each for each in entries().values() if not each.arity]
    generators = [each for each in entries().values() if each.arity]
    rows = [[name, m.title, ", ".join(p.name for p in m.free)] for name, m in MODELS.items()]
    blocks = [
        text.table([["built-in model", "", "parameters"], *rows], left=range(3)),
        text.table([["family", "definition"], *map(_row, families)], left=range(2)),
        text.table([["generator", "definition"], *map(_row, generators)], left=range(2)),
        text.paragraph(NOTE),
    ]
    document = {
        "built_in": built_in,
        "families": list(map(_described, families)),
        "generators": list(map(_described, generators)),
    }
    output.answer("\n\n".join(blocks), document, as_json)


def _row(entry: Entry) -> list[str]:
    labels = ["G"] if entry.arity == 1 else [f"G{index + 1}" for index in range(entry.arity)]
    notes = [f"{name} in {span}" for name, span in entry.ranges.items()]
    notes += [f"G is the {entry.baseline}"] if entry.baseline else []
    usage = Recipe(entry.name, tuple(map(Recipe, labels)))
    return [str(usage), "; ".join([f"{entry.given} = {entry.formula}", *notes])]


def _described(entry: Entry) -> dict[str, Any]:
    return {
        "name": entry.name,
        "title": entry.title,
        "given": entry.given,
        "formula": entry.formula,
        "ranges": entry.ranges,
        "baseline": entry.baseline or None,
        "baselines": entry.arity,
        "neutral": entry.neutral,
        "source": entry.source or None,
    }
