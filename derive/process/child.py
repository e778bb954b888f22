"""How a worker process ends: with its parent, however that ends."""

import multiprocessing
import os
import signal
import sys
import time
from threading import Thread
from typing import Any


def lost() -> ChildProcessError:
    return ChildProcessError(
        "a worker process was lost, as happens when memory runs out; free some, and try again"
    )


def follow_parent() -> None:
    """Call this first in a worker."""
    # Ctrl-C reaches every process in the terminal; only the parent should answer it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent: Any = multiprocessing.parent_process()
    if sys.platform == "linux" and parent.sentinel is not None:
        import fcntl

        # The pipe's closing sends SIGIO, which is fatal even while compiled code holds the GIL.
        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(parent.sentinel, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(parent.sentinel, fcntl.F_SETFL, os.O_ASYNC)
    Thread(target=_exit_after, args=(parent,), daemon=True).start()


def _exit_after(parent: Any) -> None:
    if parent.sentinel is not None:
        parent.join()
    else:  # joblib gives its workers no pipe to watch
        while os.getppid() == parent.pid or os.name != "posix":
            time.sleep(0.5)
    os._exit(1)
