"""The `ewd` command. Each subcommand is a module that imports its machinery only when run."""

from typing import Annotated

import typer

import ewd
from ewd.cli import exits, output
from ewd.cli.commands import (
    check,
    compare,
    derive,
    fit,
    hazard,
    info,
    paper,
    plan,
    report,
    simulate,
    verify,
)
from ewd.output.files import guarding_inputs

app = typer.Typer(
    help="Fit, check and derive the exponentiated Weibull distribution.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(fit.fit)
app.command()(compare.compare)
app.command()(report.report)
app.command()(info.info)
app.command()(hazard.hazard)
app.command()(plan.plan)
app.command()(simulate.simulate)
app.command()(verify.verify)
# A formula may start with a minus sign.
app.command(context_settings={"ignore_unknown_options": True})(check.check)
app.command()(paper.paper)
app.command()(derive.derive)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        output.show(f"ewd {ewd.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Run a command; bad input and failures of the machine become a message and an exit code."""
    with exits.explained(), output.plain_warnings(), guarding_inputs():
        app(arguments, prog_name="ewd")
