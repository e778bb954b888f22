"""What is known of how a LifeData was read: its `source`, and its unit of time."""

import re
import warnings

from ewd.data.life_data import LifeData, changed
from ewd.errors import DataWarning

WARNING = "Warning: "
_SINGULAR = re.compile(r"\w*(second|minute|hour|day|week|month|year|cycle|mile)", re.IGNORECASE)


def with_note(data: LifeData, sentence: str) -> LifeData:
    return changed(data, source=f"{data.source or ''} {sentence}".lstrip())


def with_warning(data: LifeData, doubt: str) -> LifeData:
    """Warn now, and in the `source` that comes before every estimate."""
    warnings.warn(doubt, DataWarning, stacklevel=2)
    return with_note(data, f"{WARNING}{doubt}.")


def warnings_in(data: LifeData) -> list[str]:
    return [WARNING + each.strip() for each in (data.source or "").split(WARNING)[1:]]


def unit_suffix(data: LifeData) -> str:
    """What follows a time in a sentence: " hours", or nothing if the unit is not known."""
    if not (unit := data._inner.time_unit):
        return ""
    # Without brackets, "1000 h" would run into the number before it.
    return f" {unit}{'s' * bool(_SINGULAR.fullmatch(unit))}" if unit.isalpha() else f" ({unit})"
