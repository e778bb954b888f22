import os
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = os.walk(ROOT / "ewd", followlinks=True)
    found = [Path(path).relative_to(ROOT) for path, _, files in folders if "__init__.py" in files]
    assert listed == sorted(".".join(folder.parts) for folder in found)
