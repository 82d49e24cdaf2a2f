"""Fits to the pumped well alone. Its drawdown is Theis's at the well's radius, plus Q/(2 pi T) times the skin."""

import numpy as np
import pytest
from synthetic_tests import S, T, theis, write
from told import codes, finding, warned

import wellcalc

SKIN = "well.skin_factor"
TIMES = np.geomspace(0.002, 3, 40)


def level(times, skin=6.0, storativity=2e-3, rate=500.0):
    return theis(times, r=0.1, Q=rate, S=storativity) + (times > 0) * rate * skin / (2 * np.pi * 100)


def noise(count, seed=1):
    return np.random.default_rng(seed).normal(0, 0.003, count)


def lone_well(folder, values=None, **tables):
    values = level(TIMES) if values is None else values
    data = write(folder / "well.csv", TIMES, values + noise(len(TIMES)))
    return {"well": {"radius": 0.1, "data": str(data)}, "test": {"rate": 500}} | tables


def skin_for(storativity, true_skin=6.0, true_storativity=2e-3):
    """S exp(-2 skin) is all that the readings show."""
    return true_skin + 0.5 * np.log(storativity / true_storativity)


@pytest.mark.parametrize("skin", [-1.0, 6.0, 40.0])  # the formula needs u to be small at the effective radius
def test_the_storage_is_held_and_the_skin_found(tmp_path, skin):
    fit = wellcalc.fit(lone_well(tmp_path, level(TIMES, skin)))
    assert fit.fixed == [S] and fit[S] == 1e-4
    assert fit[T] == pytest.approx(100, rel=0.003)
    assert fit[SKIN] == pytest.approx(skin_for(1e-4, skin), abs=0.15)
    assert finding(fit, "storage-held").figures == pytest.approx({"value": 1e-4, "low": 1e-5, "high": 0.35})
    assert not warned(fit)


@pytest.mark.parametrize(
    "aquifer, key, figures",
    [
        ({"type": "confined"}, S, (1e-4, 1e-5, 1e-3)),
        ({"storativity": 2e-3}, S, (2e-3, 2e-4, 2e-2)),
        ({"type": "confined", "thickness": 40}, "aquifer.specific_storage", (1e-5, 1e-6, 1e-4)),
    ],
)
def test_the_value_is_the_stated_one_or_that_of_the_kind_of_aquifer(tmp_path, aquifer, key, figures):
    held = finding(wellcalc.fit(lone_well(tmp_path, aquifer=aquifer)), "storage-held")
    assert held.subject.key == key
    assert tuple(held.figures.values()) == pytest.approx(figures)


def test_the_skin_follows_the_storage_to_each_end_of_its_span(tmp_path):
    fit = wellcalc.fit(lone_well(tmp_path, aquifer={"type": "confined"}))
    ends = [{parameter.label: value for parameter, value in end.items()} for end in fit.at_ends_of_storage()]
    assert [end[S] for end in ends] == pytest.approx([1e-5, 1e-3])
    assert [end[SKIN] for end in ends] == pytest.approx([skin_for(1e-5), skin_for(1e-3)], abs=0.03)


def test_the_span_widens_the_range_at_a_neighbour_and_not_in_the_well(tmp_path):
    scenario = lone_well(tmp_path, aquifer={"type": "confined"}, times={"values": [1]})
    forecast = wellcalc.drawdown(scenario, fit=True, distances=[50])
    ends = [forecast["r50 low_95"][0], forecast["r50 high_95"][0]]
    assert ends == pytest.approx(theis(1.0, r=50, S=np.array([1e-3, 1e-5])), rel=0.01)
    assert forecast["well high_95"][0] - forecast["well low_95"][0] < 0.01


@pytest.mark.parametrize("keywords", [{"set": {SKIN: 6}}, {"set": {SKIN: 6}, "free": [T, S]}])
def test_a_known_skin_gives_the_storage(tmp_path, keywords):
    fit = wellcalc.fit(lone_well(tmp_path), **keywords)
    assert fit[S] == pytest.approx(2e-3, rel=0.1) and "storage-held" not in codes(fit)


def test_a_fixed_storage_is_exact_and_gives_the_skin(tmp_path):
    fit = wellcalc.fit(lone_well(tmp_path), set={S: 2e-3}, fix=S)
    assert fit[SKIN] == pytest.approx(6, abs=0.03) and not fit.held_storages


def test_a_barrier_of_known_place_tells_the_storage(tmp_path):
    values = level(TIMES) + theis(TIMES, r=200, S=2e-3)
    fit = wellcalc.fit(lone_well(tmp_path, values, boundary=[{"type": "no-flow", "distance": 100}]))
    assert fit[S] == pytest.approx(2e-3, rel=0.05) and fit[SKIN] == pytest.approx(6, abs=0.05)
    assert "storage-held" not in codes(fit)


