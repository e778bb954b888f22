"""Print pip constraints that hold each requirement in pyproject.toml at its lower bound."""

import re
import tomllib
from pathlib import Path

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
project = settings["project"]
groups = [
    settings["build-system"]["requires"],
    project["dependencies"],
    *project["optional-dependencies"].values(),
]
for group in groups:
    for requirement in group:
        if bound := re.match(r"([\w.-]+).*>= *([\w.]+)", requirement):
            print(*bound.groups(), sep="==")
