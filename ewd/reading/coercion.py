"""Accept life data in the forms that Python users already hold them in."""

import os
import sys
from typing import Any

import numpy as np

from ewd.data.life_data import LifeData
from ewd.errors import InputError
from ewd.reading.columns.vocabulary import Role, role
from ewd.reading.reader import read
from ewd.reading.tables.sources import is_frame


def as_life_data(data: Any) -> LifeData:
    """`data` as LifeData, from failure times, a data frame or scipy's CensoredData."""
    if isinstance(data, LifeData):
        return data
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError("data is text, not times; to fit a file, pass ewd.read(path)")
    if is_frame(data):
        return read(data)
    if _index_has_a_role(data):
        return read(data.rename(data.name or "time").reset_index())
    # Whoever holds a CensoredData has imported scipy.stats, so there is no need to.
    if isinstance(data, getattr(sys.modules.get("scipy.stats"), "CensoredData", ())):
        return _from_scipy(data)
    return LifeData(data)


def _index_has_a_role(data: Any) -> bool:
    """Whether a pandas Series holds only part of the data, as after set_index or value_counts."""
    if not hasattr(data, "reset_index"):
        return False
    levels = [role(str(name)) for name in data.index.names if name not in (None, data.name)]
    holds_counts = role(str(data.name)) is Role.COUNT and not hasattr(data.index, "step")
    return holds_counts or bool({Role.STATUS, Role.COUNT, Role.ENTRY} & set(levels))


def _from_scipy(data: Any) -> LifeData:
    # CensoredData has no public way to get its values back.
    exact, left, right, inside = data._uncensored, data._left, data._right, data._interval
    return LifeData.intervals(
        np.concatenate([exact, np.zeros(len(left)), right, inside[:, 0]]),
        np.concatenate([exact, left, np.full(len(right), np.inf), inside[:, 1]]),
    )
