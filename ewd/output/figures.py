"""Figures that are drawn without a screen and saved whole."""

from __future__ import annotations

from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from ewd.errors import InputError
from ewd.output.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = (".png", ".svg", ".pdf")


def new_figure(width: float = 6.4, height: float = 4.4) -> Figure:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def save(figure: Figure, path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"cannot draw {path}: end its name in {', '.join(FORMATS)}")
    with replacing(path) as scratch:
        picture = BytesIO()  # matplotlib hides a full disk behind an error of its own
        figure.savefig(picture, format=path.suffix[1:].lower(), dpi=150)
        scratch.write_bytes(picture.getvalue())
