"""A faulty scenario ends with exit 2 and a message that gives the file, the key, the value and the remedy."""

import pytest
from command_line import SCENARIO, assert_refused, edited, process, run, run_in

K, RADIUS, RATE, DISTANCE, TIMES = (
    "conductivity = 5",
    "radius = 0.001",
    "rate = 500",
    "distance = 30",
    "values = [0.1, 1]",
)


def put(old, new):
    return edited((old, new))


def add(after, line):
    return edited((after, f"{after}\n{line}"))


# The scenario, then what the message must hold. The last words are the remedy.
FAULTS = {
    "broken toml": (put(K, "conductivity = 5 m/d"), "line 5", "conductivity = 5 m/d", "in quotes"),
    "decimal comma": (put(K, "conductivity = 5,5"), "line 5", "decimal point"),
    "curly quotes": (put('"OW1"', "“OW1”"), "line 15", "straight quotes"),
    "repeated key": (add(K, K), "line 6", "once"),
    "unknown key": (put(K, "conductivty = 5"), "aquifer.conductivty = 5", "Did you mean conductivity?"),
    "a symbol for a key": (put(K, "K = 5"), "aquifer.K = 5", "Did you mean aquifer.conductivity?"),
    "unknown table": (put("[aquifer]", "[aquifier]"), "aquifier", "Did you mean aquifer?"),
    "key in the wrong table": (add(RATE, "anisotropy = 0.1"), "test.anisotropy = 0.1", "[aquifer]"),
    "unknown choice": (add(RATE, 'type = "constant-rat"'), 'test.type = "constant-rat"', "Did you mean constant-rate?"),
    "unknown solver": (SCENARIO + '[solver]\nname = "thies"', 'solver.name = "thies"', "Did you mean theis?"),
    "unknown unit": (put(DISTANCE, 'distance = "30 metrs"'), 'observation.OW1.distance = "30 metrs"', '"2.5 m"'),
    "missing conductivity": (put(K, ""), "aquifer.transmissivity", "missing", "aquifer.conductivity"),
    "missing storage": (put("specific_storage = 5e-6", ""), "aquifer.storativity", "missing", "Give"),
    "missing thickness": (put("thickness = 20", ""), "aquifer.conductivity = 5", "aquifer.thickness", "Add"),
    "missing test": (put(RATE, ""), "missing", "[test]", "give a rate"),
    "missing distance": (put(DISTANCE, ""), "observation.OW1.distance", "missing", "Place"),
    "x without y": (put(DISTANCE, "x = 3"), "observation.OW1.y", "missing", "x and y"),
    "wrong dimension": (put(K, 'conductivity = "5 m2/d"'), 'aquifer.conductivity = "5 m2/d"', "length per time"),
    "unit on a plain number": (add(K, 'anisotropy = "2 m"'), 'aquifer.anisotropy = "2 m"', "plain number"),
    "wrong dimension in units": (SCENARIO + '[units]\nrate = "m/d"', 'units.rate = "m/d"', "volume per time"),
    "nan": (put(K, "conductivity = nan"), "aquifer.conductivity = nan", "Write"),
    "nan time": (put(TIMES, "values = [1, nan]"), "times.values = [1, nan]", "Write"),
    "infinite rate": (put(RATE, "rate = inf"), "test.rate = inf", "Write"),
    "true for a number": (put(K, "conductivity = true"), "aquifer.conductivity = true", "Write a number"),
    "negative property": (put(K, "conductivity = -5"), "aquifer.conductivity = -5", "greater than 0"),
    "zero property": (put("thickness = 20", "thickness = 0"), "aquifer.thickness = 0", "greater than 0"),
    "zero radius": (put(RADIUS, "radius = 0"), "well.radius = 0", "greater than 0"),
    "specific yield in per cent": (add(K, "specific_yield = 20"), "aquifer.specific_yield = 20", "at most 1"),
    "negative time": (put(TIMES, "values = [-1]"), "times.values = [-1]", "0 or more"),
    "no times": (put(TIMES, "values = []"), "times.values = []", "at least one"),
    "times backwards": (put(TIMES, "start = 5\nstop = 1"), "times.start = 5", "times.stop = 1", "Swap"),
    "log times from zero": (put(TIMES, "start = 0\nstop = 1"), "times.start = 0", "linear"),
    "k and t": (add(K, "transmissivity = 9"), "conductivity = 5", "aquifer.transmissivity = 9", "Keep one"),
    "ss and s": (add(K, "storativity = 0.001"), "specific_storage = 5e-06", "storativity = 0.001", "Keep one"),
    "two anisotropies": (add(K, "anisotropy = 1\nvertical_conductivity = 2"), "vertical_conductivity = 2", "Keep one"),
    "rate and steps": (add(RATE, "steps = [[0, 1]]"), "test.rate = 500", "test.steps = [[0, 1]]", "Keep one"),
    "rate and drawdown": (add(RATE, "drawdown = 2"), "test.drawdown = 2", "Remove"),
    "depth and screen": (add(DISTANCE, "depth = 1\nscreen = [1, 2]"), "OW1.depth = 1", "screen = [1, 2]", "Keep one"),
    "distance and x": (add(DISTANCE, "x = 1"), "OW1.distance = 30", "OW1.x = 1", "Keep one"),
    "values and stop": (add(TIMES, "stop = 9"), "times.stop = 9", "Keep one"),
    "resistance and leakance": (SCENARIO + "[aquitard]\nresistance = 5\nleakance = 2", "leakance = 2", "Keep one"),
    "water table and aquitard": (
        add(K, "specific_yield = 0.2") + "[aquitard]\nresistance = 5",
        "aquifer.specific_yield = 0.2",
        "aquitard.resistance = 5",
        "Keep one",
    ),
    "unconfined without yield": (add(K, 'type = "unconfined"'), "aquifer.specific_yield", "missing", "needs it"),
    "screen too deep": (add(RADIUS, "screen = [5, 24]"), "well.screen = [5, 24]", "20 m", "aquifer.top"),
    "screen too high": (add(RADIUS, "screen = [-1, 4]"), "well.screen = [-1, 4]", "above", "aquifer.top"),
    "screen upside down": (add(RADIUS, "screen = [9, 4]"), "well.screen = [9, 4]", "smaller one first"),
    "point too deep": (add(DISTANCE, "depth = 21"), "observation.OW1.depth = 21", "below", "aquifer.thickness"),
    "point above the top": (edited((K, f"{K}\ntop = 8"), (DISTANCE, f"{DISTANCE}\ndepth = 3")), "depth = 3", "Check"),
    "point in the well": (put(RADIUS, "radius = 31"), "observation.OW1.distance = 30", "inside the well", "Move"),
    "point on the axis": (edited((RADIUS, ""), (DISTANCE, "x = 0\ny = 0")), "observation.OW1.x = 0", "axis", "Move"),
    "point beyond the circle": (
        SCENARIO + '[[boundary]]\ntype = "no-flow"\nradius = 25',
        "observation.OW1.distance = 30",
        "25 m",
        "Move",
    ),
    "skin inside the well": (
        SCENARIO + "[well.skin]\nradius = 0.0005",
        "well.skin.radius = 0.0005",
        "from the well's axis",
    ),
    "casing on a line source": (put(RADIUS, "casing_radius = 0.1"), "well.casing_radius = 0.1", "Add the radius"),
    "repeated name": (SCENARIO + '[[observation]]\nname = "OW1"\ndistance = 9', 'name = "OW1"', "its own"),
    "name of the time column": (put('"OW1"', '"time"'), 'name = "time"', "another name"),
    "name of the well column": (put('"OW1"', '"well"'), 'name = "well"', "another name"),
    "steps out of order": (
        put(RATE, "steps = [[1, 5], [0.5, 9]]"),
        "test.steps = [[1, 5], [0.5, 9]]",
        "earliest first",
    ),
    "steps at one time": (put(RATE, "steps = [[0, 5], [0, 9]]"), "test.steps = [[0, 5], [0, 9]]", "earliest first"),
    "stop before the last step": (put(RATE, "steps = [[0, 5], [3, 9]]\nduration = 2"), "test.duration = 2", "lengthen"),
    "slug without a casing": (put(RATE, "displacement = 1"), "well.casing_radius", "missing", "slug test needs"),
    "constant head on a line": (edited((RATE, "drawdown = 1"), (RADIUS, "")), "well.radius", "missing", "needs it"),
    "no steady state": (put(TIMES, "values = [1, inf]"), "times.values = [1, inf]", "finite time"),
    "no steady discharge": (edited((RATE, "drawdown = 1"), (TIMES, "values = [inf]")), "values = [inf]", "finite time"),
    "solver for another test": (
        put(RATE, "drawdown = 1") + '[solver]\nname = "theis"',
        'solver.name = "theis"',
        "constant-head",
        '"auto"',
    ),
    "solver without its water table": (SCENARIO + '[solver]\nname = "neuman"', '"neuman"', "aquifer.specific_yield"),
    "segments with uniform flux": (
        add(RADIUS, 'inflow = "uniform-flux"') + "[solver]\nsegments = 10",
        "solver.segments = 10",
        "Remove",
    ),
    "too many times": (put(TIMES, "count = 20_000_000"), "times.count = 20000000", "10 million"),
}


