import importlib.util
import re
import tomllib
from pathlib import Path

import pytest

import wellcalc


def script(name):
    spec = importlib.util.spec_from_file_location(name, Path(__file__).parent.parent / "scripts" / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def regression(name):
    """A hard synthetic scenario. It is kept as a file, because a seed's scenario changes with the generator."""
    return tomllib.loads((Path(__file__).parent / "regressions" / f"{name}.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ["key_reference", "finding_reference"])
def test_a_generated_page_is_up_to_date(name):
    reference = script(name)
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page(), f"run python scripts/{name}.py"


def test_each_code_is_declared_once_where_the_manual_finds_it_and_a_warning_says_what_to_do():
    codes = script("finding_reference").declared_codes()
    sources = "".join(path.read_text(encoding="utf-8") for path in Path(wellcalc.__file__).parent.rglob("*.py"))
    assert len({code.name for code in codes}) == len(codes) == len(re.findall(r"\bCode\(", sources))
    assert [code.name for code in codes if not code.meaning or (code.severity != "note" and not code.action)] == []


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("command", ["drawdown", "flux"])
def test_a_random_scenario_agrees_with_a_much_tighter_solution(seed, command):
    sweep = script("accuracy_sweep")
    outcome = sweep.compare(sweep.random_scenario(seed), command)
    assert not outcome.warned
    assert outcome.error < 1


@pytest.mark.parametrize("command", ["drawdown", "flux"])
def test_a_screen_just_under_the_water_table_in_an_open_skin_ring(command):
    sweep = script("accuracy_sweep")
    scenario = regression("shallow-screen-in-open-ring")
    assert 0 < scenario["well"]["screen"][0] < 1e-3
    assert scenario["well"]["skin"]["conductivity"] > scenario["aquifer"]["conductivity"]
    outcome = sweep.compare(scenario, command)
    assert not outcome.warned
    assert outcome.error < 1


def test_a_point_beside_the_screen_is_right_before_the_signal_arrives():
    sweep = script("accuracy_sweep")
    outcome = sweep.compare(regression("point-before-arrival"), "drawdown")
    assert not outcome.warned
    assert outcome.error < 1


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_faint_drawdown_at_an_open_top_is_not_lost_in_rounding(number):
    sweep = script("accuracy_sweep")
    scenario = regression(f"faint-at-the-top-{number}")
    assert scenario["observation"][0]["depth"] == 0
    outcome = sweep.compare(scenario, "drawdown")
    assert not outcome.warned
    assert outcome.error < 1
