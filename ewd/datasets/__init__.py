"""The two complete samples that Qian's paper analyses, and an accelerated life test."""

from pathlib import Path

import numpy as np

from ewd.data.life_data import LifeData, changed

__all__ = ["ball_bearings", "carbon_fibres", "motorettes"]


def ball_bearings() -> LifeData:
    """Millions of revolutions to failure of 23 ball bearings (Lieblein and Zelen, 1956).

    The seventh value is variously printed as 48.40, 48.48 and 48.80; only 48.80 gives the
    paper's likelihoods.
    """
    return _load("ball_bearings.csv", "Ball bearings (Lieblein and Zelen, 1956).")


def carbon_fibres() -> LifeData:
    """Breaking stress in GPa of 100 carbon fibres (Nichols and Padgett, 2006)."""
    return _load("carbon_fibres.csv", "Carbon fibres (Nichols and Padgett, 2006).")


def motorettes() -> Path:
    """The path of a table for `ewd.regress` or `ewd.read`: class B insulation (Nelson, 1990).

    Ten motorettes ran at each of four temperatures, `temp_c`; `time` is in hours. The insulation
    was meant for use at 130 C.
    """
    return Path(__file__).with_name("motorettes.csv")


def _load(file: str, source: str) -> LifeData:
    return changed(LifeData(np.loadtxt(Path(__file__).with_name(file), skiprows=1)), source=source)
