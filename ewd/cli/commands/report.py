"""`ewd report`."""

from pathlib import Path
from typing import Annotated

import typer

import ewd
from ewd.cli import groups as each_group
from ewd.cli import output
from ewd.cli.analysis import GivenAnalysis
from ewd.cli.data_options import GivenData
from ewd.cli.family_options import GivenFamily
from ewd.output.files import replacing

Out = Annotated[Path, typer.Option("--out", "-o", help="The page to write.")]


def report(
    source: GivenData,
    analysis: GivenAnalysis,
    out: Out = Path("report.html"),
    family: GivenFamily = None,
) -> None:
    """Write one self-contained page: conclusion, estimates, comparison and plots."""
    from ewd.report.page import render

    if out.suffix.lower() not in (".html", ".htm"):
        raise ewd.InputError(f"{out} might be a data file; give the report a name ending in .html")
    if (request := analysis.request) is None:
        raise ewd.InputError("a report has intervals; leave out --interval none")
    output.voice_data_warnings()
    with replacing(out) as scratch:
        summaries = analysis.results(source, family)
        scratch.write_text(render(summaries, request), encoding="utf-8")
    output.show(f"Wrote {out}")
    each_group.require_all(summaries)
