"""Write output files whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ewd.errors import InputError


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {path}: {error.strerror}; choose another"
        ) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file, with the same suffix, that becomes `path` only if the block finishes."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder; give a file name")
    scratch = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        scratch.touch()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another place") from None
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
