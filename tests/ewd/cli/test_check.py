import pytest


@pytest.mark.slow
def test_every_listed_form_can_be_typed_back(run):
    forms = {each["quantity"]: each for each in run("check", "--list", "--json").json["quantities"]}
    for name in ["hazard", "log_hazard_beta", "psi", "s"]:
        assert run("check", name, forms[name]["derived"], "--json").json["verdict"] == "proved"


def test_a_refutation_as_json(run):
    outcome = run("check", "score_sf_sigma", "-x*f/(sigma*(1 - F))", "--json")
    example = outcome.json["counterexample"]
    assert (outcome.code, float(example["stated"])) == (1, -float(example["derived"]))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["pdf"], "FORMULA"),
        (["density", "f"], "choose one of cdf"),
        (["pdf", "f", "--seconds", "0"], "above 0"),
        (["pdf", "open('made', 'w')"], "unknown name 'open'"),
    ],
)
def test_bad_input_exits_2(run, arguments, cause):
    outcome = run("check", *arguments)
    assert (outcome.code, outcome.out, cause in outcome.err) == (2, "", True)
