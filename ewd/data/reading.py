"""Read life data from a file."""

from typing import Any

import numpy as np

from ewd.data.life_data import LifeData


def read(source: Any, **options: Any) -> Any:
    table = np.genfromtxt(source, delimiter=",", names=True)
    names = table.dtype.names or ()
    counts = table["count"] if "count" in names else None
    if "lower" in names:
        return LifeData.intervals(table["lower"], table["upper"], counts)
    return LifeData(table["time"], table["failed"] if "failed" in names else None, counts)
