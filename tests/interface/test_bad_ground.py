"""Layers, streams and further aquifers that cannot be solved are refused by name."""

import pytest
import told
from command_line import assert_refused, run, run_in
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
INVALID, MISSING, UNSUITED, NEVER_STEADY = "invalid-value", "missing-key", "unsuited", "no-steady-state"
FRACTIONAL = {"aquifer.flow_dimension": 1.5}
BARRIER = {"type": "no-flow", "distance": 90}
FOR_EVER = {"times.values": ["inf"]}

# A scenario and changes to it; the error's code and key; and the names and values that it must quote.
REFUSED = {
    "two horizontal layers that touch": (
        (TWO_AQUIFERS | {"layer": [UPPER, LOWER]}, {}),
        (INVALID, "layer.lower.flow", "upper"),
    ),
    "a screen in an aquitard": ((TWO_AQUIFERS, {"well.screen": [11, 14]}), (INVALID, "well.screen", "[11, 14]")),
    "a well in an aquitard": ((TWO_AQUIFERS, {"well.layer": "clay"}), (INVALID, "well.layer", "clay")),
    "a misspelt layer": ((TWO_AQUIFERS, {"well.layer": "lowr"}), ("unknown-key", "well.layer", "lowr", "lower")),
    "a deep water table": (
        (TWO_AQUIFERS, {"layer.lower.specific_yield": 0.2}),
        (INVALID, "layer.lower.specific_yield"),
    ),
    "a lower layer's top": ((TWO_AQUIFERS, {"layer.clay.top": 10}), (INVALID, "layer.clay.top")),
    "no thickness": ((TWO_AQUIFERS, {"layer.clay.thickness": None}), (MISSING, "layer.clay.thickness")),
    "no storage": ((TWO_AQUIFERS, {"layer.lower.storativity": None}), (MISSING, "layer.lower.specific_storage")),
    "two layers of one name": ((TWO_AQUIFERS, {"layer.clay.name": "upper"}), (INVALID, "layer.2.name")),
    "a point below the layers": (
        (TWO_AQUIFERS, {"observation.deep.depth": 36}),
        (INVALID, "observation.deep.depth", "0 m", "35 m"),
    ),
    "a fixed head on a horizontal layer": ((TWO_AQUIFERS, FIXED_TOP), (INVALID, "boundary.1.face")),
    "a solver for one aquifer": ((TWO_AQUIFERS, {"solver.name": "theis"}), (UNSUITED, "solver.name", "theis")),
    "only aquitards": ((TWO_AQUIFERS | {"layer": [CLAY]}, {}), (UNSUITED, None)),
    "a skin ring in layers": ((FULL, {"well.skin.radius": 0.3}), (UNSUITED, "well.skin.radius")),
    "a screen on a fixed head": ((FULL, FIXED_TOP | {"well.screen": [0, 5]}), (INVALID, "well.screen", "[0, 5]")),
    "a fixed water table": ((FULL, FIXED_TOP | {"layer.sand.specific_yield": 0.2}), (INVALID, "boundary.1.face")),
    "a layer of one aquifer": ((ROCK, {"well.layer": "sand"}), ("unknown-key", "well.layer", "[[layer]]")),
    "a dimension with a partial screen": (
        (ROCK, FRACTIONAL | {"well.screen": [1, 2]}),
        (UNSUITED, "aquifer.flow_dimension", "screen"),
    ),
    "a dimension with a boundary": (
        (ROCK | {"boundary": [RIVER]}, FRACTIONAL),
        (UNSUITED, "aquifer.flow_dimension", "boundary"),
    ),
    "a skin that takes all the drawdown": (
        (ROCK, {"aquifer.flow_dimension": 3, "well.skin_factor": -1.5}),
        (INVALID, "well.skin_factor", "-1.5", " -1."),
    ),
    "the steady state of a dimension": ((ROCK, FRACTIONAL | FOR_EVER), (NEVER_STEADY, "times.values")),
    "the steady state of closed layers": ((TWO_AQUIFERS, FOR_EVER), (NEVER_STEADY, "times.values")),
    "an ellipse without a direction": ((ROCK, {"aquifer.horizontal_anisotropy": 0.2}), (MISSING, "aquifer.azimuth")),
    "an ellipse askew to a corner": (
        (ROCK | {"boundary": [RIVER, BARRIER | {"azimuth": 0}]}, ELLIPSE),
        (UNSUITED, "aquifer.azimuth"),
    ),
    "an ellipse in a circle": (
        (ROCK | {"boundary": [{"type": "no-flow", "radius": 90}]}, ELLIPSE),
        (UNSUITED, "aquifer.horizontal_anisotropy"),
    ),
    "a water table without a depth": (
        (WATCHED, {"aquifer.specific_yield": 0.2}),
        (MISSING, "aquifer.thickness", "aquifer.drainage_constant"),
    ),
    "a stream without a bed": (
        (WATCHED, {"boundary.creek.conductance": None}),
        (MISSING, "boundary.creek.conductance"),
    ),
    "a river with a bed": (
        (WATCHED, {"boundary.creek.type": "constant-head"}),
        (INVALID, "boundary.creek.conductance"),
    ),
    "a round stream": ((WATCHED, {"boundary.creek.radius": 400}), (INVALID, "boundary.creek.radius")),
    "a stream through the well": (
        (WATCHED, {"boundary.creek.line": [[0, -5], [0, 5]]}),
        (INVALID, "boundary.creek.line"),
    ),
    "a stream named as an observation": ((WATCHED, {"boundary.creek.name": "OW1"}), (INVALID, "boundary.OW1.name")),
    "a stream that meets a barrier": (
        (WATCHED | {"boundary": [CREEK, BARRIER | {"azimuth": 0}]}, {}),
        (UNSUITED, "boundary.creek.azimuth", "boundary 2"),
    ),
    "a stream beyond a barrier": (
        (WATCHED | {"boundary": [CREEK, BARRIER]}, {}),
        (INVALID, "boundary.creek.distance", "boundary 2"),
    ),
    "two streams in one place": (
        (WATCHED | {"boundary": [CREEK, CREEK | {"name": "twin"}]}, {}),
        (INVALID, "boundary.twin.distance", "creek"),
    ),
}
# These are refused on loading already.
NOT_LOADED = {
    "layers and an aquifer": (
        (TWO_AQUIFERS, {"aquifer.storativity": 1e-4}),
        (INVALID, "aquifer", "[[layer]]", "[aquifer]"),
    ),
    "a misspelt layer in a key": (
        (TWO_AQUIFERS, {"layer.lowr.storativity": 1}),
        ("unknown-key", "layer.lowr.storativity", "lower"),
    ),
    "too many layers": (
        (FULL | {"layer": [SAND | {"name": f"bed{n}"} for n in range(51)]}, {}),
        ("too-large", "layer", "51", "50"),
    ),
    "screens out of order": (
        (FULL, {"well.screen": [[20, 25], [5, 10]]}),
        (INVALID, "well.screen", "[[20, 25], [5, 10]]"),
    ),
    "a dimension above 3": ((ROCK, {"aquifer.flow_dimension": 3.5}), (INVALID, "aquifer.flow_dimension", "0.5 to 3")),
    "a conductance in the wrong unit": (
        (WATCHED, {"boundary.creek.conductance": "3 m2/d"}),
        (INVALID, "boundary.creek.conductance", "m2/d"),
    ),
}


