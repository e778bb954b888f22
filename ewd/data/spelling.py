"""Labels that differ are kept apart, so a slip in one makes a group or a unit of its own."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from ewd.data.life_data import LifeData
from ewd.data.notes import with_warning

_INVISIBLE = re.compile(r"[\s\u00ad\u200b-\u200f\u2060\ufeff]")
_UPPER_HALF = bytes(range(128, 256)).decode("cp1252", "ignore")
_CONTINUATIONS = bytes(range(128, 192)).decode("cp1252", "ignore")
# As Windows-1252, other scripts become long runs of accents, and UTF-8's accents become pairs.
_GARBLED = re.compile(rf"[\x80-\x9f{_UPPER_HALF}]{{4}}|[ÂÃ][\x80-\x9f{_CONTINUATIONS}]")


def checked(data: LifeData, name: str, labels: Sequence[str]) -> LifeData:
    """`data`, with a warning if the distinct `labels` in a column seem misspelt or garbled."""
    if all(map(str.isdecimal, labels)):
        return data
    if garbled := next(filter(_GARBLED.search, labels), None):
        data = with_warning(
            data,
            f"{garbled!r} under {name} looks garbled; give --encoding with the file's code page, "
            "such as cp1251, or save all of it as UTF-8",
        )
    skeletons = _skeletons(labels)
    if len(set(skeletons)) == len(labels):
        return data
    ((shared, _),) = Counter(skeletons).most_common(1)
    alike = [repr(label) for label, each in zip(labels, skeletons, strict=True) if each == shared]
    return with_warning(
        data,
        f"{alike[0]} and {alike[1]} under {name} are taken as different labels; "
        "if they mean the same, write them alike",
    )


def _skeletons(labels: Sequence[str]) -> list[str]:
    """Without case, width, spaces or a final full stop. As one text, since ids can be many."""
    text = "".join([label.replace("\0", "") + "\0" for label in labels])
    bare = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text)).casefold()
    return bare.replace(".\0", "\0").split("\0")[:-1]
