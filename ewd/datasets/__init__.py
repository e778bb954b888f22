"""The two complete samples that Qian's paper analyses."""

from pathlib import Path

import numpy as np

from ewd.data.life_data import LifeData

__all__ = ["ball_bearings", "carbon_fibres"]


def ball_bearings() -> LifeData:
    """Millions of revolutions to failure of 23 ball bearings (Lieblein and Zelen, 1956).

    The seventh value is variously printed as 48.40, 48.48 and 48.80; only 48.80 gives the
    paper's likelihoods.
    """
    return _load("ball_bearings.csv", "Ball bearings (Lieblein and Zelen, 1956).")


def carbon_fibres() -> LifeData:
    """Breaking stress in GPa of 100 carbon fibres (Nichols and Padgett, 2006)."""
    return _load("carbon_fibres.csv", "Carbon fibres (Nichols and Padgett, 2006).")


def _load(file: str, source: str) -> LifeData:
    return LifeData(np.loadtxt(Path(__file__).with_name(file), skiprows=1))._described(source)
