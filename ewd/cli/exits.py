"""How a command ends when it gives no answer: one line, and a code that says whose fault it is."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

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
        # Typer answers a closed pipe with 1, which here means "refuted".
        if isinstance(stop.__context__, BrokenPipeError):
            _end(CLOSED_PIPE)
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
        cause = " ".join(str(error).split())
        _end(MACHINE_FAILED, f"cannot load a library ({cause}); free memory, or install ewd again")
    except OSError as error:
        _end(MACHINE_FAILED, _described(error))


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
