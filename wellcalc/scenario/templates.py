"""Scenarios that wellcalc writes itself: the starter, and the dimensionless type curves."""

import json
from collections.abc import Mapping
from typing import Any

from ..kinds import CONSTANT_HEAD, CONSTANT_RATE, SLUG, TEST_TYPES
from .keys import TABLES
from .keys.site import SITE_TEST
from .paths import Tree

_COMMENT_COLUMN = 28
# A leading # leaves a key or table commented out.
_STARTER: dict[str, dict[str, Any]] = {
    "units": {"length": "m", "time": "min", "rate": "L/s", "conductivity": "m/d"},
    "aquifer": {
        "thickness": 20,
        "conductivity": 10,
        "anisotropy": 0.1,
        "specific_storage": 1e-5,
        "#specific_yield": 0.2,
    },
    "#aquitard": {"#resistance": "500 d"},
    "well": {"radius": "6 in", "casing_radius": 0.15, "screen": [5, 12], "#skin_factor": 2},
    "test": {},
    "[observation]": {"name": "OW1", "distance": 30, "depth": 8},
    "#[boundary]": {"#type": "constant-head", "#distance": 200},
    "times": {"start": 0.1, "stop": "1 d", "count": 20},
}
_LAYERS: list[dict[str, Any]] = [
    {
        "name": "sand",
        "thickness": 12,
        "conductivity": 8,
        "anisotropy": 0.1,
        "specific_storage": 1e-5,
        "specific_yield": 0.2,
    },
    {"name": "clay", "thickness": 4, "resistance": "1000 d", "specific_storage": 2e-4},
    {
        "name": "gravel",
        "thickness": 14,
        "flow": "full",
        "conductivity": 60,
        "anisotropy": 0.3,
        "specific_storage": 5e-6,
    },
]
_IN_LAYERS: dict[str, dict[str, Any]] = {"well": {"screen": [20, 28]}, "[observation]": {"depth": 24}}
_IN_LAYERS["[well]"] = _IN_LAYERS["well"]
_PROJECT = {"name": "A project", "#client": "A client", "#analyst": "Your name"}
_SITE_WELLS = ("W-1", "W-2")
_TESTS: dict[str, dict[str, dict[str, Any]]] = {
    CONSTANT_RATE: {"test": {"rate": 5.8, "#duration": "12 h"}},
    CONSTANT_HEAD: {"test": {"drawdown": 3}},
    SLUG: {
        "test": {"displacement": 0.5},
        "[observation]": {"name": "OW1", "distance": 3, "depth": 8},
        "times": {"start": "1 s", "stop": 10, "count": 20},
    },
}


def _site_tables(test: str) -> list[tuple[str, dict[str, Any]]]:
    """Two wells with a test each, in place of the lone well, its test and its observation."""
    tables: list[tuple[str, dict[str, Any]]] = [("#data", {"#time_unit": "s", "#unit": "m"})]
    for number, name in enumerate(_SITE_WELLS):
        tables.append(("[well]", {"name": name, "x": 30 * number, "y": 0} | _STARTER["well"]))
    for name in _SITE_WELLS:
        keys = {"name": f"{name} {test}", "well": name, "type": test} | _TESTS[test]["test"]
        files = {"#data": "discharge.csv"} if test == CONSTANT_HEAD else {"#readings": {name: f"{name.lower()}.csv"}}
        tables.append(("[test]", keys | files | {"#set": {"well.skin_factor": 2}}))
    return tables


def _setting(table: str, name: str, value: Any) -> str:
    text = json.dumps(value, separators=(", ", " = "))
    keys = TABLES[table] | ({key.name: key for key in SITE_TEST} if table == "test" else {})
    help = keys[name.lstrip("#")].help.replace("`", "") if name != "#data" else "A table of the well's discharge."
    return f"{name.replace('#', '# ')} = {text} ".ljust(_COMMENT_COLUMN) + f"# {help}"


def starter(test: str, layers: bool = False, site: bool = False) -> str:
    """TOML, with each key's line of help as its comment."""
    tables = _STARTER | _TESTS[test]
    tables["test"] = {"type": test} | tables["test"]
    listed = list(tables.items())
    if layers:
        listed = [(table, values) for table, values in listed if table not in ("aquifer", "#aquitard")]
        listed[1:1] = [("[layer]", layer) for layer in _LAYERS]
    if site:
        of_one_test = ("well", "test", "[observation]", "#[boundary]", "times")
        ground = [(table, values) for table, values in listed if table not in of_one_test]
        listed = [("project", _PROJECT), *ground, *_site_tables(test), ("times", tables["times"])]
    if layers:
        listed = [(table, values | _IN_LAYERS.get(table, {})) for table, values in listed]
    lines = [
        "# A wellcalc scenario with made-up values. Run it with: wellcalc drawdown FILE",
        '# A bare number is in the units below; any value may carry its own, as in "6 in".',
        'title = "A site"' if site else f'title = "A {test} test"',
    ]
    for table, values in listed:
        lines += ["", f"# [{table[1:]}]" if table.startswith("#") else f"[{table}]"]
        lines += [_setting(table.strip("#[]"), name, value) for name, value in values.items()]
    return "\n".join(lines).replace("³", "3") + "\n"


def type_curve_tree(settings: Mapping[str, Any]) -> Tree | None:
    """A fully screened well of radius 1, with properties that make days equal to dimensionless time.

    None if the settings say more than the type of test, the times and the solver.
    """
    if not all(key.startswith(("test.type", "times.", "solver.")) for key in settings):
        return None
    test = settings["test.type"] if settings.get("test.type") in TEST_TYPES else CONSTANT_RATE
    slug = test == SLUG
    decades = range(-3, 2) if slug else range(-2, 8)
    return {
        "title": f"Type curve of a {test} test" + (", S rw²/rc² = 0.001" if slug else ""),
        "aquifer": {"thickness": 1, "transmissivity": 1 if slug else 1e-3, "storativity": 1e-3},
        "well": {"radius": 1} | ({"casing_radius": 1} if slug else {}),
        "test": {"type": test, {CONSTANT_RATE: "rate", CONSTANT_HEAD: "drawdown", SLUG: "displacement"}[test]: 1},
        "times": {"values": [factor * 10.0**power for power in decades for factor in (1, 2, 5)] + [10.0**decades.stop]},
    }
