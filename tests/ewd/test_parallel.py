import os
import re
import select
import signal
import socket
import subprocess
import sys
import time

import pytest

import ewd
from ewd import parallel


def long_work(**workers):
    study = ewd.simulate(2, 1.5, 3, [30, 60], samples=120, intervals=["wald"], seed=7, **workers)
    fit = ewd.fit(ewd.datasets.carbon_fibres())
    return study.to_csv(), fit.confint(method="bootstrap", resamples=599, seed=7, **workers)


def test_two_processes_give_what_one_gives():
    assert long_work(jobs=2) == long_work()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_gives_what_one_process_gives():
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **loopback) as cluster:
        address = cluster.scheduler_address
        assert long_work(scheduler=address) == long_work()
        assert os.getpid() not in parallel.Workers(scheduler=address).run(os.getpid, [()] * 4, "")


@pytest.mark.filterwarnings("ignore")
def test_a_scheduler_that_does_not_answer(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(parallel, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(ewd.InputError, match="no Dask scheduler answers"):
            long_work(scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_without_dask_the_remedy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ewd.InputError, match=r"\[dask\]"):
        parallel.Workers(scheduler="tcp://127.0.0.1:8786").run(int, [()], "")


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_terminal_shows_progress_and_ctrl_c_ends_cleanly(tmp_path, jobs):
    (old := tmp_path / "study.csv").write_text("old")
    arguments = [
        "simulate",
        "--alpha",
        "2",
        "--beta",
        "1.5",
        "--n",
        "30",
        "--samples",
        "200000",
        "--interval",
        "wald",
    ]
    command = [sys.executable, "-m", "ewd", *arguments, "--jobs", jobs, "--csv", old]
    screen, terminal = os.openpty()
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command,
        stderr=terminal,
        env=environment,
        process_group=0,
        # Tests run as a background job ignore Ctrl-C, and the child would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        shown = b""
        while not re.search(rb"[1-9]\d*%", shown) and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
    while select.select([screen], [], [], 0.3)[0]:
        shown += os.read(screen, 4096)
    os.close(screen), os.close(terminal)
    assert b"simulation" in shown
    assert b"Traceback" not in shown
    assert b"warning" not in shown.lower()
    assert (process.returncode, old.read_text(), list(tmp_path.iterdir())) == (130, "old", [old])


@pytest.mark.slow
def test_a_lost_worker():
    with pytest.raises(ChildProcessError, match="worker process was lost"):
        parallel.Workers(2).run(os._exit, [(9,)] * 2, "")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("part", ["scheduler", "worker"])
def test_a_cluster_that_fails_during_a_study(part):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    study = "simulate --alpha 2 --beta 1.5 --n 30 --samples 50000 --scheduler"
    with distributed.LocalCluster(n_workers=1, **loopback) as cluster:
        command = [sys.executable, "-m", "ewd", *study.split(), cluster.scheduler_address]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            while not cluster.scheduler.tasks and process.poll() is None:
                time.sleep(0.1)
            cluster.sync(cluster.scheduler.close) if part == "scheduler" else cluster.scale(0)
            try:
                said = process.communicate(timeout=120)[1]
            finally:
                process.kill()
    assert (process.returncode, said.count("\n")) == (4, 1), said
    assert "lost its scheduler or has no workers" in said