def test_every_model_of_a_comparison_holds_it(tmp_path):
    fit = wellcalc.fit(lone_well(tmp_path, level(TIMES) + theis(TIMES, r=200, S=2e-3)), compare=True)
    assert fit.model == "no-flow boundary" and fit.fixed == [S]
    assert fit["boundary.1.distance"] == pytest.approx(100 * (2e-3 / 1e-4) ** 0.5, rel=0.03)  # S L^2 is what shows
    assert not any(fit.tables["models"]["S"])


def test_a_saved_fit_keeps_the_storage_that_its_skin_rests_on(tmp_path):
    first = wellcalc.fit(lone_well(tmp_path), save=tmp_path / "saved.toml")
    again = wellcalc.fit(tmp_path / "saved.toml")
    assert again[SKIN] == pytest.approx(first[SKIN], abs=1e-3) and "storage-held" in codes(again)
    forecast = wellcalc.drawdown(tmp_path / "saved.toml", set={"times.values": [3]})
    assert forecast["well"] == pytest.approx(level(np.array([3.0])), abs=0.005)


def test_a_step_test_and_a_long_test_share_the_held_storage(tmp_path):
    loss, steps = 4e-6, [[0, 250], [0.05, 500], [0.1, 750]]
    times = np.concatenate([start + np.geomspace(0.002, 0.049, 10) for start, _ in steps])
    stepped = sum(level(times - start, rate=250) for start, _ in steps) + loss * np.repeat([250, 500, 750], 10) ** 2
    files = {
        "step": write(tmp_path / "step.csv", times, stepped + noise(30, seed=2)),
        "long": write(tmp_path / "long.csv", TIMES, level(TIMES) + loss * 500**2 + noise(40)),
    }
    tests = [{"name": "step", "steps": steps}, {"name": "long", "rate": 500}]
    site = {
        "aquifer": {"type": "confined"},
        "well": [{"name": "PW", "x": 0, "y": 0, "radius": 0.1}],
        "test": [test | {"well": "PW", "readings": {"PW": str(files[test["name"]])}} for test in tests],
    }
    joint = wellcalc.fit(site, joint=True, save=tmp_path / "saved.toml")
    assert joint.fixed == [S] and not warned(joint) and "storage-held" in codes(joint)
    assert joint[T] == pytest.approx(100, rel=0.003)
    assert joint["well.PW.loss_coefficient"] == pytest.approx(loss, rel=0.01)
    for fit in joint.fits:
        skins = [value for end in fit.at_ends_of_storage() for key, value in end.items() if key.name == "skin_factor"]
        assert skins == pytest.approx([skin_for(1e-5), skin_for(1e-3)], abs=0.05)
    forecast = wellcalc.drawdown(tmp_path / "saved.toml", test="long", set={"times.values": [3]})
    assert forecast["PW"] == pytest.approx(level(np.array([3.0])) + loss * 500**2, abs=0.005)
    assert not any(wellcalc.summary(site)["storativity"][:1])


def test_the_step_test_lends_its_well_loss_to_the_choice_of_a_model():
    """Without that loss every model misses the first minutes, and the misfit hides a late barrier."""
    well = {"name": "PW", "x": 0, "y": 0, "radius": 0.1, "casing_radius": 0.1}
    tests = [{"name": "step", "steps": [[0, 250], [0.05, 500], [0.1, 750]]}, {"name": "long", "rate": 500}]
    site = {"well": [well], "test": [test | {"well": "PW"} for test in tests]}
    truth = {T: 100, S: 1e-4, "well.PW.skin_factor": 2, "well.PW.loss_coefficient": 2e-5}
    bounded = site | {"boundary": [{"type": "no-flow", "distance": 1000}]}
    in_steps = np.concatenate([start + np.geomspace(5e-4, 0.049, 10) for start in (0, 0.05, 0.1)])
    read = []
    for test, times in zip(site["test"], (in_steps, np.geomspace(5e-4, 3, 40)), strict=True):
        values = wellcalc.drawdown(bounded, set=truth | {"times.values": times}, test=test["name"])["PW"]
        data = {"times": times, "values": values + noise(len(times)), "reading": "drawdown"}
        read.append(test | {"readings": {"PW": data}})
    result = wellcalc.drawdown(site | {"test": read}, fit=True, test="long", set={"times.values": [3]})
    assert finding(result, "model-chosen").figures["model"] == "no-flow boundary"
