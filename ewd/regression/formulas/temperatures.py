"""The unit in which arrhenius and eyring take a temperature: always stated, and checked."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from ewd._types import Floats
from ewd.data.life_data import LifeData
from ewd.data.notes import with_note, with_warning
from ewd.errors import InputError

# Each scale's absolute zero, and the kelvins in one of its degrees.
SCALES = {"Celsius": (-273.15, 1.0), "Kelvin": (0.0, 1.0), "Fahrenheit": (-459.67, 5 / 9)}
ASSUMED = "Celsius"
COLDEST_KELVIN_TEST = 230  # about -40 C; few tests in Celsius have every unit so hot

_IN_WORDS = {"Celsius": "degrees Celsius", "Kelvin": "kelvin", "Fahrenheit": "degrees Fahrenheit"}


@dataclass(frozen=True)
class Temperature:
    """The `argument` of a `relation`, as in the formula. `unit` is None if that gives none."""

    relation: str
    argument: str
    values: Floats
    unit: str | None
    is_column: bool

    def stated_in(self, data: LifeData) -> LifeData:
        """`data`, with a source that names the unit. Asks if the column's name says another."""
        named = _scales_named(self.argument) if self.is_column else []
        taken = f"{self.relation} takes {self.argument} in {_IN_WORDS[self.unit or ASSUMED]}"
        is_assumed = not self.unit and ASSUMED not in named
        if is_assumed and named:
            raise InputError(f"{taken}, but its name says {self._choice(named[0])}")
        if is_assumed and (suggested := _scale_suggested(self.values)):
            return with_warning(data, f"{taken}, but its values suggest {self._choice(suggested)}")
        return with_note(data, f"The term {taken}.")

    def _choice(self, other: str) -> str:
        if_so, if_not = (f"{self.relation}({self.argument}, '{s[0]}')" for s in (other, ASSUMED))
        return f"{_IN_WORDS[other]}; write {if_so} if so, or {if_not} if not"


def _scales_named(name: str) -> list[str]:
    """As in "Temperature (K)", "temp_f", "TempK", "degF" and "°C"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    words = re.findall("[a-z]+", spaced.casefold())
    pattern = "(?:t|temp|temperature)?(?:deg|degrees?)?(?:{0}|{1}s?)"
    return [
        scale
        for scale in SCALES
        if any(re.fullmatch(pattern.format(scale[0], scale).lower(), word) for word in words)
    ]


def _scale_suggested(values: Floats) -> str | None:
    """Fahrenheit shows in such as 185 and 257, which are round only as 85 and 125 C."""
    if _are_round((values - 32) / 1.8) and not _are_round(values):
        return "Fahrenheit"
    return "Kelvin" if np.min(values) > COLDEST_KELVIN_TEST else None


def _are_round(values: Floats) -> bool:
    return bool(np.allclose(values / 5, np.round(values / 5), rtol=0, atol=1e-9))
