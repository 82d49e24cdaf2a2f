"""Dotted keys as users write them, such as observation.OW1.depth, and their place in a scenario's tables."""

import json
import re
from functools import lru_cache
from typing import Any

from ..errors import InputError, suggest
from ..units import UnitSystem
from .keys import DATA_TABLES, LISTS, RIVALS, TABLES, TEST_KEYS, declaration, subtables
from .values import choice

Tree = dict[str, Any]  # a scenario as it is written
Entries = dict[str, list[str]]  # by list of tables, what each entry is called
_PART = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^."']+?))\s*(?:\.(?!$)|$)""")
_INDEX = re.compile(r"(\.\d+)+$")
_SYMBOLS = {
    "T": "transmissivity",
    "S": "storativity",
    "K": "conductivity",
    "Ss": "specific_storage",
    "Sy": "specific_yield",
}


def split(key: str) -> list[str]:
    parts, index = list[str](), 0
    while index < len(key) or not parts:
        match = _PART.match(key, index)
        if match is None:
            raise InputError(f"'{key}' is not a dotted key. Write it like aquifer.anisotropy or observation.OW1.depth.")
        parts.append(next(group for group in match.groups() if group is not None))
        index = match.end()
    return parts


def entries_of(tree: Tree) -> Entries:
    """An entry without a name gets OW1, PW1 or its number. A lone well is no list."""
    found = {}
    for table in LISTS:
        written, stem = tree.get(table, []), {"observation": "OW", "well": "PW", "layer": "layer"}.get(table, "")
        if table != "well" or isinstance(tree.get(table), list):
            found[table] = [
                str(entry.get("name", f"{stem}{number}")) if isinstance(entry, dict) else str(number)
                for number, entry in enumerate(written if isinstance(written, list) else [written], 1)
            ]
    return found


@lru_cache(maxsize=1024)
def split_index(path: str) -> tuple[str, list[int]]:
    """aquifer.drainage_constant.2 is that key and the index [1]."""
    whole = _INDEX.sub("", path)
    return whole, [int(part) - 1 for part in path[len(whole) :].split(".")[1:]]


def as_written(value: Any) -> str:
    """A value in TOML's spelling, cut short if it is long."""
    if isinstance(value, list):
        text = "["
        for each in value:
            text += f"{as_written(each)}, "
            if len(text) > 72:
                break
        text = f"{text.removesuffix(', ')}]"
    else:
        text = json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
    return text if len(text) <= 70 else f"{text[:66]} ..."


def unknown_key(table: str, name: str) -> str:
    """The remedy for a name that `table` does not have."""
    if table in ("", "aquifer") and name in _SYMBOLS:
        return f"Did you mean aquifer.{_SYMBOLS[name]}?"
    homes = [other for other, keys in TABLES.items() if name in keys and not other.endswith(("data", "project"))]
    remedy = suggest(name, [*TABLES[table], *subtables(table)])
    if homes and not remedy.startswith("Did"):
        return (
            "It belongs "
            + " or ".join(f"under [{home}]" if home else "before the first table" for home in homes[:2])
            + "."
        )
    return remedy


def resolve(entries: Entries, key: str) -> str:
    """The path of a user's key, with entries by number: observation.OW1.depth gives observation.1.depth."""
    parts, path, table = split(key), [], ""
    while parts:
        name = parts.pop(0)
        path.append(name)
        if name in TABLES[table]:
            if not all(part.isascii() and part.isdigit() and 0 < int(part) < 1e6 for part in parts):
                raise InputError(f"{key} is not a known key. Only a number, counted from 1, may follow {name}.")
            return ".".join(path + [str(int(part)) for part in parts])
        if name not in subtables(table):
            raise InputError(f"{key} is not a known key. {unknown_key(table, name)}")
        table = f"{table}.{name}".lstrip(".")
        if table in entries and parts:
            path.append(_entry_number(entries[table], table, parts.pop(0), key))
    if table in DATA_TABLES:
        return ".".join([*path, "file"])
    raise InputError(f"{key} is a table, not a key. Add one of: {', '.join(TABLES[table])}.")


def _entry_number(names: list[str], table: str, name: str, key: str) -> str:
    if name in names:
        return str(names.index(name) + 1)
    if name.isascii() and name.isdigit() and 1 <= int(name) <= len(names) + 1:
        return str(int(name))
    remedy = suggest(name, names) if names and name not in TABLES[table] else ""
    example = f"{table}.{names[0] if names else 1}.{name if name in TABLES[table] else 'distance'}"
    raise InputError(f"{key}: there is no {table} called {name}. {remedy or f'Name or number it, as in {example}.'}")


def display(entries: Entries, path: str) -> str:
    """The inverse of `resolve`."""
    table, _, rest = path.partition(".")
    number, dot, tail = rest.partition(".")
    names = entries.get(table, [])
    if not number.isdigit() or int(number) > len(names) or names.count(names[int(number) - 1]) > 1:
        return path
    name = names[int(number) - 1]
    return f'{table}."{name}"{dot}{tail}' if "." in name else f"{table}.{name}{dot}{tail}"


def lookup(tree: Tree, path: str) -> Any:
    """The value as written, or None."""
    node: Any = tree
    for part in path.split("."):
        if part.isdigit():
            items = node if isinstance(node, list) else [node]
            node = items[int(part) - 1] if int(part) <= len(items) else None
        elif isinstance(node, dict):
            node = node.get(part)
        elif part != "file":
            return None
    return node


@lru_cache(maxsize=1024)
def rivals(path: str) -> list[str]:
    """The paths that a value at `path` displaces."""
    parent, _, name = re.sub(r"(\.\d+)+$", "", path).rpartition(".")
    return [f"{parent}.{rival}" for rival in RIVALS.get((re.sub(r"\.\d+", "", parent), name), [])]


def assign(tree: Any, path: str, value: Any) -> None:
    """Write a value into nested tables, and displace its alternatives. None removes the key."""
    parts = path.split(".")
    if value is not None:
        for rival in rivals(path):
            assign(tree, rival, None)
    if path == "test.type" and value is not None:
        kept = TEST_KEYS[choice(value, declaration(path), UnitSystem())]
        for name in {name for names in TEST_KEYS.values() for name in names} - set(kept):
            assign(tree, f"test.{name}", None)
    node = tree
    for part, following in zip(parts, [*parts[1:], None], strict=True):
        slot: Any = int(part) - 1 if part.isdigit() else part
        if not isinstance(node, list if part.isdigit() else dict) or (part.isdigit() and slot > len(node)):
            raise InputError(f"{path} does not exist, and cannot be added. Set the whole value instead.")
        absent = slot == len(node) if part.isdigit() else slot not in node
        if value is None and (absent or following is None):
            if not absent:
                del node[slot]
            return
        new = value if following is None else [] if following.isdigit() else {}
        if absent and isinstance(node, list):
            node.append(new)
        elif absent or following is None:
            node[slot] = new
        elif following.isdigit() and not isinstance(node[slot], list):
            node[slot] = [node[slot]]
        elif part == "data" and isinstance(node[slot], str):
            node[slot] = {"file": node[slot]}
        node = node[slot]
