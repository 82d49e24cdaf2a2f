"""A JSON Schema of a scenario, from the keys' declarations, with which an editor completes and checks keys.

It knows each key's shape, choices and range. Units, and whether keys agree with each other, are beyond it.
"""

import math
from typing import Any

from ..units import NUMBER, UnitSystem
from . import values
from .keys import DATA_TABLES, LISTS, RIVALS, TABLES, subtables
from .keys.site import SITE_TEST
from .values import Key

Schema = dict[str, Any]

_QUANTITY: Schema = {"type": ["number", "string"]}  # a text has its own unit
_TEXT: Schema = {"type": ["string", "integer"]}
_DATA: Schema = {"anyOf": [{"type": "string"}, {"$ref": "#/definitions/data"}]}


def _list(items: Schema, length: int | None = None) -> Schema:
    return {"type": "array", "items": items} | ({"minItems": length, "maxItems": length} if length else {})


def _one_or_more(item: Schema) -> Schema:
    return {"anyOf": [item, _list(item)]}


_PAIR = _list(_QUANTITY, 2)
_SHAPES: dict[Any, Schema] = {
    values.numbers: _one_or_more(_QUANTITY),
    values.times: _one_or_more(_QUANTITY),
    values.screen: _one_or_more(_PAIR),
    values.window: _PAIR,
    values.head_range: _PAIR,
    values.line: _list(_PAIR, 2),
    values.polygon: _list(_PAIR),
    values.steps: {"anyOf": [{"type": "string"}, _list(_PAIR)]},
    values.monthly: _list(_QUANTITY, 12),
    values.event: {"type": ["integer", "string"], "minimum": 1},
    values.flag: {"type": "boolean"},
    values.text: _TEXT,
    values.word: _TEXT,
    values.unit: _TEXT,
    values.texts: _one_or_more(_TEXT),
    values.clock: {},  # TOML's dates and times have no type in JSON
    values.deferred: {},
}
_OF_A_SITES_TEST: dict[str, Schema] = {
    "readings": {"type": "object", "additionalProperties": _DATA},
    "set": {"type": "object"},
}


def json_schema() -> Schema:
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "A wellcalc scenario"}
    return head | _table("") | {"definitions": {"data": _table("data")}}


def _table(table: str) -> Schema:
    properties = {name: _key(key) for name, key in TABLES[table].items()}
    properties |= {name: _inner(f"{table}.{name}".lstrip(".")) for name in subtables(table)}
    excluding = {
        name: {"not": {"anyOf": [{"required": [rival]} for rival in rivals]}}
        for (home, name), rivals in RIVALS.items()
        if home == table
    }
    whole = {"type": "object", "properties": properties, "additionalProperties": False}
    return whole | ({"dependencies": excluding} if excluding else {})


def _inner(table: str) -> Schema:
    if table in DATA_TABLES:
        return _DATA
    whole = _table(table)
    if table != "test":
        return _one_or_more(whole) if table in LISTS else whole
    of_a_site = {key.name: _key(key) | _OF_A_SITES_TEST.get(key.name, {}) for key in SITE_TEST}
    return {"anyOf": [whole, _list(whole | {"properties": whole["properties"] | of_a_site})]}


def _key(key: Key) -> Schema:
    description = key.help
    if key.dimension != NUMBER and key.read is not values.unit:
        description += f" A bare number is in {UnitSystem()[key.dimension].label}, unless [units] says otherwise."
    if key.read is values.choice:
        shape: Schema = {"enum": list(key.choices)}
    elif key.read is values.choices:
        shape = _one_or_more({"enum": list(key.choices)})
    elif key.read in (values.number, values.integer):
        shape = {"type": ["integer" if key.read is values.integer else "number", "string"]} | _limits(key)
    else:
        shape = _SHAPES[key.read]
    return shape | {"description": description.strip()}


def _limits(key: Key) -> Schema:
    """A limit other than 0 is in SI, so it holds for a bare number only if that has no unit."""
    ends = {"minimum" if key.range.closed else "exclusiveMinimum": key.range.low, "maximum": key.range.high}
    return {name: end for name, end in ends.items() if math.isfinite(end) and (not end or key.dimension == NUMBER)}
