"""Sizes past which a file is refused rather than left to exhaust the machine."""

from ewd.errors import InputError

FILE_BYTES = 500_000_000
UNPACKED_BYTES = 200_000_000
LINE_CHARACTERS = 100_000
CELLS = 100_000_000
COLUMNS = 16_384  # Excel's own limits
SHEET_ROWS = 1_048_576

HEAD_ROWS = 200  # the header and the dialect are sought in this many rows


def refuse_cells(cells: int) -> None:
    if cells > CELLS:
        raise InputError(f"it has over {CELLS:,} cells; remove the unrelated columns")
