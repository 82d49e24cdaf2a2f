"""A result as plain data is what its command prints as JSON. The readings are synthetic."""

import json
import shlex
from pathlib import Path

import pytest
from command_line import run

import wellcalc

CONFIGS = Path(__file__).parents[2] / "configs"
PUMPING, SLUG, SITE = "tutorial/pumping.toml", "tutorial/slug.toml", "site/supply.toml"
CALLS = {
    "record tutorial/ow1.csv": lambda: wellcalc.record("tutorial/ow1.csv"),
    "solvers": wellcalc.list_solvers,
    "flux river.toml -t 1,inf": lambda: wellcalc.flux("river.toml", set={"times.values": [1, float("inf")]}),
    "drawdown river.toml --peak --sweep test.rate=1,2": lambda: wellcalc.drawdown(
        "river.toml", peak=True, sweep={"test.rate": [1, 2]}
    ),
    "depletion creek.toml": lambda: wellcalc.depletion("creek.toml"),
    "steady river.toml": lambda: wellcalc.steady("river.toml"),
    f"diagnose {SITE}": lambda: wellcalc.diagnose(SITE),
    f"classic {SLUG} --method hvorslev": lambda: wellcalc.classic(SLUG, "hvorslev"),
    f"fit {SITE} --test long --test slug": lambda: wellcalc.fit(SITE, test=["long", "slug"]),
    f"fit {SITE} --joint --only P-2": lambda: wellcalc.fit(SITE, joint=True, only="P-2"),
    f"summary {SLUG}": lambda: wellcalc.summary(SLUG),
    "plan plan.toml --noise 0.005": lambda: wellcalc.plan("plan.toml", noise=0.005),
    f"yield {PUMPING} --fit --at 1e6 --limit OW1=2": lambda: wellcalc.safe_yield(
        PUMPING, fit=True, at=1_000_000, limit={"OW1": 2}
    ),
    "map river.toml --extent 1,9,1,9 --spacing 4": lambda: wellcalc.drawdown_map(
        "river.toml", extent=[1, 9, 1, 9], spacing=4
    ),
}
WITH_OPTIONS_SPELT = ("notes", "warnings", "advice", "text")  # as flags by the command, and as keywords in Python


def types_in(data):
    inner = [*data, *data.values()] if type(data) is dict else data if type(data) is list else []
    return {type(data)}.union(*map(types_in, inner))


def without_sentences(data):
    if isinstance(data, dict):
        return {name: None if name in WITH_OPTIONS_SPELT else without_sentences(part) for name, part in data.items()}
    return list(map(without_sentences, data)) if isinstance(data, list) else data


@pytest.mark.parametrize("command", CALLS)
def test_the_data_are_plain_and_are_what_the_command_prints(command, monkeypatch):
    monkeypatch.chdir(CONFIGS)
    data = CALLS[command]().to_data()
    assert types_in(data) <= {dict, list, float, int, bool, str, type(None)}
    printed = json.loads(run(*shlex.split(command), "--format", "json").stdout, parse_constant=pytest.fail)
    assert without_sentences(data) == without_sentences(printed)


def test_a_document_has_its_text_among_its_data():
    starter = wellcalc.init()
    assert starter.to_data()["text"] == starter.text == run("init").stdout
