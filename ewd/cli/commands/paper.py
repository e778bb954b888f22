"""`ewd paper`."""

from pathlib import Path
from typing import Annotated

from ewd.cli import options, output
from ewd.output import figures
from ewd.output.files import make_folder


def paper(
    out: Annotated[Path, options.takes("DIR", "The folder for tables and figures.")],
    as_json: output.AsJson = False,
) -> None:
    """Recompute the tables of Qian's paper beside the printed values, and draw its figures."""
    make_folder(out)
    from ewd.paper.qian import drawings, tables

    output.deliver(tables.as_text() + "\n", out / "tables.txt")
    for name, draw in drawings.FIGURES.items():
        figures.save(draw(), out / name)
    written = [str(out / name) for name in ["tables.txt", *drawings.FIGURES]]
    words = "\n".join([tables.as_text(), "", *(f"Wrote {path}" for path in written)])
    output.answer(words, tables.to_dict() | {"files": written}, as_json)
