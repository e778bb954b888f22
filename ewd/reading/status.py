"""Decide which rows of a status column are failures, and never guess the direction."""

import re
from typing import NoReturn

from ewd._types import Mask
from ewd.errors import InputError
from ewd.reading import numerals, vocabulary
from ewd.reading.tables.table import Column, listed, quoted

YES, NO = {"1", "true", "t", "yes", "y"}, {"0", "false", "f", "no", "n"}
_FAILED_BETWEEN_INSPECTIONS = r"[il]|(?:interval|left)(?:[ _-]censored)?"


def code(cell: str) -> str:
    """One spelling for each status: "F" is "f", and "1.0" is "1"."""
    value = numerals.parse(cell.replace(",", "."), ".")
    return cell.casefold() if value != value else f"{value:.15g}"


def failures(
    column: Column, failure_code: str | None, intervals: bool, legend: str
) -> tuple[Mask, str]:
    """Which rows failed, and in words what was taken to mean so."""
    cells = column.levels[0]
    codes = set(map(code, cells))
    if failure_code is not None:
        failing = _as_told(column, codes, failure_code)
    else:
        column.refuse(column.where(lambda cell: not cell), _UNMARKED)
        failing = _from_words(column, codes, intervals)
        _refuse_contrary_legend(legend, column, codes, failing)
    meanings = [
        f"{' or '.join(marked[:8])} = {meaning}"
        for meaning, failed in [("failed", True), ("survived", False)]
        if (marked := [quoted(c)[1:-1] or "empty" for c in cells if (code(c) in failing) == failed])
    ]
    return column.where(lambda cell: code(cell) in failing), ", ".join(meanings)


_UNMARKED = (
    "gives no status; fill it in, or give --failure-code if empty cells have a meaning, "
    "or --status none if this column is not the status"
)


def _from_words(column: Column, codes: set[str], intervals: bool) -> set[str]:
    said = {code: _word_says(code, intervals) for code in codes}
    # F alone under "failed" may be False as well as Failed.
    f_may_be_false = codes == {"f"} and vocabulary.words(column.name) in ("failed", "event")
    if None not in said.values() and not f_may_be_false:
        return {code for code, failed in said.items() if failed}
    if codes <= {"1", "2"} and "2" in codes and column.name.casefold() == "status":
        return {"2"}  # R's survival package
    if _is_yes_or_no(codes) and not f_may_be_false:
        one_failed = vocabulary.meaning_of_one(column.name)
        if one_failed is not None:
            return codes & (YES if one_failed else NO)
    _refuse_codes(column, said)


def _refuse_contrary_legend(
    legend: str, column: Column, codes: set[str], failing: set[str]
) -> None:
    """A title or a comment may explain the codes, as in "0 = failed"."""
    for entry in re.finditer(r"\b(\w) ?= ?([a-z]+)", legend.casefold()):
        if entry[1] in codes and vocabulary.is_failure(entry[2]) is (entry[1] not in failing):
            raise InputError(
                f"it says {quoted(entry[0])}, which is not the usual meaning under {column}; "
                "give --failure-code with the value that means a failure"
            )


def _word_says(code: str, intervals: bool) -> bool | None:
    if intervals and re.fullmatch(_FAILED_BETWEEN_INSPECTIONS, code):
        return True
    return vocabulary.is_failure(code)


def _is_yes_or_no(codes: set[str]) -> bool:
    # Beside 1 and 0, F is more likely a failure than False.
    return codes <= YES | NO and ("f" not in codes or codes <= {"t", "f", "true", "false"})


def _refuse_codes(column: Column, said: dict[str, bool | None]) -> NoReturn:
    way_out = "or --status none if this column is not the status"
    if all(map(str.isdigit, said)) and vocabulary.subject(column.name):
        way_out = f"or --count {column.position} if this column counts failures"
    unknown = {code for code, failed in said.items() if failed is None}
    if len(said) > 2 or (unknown and unknown != set(said) and not _is_yes_or_no(set(said))):
        odd = unknown - {"0", "1"} if {"0", "1"} <= unknown else unknown
        odd = odd or set(said) - unknown
        raise column.error(
            int(column.where(lambda cell: code(cell) in odd).argmax()),
            "is not a known status, or does not go with the others; correct it, or give "
            f"--failure-code with every value that means a failure, {way_out}",
        )
    seen = "/".join(quoted(cell)[1:-1] for cell in sorted(column.levels[0])[:4])
    raise InputError(
        f"{seen} under {column} runs either way; give --failure-code with the value that "
        f"means a failure, {way_out}"
    )


def _as_told(column: Column, codes: set[str], failure_code: str) -> set[str]:
    """The codes given, provided that the rest can only be survivors."""
    failing = {code(part.strip()) for part in failure_code.split(",")}
    others = codes - failing
    if len(others) > 1 and not failing & codes:
        held = listed([quoted(cell) for cell in column.levels[0]])
        raise InputError(f"--failure-code {failure_code} is not in {column}; choose from {held}")
    if len(others) == 1:
        doubtful = {code for code in others if len(code) > 1 and vocabulary.is_failure(code)}
    else:
        doubtful = {code for code in others if vocabulary.is_failure(code) is not False}
    if doubtful:
        rest = listed([quoted(code) for code in sorted(others)])
        column.refuse(
            column.where(lambda cell: code(cell) in doubtful),
            f"may not be a survivor: --failure-code leaves {rest}; list every code of a failure, "
            "with commas between, and mark all survivors alike",
        )
    return failing