def refusal_of(scenario, settings):
    with pytest.raises(wellcalc.InputError) as caught:
        wellcalc.drawdown(wellcalc.load(scenario, settings))
    return caught.value


@pytest.mark.parametrize("case", REFUSED)
def test_ground_that_cannot_be_solved_is_refused(case):
    inputs, (code, key, *quoted) = REFUSED[case]
    error = refusal_of(*inputs)
    assert (error.code, error.subject.key) == (code, key)
    assert error.advice and [word for word in quoted if word not in str(error)] == []


@pytest.mark.parametrize("case", NOT_LOADED)
def test_ground_that_cannot_be_described_is_refused_on_loading(case):
    inputs, (code, key, *quoted) = NOT_LOADED[case]
    with pytest.raises(wellcalc.InputError) as caught:
        wellcalc.load(*inputs)
    assert (caught.value.code, caught.value.subject.key) == (code, key)
    assert [word for word in [key, *quoted] if word not in str(caught.value)] == []


def test_the_advice_on_a_steady_state_names_only_what_the_ground_can_take():
    aquifer, layers, dimension = (
        refusal_of(scenario, FOR_EVER | changes).advice
        for scenario, changes in ((ROCK, {}), (TWO_AQUIFERS, {}), (ROCK, FRACTIONAL))
    )
    assert ["aquitard" in advice for advice in (aquifer, layers, dimension)] == [True, False, False]
    assert ["constant-head" in advice for advice in (aquifer, layers, dimension)] == [True, True, False]