@pytest.mark.parametrize("command", ["drawdown", "flux"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_with_its_remedy(tmp_path, fault, command):
    text, *words = FAULTS[fault]
    assert_refused(run_in(tmp_path, text=text, command=command), "site.toml", *words)


LIMITS = {
    "output values": (lambda: put(TIMES, "start = 1\nstop = 2\ncount = 4_000_000"), "10 million", "fewer"),
    "rate steps": (
        lambda: put(RATE, f"steps = {[[at, 1] for at in range(100_001)]}"),
        "test.steps",
        "100,000",
        "Merge",
    ),
    "observations": (lambda: SCENARIO + "[[observation]]\ndistance = 9\n" * 1000, "[[observation]]", "1,000", "Split"),
    "wells": (lambda: put(f"[well]\n{RADIUS}", "[[well]]\nrate = 1\n" * 1001), "[[well]]", "1,000", "Split"),
    "file size": (lambda: SCENARIO + "#" * 10_000_000, "10 MB"),
}


@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_is_refused_by_name(tmp_path, limit):
    text, *words = LIMITS[limit]
    assert_refused(run_in(tmp_path, text=text()), "site.toml", *words)


def test_a_thousand_observations_are_within_the_limit(tmp_path):
    result = run_in(tmp_path, text=SCENARIO + "[[observation]]\ndistance = 9\n" * 999)
    assert result.stdout.splitlines()[0].count(",") == 1001


def test_a_data_file_past_500_mb_is_refused_by_name(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(600_000_000)  # sparse, so it takes no room
    text = edited((DISTANCE, f'{DISTANCE}\ndata = "huge.csv"'), (f"[times]\n{TIMES}", ""))
    assert_refused(run_in(tmp_path, text=text), "huge.csv", "500 MB")


@pytest.mark.parametrize(
    "content", [b"\x89PNG\r\n\x1a\n\x00\x00", b"", b"a = " + b"[" * 5000], ids=["png", "empty", "deep"]
)
def test_a_file_that_is_no_scenario_is_refused(tmp_path, content):
    assert_refused(run_in(tmp_path, text=content), "site.toml")


def test_a_path_that_is_absent_or_a_folder_is_refused(tmp_path):
    assert_refused(run("drawdown", tmp_path / "absent.toml"), "absent.toml", "wellcalc init")
    assert_refused(run("drawdown", tmp_path), tmp_path.name, "Check the path")


def test_a_real_process_shows_the_message_and_no_traceback():
    result = process("drawdown", "-", input=put(K, "conductivity = -5"))
    assert (result.returncode, result.stdout) == (2, "")
    assert "<stdin>: aquifer.conductivity = -5" in result.stderr and "Traceback" not in result.stderr
