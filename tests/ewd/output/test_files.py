import errno
import os
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import ewd
from ewd.output import figures
from ewd.output.files import check_target, guarding_inputs, make_folder, protect, replacing

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs modes, links and pipes")


def write(path, words="new"):
    with replacing(path) as scratch:
        scratch.write_text(words)


@pytest.mark.parametrize("mode", [0o600, 0o444, 0o775])
def test_a_file_keeps_its_mode(tmp_path, mode):
    (path := tmp_path / "out.csv").write_text("old")
    path.chmod(mode)
    write(path)
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


def test_a_new_file_has_the_usual_mode_and_any_legal_name(tmp_path):
    (usual := tmp_path / "usual").touch()
    write(path := tmp_path / ("n" * 255))
    assert path.stat().st_mode == usual.stat().st_mode


@pytest.mark.parametrize("exists", [True, False])
def test_a_link_is_followed(tmp_path, exists):
    (tmp_path / "elsewhere").mkdir()
    (link := tmp_path / "link.csv").symlink_to("elsewhere/target")
    if exists:
        link.write_text("old")
    write(link)
    assert link.is_symlink()
    assert (tmp_path / "elsewhere/target").read_text() == "new"


def test_a_circle_of_links_is_refused(tmp_path):
    (link := tmp_path / "link.csv").symlink_to("link.csv")
    with pytest.raises(ewd.InputError, match="cannot write"):
        write(link)


@pytest.mark.slow
def test_a_picture_goes_down_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "picture.png")
    with ThreadPoolExecutor(1) as reader:
        received = reader.submit(pipe.read_bytes)
        figures.save(figures.new_figure(1, 1), pipe)
    assert received.result().startswith(b"\x89PNG")
    assert pipe.is_fifo()


def test_redirected_standard_output_is_added_to(capfd):
    os.write(1, b"before ")
    write(Path("/dev/stdout"))
    os.write(1, b" after")
    assert capfd.readouterr().out == "before new after"


def test_a_full_disk_is_not_bad_input(tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "mkdir", full)
    monkeypatch.setattr(os, "open", full)
    for attempt in (write, make_folder):
        with pytest.raises(OSError, match="No space"):
            attempt(tmp_path / "out")


def test_an_input_that_is_read_while_the_output_is_made_is_kept(tmp_path):
    (path := tmp_path / "macros.tex").write_text("old")
    with (
        guarding_inputs(),
        pytest.raises(ewd.InputError, match="overwrite an input"),
        replacing(path),
    ):
        protect(path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_device_may_be_both_read_and_written():
    with guarding_inputs():
        protect(Path(os.devnull))
        assert stat.S_ISCHR(check_target(Path(os.devnull)).st_mode)