@pytest.mark.parametrize(
    ("scenario", "fault"),
    [
        (TWO_AQUIFERS, {"layer.clay.top": 10}),
        (TWO_AQUIFERS, {"solver.name": "theis"}),
        (TWO_AQUIFERS, {"solver.segments": 4}),
        (ROCK | {"test": {"drawdown": 1, "duration": 0.5}}, {"solver.inversion": "stehfest"}),
    ],
)
def test_a_refusals_remedy_gives_the_answer_without_the_fault(scenario, fault):
    sound = wellcalc.load(scenario, {"times.values": [1]})
    mended = wellcalc.load(wellcalc.load(sound, fault), refusal_of(sound, fault).remedy)
    assert wellcalc.drawdown(mended)["well"] == wellcalc.drawdown(sound)["well"]


def test_a_screen_that_ends_on_a_far_more_open_layer_is_warned_of():
    table = wellcalc.drawdown(
        wellcalc.load(FULL, {"well.screen": [13, 16], "times.values": [1], "solver.tolerance": 1e-2})
    )
    warning = told.finding(table, "screen-ends-on-open-layer")
    assert (warning.severity, warning.subject.key) == ("warning", "well.screen")
    contrast = 40 * 0.3**0.5 / (0.5 * 0.2**0.5)  # of sqrt(Kr Kz), in the gravel and the silt
    assert warning.figures == {"layer": "gravel", "contrast": pytest.approx(contrast)}


@pytest.mark.parametrize(
    ("test", "code", "severity"),
    [({"rate": 800}, "widened-screen", "note"), ({"displacement": 1}, "widened-slug-screen", "warning")],
)
def test_a_short_screen_in_a_horizontal_layer_is_told_of_with_a_remedy(test, code, severity):
    well = {"radius": 0.15, "casing_radius": 0.1, "screen": [20, 25]}
    quickly = {"times.values": [0.001], "solver.tolerance": 1e-2}
    scenario = wellcalc.load(
        {"layer": [UPPER, CLAY, LOWER | {"name": "deep sand"}], "well": well, "test": test}, quickly
    )
    finding = told.finding(wellcalc.drawdown(scenario), code)
    assert (finding.severity, finding.figures) == (severity, {"layer": "deep sand", "screened": 5, "thickness": 20})
    assert code not in told.codes(wellcalc.drawdown(wellcalc.load(scenario, finding.remedy)))


def test_keys_that_play_no_part_make_one_note():
    unused = {"layer.upper.anisotropy": 0.1, "layer.clay.conductivity": 1, "well.column_length": 5}
    table = wellcalc.drawdown(wellcalc.load(TWO_AQUIFERS, unused | {"times.values": [1]}))
    assert {finding.subject.key for finding in told.findings(table, "unused-key")} == set(unused)
    assert [finding.code for finding in table.findings] == ["unused-key"]


def test_a_named_solver_lists_what_it_ignores_and_its_remedy_honours_that():
    scenario = wellcalc.load(ROCK, {"well.casing_radius": 0.1, "times.values": [1], "solver.name": "yang-2006"})
    note = told.finding(wellcalc.drawdown(scenario), "ignored-by-solver")
    assert note.figures == {"solver": "yang-2006", "keys": ["well.casing_radius"]}
    assert wellcalc.drawdown(wellcalc.load(scenario, note.remedy)).solver == "papadopulos-cooper"


def test_depletion_needs_a_stream(tmp_path):
    assert_refused(run_in(tmp_path, command="depletion"), "site.toml", "stream", code=MISSING)


@pytest.mark.parametrize("test", ["--constant-rate", "--constant-head", "--slug"])
def test_the_layered_starter_runs_as_it_is(test):
    result = run("drawdown", "-", stdin=run("init", "--layers", test).stdout)
    assert result.exit_code == 0 and "warning" not in result.stderr.lower()
