"""How a command ends when it gives no answer: one line, and a code that says whose fault it is."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import typer

from ewd.cli import output
from ewd.errors import ConvergenceError, InputError
from ewd.output.files import NO_ROOM

BAD_INPUT, UNDECIDED, MACHINE_FAILED = 2, 3, 4
CLOSED_PIPE = 141  # what a shell shows for any other program whose reader has left


@contextmanager
def explained() -> Iterator[None]:
    if sys.stdout is None:
        _end(CLOSED_PIPE)
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except SystemExit as stop:
        # Typer answers a closed pipe or an EOFError with 1, which here means "refuted".
        if isinstance(stop.__context__, BrokenPipeError):
            _end(CLOSED_PIPE)
        if isinstance(stop.__context__, typer.Abort):
            _end(MACHINE_FAILED, _as_bug(stop.__context__))
        raise
    except BrokenPipeError:
        _end(CLOSED_PIPE)
    except InputError as error:
        _end(BAD_INPUT, str(error))
    except ConvergenceError as error:
        _end(UNDECIDED, str(error))
    except MemoryError:
        _end(MACHINE_FAILED, "out of memory; free some, or ask for less at once")
    except ImportError as error:  # which is how a compiled library finds that memory has run out
        if str(error.name).startswith("ewd.generated."):
            _end(MACHINE_FAILED, f"{error.name} has not been generated; run `make generate`")
        cause = " ".join(str(error).split())
        _end(MACHINE_FAILED, f"cannot load a library ({cause}); free memory, or install ewd again")
    except OSError as error:
        _end(MACHINE_FAILED, _described(error))
    except Exception as error:
        _end(MACHINE_FAILED, _as_bug(error))


def _as_bug(error: BaseException) -> str:
    trace = "".join(traceback.format_exception(error)).rstrip()
    return f"this is a bug in ewd; please report it, with the command and these lines:\n{trace}"


def _described(error: OSError) -> str:
    if error.errno in NO_ROOM:
        place = error.filename or "the output"
        return f"cannot write {place}: {error.strerror}; make room, or write elsewhere"
    return " ".join(str(error).split())


def _end(code: int, reason: str | None = None) -> NoReturn:
    if reason:
        with suppress(OSError):
            output.complain(f"error: {reason}")
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python would try again as it exits, and then change the code
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(code)
