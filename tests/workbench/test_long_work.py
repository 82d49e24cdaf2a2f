"""Each answer on the page is that of the command which it names, from the saved scenario."""

import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from theis_site import SCENARIO, printed, theis, write_test
from workbench_driver import number_in

CONFIGS = Path(__file__).parents[2] / "configs"
PIT = """[aquifer]
transmissivity = 200
storativity = 1e-3
[[well]]
x = -15
radius = 0.1
[[well]]
x = 15
radius = 0.1
[excavation]
outline = [[-10, -5], [10, -5], [10, 5], [-10, 5]]
drawdown = 2
[decision]
at = 10
"""


def answer(server, name, **arguments):
    """What the page shows, and the rows that its command prints."""
    assert server.work(name, **arguments)["failed"] is None
    shown = server.view("finished", key=f"{name}:{arguments.get('test', '')}")
    server.post("save")
    return shown, shown["command"] and printed(*shlex.split(shown["command"])[1:])


def test_a_pit_and_a_map(tmp_path, serve, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shown, wells = answer(serve(write_test(tmp_path, PIT)), "dewater")
    total = sum(float(well["rate [m3/d]"]) for well in wells.values())
    assert number_in(shown["headline"][0]["value"]) == pytest.approx(total, rel=5e-3)

    server = serve(write_test(tmp_path, SCENARIO.replace('data = "ow1.csv"', '[decision]\nat = "1 d"')))
    assert answer(server, "map_as_stated")[0]["command"] == "wellcalc map test.toml --at 1440"
    server.edit("set_limit", name="OW1", text="50 cm")
    shown, _ = answer(server, "map_of_yield")
    assert number_in(shown["headline"][0]["value"]) == pytest.approx(0.5 * 800 / theis(1440, 100, 1e-3), rel=5e-3)
    assert shown["picture"].startswith("data:image/svg+xml")


def test_a_sites_yield_is_of_its_pumped_well_whichever_test_is_on_view(tmp_path, serve, monkeypatch):
    shutil.copytree(CONFIGS / "site", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    server = serve(tmp_path / "supply.toml")
    server.edit("apply_remedy", settings={"aquifer.type": "confined", "decision.at": "20 yr"})
    shown, rows = answer(server, "safe_yield", test="slug")
    (rate,) = shown["headline"]
    assert rate["key"] == "PW-1" and number_in(rate["value"]) == pytest.approx(
        float(rows["PW-1"]["rate [L/s]"]), rel=0.01
    )


def test_an_answer_is_known_to_be_out_of_date_until_the_change_is_undone(tmp_path, serve):
    server = serve(write_test(tmp_path))
    assert server.work("fit")["finished"]["fit:"]["is_current"] and server.view("match")["state"] == "fitted"
    assert not server.edit("fill_in", form="test", name="rate", text="900")["finished"]["fit:"]["is_current"]
    assert server.view("match")["state"] == "by hand"
    assert server.post("undo")["finished"]["fit:"]["is_current"] and server.view("match")["state"] == "fitted"


def test_each_slug_is_found_and_a_correction_shows_before_and_after(tmp_path, serve):
    seconds = np.arange(1200)
    slugs = sum(size * np.exp(-(seconds - at).clip(0) / 30) * (seconds >= at) for at, size in ((100, 0.5), (700, -0.4)))
    rows = [f"{time},{5 + level + 1e-6 * time:.5f}" for time, level in zip(seconds, slugs, strict=True)]
    (tmp_path / "slugs.csv").write_text("\n".join(["time [s],compensated level [m]", *rows]))
    text = '[units]\ntime = "s"\n[well]\nradius = 0.05\ncasing_radius = 0.025\n'
    text += 'data = { file = "slugs.csv", trend = 1e-6 }\n'
    server = serve(write_test(tmp_path, text))
    assert [event["x"] for event in server.view("record", series="well")["events"]] == [100, 700]

    server.edit("choose_event", series="well", event=2)
    assert server.view("record", series="well")["start"] == 700
    trace = server.view("trace", series="well", stage=1)
    change = np.subtract(trace["values"]["y"], trace["before"]["y"])
    assert change == pytest.approx(-1e-6 * (seconds - 700), abs=1e-8)

    server.edit("choose_event", series="well", event="all")
    assert [test["name"] for test in server.view("outline")["tests"]] == ["event 1", "event 2"]
