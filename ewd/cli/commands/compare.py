"""`ewd compare`."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

import ewd
from ewd import combinations
from ewd.cli import analysis, family_options, options, output
from ewd.cli import groups as each_group
from ewd.cli.data_options import GivenData
from ewd.parallel import Workers
from ewd.studies.comparison import of_frame

_RESAMPLES = "For goodness of fit; 0 skips it. Default: 199, but 0 for catalogue or 5,000+ units."
_MODELS = (
    "Names, recipes such as cure(weibull), cdfs, all (the nine built in) or catalogue, with commas "
    "between. Default: the six, or with --cdf all."
)


def _table(form: str) -> Any:
    return options.takes("FILE", f"Also write the table as {form}; - prints only it.")


def compare(
    source: GivenData,
    models: Annotated[list[str] | None, options.takes("LIST", _MODELS)] = None,
    family: family_options.GivenFamily = None,
    formula: analysis.Formula = None,
    drop_blank: analysis.DropBlank = False,
    resamples: Annotated[int | None, typer.Option(help=_RESAMPLES)] = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    csv: Annotated[Path | None, _table("CSV")] = None,
    latex: Annotated[Path | None, _table("LaTeX")] = None,
    as_json: output.AsJson = False,
) -> None:
    """Fit several models, and say whether plain Weibull is enough."""
    output.check_tables(as_json, csv=csv, latex=latex)
    listed = [_model(item) for item in options.items(models)]
    if family is not None:
        listed = [family, *(listed or ["all"])]
    if resamples:
        combinations.GOODNESS_OF_FIT.check(has_formula=formula is not None)
    frame = analysis.read_frame(source, formula, drop_blank)
    groups: dict[str | None, ewd.LifeData] = {None: frame.data} if frame else source.groups()
    if (csv or latex) and None not in groups:
        raise ewd.InputError("--csv and --latex hold one table; leave out --by, or use --json")

    def compared(data: ewd.LifeData) -> Any:
        if frame is not None:
            return of_frame(frame, listed or None, Workers(jobs, scheduler))
        return ewd.compare(data, resamples, seed, jobs, scheduler, models=listed or None)

    results: dict[str | None, Any] = each_group.for_each(groups, compared)
    tables = {path: form for path, form in [(csv, "to_csv"), (latex, "to_latex")] if path}
    for path, form in tables.items():
        output.deliver(getattr(results[None], form)(), path)
    if output.SCREEN not in tables:
        each_group.show(results, as_json)


def _model(item: str) -> str | ewd.Family | None:
    is_name = re.fullmatch(r"[\w (),-]*", item) and not re.search(r"\bx\b", item)
    return item if is_name else family_options.family({}, cdf=item)
