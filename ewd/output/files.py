"""Write output files whole or not at all, and never over an input."""

import errno
import os
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any
from uuid import uuid4

from ewd.errors import InputError

NO_ROOM = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}
# The machine has failed; any other error is a fault of the name that was given.
FAILURES = NO_ROOM | {errno.EIO, errno.ENOMEM, errno.EMFILE, errno.ENFILE}

_inputs: ContextVar[list[os.stat_result]] = ContextVar("inputs")


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """Within this block, which is one command, no file given to `protect` can be written."""
    token = _inputs.set([])
    try:
        yield
    finally:
        _inputs.reset(token)


def protect(source: Path | IO[Any]) -> None:
    """Mark a file as an input. It is known by device and inode, and so under any of its names."""
    with suppress(OSError, ValueError):  # whoever reads it says why it cannot be read
        found = source.stat() if isinstance(source, Path) else os.fstat(source.fileno())
        if stat.S_ISREG(found.st_mode):  # a terminal is both read and written
            _inputs.get([]).append(found)


def check_target(path: Path) -> os.stat_result | None:
    """Refuse a folder or an input, as is worth doing before long work. Returns what is there."""
    with _checking(f"cannot write {path}"):
        # Unlike the system, realpath passes through a missing folder, as in gone/../data.csv.
        old = _existing(path) or _existing(os.path.realpath(path))
    if old and stat.S_ISDIR(old.st_mode):
        raise InputError(f"cannot write {path}: it is a folder; give a file name")
    if old and any(os.path.samestat(old, each) for each in _inputs.get([])):
        raise InputError(f"writing {path} would overwrite an input; name another file")
    return old


def make_folder(path: Path) -> None:
    with _checking(f"cannot make the folder {path}"):
        path.mkdir(parents=True, exist_ok=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file, whose content goes to `path` only if the block finishes.

    A file keeps its mode, and a link, a pipe or a device stays what it is.
    """
    old = check_target(path)
    try:
        with _streaming(path, old) if old and _is_stream(old) else _renaming(path, old) as scratch:
            yield scratch
            check_target(path)  # the block may have read more inputs
    except OSError as error:
        if error.errno in NO_ROOM:
            error.filename = str(path)
        raise


def _existing(path: Path | str) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


@contextmanager
def _renaming(path: Path, old: os.stat_result | None) -> Iterator[Path]:
    target = path.resolve()
    scratch = target.with_name(f".ewd-{uuid4().hex}")
    with _checking(f"cannot write {path}"):
        scratch.touch(0o600 if old else 0o666, exist_ok=False)
    try:
        yield scratch
        with scratch.open("ab") as written:
            os.fsync(written.fileno())  # some file systems only now find that they are full
        if old:
            _keep_access(scratch, old)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def _streaming(path: Path, old: os.stat_result) -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        yield (scratch := Path(folder, "output"))
        own = _own_descriptor(old)
        with _checking(f"cannot write {path}"):
            stream = open(os.dup(own) if own else path, "wb")  # noqa: SIM115
        with stream, scratch.open("rb") as written:
            shutil.copyfileobj(written, stream)


def _is_stream(old: os.stat_result) -> bool:
    """Or a file that is open but has no name, or one that takes this process's own output."""
    return not (stat.S_ISREG(old.st_mode) and old.st_nlink) or bool(_own_descriptor(old))


def _own_descriptor(old: os.stat_result) -> int | None:
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(old, os.fstat(descriptor)):
                return descriptor
    return None


def _keep_access(scratch: Path, old: os.stat_result) -> None:
    """As far as this user and this file system allow."""
    if hasattr(os, "chown"):
        for owner, group in [(-1, old.st_gid), (old.st_uid, -1)]:
            with suppress(OSError):
                os.chown(scratch, owner, group)
    with suppress(PermissionError):
        scratch.chmod(stat.S_IMODE(old.st_mode))


@contextmanager
def _checking(refusal: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in FAILURES:
            raise
        raise InputError(f"{refusal}: {error.strerror}; choose another place") from None
