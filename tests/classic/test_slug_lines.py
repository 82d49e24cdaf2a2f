"""Hvorslev's and Bouwer and Rice's methods, on synthetic decays in metres and seconds."""

import numpy as np
import pytest
import told
from synthetic_readings import analysed

import wellcalc
from wellcalc.errors import InputError

K, LAG, TIMES = "aquifer.conductivity", 50.0, np.arange(0.0, 200, 2)
WELL = {"radius": 0.1, "casing_radius": 0.05, "screen": [8, 10]}


def run(method, settings=None, t=TIMES, heads=None, **window):
    tree = {"units": {"time": "s"}, "aquifer": {"thickness": 20}, "well": WELL, "test": {"displacement": 0.5}}
    scenario = wellcalc.load(tree, settings)
    values = ((settings or {}).get("test.displacement") or 0.5) * (np.exp(-t / LAG) if heads is None else heads)
    header = "time [s],displacement [m]"
    return analysed(wellcalc.classic, scenario, {"well": (t, values)}, method, header=header, **window)


@pytest.mark.parametrize(
    ("settings", "shape", "length"),
    [
        ({}, np.log(10 + np.sqrt(101)), 2),
        ({"test.displacement": -0.5}, np.log(10 + np.sqrt(101)), 2),
        ({"test.displacement": None}, np.log(10 + np.sqrt(101)), 2),
        ({"well.screen": [0, 2]}, np.log(20 + np.sqrt(401)), 2),
        ({"well.screen": [18, 20]}, np.log(20 + np.sqrt(401)), 2),
        ({"well.screen": [0, 2], "aquifer.type": "unconfined"}, np.log(10 + np.sqrt(101)), 2),
        ({"well.screen": None}, np.log(200), 20),
        ({"aquifer.anisotropy": 0.25}, np.log(20 + np.sqrt(401)), 2),
    ],
)
def test_hvorslevs_shape_factor_follows_the_screen(settings, shape, length):
    assert run("hvorslev", settings)[K] == pytest.approx(0.05**2 * shape / (2 * length * LAG))


def test_a_vertical_conductivity_sets_the_anisotropy_with_the_answer():
    expected = run("hvorslev", {"aquifer.anisotropy": 0.1})[K]
    assert run("hvorslev", {"aquifer.vertical_conductivity": 0.1 * expected})[K] == pytest.approx(expected)


@pytest.mark.parametrize(("method", "low", "high"), [("hvorslev", 0.15, 0.25), ("bouwer-rice", 0.2, 0.3)])
def test_the_default_window_is_a_range_of_heads(method, low, high):
    inside = TIMES[(np.exp(-TIMES / LAG) >= low) & (np.exp(-TIMES / LAG) <= high)]
    facts = run(method).facts
    assert (facts["window_from"].value, facts["window_to"].value) == (inside[0], inside[-1])


def test_a_sparse_record_widens_the_default_window_but_not_a_chosen_one():
    result = run("hvorslev", t=TIMES[::15])
    assert result.points >= 4
    widened = told.finding(result, "head-range-widened").figures
    assert widened["low"] < 0.15 and widened["high"] > 0.25
    with pytest.raises(InputError, match=r"\b1\b.*well\.csv.*\b3\b") as refusal:
        run("hvorslev", t=TIMES[::15], head_range=(0.15, 0.25))
    assert refusal.value.code == "too-few-readings"


def test_a_window_in_time_replaces_the_range_of_heads():
    assert run("hvorslev", from_=10, to=30).points == 11


def test_a_record_that_stops_early_is_warned_of():
    warning = told.finding(run("hvorslev", t=TIMES[:12]), "slug-record-ends-early")
    assert (warning.severity, warning.figures["lowest"]) == ("warning", pytest.approx(np.exp(-22 / LAG)))


