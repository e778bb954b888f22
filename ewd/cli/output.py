"""What commands print: inert text, strict JSON, and warnings as single lines."""

import json
import logging
import math
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from ewd.errors import AccuracyWarning, DataWarning, InputError, LimitWarning
from ewd.output import text
from ewd.output.files import check_target, replacing

SCREEN = Path("-")
AsJson = Annotated[bool, typer.Option("--json", help="Print strict JSON and nothing else.")]


def show(words: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print(text.inert(words).encode(encoding, "backslashreplace").decode(encoding))


def answer(words: object, document: Any, as_json: bool) -> None:
    """The same answer, for a person or for a program."""
    if as_json:
        show_json(document)
    else:
        show(str(words))


def check_tables(as_json: bool, **tables: Path | None) -> None:
    """Before the work: the table of each option, and the JSON, need a place of their own."""
    taken = {str(SCREEN): "json"} if as_json else {}
    for option, path in tables.items():
        if path is None:
            continue
        if path == SCREEN:
            voice_data_warnings()
        else:
            check_target(path)
        place = str(path) if path == SCREEN else os.path.realpath(path)
        if (other := taken.setdefault(place, option)) != option:
            where = "the screen" if path == SCREEN else path
            raise InputError(
                f"--{other} and --{option} would both go to {where}; "
                f"give --{option} a file of its own"
            )


def deliver(table: str, path: Path) -> None:
    """To a file, or to the screen."""
    if path == SCREEN:
        return show(table.rstrip())
    with replacing(path) as scratch:
        scratch.write_text(table, encoding="utf-8")


def complain(words: str) -> None:
    print(text.inert(words), file=sys.stderr)


def show_json(document: Any) -> None:
    print(json.dumps(_finite(document), indent=2, allow_nan=False))


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print warnings without Python's file and line. A result tells of its limit and its data."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LimitWarning)
        warnings.simplefilter("ignore", DataWarning)
        warnings.simplefilter("default", AccuracyWarning)
        warnings.showwarning = lambda message, *_: complain(f"warning: {message}")
        # Dask logs a traceback for each lost connection, which the error then states in a line.
        logging.disable()
        try:
            yield
        finally:
            logging.disable(logging.NOTSET)


def voice_data_warnings() -> None:
    """For a command that will not print how its data were read."""
    warnings.simplefilter("default", DataWarning)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
