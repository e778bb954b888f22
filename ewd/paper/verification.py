"""Examine every claim, and say what was found: on a terminal, or as a page."""

from collections import Counter
from collections.abc import Iterator

from ewd.output import text
from ewd.paper import CITATION, algorithm, distribution, examples, information, regions, scores
from ewd.paper.claims import Claim, Finding

MEANINGS = {
    "proved": "The difference from the derived formula reduces to zero symbolically.",
    "refuted": "A counterexample is given, and a corrected statement with its own verdict.",
    "checked": "Only numbers can test it here, and they agree with it. This is not a proof.",
    "undecided": "None of these could be established.",
}
NOTATION = (
    "In Proposition 2.1 and the regions, z = exp((x/sigma)^beta); in section 4, "
    "z = 1 - exp(-(x/sigma)^beta). A prime on f or F is the derivative in the parameter at hand. "
    "An integral is compared through its derivative in p, which Lemma 4.1 gives. "
    "A point (a, b, c) is (alpha, beta, sigma)."
)


def claims() -> list[Claim]:
    parts = [distribution, regions, scores, algorithm, information, examples]
    return [claim for part in parts for claim in part.claims()]


def summary(findings: list[Finding]) -> str:
    counts = Counter[str](finding.verdict.word for finding in findings)
    return f"{len(findings)} claims: {', '.join(f'{counts[w]} {w}' for w in MEANINGS)}."


def as_text(findings: list[Finding]) -> str:
    rows = [[finding.id, finding.verdict.word, finding.place] for finding in findings]
    blocks = [
        text.paragraph(CITATION),
        text.table([["claim", "verdict", "place"], *rows], (0, 1, 2)),
    ]
    for finding in filter(_is_doubtful, findings):
        lines = [f"{finding.id}: {finding.words}", f"{finding.verdict.reason} {finding.note}"]
        if mended := finding.correction:
            reason = "" if mended.latex else mended.verdict.reason
            lines.append(f"Corrected, and {mended.verdict.word}: {mended.words} {reason}")
        blocks.append("\n".join(map(text.paragraph, lines)))
    return "\n\n".join([*blocks, summary(findings)])


def as_markdown(findings: list[Finding]) -> str:
    errata = [finding for finding in findings if _is_doubtful(finding)]
    blocks = [
        "<!-- Generated from ewd/paper/ by `make verify`. Do not edit. -->",
        "# The paper, claim by claim",
        f"`ewd verify` compares the statements of {CITATION}, with what is derived from the cdf. "
        f"It finds {summary(findings)} Equations are named by the labels in the paper's LaTeX "
        "source. To test a formula of your own, see [checking](checking.md).",
        "| verdict | meaning |\n|---|---|"
        + "".join(f"\n| {w} | {m} |" for w, m in MEANINGS.items()),
        NOTATION,
        "## Errata",
        *(block for finding in errata for block in _entry(finding)),
        "## What holds",
        *(block for finding in findings if finding not in errata for block in _entry(finding)),
    ]
    return "\n\n".join(blocks) + "\n"


def _is_doubtful(finding: Finding) -> bool:
    return finding.verdict.word in ("refuted", "undecided")


def _entry(finding: Finding) -> Iterator[str]:
    yield f"### {finding.id}: {finding.verdict.word}"
    yield from _body(f"{finding.place}.", finding)
    if finding.correction:
        yield from _body(
            f"**Corrected, and {finding.correction.verdict.word}.**", finding.correction
        )


def _body(lead: str, finding: Finding) -> Iterator[str]:
    yield f"{lead} {finding.note if finding.latex else finding.words}".strip()
    if finding.latex:
        yield f"$$\n{finding.latex}\n$$"
    if not (finding.latex and finding.verdict.word == "proved"):
        yield finding.verdict.reason.replace("*", r"\*")
