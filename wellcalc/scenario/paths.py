"""Dotted keys as users write them, such as observation.OW1.depth, and their place in a scenario's tables."""

import json
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from ..errors import UNKNOWN_KEY, InputError, suggest
from ..units import UnitSystem, invalid
from .keys import DATA_TABLES, LISTS, RIVALS, TABLES, TEST_KEYS, declaration, pattern, subtables
from .values import choice

Tree = dict[str, Any]  # a scenario as it is written
Entries = dict[str, list[str]]  # by list of tables, what each entry is called
_PART = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^."']+?))\s*(?:\.(?!$)|$)""")
_INDEX = re.compile(r"(\.\d+)+$")
_NAME_STEMS = {"observation": "OW", "well": "PW", "layer": "layer", "test": "test "}
_LONGEST_QUOTE = 70  # characters of a value in a message
_SYMBOLS = {
    "T": "transmissivity",
    "S": "storativity",
    "K": "conductivity",
    "Ss": "specific_storage",
    "Sy": "specific_yield",
}


def split(key: str) -> list[str]:
    parts: list[str] = []
    position = 0
    while position < len(key) or not parts:
        match = _PART.match(key, position)
        if match is None:
            advice = "Write it like aquifer.anisotropy or observation.OW1.depth."
            raise InputError(f"'{key}' is not a dotted key.", advice, kind=UNKNOWN_KEY, key=key)
        parts.append(next(group for group in match.groups() if group is not None))
        position = match.end()
    return parts


def joined(parts: Iterable[str]) -> str:
    """The inverse of `split`."""
    return ".".join(map(_quoted, parts))


def _quoted(part: str) -> str:
    if '"' in part:
        return f"'{part}'"
    return f'"{part}"' if "." in part or "'" in part or part != part.strip() else part


def is_number(part: str) -> bool:
    """Whether a part of a key counts an entry or an item. No list has a million."""
    return part.isascii() and part.isdigit() and len(part) <= 6 and int(part) > 0


def listed(written: Any) -> list[Any]:
    """A list, though it be written as its one entry."""
    return written if isinstance(written, list) else [written]


def names_in(tree: Tree, table: str) -> list[str]:
    """Of the entries in a list of tables. One without a name gets OW1, PW1 and the like, or its number."""
    stem = _NAME_STEMS.get(table, "")
    return [
        str(entry.get("name", f"{stem}{number}")) if isinstance(entry, dict) else str(number)
        for number, entry in enumerate(listed(tree.get(table, [])), 1)
    ]


def entries_of(tree: Tree) -> Entries:
    """A lone well is no list."""
    return {table: names_in(tree, table) for table in LISTS if table != "well" or isinstance(tree.get(table), list)}


@lru_cache(maxsize=1024)
def split_index(path: str) -> tuple[str, list[int]]:
    """aquifer.drainage_constant.2 is that key and the index [1]."""
    whole = _INDEX.sub("", path)
    return whole, [int(part) - 1 for part in path[len(whole) :].split(".")[1:]]


def as_written(value: Any) -> str:
    """A value in TOML's spelling, cut short if it is long."""
    if isinstance(value, list):
        text = "["
        for item in value:
            text += f"{as_written(item)}, "
            if len(text) > _LONGEST_QUOTE + len(", "):
                break
        text = f"{text.removesuffix(', ')}]"
    else:
        text = json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[: _LONGEST_QUOTE - len(' ...')]} ..."


def advice_on_unknown(table: str, name: str) -> str:
    """For a name that `table` does not have: the key that may be meant, or else the table that has it."""
    if table in ("", "aquifer") and name in _SYMBOLS:
        return f"Did you mean aquifer.{_SYMBOLS[name]}?"
    known = [*TABLES[table], *subtables(table)]
    homes = [other for other, keys in TABLES.items() if name in keys and not other.endswith(("data", "project"))]
    places = [f"under [{home}]" if home else "before the first table" for home in homes[:2]]
    return suggest(name, known, otherwise=f"It belongs {' or '.join(places)}." if places else "")


