"""The exponentiated Weibull distribution, F(x) = (1 - exp(-(x/sigma)^beta))^alpha."""

from ewd import datasets
from ewd.data.life_data import LifeData
from ewd.errors import AccuracyWarning, ConvergenceError, InputError, LimitWarning, NoEstimateError

__all__ = [
    "AccuracyWarning",
    "ConvergenceError",
    "InputError",
    "LifeData",
    "LimitWarning",
    "NoEstimateError",
    "datasets",
]
