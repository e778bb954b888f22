"""`ewd hazard`."""

import warnings
from pathlib import Path
from typing import Annotated, Any

import ewd
from ewd.cli import options, output
from ewd.output import figures

SHAPES = {
    "constant": "The hazard is constant.",
    "increasing": "The hazard is increasing.",
    "decreasing": "The hazard is decreasing.",
    "unimodal": "The hazard is unimodal: it rises to a peak at x = {}, then falls.",
    "bathtub": "The hazard is a bathtub: it falls to a trough at x = {}, then rises.",
}


def hazard(
    alpha: options.Alpha,
    beta: options.Beta,
    sigma: options.Sigma = 1.0,
    plot: Annotated[Path | None, options.takes("FILE", "Draw it, as .png, .svg or .pdf.")] = None,
    as_json: output.AsJson = False,
) -> None:
    """Give the hazard's shape, and where it turns."""
    life = ewd.ExponentiatedWeibull(alpha, beta, sigma)
    shape, turn = life.hazard_shape(), life.hazard_turning_point()
    if turn is not None and min(abs(alpha * beta - 1), abs(beta - 1)) < 1e-6:
        message = "this near a border, rounding alpha and beta to doubles moves the turning point"
        warnings.warn(message, ewd.AccuracyWarning, stacklevel=1)
    if plot:
        from ewd.paper.hazard_figure import hazard_figure

        figures.save(hazard_figure(life, turn), plot)
    exact = turn if isinstance(turn, float | None) else _digits(turn, 16)
    words = SHAPES[shape].format(turn and _digits(turn, 8))
    output.answer(words, {"shape": shape, "turning_point": exact}, as_json)


def _digits(value: Any, count: int) -> str:
    import mpmath as mp

    return str(mp.nstr(mp.mpmathify(value), count))
