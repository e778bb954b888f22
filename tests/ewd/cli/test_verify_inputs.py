from pathlib import Path

import pytest

CLAIMS = """format = 1
cdf = "1-exp(-x/s)"
macros = "macros.tex"
[[claim]]
quantity = "sf"
formula = "exp(-x/s)"
"""


@pytest.mark.slow
@pytest.mark.parametrize("target", ["claims.toml", "macros.tex", "link.md"])
def test_verify_overwrites_neither_claims_nor_macros(run, tmp_path, monkeypatch, target):
    monkeypatch.chdir(tmp_path)
    inputs = {"claims.toml": CLAIMS, "macros.tex": r"\newcommand{\e}{e}"}
    for name, content in inputs.items():
        Path(name).write_text(content)
    Path("link.md").hardlink_to("claims.toml")
    outcome = run("verify", "claims.toml", "--markdown", target)
    assert (outcome.code, "would overwrite an input" in outcome.err) == (2, True)
    assert {name: Path(name).read_text() for name in inputs} == inputs
