"""`ewd verify`."""

from pathlib import Path
from typing import Annotated

import typer

from ewd.cli import output
from ewd.errors import ConvergenceError
from ewd.output.files import replacing


def verify(
    markdown: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the result as a page.")
    ] = None,
    as_json: output.AsJson = False,
) -> None:
    """Prove, refute or check each claim of Qian's paper. Exits 0 if all are decided."""
    from ewd.paper import verification

    findings = [claim.examine() for claim in verification.claims()]
    if markdown:
        with replacing(markdown) as scratch:
            scratch.write_text(verification.as_markdown(findings), encoding="utf-8", newline="\n")
    if as_json:
        output.show_json({"claims": [finding.to_dict() for finding in findings]})
    else:
        output.show(verification.as_text(findings))
    if open_claims := [finding.id for finding in findings if not finding.is_decided]:
        raise ConvergenceError(f"these claims are undecided: {', '.join(open_claims)}")
