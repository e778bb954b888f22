"""The `source` of a LifeData, which says how it was read and comes before every estimate."""

import warnings

from ewd.data.life_data import LifeData, changed
from ewd.errors import DataWarning

WARNING = "Warning: "


def with_note(data: LifeData, sentence: str) -> LifeData:
    return changed(data, source=f"{data.source or ''} {sentence}".lstrip())


def with_warning(data: LifeData, doubt: str) -> LifeData:
    """Warn now, and in the `source` too."""
    warnings.warn(doubt, DataWarning, stacklevel=2)
    return with_note(data, f"{WARNING}{doubt}.")


def warnings_in(data: LifeData) -> list[str]:
    return [WARNING + each.strip() for each in (data.source or "").split(WARNING)[1:]]
