import io
from collections import Counter

import pytest

from ewd.data.reading import read


@pytest.fixture(scope="session")
def read_text():
    """Read text or bytes as if they were a file."""

    def read_text(content, **options):
        return read(
            io.BytesIO(content.encode() if isinstance(content, str) else content), **options
        )

    return read_text


@pytest.fixture(scope="session")
def spelled():
    """LifeData unit by unit, in order: "10 20+ 30..40" is a failure, a survivor, an interval."""

    def spell(low, high):
        ending = "" if low == high else "+" if high == float("inf") else f"..{high:.15g}"
        return f"{low:.15g}{ending}"

    def spelled(data):
        units = Counter()
        for low, high, count in zip(data.lower, data.upper, data.counts, strict=True):
            units[low, high] += int(count)
        return " ".join(spell(*ends) for ends in sorted(units.elements()))

    return spelled
