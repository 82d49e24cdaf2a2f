"""Loading, starting and saving scenarios, and reading one file of measurements."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import INVALID_OPTION, UNWRITABLE_FILE, InputError, suggest
from ..frontend import option
from ..kinds import ALL_EVENTS, CONSTANT_RATE, TEST_TYPES
from ..model.origin import Origin
from ..output.files import check_target, write_file
from ..result import Result
from ..scenario.document import Scenario, plain
from ..scenario.keys.data import OF_A_RECORD
from ..scenario.schema import json_schema
from ..scenario.templates import starter
from ..units import LENGTH, POSITIVE, TIME, UnitSystem
from .arguments import checked
from .calls import Source, public, scenario_of
from .slug_events import is_key_of_events, with_each_slug
from .values import bad_option, in_si

Target = str | os.PathLike[str]

_RECORD_KEYS = {key.name: key for key in OF_A_RECORD}
_FOR_EVENTS = ("reading", "sheet", "column", "time_column", "unit", "time_unit", "date_order", "decimal", "density")


@checked
def load(source: Source, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Check a scenario: the path of a TOML file, a dict of the same shape, or a scenario already loaded.

    `overrides` sets dotted keys, such as {"observation.OW1.depth": "8 ft"}; None removes a key.
    """
    settings = overrides or {}
    scenario = scenario_of(source)
    if any(is_key_of_events(scenario, key) for key in settings):
        return with_each_slug(scenario, settings)
    return scenario.with_settings(settings)


@checked
def init(
    path: Target | None = None,
    *,
    test: str = CONSTANT_RATE,
    layers: bool = False,
    site: bool = False,
    force: bool = False,
) -> Result:
    """A commented starter scenario, as `text` and in the file `path`. Only `force` replaces a file.

    With `layers` the ground is a borehole log of three layers, in place of one aquifer. A `site` has two wells, each
    with a test.
    """
    if test not in TEST_TYPES:
        raise bad_option("test", test, "there is no such test.", suggest(str(test), TEST_TYPES))
    text = starter(test, layers, site)
    if path is not None:
        check_target(Path(path))
        if Path(path).is_file() and not force:
            advice = f"Choose another name, or replace it with {option('force', True)}."
            raise InputError("It already exists.", advice, kind=UNWRITABLE_FILE, file=str(path))
        write_file(Path(path), [text])
    return Result([], text=text, written_to=None if path is None else Path(path))


@checked
def schema(path: Target | None = None) -> Result:
    """A JSON Schema of scenarios for an editor, as `text` and in the file `path`."""
    text = json.dumps(json_schema(), indent=1, ensure_ascii=False) + "\n"
    if path is not None:
        check_target(Path(path))
        if Path(path).suffix.lower() != ".json":
            raise InputError("A schema is JSON.", "End its name in .json.", kind=UNWRITABLE_FILE, file=str(path))
        write_file(Path(path), [text])
    return Result([], text=text, written_to=None if path is None else Path(path))


@public
def record(file: Target, *, events: bool = False, thickness: float | str | None = None, **keys: Any) -> Result:
    """A logger's export or a table as clean readings, or with `events` the slug tests in it.

    The further keywords are the keys of a scenario's data table, such as `start`, `static` and `barometer`. Bare
    times are in seconds, or in `time_unit` if that is given. `thickness` is for `jacob_correction`.
    """
    from ..output.record_plot import events_figure, record_figure
    from ..records.listing import list_each_event, list_events, list_readings
    from ..records.settings import Settings

    given = {name: plain(value) for name, value in keys.items() if value is not None}
    units = UnitSystem({TIME: _checked("time_unit", given.get("time_unit", "s"), UnitSystem())})
    values: dict[str, Any] = {"thin": False} | {name: _checked(name, value, units) for name, value in given.items()}
    settings = Settings(origin=Origin(str(file), "", dict.fromkeys(given, "")), units=units, **values)
    if thickness is not None and not settings.jacob_correction:
        raise InputError(
            f"{option('thickness')} is used only by {option('jacob_correction')}.",
            "Add that, or leave it out.",
            kind=INVALID_OPTION,
        )
    result: Result
    if events:
        if idle := sorted(given.keys() - set(_FOR_EVENTS)):
            raise InputError(
                f"{option('events')} searches the whole record as it is, so {option(idle[0])} has no effect.",
                "Remove one.",
                kind=INVALID_OPTION,
            )
        result = list_events(Path(file), settings)
    elif settings.event == ALL_EVENTS:
        result = list_each_event(Path(file), settings)
    else:
        saturated = None if thickness is None else in_si("thickness", thickness, units[LENGTH], POSITIVE)
        result = list_readings(Path(file), settings, saturated)
    result.draw = events_figure if events or settings.event == ALL_EVENTS else record_figure
    return result


def _checked(name: str, value: Any, units: UnitSystem) -> Any:
    """A keyword's value, checked by the declaration of the key that it mirrors."""
    if name not in _RECORD_KEYS:
        raise TypeError(f"record() got an unexpected keyword argument {name!r}. {suggest(name, _RECORD_KEYS)}")
    if name == "trend" and isinstance(value, int | float) and value:
        raise bad_option(name, value, "it has no unit.", 'Give its unit too, as in "2 cm/d".')
    key = _RECORD_KEYS[name]
    try:
        return key.read(value, key, units)
    except InputError as error:
        raise error.within(option(name, value), kind=INVALID_OPTION) from None
