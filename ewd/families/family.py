"""`ewd.Family`. It imports its machinery only when used."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ewd.fisher import expected, schemes
from ewd.fitting.estimation import quiet_fit, warn_of_limit
from ewd.numerics import working
from ewd.reading.coercion import as_life_data

if TYPE_CHECKING:
    from ewd.derive.checking.verdicts import Verdict
    from ewd.derive.families.symbolic import SymbolicFamily
    from ewd.families.emitted.accuracy import Accuracy
    from ewd.fitting.result import Fit


class Family:
    """A family, from one of its cdf, pdf, sf and hazard in x: text, LaTeX or a SymPy expression.

    Every other name is a positive parameter, unless it is in `real`, has one of `ranges` such as
    {"p": "(0, 1)"}, or is a SymPy symbol that was declared real. `support` is "(0, inf)" unless it
    is "(0, 1)" or "(-inf, inf)".

    With a `baseline`, which is a model's name or a cdf, the formula may use that one's cdf G(x),
    density g(x) and quantile Q_G(u).
    """

    @working.doubles()
    def __init__(
        self,
        cdf: Any = None,
        real: Iterable[str] = (),
        *,
        pdf: Any = None,
        sf: Any = None,
        hazard: Any = None,
        support: Any = None,
        ranges: Mapping[str, Any] | None = None,
        baseline: Any = None,
    ) -> None:
        from ewd.families import algebra, derived

        names = [real] if isinstance(real, str) else list(map(str, real))
        formulas = {"cdf": cdf, "pdf": pdf, "sf": sf, "hazard": hazard}
        symbolic = algebra.read(
            formulas, None, baseline, real=names, ranges=ranges or {}, support=support
        )
        self._inner = derived.Derived(symbolic, None)

    @property
    def parameters(self) -> tuple[str, ...]:
        """In alphabetical order, which is that of the emitted code."""
        return tuple(map(str, self._inner.family.parameters))

    @working.doubles()
    def information(
        self,
        at: Mapping[str, Any],
        p: Any = None,
        *,
        n: int | None = None,
        r: int | None = None,
        time: Any = None,
        removals: Iterable[int] | None = None,
        digits: int | None = None,
        fixed: Mapping[str, Any] | None = None,
        inverse: bool = False,
    ) -> Any:
        """As `ewd.information`, or as `ewd.exact_information`, with rows in the order of `at`."""
        scheme = schemes.chosen(p, n, r, time, removals)
        return expected.evaluate(self._inner.law(at, fixed), scheme, digits, inverse)

    def fit(
        self,
        data: Any,
        start: Mapping[str, Any] | None = None,
        *,
        fixed: Mapping[str, Any] | None = None,
    ) -> Fit:
        """The same as `ewd.fit` with this family as the model."""
        result = quiet_fit(as_life_data(data), self._inner.as_model(fixed, start))
        warn_of_limit(result)
        return result

    @working.doubles()
    def write(
        self,
        folder: str | PathLike[str],
        at: Mapping[str, Any] | None = None,
        *,
        language: str = "python",
        name: str | None = None,
    ) -> Accuracy:
        """Write what `ewd derive` writes, and return the NumPy code's measured errors."""
        return self._inner.write(Path(folder), at, language, name)[1]

    @working.doubles()
    def check(
        self, quantity: str, formula: Any, at: Mapping[str, Any] | None = None, *, where: str = ""
    ) -> Verdict:
        """Prove or refute a formula, as `ewd check` does but with no time limit."""
        from ewd.derive.checking import questions, verdicts
        from ewd.families import algebra

        family = self._inner.family
        known = algebra.known_points(family, at, None)
        question = questions.Question(
            family, str(quantity), str(formula), False, where, known=known
        )
        algebra.run(None, question.comparison)
        return verdicts.check(question, None)

    @working.doubles()
    def __repr__(self) -> str:
        return f"<Family: F = {self._inner.family.cdf}>"


def time_limited(symbolic: SymbolicFamily, seconds: float) -> Family:
    """With a limit on each piece of algebra, as the commands have."""
    from ewd.families import derived

    family = Family.__new__(Family)
    family._inner = derived.Derived(symbolic, seconds)
    return family
