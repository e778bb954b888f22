"""What ewd raises and warns."""

import math


class InputError(ValueError):
    """Bad data or a bad argument. The message names the cause and the remedy."""


class NoEstimateError(InputError):
    """Valid data whose likelihood does not single out an estimate."""


class ConvergenceError(ArithmeticError):
    """A computation could not reach its stated accuracy, so it gives no number."""


class LimitWarning(UserWarning):
    """The likelihood has no maximum: its supremum is at a limit of the family."""


class DataWarning(UserWarning):
    """The data may not mean what the model takes them to mean. Their `source` says so too."""


class AccuracyWarning(UserWarning):
    """A result has fewer correct digits than usual, or is missing for that reason."""


class BoundaryError(ConvergenceError):
    """The likelihood keeps rising, past `loglik`, along a `path` such as "k goes to infinity"."""

    def __init__(self, message: str, loglik: float = math.nan, path: str = "") -> None:
        super().__init__(message)
        self.loglik, self.path = loglik, path
