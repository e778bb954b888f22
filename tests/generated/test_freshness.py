import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("hash_seed", ["1", pytest.param("2024", marks=pytest.mark.slow)])
def test_make_generate_rebuilds_the_committed_files_from_nothing(tmp_path, hash_seed):
    shutil.copytree(ROOT / "derive", tmp_path / "derive")
    shutil.copy(ROOT / "Makefile", tmp_path)
    environment = os.environ | {"PYTHONHASHSEED": hash_seed}
    command = ["make", "generate", f"PYTHON={sys.executable}"]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    assert contents(tmp_path / "generated") == contents(ROOT / "generated"), "run `make generate`"
