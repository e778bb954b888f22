"""Run a command on each group of --by. One group without an answer does not stop the others."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ewd.cli import output
from ewd.data.life_data import LifeData
from ewd.errors import ConvergenceError, InputError, NoEstimateError

Result = TypeVar("Result")


def for_each(
    groups: Mapping[str | None, Any], work: Callable[[Any], Result]
) -> dict[str | None, Result | str]:
    """Each group's result, or the reason that it has none."""
    results: dict[str | None, Result | str] = {}
    for name, data in groups.items():
        try:
            results[name] = work(data)
        except (NoEstimateError, ConvergenceError) as error:
            if name is None:
                if isinstance(data, LifeData):
                    error.args = (f"{error}\n{data.source}",)
                raise
            results[name] = str(error)
    return results


def show(results: Mapping[str | None, Any], as_json: bool) -> None:
    """Print results that have `to_dict` and `__str__`; a failed group then sets the exit code."""
    if None in results and as_json:
        output.show_json(results[None].to_dict())
    elif as_json:
        documents = [
            {"group": name} | ({"error": each} if isinstance(each, str) else each.to_dict())
            for name, each in results.items()
        ]
        output.show_json({"groups": documents})
    else:
        output.show("\n\n".join(_titled(name, each) for name, each in results.items()))
    require_all(results)


def require_all(results: Mapping[str | None, Any]) -> None:
    if failed := [repr(name) for name, each in results.items() if isinstance(each, str)]:
        raise InputError(f"no answer for {', '.join(failed)}; the result gives the reason")


def _titled(name: str | None, result: Any) -> str:
    words = f"No answer: {result}." if isinstance(result, str) else str(result)
    return words if name is None else f"== {name!r} ==\n{words}"
