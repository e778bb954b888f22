"""`ewd paper`."""

from pathlib import Path
from typing import Annotated

import typer

from ewd.cli import output
from ewd.output import figures
from ewd.output.files import make_folder, replacing


def paper(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for tables and figures.")],
    as_json: output.AsJson = False,
) -> None:
    """Recompute the tables of Qian's paper beside the printed values, and draw its figures."""
    make_folder(out)
    from ewd.paper.qian import drawings, tables

    with replacing(out / "tables.txt") as scratch:
        scratch.write_text(tables.as_text() + "\n", encoding="utf-8")
    for name, draw in drawings.FIGURES.items():
        figures.save(draw(), out / name)
    written = [str(out / name) for name in ["tables.txt", *drawings.FIGURES]]
    if as_json:
        output.show_json(tables.to_dict() | {"files": written})
    else:
        output.show("\n".join([tables.as_text(), "", *(f"Wrote {path}" for path in written)]))
