"""The `ewd` command. Each subcommand is a module that imports its machinery only when run."""

import sys

import typer

from ewd.cli import (
    check,
    compare,
    derive,
    fit,
    hazard,
    info,
    output,
    paper,
    plan,
    report,
    simulate,
    verify,
)
from ewd.errors import ConvergenceError, InputError

BAD_INPUT, UNDECIDED = 2, 3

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


def main(arguments: list[str] | None = None) -> None:
    """Run a command; the library's own errors become a message and an exit code."""
    try:
        with output.plain_warnings():
            app(arguments, prog_name="ewd")
    except (InputError, ConvergenceError) as error:
        output.complain(f"error: {error}")
        sys.exit(BAD_INPUT if isinstance(error, InputError) else UNDECIDED)
