import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest

import ewd

HAZARD = ["hazard", "--alpha", "2", "--beta", "2"]
STUDY = ["simulate", "--alpha", "2", "--beta", "2", "--n", "20", "--samples", "10"]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and limits")


def command(*arguments, **streams):
    streams = {"stderr": subprocess.PIPE, "text": True} | streams
    done = subprocess.run([sys.executable, "-m", "ewd", *arguments], timeout=120, **streams)
    return done.returncode, done.stderr


def test_version(run):
    assert (run("--version").out, run("--version").code) == (f"ewd {ewd.__version__}\n", 0)


def test_out_of_memory(run, monkeypatch):
    monkeypatch.setattr(ewd, "simulate", lambda *_, **__: bytearray(2**60))
    outcome = run(*STUDY)
    assert (outcome.code, outcome.err.count("\n")) == (4, 1)
    assert outcome.err.startswith("error: out of memory")


def test_out_of_memory_is_neither_a_damaged_workbook_nor_a_verdict(run, monkeypatch, tmp_path):
    from ewd.derive.checking.counterexamples import Identity

    openpyxl.Workbook().save(book := tmp_path / "book.xlsx")
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *_, **__: bytearray(2**60))
    assert run("fit", book).code == 4
    monkeypatch.setattr(Identity, "glance", lambda *_: bytearray(2**60))
    with pytest.raises(MemoryError):
        ewd.Family("1-exp(-x/s)").check("cdf", "x")


@on_linux
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.slow
def test_standard_output_on_a_full_disk(unbuffered):
    with open("/dev/full", "w") as full:
        code, said = command(
            *HAZARD, stdout=full, env=os.environ | {"PYTHONUNBUFFERED": unbuffered}
        )
    assert (code, said.count("\n")) == (4, 1)
    assert "No space left on device" in said


@on_linux
@pytest.mark.slow
@pytest.mark.parametrize("name", ["study.csv", "plot.png", "plot.pdf", "plot.svg"])
def test_a_file_that_does_not_fit_leaves_the_old_one(tmp_path, name):
    import resource

    import matplotlib.font_manager  # noqa: F401, as its cache must not be written under the limit

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    (old := tmp_path / name).write_text("old")
    arguments = [*STUDY, "--csv"] if name == "study.csv" else [*HAZARD, "--plot"]
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    code, said = command(*arguments, old, preexec_fn=limit, env=environment)
    assert (code, said.count("\n")) == (4, 1), said
    assert said.startswith(f"error: cannot write {old}: ")
    assert (old.read_text(), list(tmp_path.iterdir())) == ("old", [old])


@on_linux
@pytest.mark.parametrize(
    "arguments",
    [
        HAZARD,
        ["--help"],
        [*STUDY, "--csv", "/dev/stdout"],
        ["check", "cdf", "x"],
    ],
)
@pytest.mark.slow
def test_a_closed_pipe_ends_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as closed:
        assert command(*arguments, stdout=closed) == (141, "")
