"""Imports run down the table in docs/architecture.md, and no modules import each other."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[1]
FILES = [
    path
    for path in (ROOT / "ewd").rglob("*.py")
    if path.parts[len(ROOT.parts) + 1] != "__main__.py"
]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in FILES
    if not {"derive", "generated"} & {*path.relative_to(ROOT).parts[1:-1]}
}


def imports(module):
    """At any depth: also inside a function, or only for type checking."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names if each.name in MODULES)
        elif isinstance(node, ast.ImportFrom) and node.module in MODULES:
            inner = (f"{node.module}.{each.name}" for each in node.names)
            yield from (name if name in MODULES else node.module for name in inner)


def test_imports_run_down_the_table():
    page = (ROOT / "docs" / "architecture.md").read_text().partition("## ewd/")[2]
    rows = re.findall(r"^\| (`.*?) \|", page.partition("\n## ")[0], re.MULTILINE)
    level = {f"ewd.{name}": i for i, row in enumerate(rows) for name in re.findall("`(.*?)`", row)}
    level["ewd"] = level["ewd.__init__"]

    def package(module):
        return ".".join(module.split(".")[:2])

    pairs = {(package(module), package(other)) for module in MODULES for other in imports(module)}
    assert [(a, b) for a, b in sorted(pairs) if a != b and not level[a] < level[b]] == []


def test_there_are_no_circles():
    order = TopologicalSorter({module: set(imports(module)) for module in MODULES}).static_order()
    assert len(list(order)) == len(MODULES)


def test_only_the_table_of_models_names_the_other_families():
    naming = [
        m for m, path in MODULES.items() if re.search("lognormal|loglogistic", path.read_text())
    ]
    assert set(naming) <= {"ewd.models.builtin", "ewd.api", "ewd.fitting.threshold"}