def resolve(entries: Entries, key: str, may_be_table: bool = False) -> str:
    """The path of a user's key, with entries by number: observation.OW1.depth gives observation.1.depth."""

    def unknown(advice: str, text: str = "is not a known key.") -> InputError:
        return InputError(f"{key} {text}", advice, kind=UNKNOWN_KEY, key=key)

    parts = split(key)
    path = []
    table = ""
    while parts:
        name = parts.pop(0)
        path.append(name)
        if name in TABLES[table]:
            if not all(map(is_number, parts)):
                raise unknown(f"Only a number, counted from 1, may follow {name}.")
            return ".".join(path + [str(int(part)) for part in parts])
        if name not in subtables(table):
            raise unknown(advice_on_unknown(table, name))
        table = f"{table}.{name}".lstrip(".")
        if table in entries and parts:
            path.append(str(entry_number(entries[table], table, parts.pop(0), key)))
    if may_be_table:
        return ".".join(path)
    if table in DATA_TABLES:
        return ".".join([*path, "file"])
    raise unknown(f"Add one of: {', '.join(TABLES[table] or subtables(table))}.", "is a table, not a key.")


def entry_number(names: list[str], table: str, name: str, key: str) -> int:
    """Of the entry that a key names or numbers. The number after the last stands for a new one."""
    if name in names:
        return names.index(name) + 1
    if is_number(name) and int(name) <= len(names) + 1:
        return int(name)
    if names and name not in TABLES[table]:
        advice = suggest(name, names)
    else:
        example = [table, names[0] if names else "1", name if name in TABLES[table] else "distance"]
        advice = f"Name or number it, as in {joined(example)}."
    raise InputError(f"{key}: there is no {table} called {name}.", advice, kind=UNKNOWN_KEY, key=key)


def display(entries: Entries, path: str) -> str:
    """The inverse of `resolve`."""
    table, _, rest = path.partition(".")
    number, dot, tail = rest.partition(".")
    names = entries.get(table, [])
    if not number.isdigit() or int(number) > len(names) or names.count(names[int(number) - 1]) > 1:
        return path
    return joined([table, names[int(number) - 1]]) + dot + tail


def lookup(tree: Tree, path: str) -> Any:
    """The value as written, or None."""
    node: Any = tree
    for part in path.split("."):
        if part.isdigit():
            items = listed(node)
            node = items[int(part) - 1] if int(part) <= len(items) else None
        elif isinstance(node, dict):
            node = node.get(part)
        elif part != "file":
            return None
    return node


@lru_cache(maxsize=1024)
def rivals(path: str) -> list[str]:
    """The paths that a value at `path` displaces."""
    table, _, name = split_index(path)[0].rpartition(".")
    return [f"{table}.{rival}" for rival in RIVALS.get((pattern(table), name), [])]


def assigned(tree: Tree, path: str, value: Any) -> Tree:
    """A copy with a value in place of its alternatives. None removes the key. What stays the same is shared."""
    if value is not None:
        displaced = rivals(path)
        if path == "test.type":
            suited = TEST_KEYS[choice(value, declaration(path), UnitSystem())]
            displaced = [f"test.{name}" for names in TEST_KEYS.values() for name in names if name not in suited]
        for rival in displaced:
            tree = _with(tree, rival.split("."), None)
    return _with(tree, path.split("."), value)


def _with(node: Any, route: list[str], value: Any) -> Any:
    """A copy of a table or a list, with a value at the end of a route through it."""
    step, *rest = route
    slot: Any
    if step.isdigit():
        node = listed(node)
        slot = int(step) - 1
        is_reachable, is_there = slot <= len(node), slot < len(node)
    else:
        slot = step
        is_reachable = isinstance(node, dict)
        is_there = is_reachable and slot in node
    if not is_reachable:
        raise invalid("That does not exist, and cannot be added.", "Set the whole value instead.")
    if value is None and not is_there:
        return node
    if rest:
        inner = node[slot] if is_there else [] if rest[0].isdigit() else {}
        value = _with({"file": inner} if step == "data" and isinstance(inner, str) else inner, rest, value)
    changed = node.copy()
    if value is None:
        del changed[slot]
    elif step.isdigit() and not is_there:
        changed.append(value)
    else:
        changed[slot] = value
    return changed
