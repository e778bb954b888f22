"""The exponentiated Weibull distribution, F(x) = (1 - exp(-(x/sigma)^beta))^alpha."""

from ewd import datasets
from ewd.data.life_data import LifeData
from ewd.data.reading import read
from ewd.distributions.limits import Frechet, PowerFunction
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.errors import AccuracyWarning, ConvergenceError, InputError, LimitWarning, NoEstimateError
from ewd.fisher.doubles import information
from ewd.fitting.estimation import fit, fit_many
from ewd.fitting.result import Fit

__all__ = [
    "AccuracyWarning",
    "ConvergenceError",
    "ExponentiatedWeibull",
    "Fit",
    "Frechet",
    "InputError",
    "LifeData",
    "LimitWarning",
    "NoEstimateError",
    "PowerFunction",
    "datasets",
    "fit",
    "fit_many",
    "information",
    "read",
]