def test_bouwer_rice_agrees_with_hydrorecipes_on_the_usgs_example():
    """The well of Halford and Kuniansky's (2002) example, with a synthetic decay along the line through its readings.

    For that line the R package hydrorecipes gives 4.458 ft/d. It has its own fit to Bouwer and Rice's curves for A and
    B, which makes its ln(Re/rw) 1.2 % smaller.
    """
    example = {
        "units.length": "ft",
        "units.conductivity": "ft/d",
        "aquifer.type": "unconfined",
        "aquifer.thickness": 18.92,
        "well.radius": "4.125 in",
        "well.casing_radius": "2 in",
        "well.screen": [7.92, 17.92],
        "test.displacement": None,
    }
    assert run("bouwer-rice", example, heads=np.exp(-TIMES / 70.71), from_=0)[K] == pytest.approx(4.458, rel=0.02)


def test_bouwer_rice_stays_sound_as_the_screen_nears_the_base():
    near, at = (run("bouwer-rice", {"well.screen": [18 - gap, 20 - gap]})[K] for gap in (1e-6, 0))
    assert near == pytest.approx(at)


def test_a_screen_at_the_top_drains_only_if_the_level_stands_there():
    at_top = {"well.screen": [0, 3]}
    assert told.finding(run("bouwer-rice", at_top), "filter-pack-drains").subject.key == "well.static_level"
    assert not run("bouwer-rice", at_top | {"well.static_level": -5}).warnings


def test_a_draining_filter_pack_widens_the_casing_only_when_the_level_is_in_the_screen():
    across, pack = {"well.screen": [-1, 3]}, {"well.filter_pack_porosity": 0.3}
    plain = run("bouwer-rice", across)
    assert told.finding(plain, "filter-pack-drains").subject.key == "well.filter_pack_porosity"
    assert run("bouwer-rice", across | pack)[K] / plain[K] == pytest.approx(0.7 + 0.3 * (0.1 / 0.05) ** 2)
    submerged = run("bouwer-rice", pack)
    assert submerged[K] == run("bouwer-rice")[K]
    assert told.warned(submerged) == {"filter-pack-cannot-drain"}


@pytest.mark.parametrize(
    ("method", "options", "code"),
    [
        ("bouwer-rice", {"settings": {"aquifer.type": "confined"}}, "other-slug-method-suits"),
        ("hvorslev", {"settings": {"well.screen": [-1, 3]}}, "other-slug-method-suits"),
        ("hvorslev", {"settings": {"well.skin_factor": 2}}, "line-gives-apparent-value"),
        ("hvorslev", {"settings": {"well.screen": [8, 8.2]}}, "shape-factor-doubtful"),
        ("hvorslev", {"heads": np.exp(-TIMES / 60) * np.cos(TIMES / 15)}, "line-ignores-inertia"),
        ("hvorslev", {"heads": 1.4 * np.exp(-TIMES / LAG)}, "readings-exceed-slug"),
        ("hvorslev", {"heads": 0.6 * np.exp(-TIMES / 3) + 0.4 * np.exp(-TIMES / LAG)}, "line-misses-displacement"),
        (
            "bouwer-rice",
            {"settings": {"well.screen": [0.3, 3], "well.filter_pack_porosity": 0.3}},
            "filter-pack-overcorrected",
        ),
    ],
)
def test_a_broken_assumption_is_named(method, options, code):
    assert code in told.warned(run(method, **options))


def test_noise_does_not_flatten_the_line_and_the_intervals_hold():
    rng, t, truth = np.random.default_rng(7), np.arange(0, 300, 0.25), run("hvorslev")[K]
    found = [run("hvorslev", t=t, heads=np.exp(-t / LAG) + rng.normal(0, 0.01, len(t))) for _ in range(300)]
    assert np.mean([each[K] for each in found]) == pytest.approx(truth, rel=0.01)
    held = [low < truth < high for low, high in (each.parameters[K].interval for each in found)]
    assert np.mean(held) == pytest.approx(0.95, abs=0.03)
