import io

import pytest

from ewd.reading.reader import read


@pytest.fixture(scope="session")
def read_text():
    """Read text or bytes as if they were a file."""

    def read_text(content, **options):
        return read(
            io.BytesIO(content.encode() if isinstance(content, str) else content), **options
        )

    return read_text
