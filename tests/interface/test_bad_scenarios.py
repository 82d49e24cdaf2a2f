"""A faulty scenario ends with exit 2 and a message that gives the file, the key, the value and the remedy."""

import tomllib

import pytest
import told
from command_line import SCENARIO, assert_refused, edited, process, refusal, run, run_in

import wellcalc

K = "conductivity = 5"
RADIUS = "radius = 0.001"
RATE = "rate = 500"
DISTANCE = "distance = 30"
TIMES = "values = [0.1, 1]"


def put(old, new):
    return edited((old, new))


def add(after, line):
    return edited((after, f"{after}\n{line}"))


# The scenario, its faulty line, and what tells this advice from that for the other slips.
SLIPS = {
    "broken toml": (put(K, "conductivity = 5 m/d"), "line 5", "conductivity = 5 m/d", '"6 in"'),
    "decimal comma": (put(K, "conductivity = 5,5"), "line 5", "decimal"),
    "curly quotes": (put('"OW1"', "“OW1”"), "line 15", "curly"),
    "repeated key": (add(K, K), "line 6", "[[observation]]"),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_in_the_toml_is_named_with_its_line(tmp_path, slip):
    text, *words = SLIPS[slip]
    assert_refused(run_in(tmp_path, text=text), "site.toml", *words, code="unreadable-file")


INVALID = "invalid-value"
MISSING = "missing-key"
UNKNOWN = "unknown-key"
UNSUITED = "unsuited"

# The scenario, the error's code, its key with any value, then the other values, keys and limits that it must quote.
FAULTS = {
    "unknown key": (put(K, "conductivty = 5"), UNKNOWN, "aquifer.conductivty = 5", "conductivity"),
    "a symbol for a key": (put(K, "K = 5"), UNKNOWN, "aquifer.K = 5", "aquifer.conductivity"),
    "unknown table": (put("[aquifer]", "[aquifier]"), UNKNOWN, "aquifier", "aquifer"),
    "key in the wrong table": (add(RATE, "anisotropy = 0.1"), UNKNOWN, "test.anisotropy = 0.1", "[aquifer]"),
    "unknown choice": (add(RATE, 'type = "constant-rat"'), INVALID, 'test.type = "constant-rat"', "constant-rate"),
    "unknown solver": (SCENARIO + '[solver]\nname = "thies"', INVALID, 'solver.name = "thies"', "theis"),
    "unknown unit": (
        put(DISTANCE, 'distance = "30 metrs"'),
        INVALID,
        'observation.OW1.distance = "30 metrs"',
        '"2.5 m"',
    ),
    "missing conductivity": (put(K, ""), MISSING, "aquifer.transmissivity", "aquifer.conductivity"),
    "missing storage": (put("specific_storage = 5e-6", ""), MISSING, "aquifer.storativity"),
    "missing thickness": (put("thickness = 20", ""), MISSING, "aquifer.thickness", "aquifer.conductivity = 5"),
    "missing test": (put(RATE, ""), MISSING, "test.rate", "[test]"),
    "missing distance": (put(DISTANCE, ""), MISSING, "observation.OW1.distance"),
    "x without y": (put(DISTANCE, "x = 3"), MISSING, "observation.OW1.y", "x and y"),
    "wrong dimension": (
        put(K, 'conductivity = "5 m2/d"'),
        INVALID,
        'aquifer.conductivity = "5 m2/d"',
        '"2.5 m/d"',
    ),
    "unit on a plain number": (add(K, 'anisotropy = "2 m"'), INVALID, 'aquifer.anisotropy = "2 m"', "plain number"),
    "wrong dimension in units": (SCENARIO + '[units]\nrate = "m/d"', INVALID, 'units.rate = "m/d"', "volume per time"),
    "nan": (put(K, "conductivity = nan"), INVALID, "aquifer.conductivity = nan"),
    "nan time": (put(TIMES, "values = [1, nan]"), INVALID, "times.values = [1, nan]"),
    "infinite rate": (put(RATE, "rate = inf"), INVALID, "test.rate = inf"),
    "true for a number": (put(K, "conductivity = true"), INVALID, "aquifer.conductivity = true"),
    "negative property": (put(K, "conductivity = -5"), INVALID, "aquifer.conductivity = -5", "greater than 0"),
    "zero property": (put("thickness = 20", "thickness = 0"), INVALID, "aquifer.thickness = 0", "greater than 0"),
    "zero radius": (put(RADIUS, "radius = 0"), INVALID, "well.radius = 0", "greater than 0"),
    "specific yield in per cent": (add(K, "specific_yield = 20"), INVALID, "aquifer.specific_yield = 20", "at most 1"),
    "negative time": (put(TIMES, "values = [-1]"), INVALID, "times.values = [-1]", "0 or more"),
    "no times": (put(TIMES, "values = []"), INVALID, "times.values = []"),
    "times backwards": (put(TIMES, "start = 5\nstop = 1"), INVALID, "times.start = 5", "times.stop = 1"),
    "log times from zero": (put(TIMES, "start = 0\nstop = 1"), INVALID, "times.start = 0", "linear"),
    "k and t": (
        add(K, "transmissivity = 9"),
        INVALID,
        "aquifer.conductivity",
        "conductivity = 5",
        "aquifer.transmissivity = 9",
    ),
    "ss and s": (
        add(K, "storativity = 0.001"),
        INVALID,
        "aquifer.storativity",
        "specific_storage = 5e-06",
        "storativity = 0.001",
    ),
    "two anisotropies": (
        add(K, "anisotropy = 1\nvertical_conductivity = 2"),
        INVALID,
        "aquifer.anisotropy",
        "vertical_conductivity = 2",
    ),
    "rate and steps": (add(RATE, "steps = [[0, 1]]"), INVALID, "test.rate = 500", "test.steps = [[0, 1]]"),
    "rate and drawdown": (add(RATE, "drawdown = 2"), UNSUITED, "test.drawdown = 2"),
    "depth and screen": (
        add(DISTANCE, "depth = 1\nscreen = [1, 2]"),
        INVALID,
        "observation.OW1.depth",
        "OW1.depth = 1",
        "screen = [1, 2]",
    ),
    "distance and x": (add(DISTANCE, "x = 1"), INVALID, "observation.OW1.distance", "OW1.distance = 30", "OW1.x = 1"),
    "values and stop": (add(TIMES, "stop = 9"), INVALID, "times.values", "times.stop = 9"),
    "resistance and leakance": (
        SCENARIO + "[aquitard]\nresistance = 5\nleakance = 2",
        INVALID,
        "aquitard.resistance",
        "leakance = 2",
    ),
    "water table and aquitard": (
        add(K, "specific_yield = 0.2") + "[aquitard]\nresistance = 5",
        INVALID,
        "aquifer.specific_yield = 0.2",
        "aquitard.resistance = 5",
    ),
    "unconfined without yield": (add(K, 'type = "unconfined"'), MISSING, "aquifer.specific_yield"),
    "screen too deep": (add(RADIUS, "screen = [5, 24]"), INVALID, "well.screen = [5, 24]", "20 m", "aquifer.top"),
    "screen too high": (add(RADIUS, "screen = [-1, 4]"), INVALID, "well.screen = [-1, 4]", "above", "aquifer.top"),
    "screen upside down": (add(RADIUS, "screen = [9, 4]"), INVALID, "well.screen = [9, 4]"),
    "point too deep": (
        add(DISTANCE, "depth = 21"),
        INVALID,
        "observation.OW1.depth = 21",
        "below",
        "aquifer.thickness",
    ),
    "point above the top": (
        edited((K, f"{K}\ntop = 8"), (DISTANCE, f"{DISTANCE}\ndepth = 3")),
        INVALID,
        "observation.OW1.depth",
        "depth = 3",
    ),
    "point in the well": (put(RADIUS, "radius = 31"), INVALID, "observation.OW1.distance = 30", "31 m"),
    "point on the axis": (edited((RADIUS, ""), (DISTANCE, "x = 0\ny = 0")), INVALID, "observation.OW1.x = 0", "axis"),
    "point beyond the circle": (
        SCENARIO + '[[boundary]]\ntype = "no-flow"\nradius = 25',
        INVALID,
        "observation.OW1.distance = 30",
        "25 m",
    ),
    "skin inside the well": (SCENARIO + "[well.skin]\nradius = 0.0005", INVALID, "well.skin.radius = 0.0005"),
    "casing on a line source": (put(RADIUS, "casing_radius = 0.1"), MISSING, "well.radius", "well.casing_radius = 0.1"),
    "repeated name": (
        SCENARIO + '[[observation]]\nname = "OW1"\ndistance = 9',
        INVALID,
        "observation.2.name",
        'name = "OW1"',
    ),
    "name of the time column": (put('"OW1"', '"time"'), INVALID, "observation.time.name", 'name = "time"'),
    "name of the well column": (put('"OW1"', '"well"'), INVALID, "observation.well.name", 'name = "well"'),
    "steps out of order": (put(RATE, "steps = [[1, 5], [0.5, 9]]"), INVALID, "test.steps = [[1, 5], [0.5, 9]]"),
    "steps at one time": (put(RATE, "steps = [[0, 5], [0, 9]]"), INVALID, "test.steps = [[0, 5], [0, 9]]"),
    "stop before the last step": (put(RATE, "steps = [[0, 5], [3, 9]]\nduration = 2"), INVALID, "test.duration = 2"),
    "slug without a casing": (put(RATE, "displacement = 1"), MISSING, "well.casing_radius"),
    "constant head on a line": (edited((RATE, "drawdown = 1"), (RADIUS, "")), MISSING, "well.radius"),
    "no steady state": (put(TIMES, "values = [1, inf]"), "no-steady-state", "times.values = [1, inf]"),
    "no steady discharge": (
        edited((RATE, "drawdown = 1"), (TIMES, "values = [inf]")),
        "no-steady-state",
        "times.values",
        "values = [inf]",
    ),
    "solver for another test": (
        put(RATE, "drawdown = 1") + '[solver]\nname = "theis"',
        UNSUITED,
        'solver.name = "theis"',
        "constant-head",
        '"auto"',
    ),
    "solver without its water table": (
        SCENARIO + '[solver]\nname = "neuman"',
        UNSUITED,
        "solver.name",
        '"neuman"',
        "aquifer.specific_yield",
    ),
    "segments with uniform flux": (
        add(RADIUS, 'inflow = "uniform-flux"') + "[solver]\nsegments = 10",
        UNSUITED,
        "solver.segments = 10",
    ),
    "too many times": (put(TIMES, "count = 20_000_000"), INVALID, "times.count = 20000000", "10 million"),
}
# Their text says what the value must be, which is all the advice there is.
OUT_OF_RANGE = {"negative property", "zero property", "zero radius", "specific yield in per cent", "negative time"}
OUT_OF_RANGE |= {"wrong dimension in units", "too many times"}


@pytest.mark.parametrize("command", ["drawdown", "flux"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_with_its_remedy(tmp_path, fault, command):
    text, code, at_fault, *quoted = FAULTS[fault]
    result = run_in(tmp_path, text=text, command=command)
    assert_refused(result, "site.toml", *quoted, code=code, key=at_fault.partition(" = ")[0])
    error = refusal(result)
    assert error.subject.file == "site.toml" and (error.advice or fault in OUT_OF_RANGE)
    assert at_fault in result.stderr or fault == "missing test"


def test_the_keys_that_a_stated_type_overrules_are_named():
    text = add(K, 'type = "confined"\nspecific_yield = 0.2') + "[aquitard]\nresistance = 5"
    note = told.finding(wellcalc.drawdown(tomllib.loads(text)), "overruled-by-aquifer-type")
    assert (note.severity, note.subject.key) == ("note", "aquifer.type")
    assert note.figures["ignored"] == ["aquitard.resistance", "aquifer.specific_yield"]


LIMITS = {
    "output values": (lambda: put(TIMES, "start = 1\nstop = 2\ncount = 4_000_000"), None, "10 million"),
    "rate steps": (lambda: put(RATE, f"steps = {[[at, 1] for at in range(100_001)]}"), "test.steps", "100,000"),
    "observations": (lambda: SCENARIO + "[[observation]]\ndistance = 9\n" * 1000, "observation", "1,000"),
    "wells": (lambda: put(f"[well]\n{RADIUS}", "[[well]]\nrate = 1\n" * 1001), "well", "1,000"),
}


@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_is_refused_by_name(tmp_path, limit):
    text, key, size = LIMITS[limit]
    result = run_in(tmp_path, text=text())
    assert_refused(result, "site.toml", key or "", size, code="too-large", key=key)
    assert refusal(result).advice


def test_a_scenario_past_10_mb_is_refused_by_name(tmp_path):
    assert_refused(run_in(tmp_path, text=SCENARIO + "#" * 10_000_000), "site.toml", "10 MB", code="too-large")


def test_a_thousand_observations_are_within_the_limit(tmp_path):
    result = run_in(tmp_path, text=SCENARIO + "[[observation]]\ndistance = 9\n" * 999)
    assert result.stdout.splitlines()[0].count(",") == 1001


def test_a_data_file_past_500_mb_is_refused_by_name(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(600_000_000)  # sparse, so it takes no room
    text = edited((DISTANCE, f'{DISTANCE}\ndata = "huge.csv"'), (f"[times]\n{TIMES}", ""))
    assert_refused(run_in(tmp_path, text=text), "huge.csv", "500 MB", code="too-large")


@pytest.mark.parametrize(
    ("content", "code"),
    [(b"\x89PNG\r\n\x1a\n\x00\x00", "unreadable-file"), (b"", MISSING), (b"a = " + b"[" * 5000, "too-large")],
    ids=["png", "empty", "deep"],
)
def test_a_file_that_is_no_scenario_is_refused(tmp_path, content, code):
    assert_refused(run_in(tmp_path, text=content), "site.toml", code=code)


def test_a_path_that_is_absent_or_a_folder_is_refused(tmp_path):
    assert_refused(run("drawdown", tmp_path / "absent.toml"), "absent.toml", "wellcalc init", code="unreadable-file")
    assert_refused(run("drawdown", tmp_path), tmp_path.name, "wellcalc init", code="unreadable-file")


def test_a_real_process_shows_the_message_and_no_traceback():
    result = process("drawdown", "-", input=put(K, "conductivity = -5"))
    assert (result.returncode, result.stdout) == (2, "")
    assert "<stdin>: aquifer.conductivity = -5" in result.stderr and "Traceback" not in result.stderr
