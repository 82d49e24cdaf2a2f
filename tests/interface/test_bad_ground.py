"""Layers, streams and further aquifers that cannot be solved are refused by name."""

import pytest
from command_line import run, run_in
from grounds import CLAY, CREEK, GRAVEL, LOWER, RIVER, SAND, SILT, TWO_AQUIFERS, UPPER, VALLEY

import wellcalc

FULL = {"layer": [SAND, SILT, GRAVEL], "well": {"radius": 0.1, "screen": [20, 25]}, "test": {"rate": 100}}
ROCK = {
    "aquifer": {"thickness": 5, "conductivity": 2, "specific_storage": 2e-5},
    "well": {"radius": 0.1},
    "test": {"rate": 5},
}
ELLIPSE = {"aquifer.horizontal_anisotropy": 0.2, "aquifer.azimuth": 30}
FIXED_TOP = {"boundary.1.type": "constant-head", "boundary.1.face": "top"}
WATCHED = VALLEY | {"observation": [{"distance": 30}]}
REFUSED = [
    (TWO_AQUIFERS, {"aquifer.storativity": 1e-4}, r"\[\[layer\]\] and \[aquifer\] exclude each other"),
    (TWO_AQUIFERS | {"layer": [UPPER, LOWER]}, {}, "layer.lower.flow .* touches upper"),
    (TWO_AQUIFERS, {"well.screen": [11, 14]}, r"well.screen = \[11, 14\] lies wholly in an aquitard"),
    (TWO_AQUIFERS, {"well.layer": "clay"}, "lies wholly in an aquitard"),
    (TWO_AQUIFERS, {"well.layer": "lowr"}, "names no layer. Did you mean lower"),
    (TWO_AQUIFERS, {"layer.lowr.storativity": 1}, "no layer called lowr"),
    (TWO_AQUIFERS, {"layer.lower.specific_yield": 0.2}, "water table below the first layer"),
    (TWO_AQUIFERS, {"layer.clay.top": 10}, "belongs to the first layer"),
    (TWO_AQUIFERS, {"layer.clay.name": "upper"}, "repeats the name"),
    (TWO_AQUIFERS, {"layer.clay.thickness": None}, "layer.clay.thickness is missing"),
    (TWO_AQUIFERS, {"layer.lower.storativity": None}, "layer.lower.specific_storage is missing"),
    (TWO_AQUIFERS, {"observation.deep.depth": 36}, "reaches below the layers, which lie from 0 m to 35 m"),
    (TWO_AQUIFERS, FIXED_TOP, "would hold the head of a whole layer"),
    (TWO_AQUIFERS, {"solver.name": "theis"}, "is for one aquifer"),
    (TWO_AQUIFERS | {"layer": [CLAY]}, {}, "every layer is an aquitard"),
    (FULL | {"layer": [SAND | {"name": f"bed{n}"} for n in range(51)]}, {}, "pass the limit of 50"),
    (FULL, {"well.screen": [[20, 25], [5, 10]]}, "out of order"),
    (FULL, {"well.skin.radius": 0.3}, "skin ring, which is not solved in layers"),
    (FULL, FIXED_TOP | {"well.screen": [0, 5]}, "ends right on the fixed head"),
    (FULL, FIXED_TOP | {"layer.sand.specific_yield": 0.2}, "is a water table already"),
    (ROCK, {"well.layer": "sand"}, r"There is no \[\[layer\]\]"),
    (ROCK, {"aquifer.flow_dimension": 3.5}, "from 0.5 to 3"),
    (ROCK, {"aquifer.flow_dimension": 1.5, "well.screen": [1, 2]}, "no meaning together with a partial screen"),
    (ROCK | {"boundary": [RIVER]}, {"aquifer.flow_dimension": 1.5}, "no meaning together with a boundary"),
    (ROCK, {"aquifer.flow_dimension": 3, "well.skin_factor": -1.5}, "whole drawdown.* above -1"),
    (ROCK, {"aquifer.flow_dimension": 1.5, "times.values": ["inf"]}, r"Give a finite time\.$"),
    (TWO_AQUIFERS, {"times.values": ["inf"]}, "or add a constant-head boundary, in plan or on a face"),
    (ROCK, {"aquifer.horizontal_anisotropy": 0.2}, "aquifer.azimuth is missing"),
    (ROCK | {"boundary": [RIVER, {"type": "no-flow", "distance": 90, "azimuth": 0}]}, ELLIPSE, "askew"),
    (ROCK | {"boundary": [{"type": "no-flow", "radius": 90}]}, ELLIPSE, "circular boundary"),
    (WATCHED, {"aquifer.specific_yield": 0.2}, "aquifer.drainage_constant for Boulton"),
    (WATCHED, {"boundary.creek.conductance": None}, "boundary.creek.conductance is missing"),
    (WATCHED, {"boundary.creek.conductance": "3 m2/d"}, "boundary.creek.conductance"),
    (WATCHED, {"boundary.creek.type": "constant-head"}, "is that of a leaky bed"),
    (WATCHED, {"boundary.creek.radius": 400}, "a stream is straight"),
    (WATCHED, {"boundary.creek.line": [[0, -5], [0, 5]]}, "puts the well in the stream"),
    (WATCHED, {"boundary.creek.name": "OW1"}, "repeats the name OW1"),
    (
        WATCHED | {"boundary": [CREEK, {"type": "no-flow", "distance": 90, "azimuth": 0}]},
        {},
        "leaky stream meet boundary 2",
    ),
    (WATCHED | {"boundary": [CREEK, {"type": "no-flow", "distance": 90}]}, {}, "lies beyond boundary 2"),
    (WATCHED | {"boundary": [CREEK, CREEK | {"name": "twin"}]}, {}, "lies on creek"),
]


@pytest.mark.parametrize(("scenario", "settings", "message"), REFUSED, ids=[each[2] for each in REFUSED])
def test_ground_that_cannot_be_solved_is_refused(scenario, settings, message):
    with pytest.raises(wellcalc.InputError, match=message):
        wellcalc.drawdown(wellcalc.load(scenario, settings))


def test_a_screen_that_ends_on_a_far_more_open_layer_is_warned_of():
    table = wellcalc.drawdown(
        wellcalc.load(FULL, {"well.screen": [13, 16], "times.values": [1], "solver.tolerance": 1e-2})
    )
    assert any("ends right on gravel, which is 98 times more open" in each for each in table.warnings)


def test_depletion_needs_a_stream(tmp_path):
    result = run_in(tmp_path, command="depletion")
    assert result.exit_code == 2 and "there is no stream to deplete" in result.stderr


@pytest.mark.parametrize("test", ["--constant-rate", "--constant-head", "--slug"])
def test_the_layered_starter_runs_as_it_is(test):
    result = run("drawdown", "-", stdin=run("init", "--layers", test).stdout)
    assert result.exit_code == 0 and "warning" not in result.stderr.lower()
