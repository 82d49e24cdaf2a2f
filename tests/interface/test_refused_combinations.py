"""Boundaries and well fields that have no sound answer are refused by name."""

import pytest
from command_line import SCENARIO, assert_refused, edited, run_in

FIELD = edited(
    (
        "[well]\nradius = 0.001",
        '[[well]]\nname = "A"\nradius = 0.2\nrate = 500\n[[well]]\nname = "B"\nx = 50\nrate = 90',
    ),
    ("[test]\nrate = 500", ""),
)


def boundary(*lines, kind="no-flow"):
    return "\n".join(["[[boundary]]", f'type = "{kind}"', *lines, ""])


EAST = boundary("distance = 100")
INVALID, MISSING, UNSUITED = "invalid-value", "missing-key", "unsuited"

# A scenario; its error's code and key; and the names and values that the error must quote.
REFUSALS = {
    "a wedge": (
        SCENARIO + EAST + boundary("distance = 80", "azimuth = 210"),
        UNSUITED,
        "boundary.2.azimuth",
        "= 210",
        "60",
    ),
    "a wedge of lines": (SCENARIO + EAST + boundary("line = [[0, 90], [100, 91]]"), UNSUITED, "boundary.2.line"),
    "one boundary behind another": (
        SCENARIO + EAST + boundary("distance = 150"),
        INVALID,
        "boundary.2.distance",
        "boundary 1",
    ),
    "a circle and a line": (SCENARIO + EAST + boundary("radius = 500"), UNSUITED, "boundary.2.radius", "= 500"),
    "two circles": (SCENARIO + boundary("radius = 400") + boundary("radius = 500"), UNSUITED, "boundary.1.radius"),
    "a circle round a field": (FIELD + boundary("radius = 500"), UNSUITED, "boundary.1.radius", "= 500"),
    "a line of one point": (
        SCENARIO + boundary("line = [[5, 5], [5, 5]]"),
        INVALID,
        "boundary.1.line",
        "boundary.1.line = [[5, 5], [5, 5]]",
    ),
    "a line through the well": (SCENARIO + boundary("line = [[-5, 0], [5, 0]]"), INVALID, "boundary.1.line"),
    "a point across the line": (
        SCENARIO + boundary("distance = 20", "azimuth = 0"),
        INVALID,
        "observation.OW1.distance",
        "= 30",
    ),
    "a well across the line": (FIELD + boundary("distance = 40"), INVALID, "boundary.1.distance", "= 40", "well B"),
    "wells on either side": (FIELD + boundary("line = [[25, 0], [25, 1]]"), INVALID, "boundary.1.line", "well B"),
    "a boundary without a type": (SCENARIO + "[[boundary]]\ndistance = 100", MISSING, "boundary.1.type", "no-flow"),
    "two wells in one place": (FIELD.replace("x = 50", "x = 0.1"), INVALID, "well.B.x", "= 0.1", "well A"),
    "two wells of one name": (FIELD.replace('"B"', '"A"'), INVALID, "well.2.name", '= "A"'),
    "a well named as an observation": (FIELD.replace('"B"', '"OW1"'), INVALID, "observation.OW1.name", '= "OW1"'),
    "a well without a rate": (FIELD.replace("rate = 90", ""), MISSING, "well.B.rate"),
    "a slug in a field": (FIELD + '[test]\ntype = "slug"', UNSUITED, "test.type", '= "slug"'),
    "one rate for a field": (FIELD + "[test]\nrate = 5", UNSUITED, "test.rate", "= 5"),
    "a barrier's steady state": (
        SCENARIO.replace("[0.1, 1]", "[inf]") + EAST,
        "no-steady-state",
        "times.values",
        "= [inf]",
    ),
    "slabs without a size": (
        SCENARIO + "[aquifer.matrix]\nconductivity = 1\nspecific_storage = 1e-4",
        MISSING,
        "aquifer.matrix.block_size",
    ),
    "aquitard storage alone": (SCENARIO + "[aquitard]\nstorativity = 1e-3", MISSING, "aquitard.resistance"),
    "shutting in a slug": (
        SCENARIO.replace("rate = 500", "displacement = 1\nduration = 2"),
        UNSUITED,
        "test.duration",
        "= 2",
        "slug",
    ),
    "a cross-check of a shut-in": (
        SCENARIO.replace("rate = 500", "drawdown = 1\nduration = 0.5") + '[solver]\ninversion = "stehfest"',
        UNSUITED,
        "solver.inversion",
        '= "stehfest"',
    ),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_a_combination_without_a_sound_answer_is_refused(tmp_path, case):
    text, code, key, *quoted = REFUSALS[case]
    assert_refused(run_in(tmp_path, text=text), "site.toml", key, *quoted, code=code, key=key)


def test_a_well_field_has_no_inflow_profile(tmp_path):
    assert_refused(run_in(tmp_path, "--profile", text=FIELD, command="flux"), "site.toml", code=UNSUITED)
