"""One key as a field of a form: how it is labelled, and its value as it is typed there."""

import datetime
from typing import Any

import tomlkit

from ..typed import parse_list, parse_value
from ..units import LENGTH, NUMBER, RATE, TIME, UnitSystem
from . import values
from .saving import PATH_KEYS
from .values import Key

_LABELS = {"decision.at": "design time", "well.data.reading": "values are", "well.data.static": "static reading"}
# How to type a value that is more than one number.
_PATTERNS = {
    "screen": "top, bottom",
    "steps": "[start, rate], [start, rate]",
    "outline": "[x, y], [x, y], [x, y]",
    "line": "[x, y], [x, y]",
    "exclude": "time, [from, to]",
    "window": "from, to",
    "background": "from, to",
    "rows": "first, last",
    "lines": "cooper-jacob, theis-recovery",
    "test.start": "YYYY-MM-DD hh:mm:ss",
    "decision.at": "such as 20 yr",
    "decision.safety": "such as 30%",
}
_WORDS = (values.text, values.word, values.unit, values.choice, values.clock)  # these are never numbers or lists
_SINGLE = (values.number, values.integer, values.event, values.flag)


def field_data(kind: str, key: Key, units: UnitSystem) -> dict[str, Any]:
    unit = units[key.dimension].label if key.dimension != NUMBER and key.read is not values.unit else ""
    if key.read is values.steps:
        unit = f"{units[TIME].label}, {units[RATE].label}"
    common_units = {LENGTH: ["m", "ft"], TIME: ["s", "min", "h", "d"], RATE: ["L/s", "m3/h", "m3/d", "gpm"]}
    return {
        "name": key.name,
        "label": _LABELS.get(f"{kind}.{key.name}", key.name.replace("_", " ")),
        "pattern": _PATTERNS.get(f"{kind}.{key.name}") or _PATTERNS.get(key.name, ""),
        "unit": unit,
        "help": key.help.replace("`", ""),
        "choices": ["true", "false"] if key.read is values.flag else key.choices if key.read is values.choice else [],
        "examples": common_units.get(key.dimension, []) if key.read is values.unit else [],
        "is_file": key.name in PATH_KEYS,
        "is_long": key.name == "notes",
    }


def as_meant(key: Key, typed: str) -> Any:
    """A list needs no brackets, and text no quotes. So in a list of pairs, one pair in brackets is one entry."""
    if key.read in _WORDS:
        return typed.strip() or None
    if key.read not in _SINGLE and len(parts := parse_list(typed)) > 1:
        return parts
    value = parse_value(typed)
    is_of_pairs = key.takes_ranges or key.read is values.steps or key.name == "shifts"
    is_one_pair = isinstance(value, list) and len(value) == 2 and not any(isinstance(item, list) for item in value)
    return [value] if is_of_pairs and is_one_pair else value


def as_typed(value: Any) -> str:
    if isinstance(value, str | datetime.date | datetime.time):
        return str(value)
    if isinstance(value, list) and len(value) > 1:
        return ", ".join(map(_as_toml, value))
    return _as_toml(value)


def _as_toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{tomlkit.key(name)} = {_as_toml(item)}" for name, item in value.items()) + "}"
    return f"[{', '.join(map(_as_toml, value))}]" if isinstance(value, list) else tomlkit.item(value).as_string()
