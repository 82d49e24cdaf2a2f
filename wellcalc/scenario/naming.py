"""A site's keys as one of its tests knows them.

A site names its wells and tests, as in well.MW-1.screen and test.long.rate. The study of one test has a lone well and
a lone test, and the other wells are its observations.
"""

from collections.abc import Iterable

from ..errors import InputError, suggest
from ..model.study import SiteNames
from .keys import TABLES, subtables
from .keys.site import SITE_TEST
from .paths import split

SITE_TEST_KEYS = [key.name for key in SITE_TEST]


def joined(parts: Iterable[str]) -> str:
    """The inverse of `paths.split`."""
    return ".".join(f"'{part}'" if '"' in part else f'"{part}"' if {".", "'"} & set(part) else part for part in parts)


def take_name(parts: list[str], names: tuple[str, ...]) -> str | None:
    """Remove and return the name or number that follows `well` or `test` in a key; None if a key follows at once."""
    table = parts[0]
    if len(parts) < 3:
        return None
    if parts[1] in names:
        return parts.pop(1)
    if parts[1].isascii() and parts[1].isdigit() and 1 <= int(parts[1]) <= len(names):
        return names[int(parts.pop(1)) - 1]
    if parts[1] in (*TABLES[table], *subtables(table), *SITE_TEST_KEYS):
        return None
    raise InputError(f"{joined(parts)}: there is no {table} called {parts[1]}. {suggest(parts[1], names)}")


def by_place(names: SiteNames, parts: list[str]) -> list[str]:
    """A key of a test's readings or of a numbered observation, as one of the observation with that name."""
    if len(parts) > 2 and parts[:2] == ["test", "readings"]:
        return ["observation", parts[2], "data", *parts[3:]]
    if len(parts) > 2 and parts[0] == "observation" and parts[1] not in (*names.wells, *names.observations):
        numbered = {str(number): name for number, name in enumerate(names.observations, 1)}
        return ["observation", numbered.get(parts[1], parts[1]), *parts[2:]]
    return parts


def own_key(names: SiteNames | None, key: str, observed: Iterable[str]) -> str | None:
    """The key in a test whose observations are `observed`. None if it is about another test, or a place not in it."""
    if names is None:
        return key
    parts = split(key)
    if parts[0] == "test":
        if take_name(parts, names.tests) not in (None, names.test):
            return None
        if len(parts) > 2 and parts[1] == "set":
            return own_key(names, joined(parts[2:]), observed)
    elif parts[0] == "well" and (well := take_name(parts, names.wells)) not in (None, names.well):
        if parts[1] not in (*TABLES["observation"], "data"):
            return None
        parts = ["observation", str(well), *parts[1:]]
    parts = by_place(names, parts)
    if parts[0] == "observation" and len(parts) > 2:
        if parts[1] == names.well:
            return joined(["well", *parts[2:]])
        if parts[1] in (*names.wells, *names.observations) and parts[1] not in observed:
            return None
    return joined(parts)
