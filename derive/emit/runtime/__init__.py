"""Functions that emitted code calls and its library lacks. The emitter copies their source.

So they use only that library (never SciPy) and the standard one, and their names start with an
underscore, as no parameter's can.
"""

import ast
import sys
from pathlib import Path
from typing import Any, TypeAlias

Real: TypeAlias = Any  # a number or an array; each emitted module has its own definition


def definitions(*modules: str) -> dict[str, str]:
    """The source of each private definition and standard import, by the name that it binds.

    `modules` are paths from this folder. They are read and not imported, since Arb is optional.
    """
    found: dict[str, str] = {}
    for module in modules:
        source = (Path(__file__).parent / f"{module}.py").read_text(encoding="utf-8")
        lines = source.splitlines()
        for node in ast.parse(source).body:
            first = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])
            text = "\n".join(lines[first - 1 : node.end_lineno])
            match node:
                case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Assign([ast.Name(name)]):
                    found |= {name: text} if name.startswith("_") else {}
                case ast.ImportFrom(library, names) if library in sys.stdlib_module_names:
                    found |= {each.name: f"from {library} import {each.name}" for each in names}
    return found
