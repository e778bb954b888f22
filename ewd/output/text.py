"""Plain text for people: numbers, aligned tables, and users' text made inert."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence

WIDTH = 88


def number(value: float | None, digits: int = 5) -> str:
    """`value` to `digits` significant digits, without an exponent for ordinary sizes."""
    if value is None or value != value:
        return "-"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:.0f}" if 10**digits <= abs(rounded) < 1e9 else f"{value:.{digits}g}"


def fraction(value: float, digits: int = 5) -> str:
    """With three more digits after any leading nines, so that 0.999998 does not show as 1."""
    nines = int(-math.log10(1 - value)) if 0 < value < 1 else 0
    return number(value, min(max(digits, nines + 3), 16))


def level(value: float | str) -> str:
    """A covariate's value."""
    return value if isinstance(value, str) else f"{value:.10g}"


def condition(values: Mapping[str, float | str]) -> str:
    return ", ".join(f"{name} = {level(value)}" for name, value in values.items())


def table(rows: Sequence[Sequence[str]], left: Iterable[int] = (0,)) -> str:
    """Aligned columns, flush right except those listed in `left`."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    flush_left = set(left)
    return "\n".join(
        "  ".join(
            cell.ljust(width) if index in flush_left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def paragraph(words: str) -> str:
    return textwrap.fill(words, WIDTH, break_on_hyphens=False, break_long_words=False)


def inert(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
