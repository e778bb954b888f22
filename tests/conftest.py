import json
from collections import Counter
from dataclasses import dataclass

import pytest
from hypothesis import settings

from ewd.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--samples", type=int, default=6, help="samples for the globality check")


def pytest_generate_tests(metafunc):
    if "sample_seed" in metafunc.fixturenames:
        metafunc.parametrize("sample_seed", range(metafunc.config.getoption("samples")))


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def run(capsys):
    """Run `ewd ...` in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def spelled():
    """LifeData unit by unit, in order: "10 20+ 30..40" is a failure, a survivor, an interval."""

    def spell(low, high):
        ending = "" if low == high else "+" if high == float("inf") else f"..{high:.15g}"
        return f"{low:.15g}{ending}"

    def spelled(data):
        units = Counter()
        for low, high, count in zip(data.lower, data.upper, data.counts, strict=True):
            units[low, high] += int(count)
        return " ".join(spell(*ends) for ends in sorted(units.elements()))

    return spelled
