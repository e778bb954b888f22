"""What `ewd.plan` returns."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from ewd.output import figures, text
from ewd.output.view import Shown, Tabular, View

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# With fewer, simulated Weibull tests kept a promise of 95% less than 94% of the time.
FEWEST_FAILURES, FEWEST_FOR_SHAPE = 20, 60
FEW_FAILURES, VAGUE_SHAPE = "few failures", "vague shape"
REASONS = {
    FEW_FAILURES: f"there are fewer than {FEWEST_FAILURES} failures, or {FEWEST_FOR_SHAPE} "
    "when the target may be a shape",
    VAGUE_SHAPE: "the test leaves a parameter so uncertain that the likelihood may be far from "
    "quadratic, or have no maximum",
}
TIMED = (
    "Some units never fail, so a test that waits for a set number of failures may never end. Stop "
    "at the duration shown; the failures are those expected by then."
)
UNCALIBRATED = (
    "The rules that mark a doubtful row come from simulated Weibull and exponentiated Weibull "
    "tests. For this model a row with no mark may still miss its goal; check it with `simulate`."
)
COLUMNS = {
    "units": "units",
    "failures": "failures",
    "duration": "expected duration",
    "information_kept": "information kept",
}


@dataclass(frozen=True)
class Design:
    """Put `units` on test and stop at `failures`. The numbers are None where no test will do.

    `information_kept` is about the target, as a share of that from running every unit to failure.
    `caution` is None where no rule of thumb casts doubt on the normal approximation.
    """

    p: float
    units: int | None = None
    failures: int | None = None
    duration: float | None = None
    information_kept: float | None = None
    caution: str | None = None


@dataclass(frozen=True)
class Plan(Shown):
    """Tests that estimate `target`, whose planning value is `value`, in order of `p`.

    Tests that are `timed` stop at their duration. `calibrated` is whether the rules behind the
    cautions were set for this model.
    """

    params: dict[str, float]
    free: tuple[str, ...]
    target: str
    value: float
    factor: float
    level: float
    designs: tuple[Design, ...]
    timed: bool = False
    calibrated: bool = True

    def to_dict(self) -> dict[str, Any]:
        """Plain Python values, under the keys of `ewd plan --json`."""
        return asdict(self) | {"free": list(self.free), "designs": list(map(asdict, self.designs))}

    def figure(self) -> Figure:
        """The table's four columns against the fraction failing."""
        figure = figures.new_figure(7.2, 5.4)
        panels = figure.subplots(2, 2, sharex=True)
        for axes, (field, label) in zip(panels.flat, COLUMNS.items(), strict=True):
            self._draw(axes, field)
            axes.set_ylabel(label)
        figure.suptitle(self._goal, fontsize="medium")
        figure.supxlabel("fraction of units failing, p", fontsize="medium")
        if any(design.caution in REASONS for design in self.designs):
            panels[0, 0].legend(fontsize="small")
        return figure

    def _view(self) -> View:
        values = ", ".join(
            f"{name} {text.number(value)}{'' if name in self.free else ' (fixed)'}"
            for name, value in self.params.items()
        )
        rows = [["p", *COLUMNS.values(), ""], *map(_row, self.designs)]
        warnings = [
            f"{caution}: do not trust the normal approximation, as {reason}."
            for caution, reason in REASONS.items()
            if any(design.caution == caution for design in self.designs)
        ]
        warnings += [TIMED] * self.timed + [UNCALIBRATED] * (not self.calibrated)
        table = Tabular(rows, left=(0, 5))
        return View([self._goal, f"Planning values: {values}"], blocks=[table, *warnings])

    @property
    def _goal(self) -> str:
        return (
            f"To estimate {self.target} = {text.number(self.value)} within a factor of "
            f"{self.factor:g}, with {100 * self.level:g}% confidence"
        )

    def _draw(self, axes: Any, field: str) -> None:
        possible = [d for d in self.designs if d.units and getattr(d, field) < float("inf")]
        doubtful = [design for design in possible if design.caution]
        hollow = {"ls": "", "mfc": "white", "label": "normal approximation in doubt"}
        for designs, style in [(possible, {}), (doubtful, hollow)]:
            heights = [getattr(design, field) for design in designs]
            axes.plot([design.p for design in designs], heights, marker="o", color="C0", **style)
        heights = [getattr(design, field) for design in possible] or [1]
        if max(heights) > 30 * min(heights) > 0:
            axes.set_yscale("log")
        else:
            axes.set_ylim(0, 1.1 * max(heights))
        axes.grid(alpha=0.3)


def _row(design: Design) -> list[str]:
    kept = design.information_kept
    return [
        f"{design.p:g}",
        *(str(count or "-") for count in (design.units, design.failures)),
        text.number(design.duration, 4),
        "-" if kept is None else f"{100 * kept:.3g}%",
        design.caution or "",
    ]
