"""What a column seems to hold, going by its cells and not its name."""

import re

import numpy as np

from ewd.reading.cells import labels, numerals
from ewd.reading.columns import status, vocabulary
from ewd.reading.columns.vocabulary import Role, Tally
from ewd.reading.tables.table import Column

_MOST_CODES = 20


def numeric(column: Column) -> bool:
    return any(map(numerals.is_number, column.head))


def like_times(column: Column) -> bool:
    return numeric(column) and not like_flags(column)


def like_flags(column: Column) -> bool:
    codes = _codes(column) - {""}
    binary = [cell for cell in column.head if cell in ("0", "1")]
    despite_slips = len(set(binary)) == 2 and 3 * len(binary) > 2 * len(column.head)
    known = codes <= status.YES | status.NO | {"-1"} or codes == {"1", "2"}
    return despite_slips or (bool(codes) and known)


def like_codes(column: Column) -> bool:
    codes = _codes(column)
    return like_flags(column) or (bool(codes) and codes <= {"", "0", "1", "2"})


def like_classes(column: Column) -> bool:
    """Mostly bounds and ranges, other than seasons such as 2019-2020."""
    ends = [labels.ends(cell) for cell in column.head if not re.match(r"(19|20)\d\d-(19|20)", cell)]
    marked = sum(cell.endswith("+") for cell in column.head)
    return any(ends) and 2 * (sum(map(bool, ends)) + marked) > len(column.head)


def like_a_histogram(column: Column) -> bool:
    """Classes that neither repeat nor overlap."""
    if _repeats(column) or not like_classes(column):
        return False
    closed = [ends for ends in map(labels.ends, column.head) if ends and all(ends)]
    classes = [[numerals.parse(end.replace(",", "."), ".") for end in ends] for ends in closed]
    return not np.any(np.diff(np.ravel(sorted(classes))) < 0)


def like_timestamps(column: Column) -> bool:
    """Seconds, milliseconds or nanoseconds since 1970, or dates such as 20200131."""
    stamp = r"1\d{9}(?:\d{3}|\d{9}|\.\d+)?|1\.\d+e\+18|(?:19|20)\d\d[01]\d[0-3]\d(?:\d\d){0,3}"
    return all(re.fullmatch(stamp, cell) for cell in column.head)


def marks_unseen_failures(column: Column, has_ends: bool = False) -> bool:
    """Whether a column says, by its name or by its words, that rows are left-censored or so."""
    if vocabulary.flagged_kind(column.name):
        return True
    return bool(status.unseen_kinds(column.name, _codes(column), has_ends))


def like_status(column: Column) -> bool:
    codes = _codes(column)
    if _has_status_words(codes) or marks_unseen_failures(column):
        return True
    if column.role is Role.LABEL:
        return _label_tells_status(column, codes)
    two_words = len(codes) == 2 and not numeric(column)
    small_codes = "0" in codes and codes <= {"-1", "0", "1", "2", "3"}
    return like_flags(column) or ((two_words or small_codes) and _repeats(column))


def like_mixed_units(column: Column) -> bool:
    codes = _codes(column) if vocabulary.words(column.name).endswith(("unit", "units")) else set()
    return all(map(vocabulary.is_unit, codes)) and len({code[0] for code in codes}) > 1


def like_condition(column: Column) -> bool:
    """A stress or a treatment that is not the same for every unit."""
    return vocabulary.is_condition(column.name) and bool(np.any(column.cells != column.cells[0]))


def whole(column: Column) -> bool:
    return all(numerals.code(cell).isdigit() for cell in column.head)


def like_counts(column: Column) -> bool:
    """Whole numbers that repeat and come down to 1, as neither serials nor settings do."""
    if not (whole(column) and _repeats(column)):
        return False
    return "1" in column.codes and not column.codes <= {"0", "1"}


def like_categories(column: Column) -> bool:
    """Codes such as 1, 2, 3, which skip no number and are often used again."""
    codes = {int(code) for code in map(numerals.code, column.head) if code.isdigit()}
    return whole(column) and max(codes) - min(codes) < len(codes) < 2 / 3 * len(column.head)


def like_identifier(column: Column) -> bool:
    """A column called "unit" may also say "hours" or "MPa"."""
    is_measure = vocabulary.words(column.name) == "unit" and not numeric(column)
    is_measure = is_measure and (column.distinct == 1 or all(map(vocabulary.is_unit, column.head)))
    return vocabulary.is_identifier(column.name) and not is_measure


def like_frequencies(column: Column) -> bool:
    """Numbers under a name that, beside classes, can only be that of their counts."""
    is_named = column.role in (Role.COUNT, Role.MAYBE_COUNT)
    is_named |= column.tally in (Tally.FAILED, Tally.ALL)
    is_named |= vocabulary.words(column.name) in ("amount", "f", "observations", "occurrences")
    return is_named and numeric(column) and not (column.role is Role.STATUS and like_codes(column))


def like_serials(column: Column) -> bool:
    return len(column.head) > 2 and not _repeats(column)


def like_row_numbers(column: Column) -> bool:
    if _repeats(column) or not whole(column):
        return False
    numbers = numerals.parse_column(column.cells, ".")
    return bool(np.all(np.diff(np.sort(numbers)) == 1))


def numbers_the_rows(column: Column) -> bool:
    return column.head[:3] in ([*"012"], [*"123"]) and like_row_numbers(column)


def _repeats(column: Column) -> bool:
    return len(set(column.head)) < len(column.head)


def _codes(column: Column) -> set[str]:
    """The distinct cells, or none if there are too many for them to be codes."""
    return column.codes if len(set(column.head)) <= _MOST_CODES else set()


def _has_status_words(codes: set[str]) -> bool:
    """A word for a survivor; C, R and "ok" are too common to count without a failure beside."""
    survivors = [code for code in codes if vocabulary.is_failure(code) is False]
    is_plain = any(len(code) > 2 for code in survivors)
    return is_plain or (bool(survivors) and any(map(vocabulary.is_failure, codes)))


def _label_tells_status(column: Column, codes: set[str]) -> bool:
    """A failure mode that some rows lack, or flags under a name such as "failed part"."""
    name = vocabulary.words(column.name)
    if name.endswith(("mode", "cause")):
        return len(codes) > 1 and any(c == "0" or vocabulary.is_missing(c) for c in codes)
    return like_flags(column) and Role.STATUS in map(vocabulary.role, name.split())
