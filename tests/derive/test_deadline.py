import os
import select
import signal
import subprocess
import sys

import pytest

from ewd.derive.process.deadline import within

SCRIPT = """
import multiprocessing, os, sys, time
from ewd.derive.process.deadline import within
from ewd.parallel import Workers

def multiply():
    print(os.getpid(), flush=True)
    return 7 ** 10**9

def wait():
    print(os.getpid(), flush=True)
    time.sleep(100)

if __name__ != "__main__":
    time.sleep(3 * (sys.argv[2] == "slow_imports"))
else:
    multiprocessing.set_start_method(sys.argv[1])
    if sys.argv[2] == "slow_imports":
        print(within(2, abs, -5))
    elif sys.argv[2] == "joblib":
        Workers(2).run(wait, [()], "")
    else:
        within(100, multiply)
"""


@pytest.fixture
def script(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    return [sys.executable, tmp_path / "script.py"]


def test_an_answer_an_error_and_no_answer():
    assert within(60, abs, -5) == 5
    with pytest.raises(ZeroDivisionError):
        within(60, divmod, 1, 0)
    with pytest.raises(TimeoutError):
        within(0.05, pow, 7, 10**9)


def test_a_lost_worker_is_not_a_time_limit():
    with pytest.raises(ChildProcessError, match="worker process was lost"):
        within(60, os._exit, 9)


@pytest.mark.slow
def test_imports_do_not_count_against_the_limit(script):
    assert subprocess.check_output([*script, "spawn", "slow_imports"], text=True) == "5\n"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a multiplication finishes first")
@pytest.mark.parametrize(
    "case", ["fork algebra", "spawn algebra", "forkserver algebra", "fork joblib"]
)
def test_a_worker_ends_with_its_parent(script, case):
    with subprocess.Popen([*script, *case.split()], stdout=subprocess.PIPE) as parent:
        worker = int(parent.stdout.readline())
        parent.kill()
        # The pipe closes when the last process that holds it has ended.
        has_ended = select.select([parent.stdout], [], [], 30)[0]
    if not has_ended:
        os.kill(worker, signal.SIGKILL)
    assert has_ended
