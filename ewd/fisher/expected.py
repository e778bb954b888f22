"""The public functions for expected information."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ewd import arguments
from ewd.fisher import doubles, laws, matrices, schemes
from ewd.models.builtin import CASES, MODELS, PARAMETERS
from ewd.models.model import Model
from ewd.numerics import decimals


def information(
    alpha: Any = None,
    beta: Any = None,
    sigma: Any = None,
    p: Any = 1,
    *,
    digits: int | None = None,
    model: str = "ewd",
    fixed: Mapping[str, Any] | None = None,
    inverse: bool = False,
    **others: Any,
) -> Any:
    """The Fisher information per unit when a fraction `p` of many units is seen to fail.

    Rows and columns are the model's parameters, less those that `model` and `fixed` hold; any
    but alpha, beta and sigma are given by name. In doubles
    the arguments broadcast. With `digits` they are read as the decimals written, and the
    result is an mpmath matrix. `inverse` gives the inverse instead, to the same digits.
    """
    given = {"alpha": alpha, "beta": beta, "sigma": sigma} | others
    values, free = laws.completed(given, model, fixed)
    if digits is not None or any(isinstance(value, str) for value in [*values.values(), p]):
        return evaluate(laws.built_in(given, model, fixed), schemes.per_unit(p), digits, inverse)
    if MODELS[model] not in CASES:
        arrays = {name: arguments.reals(value, name) for name, value in {**values, "p": p}.items()}
        shape = arguments.broadcastable(**arrays)
        cases = (
            dict(zip(arrays, map(str, case), strict=True))
            for case in np.broadcast(*arrays.values())
        )
        each = [information(**case, model=model, fixed=fixed, inverse=inverse) for case in cases]  # type: ignore[arg-type]
        return np.reshape(each, (*shape, len(free), len(free)))
    result = doubles.information(**values, p=p)
    if len(free) < len(PARAMETERS):
        rows = [PARAMETERS.index(name) for name in free]
        result = result[..., rows, :][..., rows]
    for case in np.ndindex(result.shape[:-2]) if inverse else []:
        result[case] = matrices.inverse(result[case])
    return result


def exact_information(
    alpha: Any = None,
    beta: Any = None,
    sigma: Any = None,
    n: int | None = None,
    r: int | None = None,
    *,
    time: Any = None,
    removals: Iterable[int] | None = None,
    digits: int | None = None,
    model: str = "ewd",
    fixed: Mapping[str, Any] | None = None,
    inverse: bool = False,
    **others: Any,
) -> Any:
    """The Fisher information of a whole test of `n` units.

    The test stops at failure `r` (type II) or at `time` (type I), or `removals[i]` survivors are
    withdrawn at each failure (progressive type II). The rest is as in `information`, for single
    numbers.
    """
    law = laws.built_in({"alpha": alpha, "beta": beta, "sigma": sigma} | others, model, fixed)
    return evaluate(law, schemes.whole_test(n, r, time, removals), digits, inverse)


def unit_covariance(model: Model, params: Mapping[str, Any], p: float) -> Any:
    """The inverse of the information per unit, over a model's free parameters."""
    if law := model.information_law(params):
        return evaluate(law, schemes.per_unit(p), None, inverse=True)
    return information(**params, p=p, model=model.name, fixed=model.fixed, inverse=True)


def evaluate(
    law: laws.FisherModel, scheme: schemes.Scheme, digits: int | None, inverse: bool
) -> Any:
    if digits is None and law.is_custom:
        return doubles.rounded(evaluate(law, scheme, doubles.DIGITS, inverse).tolist())
    if digits is None:
        matrix = doubles.matrix(law, scheme)
        return matrices.inverse(matrix) if inverse else matrix
    digits = decimals.digits(digits)
    from ewd.fisher import precise

    if inverse:
        return precise.with_inverse(law, scheme, digits)[1]
    return precise.matrix(law, scheme, digits)
