import re
from dataclasses import replace
from pathlib import Path

import pytest

from ewd.derive.checking.verdicts import check
from ewd.paper import claims_file
from tests.mutants import mutant_verdicts

FILES = sorted(Path(__file__).with_name("claims").glob("*.toml"))
each_file = pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
HEAD = 'format = 1\ncdf = "1 - exp(-x/s)"\n'
CLAIM = '[[claim]]\nquantity = "hazard"\nformula = "1/s"\n'


def expected(path):
    """Each claim's verdict is in a comment."""
    found = re.findall(r'\[\[claim\]\] +# (\w+).*\nid = "(.*)"', path.read_text())
    return {name: word for word, name in found}


@pytest.mark.slow
@each_file
def test_each_claim_gets_the_verdict_in_its_comment(run, path):
    outcome = run("verify", path, "--json", "--seconds", 60)
    claims = {claim["id"]: claim for claim in outcome.json["claims"]}
    assert outcome.code == 0
    assert {name: claim["verdict"] for name, claim in claims.items()} == expected(path)
    (abbreviation,) = outcome.json["family"]["define"]
    for claim in claims_file.load(path, None).claims:
        if derived := claims[claim.id]["derived"]:
            assert re.search(rf"\b{abbreviation}\b", derived)
            assert check(replace(claim.question, formula=derived), None).word != "refuted"


@pytest.mark.slow
@each_file
def test_every_mutant_of_a_true_claim_is_refuted(path):
    true = [c for c in claims_file.load(path, None).claims if expected(path)[c.id] != "refuted"]
    assert set(mutant_verdicts(true, tiny="1e-25").values()) == {"refuted"}


def test_an_authors_text_stays_text_on_the_page(run, tmp_path):
    title = 'title = "<script>a</script> [b](c) \\u001b[2J"\n'
    (tmp_path / "a.toml").write_text(f"{title}{HEAD}{CLAIM}left = '$$<img src=x>'\n")
    outcome = run("verify", tmp_path / "a.toml", "--markdown", tmp_path / "a.md")
    page = (tmp_path / "a.md").read_text()
    assert (outcome.code, "1 claim: 1 proved" in outcome.out) == (0, True)
    assert not re.search(r"(?<!\\)(<\w|\[b)|\x1b", page)
    assert "\x1b" not in outcome.out


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEAD.replace("1", "2", 1) + CLAIM, "line 1: format is 2, but this ewd reads format 1"),
        (HEAD.partition("\n")[2] + CLAIM, "start the file with format = 1"),
        (HEAD + "titel = 'a'\n", "line 3: unknown key 'titel'; did you mean title?"),
        (HEAD + "[paramters]\n", "line 3: unknown key 'paramters'"),
        (HEAD + CLAIM * 2 + "wher = 's > 1'\n", "line 9, claim 2: unknown key 'wher'"),
        (HEAD + CLAIM.replace("1/s", "1/t"), "line 5, claim 1: unknown name 't'"),
        (HEAD + CLAIM.replace('"1/s"', "1"), "formula must be text"),
        (HEAD + CLAIM.replace('formula = "1/s"', r'latex = "\frac1s"'), "single quotes"),
        (HEAD + CLAIM.replace('formula = "1/s"', r'latex = "\sqrt s"'), "single quotes"),
        (HEAD + CLAIM + "latex = 's'\n", "either formula or latex"),
        (HEAD + (CLAIM + "id = 'a'\n") * 2, "'a' is taken"),
        (HEAD + "pdf = 's'\n" + CLAIM, "both its cdf and its pdf"),
        (HEAD + "[parameters]\ns = '(1, 0)'\n" + CLAIM, "the range of s is '(1, 0)'"),
        (HEAD + "[parameters]\nk = '(0, 1)'\n" + CLAIM, "'k' cannot have a range"),
        (HEAD + "macros = 'none.tex'\n" + CLAIM, "cannot read"),
        (HEAD, "has no claim"),
    ],
    ids=lambda value: value[-24:],
)
@pytest.mark.slow
def test_a_faulty_file_is_refused_with_the_place(run, tmp_path, content, cause):
    (tmp_path / "a.toml").write_text(content)
    outcome = run("verify", tmp_path / "a.toml")
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err
