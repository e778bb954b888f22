"""A user's family as a file of R, which carries its own table of errors."""

import warnings

from ewd import arguments
from ewd.derive.emit.r import comment
from ewd.errors import AccuracyWarning, InputError
from ewd.families.emitted.accuracy import Accuracy

SAME_STEPS = "These errors were measured on the NumPy code, which takes the same steps."
PREFIXES = {"pdf": "d", "cdf": "p", "sf": "p", "hazard": "h"}  # as in R's dgamma and pgamma
TOLERATED_ERROR = 1e-8  # relative; with more, half of a double's digits are lost


def is_asked_for(language: str, name: str | None) -> bool:
    is_r = arguments.choice(str(language).lower(), ("python", "r"), "the language") == "r"
    if is_r and not isinstance(name, str):
        raise InputError("R needs a name for its functions: --name burr gives dburr and pburr")
    if name is not None and not is_r:
        raise InputError("--name applies only to R; add --language r, or leave it out")
    return is_r


def files(name: str, source: str, measured: Accuracy) -> dict[str, str]:
    errors = measured.errors["relative"]
    poor = [f for f in PREFIXES if max(errors[f].values(), default=0) > TOLERATED_ERROR]
    if listed := ", ".join(sorted({PREFIXES[function] + name for function in poor})):
        message = (
            f"a tail has no stable form, and loses digits in {listed}; see the table of errors"
        )
        warnings.warn(message, AccuracyWarning, stacklevel=5)
    return {f"{name}.R": "\n".join([source, comment(f"{SAME_STEPS}\n\n{measured}"), ""])}
