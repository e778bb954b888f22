"""`ewd hazard`."""

import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

import ewd
from ewd.cli import family_options, options, output
from ewd.families import choice
from ewd.families.hazard.survey import survey
from ewd.models.builtin import EWD
from ewd.models.model import Model
from ewd.output import figures, text
from ewd.output.view import Tabular, View

SHAPES = {
    "unimodal": "The hazard is unimodal: it rises to a peak at x = {}, then falls.",
    "bathtub": "The hazard is a bathtub: it falls to a trough at x = {}, then rises.",
}
NUMERICAL = (
    "Shapes are found numerically, between the most extreme quantiles that double precision "
    "reaches. A turn beyond them is not seen."
)
Found = tuple[dict[str, float], str, list[Any]]  # values, the shape there, and its turning points


def hazard(
    alpha: Annotated[float | None, typer.Option(help="The outer shape of the ewd.")] = None,
    beta: Annotated[float | None, typer.Option(help="The Weibull shape.")] = None,
    sigma: Annotated[float | None, typer.Option(help="The scale; for the ewd, default 1.")] = None,
    model: family_options.Named = None,
    at: family_options.At = None,
    fix: options.Fix = None,
    family: family_options.GivenFamily = None,
    plot: Annotated[Path | None, options.takes("FILE", "Draw it, as .png, .svg or .pdf.")] = None,
    as_json: output.AsJson = False,
) -> None:
    """Give the hazard's shape, and where it turns; or, with no values, search for its shapes."""
    fixed = options.assignments(fix, "--fix")
    which = choice.chosen(family_options.model_or_own(family, model), fixed)
    named = options.assignments(at, "--at")
    given = choice.named_values(named, alpha=alpha, beta=beta, sigma=sigma)
    found, view, document = _at_values(which, given) if given else _over_parameters(which)
    if plot:
        from ewd.paper.hazard_figure import Hazard, hazard_figure

        figures.save(hazard_figure([Hazard(which, *each) for each in found]), plot)
    words = view if which.is_built_in else f"{view}\n\n{text.paragraph(NUMERICAL)}"
    output.answer(words, document, as_json)


def _at_values(model: Model, given: dict[str, Any]) -> tuple[list[Found], str, dict[str, Any]]:
    default = {"sigma": 1} if model.law is EWD and "sigma" not in model.fixed else {}
    values, shape, turns = found = _found(model, choice.checked_values(model, default | given))
    if turns and model.law is EWD:
        alpha, beta = values["alpha"], values["beta"]
        if min(abs(alpha * beta - 1), abs(beta - 1)) < 1e-6:
            moves = "this near a border, rounding alpha and beta to doubles moves the turning point"
            warnings.warn(moves, ewd.AccuracyWarning, stacklevel=1)
    other = f"The hazard is {shape}" + (": it turns at x = {}." if turns else ".")
    words = SHAPES.get(shape, other).format(", ".join(_digits(turn, 8) for turn in turns))
    return [found], words, _document(shape, turns)


def _over_parameters(model: Model) -> tuple[list[Found], str, dict[str, Any]]:
    searched = survey(model)
    if not (found := [_found(model, values) for values in searched.examples.values()]):
        raise ewd.ConvergenceError("no shape was found at ordinary values; give some with --at")
    rows = [
        [shape, text.condition(values), ", ".join(_digits(turn, 5) for turn in turns)]
        for values, shape, turns in found
    ]
    undecided = f", of which {searched.undecided} gave no shape" if searched.undecided else ""
    caveat = (
        f"This is a search and not a proof: it tried {searched.tried} sets of values{undecided}. "
        "Other values may give other shapes."
    )
    table = Tabular([["shape found", "for example at", "turns at x"], *rows], left=(0, 1, 2))
    shapes = [_document(shape, turns) | {"at": values} for values, shape, turns in found]
    document = {"shapes": shapes, "tried": searched.tried, "undecided": searched.undecided}
    return found, View(blocks=[table, caveat]).text(), document


def _found(model: Model, values: dict[str, float]) -> Found:
    life = choice.life_at(model, values)
    turn = life.hazard_turning_point()
    turns = [] if turn is None else list(turn) if isinstance(turn, tuple) else [turn]
    return values, life.hazard_shape(), turns


def _document(shape: str, turns: list[Any]) -> dict[str, Any]:
    exact = [turn if isinstance(turn, float) else _digits(turn, 16) for turn in turns]
    return {"shape": shape, "turning_point": next(iter(exact), None), "turning_points": exact}


def _digits(value: Any, count: int) -> str:
    import mpmath as mp

    return str(mp.nstr(mp.mpmathify(value), count))
