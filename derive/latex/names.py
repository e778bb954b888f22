"""What the letters and commands of a LaTeX formula stand for."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from ..parsing import FormulaError
from .tokens import WORD

_GREEK = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi rho varrho sigma tau upsilon phi varphi chi psi omega ell "
    "Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega"
)
_SAME = "exp sin cos tan sinh cosh tanh erf erfc"
# These may take their argument without brackets.
OPERATORS = {name: name for name in _SAME.split()} | {"ln": "log", "log": "log"}
OPERATORS |= {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan")}

# By the letter, its mark and the number of arguments. A subscript is the last argument.
SPECIAL = {
    ("Gamma", "", 1): "gamma({0})",
    ("Gamma", "'", 1): "(gamma({0})*digamma({0}))",
    ("Gamma", "''", 1): "(gamma({0})*(digamma({0})^2 + trigamma({0})))",
    ("Gamma", "", 2): "uppergamma({0}, {1})",
    ("gamma", "", 2): "lowergamma({0}, {1})",
    ("B", "", 2): "beta({0}, {1})",
    ("B", "_", 2): "betainc({0}, {1}, 0, {2})",
    ("I", "_", 2): "betainc_regularized({0}, {1}, 0, {2})",
    ("psi", "", 1): "digamma({0})",
    ("psi", "'", 1): "trigamma({0})",
    ("psi", "''", 1): "polygamma(2, {0})",
    ("psi", "_", 1): "polygamma({1}, {0})",
    ("zeta", "", 1): "zeta({0})",
    ("Phi", "", 1): "(erfc(-({0})/sqrt(2))/2)",
    ("phi", "", 1): "(exp(-({0})^2/2)/sqrt(2*pi))",
}
SPECIAL |= {("Psi", *key[1:]): form for key, form in SPECIAL.items() if key[0] == "psi"}
TIMES = ("x", "x_i", "x_r", "x_n")
_CONSTANTS = {"e": "E", "pi": "pi", "gamma": "EulerGamma"}


@dataclass(frozen=True)
class Vocabulary:
    """If `is_open`, as in the formula of a family, any other letter is a new parameter."""

    names: Collection[str]
    of_time: Collection[str] = ()  # such as F, which may be written F(x; theta)
    functions: Collection[str] = ()  # defined with arguments
    is_open: bool = False
    times: tuple[str, ...] = TIMES  # what F may be taken at

    def with_bound(self, variable: str) -> "Vocabulary":
        """Inside an integral over `variable`."""
        of_time = [name for name in self.of_time if name != variable]
        times = (*self.times, variable)
        return replace(self, names=[*self.names, variable], of_time=of_time, times=times)

    def declared(self, stem: str, subscript: str = "") -> str | None:
        """The name for these letters. A variant, such as varphi, may stand for the plain one."""
        subscript = subscript.partition(":")[0].strip("()")  # the order statistic x_{i:n} is x_i
        stems = [stem, stem.removeprefix("var")]
        spellings = [f"{s}{join}{subscript}" for s in stems for join in ("_", "")]
        return next((s for s in (spellings if subscript else stems) if s in self.names), None)

    def name(self, stem: str, subscript: str = "") -> str:
        if found := self.declared(stem, subscript):
            return found
        name = f"{stem}_{subscript}" if subscript else stem
        if name in _CONSTANTS and not (self.is_open and name == "gamma"):
            return _CONSTANTS[name]
        if self.is_open and name.isidentifier():
            return name
        known = ", ".join(self.names)
        raise FormulaError(f"unknown name {name!r}; define it, or use one of {known}")


def stem_of(token: str) -> str | None:
    """The name that a letter, a Greek letter or an upright word spells."""
    if token.startswith("\\"):
        return token[1:] if token[1:] in _GREEK.split() else None
    word = token.removeprefix(WORD)
    return word if word.isascii() and word.isalpha() else None
