"""What a key of a site is about, and what it is called in the study of one test.

A site names its wells and tests, as in well.MW-1.screen and test.long.rate. The study of one test has a lone well and
a lone test, and the other wells are its observations.
"""

from collections.abc import Collection
from typing import NamedTuple

from ..errors import UNKNOWN_KEY, InputError, suggest
from ..model.study import SiteNames, Study
from . import fields
from .keys import TABLES, subtables
from .keys.site import SITE_TEST
from .paths import is_number, joined, resolve, split

_KEYS_OF = {table: {*TABLES[table], *subtables(table)} for table in ("well", "observation", "test")}
_KEYS_OF["test"] |= {key.name for key in SITE_TEST}


class SiteKey(NamedTuple):
    """A dotted key taken apart. A test's readings count as the `data` of their place."""

    table: str
    inner: tuple[str, ...]  # the rest, within that table or place
    place: str | None = None  # the well or observation that it names
    test: str | None = None  # the test that it names
    in_set: bool = False  # whether it is for that test's own `set`

    @classmethod
    def of(cls, key: str, names: SiteNames) -> "SiteKey":
        table, *inner = split(key)
        if table == "test":
            test = _take_name(inner, names.tests, table, key)
            if len(inner) > 1 and inner[0] == "set":
                of_set = cls.of(joined(inner[1:]), names)
                return of_set._replace(test=test or of_set.test, in_set=True)
            if len(inner) > 1 and inner[0] == "readings":
                return cls("observation", ("data", *inner[2:]), inner[1], test)
            return cls(table, tuple(inner), test=test)
        place = None
        if table == "well":
            place = _take_name(inner, names.wells, table, key)
        elif table == "observation" and inner:
            place = inner.pop(0)  # it may be that of a new observation
            if place not in names.wells:
                place = _named(place, names.observations) or place
        return cls(table, tuple(inner), place)

    def place_in(self, names: SiteNames) -> str | None:
        """Its place in one test, where a well's key that names no well is that of the tested one."""
        return names.well if self.is_of_tested_well else self.place

    @property
    def is_of_tested_well(self) -> bool:
        return self.table == "well" and self.place is None

    @property
    def is_of_readings(self) -> bool:
        return self.table in ("well", "observation") and self.inner[:1] == ("data",)

    @property
    def is_of_a_test(self) -> bool:
        """Whether a `[[test]]` has a place for it outside its `set`."""
        return self.table == "test" or self.is_of_readings

    @property
    def spelt(self) -> str:
        """Without its test."""
        return joined([self.table, *filter(None, [self.place]), *self.inner])

    def is_only_of(self, role: str) -> bool:
        """Whether it names a place, and is a key that only a "well" has, or only an "observation"."""
        roles = [table for table in ("well", "observation") if self.inner and self.inner[0] in _KEYS_OF[table]]
        return self.place is not None and roles == [role]

    def goes_in_set(self, names: SiteNames) -> bool:
        """Whether only a test's `set` can hold it."""
        is_of_idle_well = self.place in names.wells and self.is_only_of("observation")
        return (self.in_set or is_of_idle_well) and not self.is_of_a_test

    def plays_a_part(self, names: SiteNames) -> bool:
        """In one test. A well has a skin only while it is tested, and a lag only while another is."""
        if self.test not in (None, names.test):
            return False
        if self.place == names.well and self.is_only_of("observation"):
            return all(well == self.place for well in names.tests.values())  # never idle, so it is to be refused
        return self.place == names.well or self.place not in names.wells or not self.is_only_of("well")


def _named(word: str, names: Collection[str]) -> str | None:
    """The name that a word gives, or numbers from 1."""
    if word in names:
        return word
    return list(names)[int(word) - 1] if is_number(word) and int(word) <= len(names) else None


def _take_name(inner: list[str], names: Collection[str], table: str, key: str) -> str | None:
    """Remove and return the name that follows `well` or `test` in a key; None if a key follows at once."""
    keys = _KEYS_OF[table]
    leads_a_key = len(inner) > 1 and inner[0] in names and inner[1] in keys  # a test may be called steps
    if not inner or (inner[0] in keys and not leads_a_key):
        return None
    name = _named(inner[0], names)
    if name is not None:
        del inner[0]
    elif len(inner) > 1:
        text = f"{key}: there is no {table} called {inner[0]}."
        raise InputError(text, suggest(inner[0], names), kind=UNKNOWN_KEY, key=key)
    return name


def own_key(names: SiteNames | None, key: str, observed: Collection[str]) -> str | None:
    """The key in a test whose observations are `observed`. None if it is about another test, or a place not in it."""
    if names is None:
        return key
    located = SiteKey.of(key, names)
    place = located.place_in(names)
    if not located.plays_a_part(names):
        return None
    if place is None:
        return located.spelt
    if place == names.well:
        return joined(["well", *located.inner])
    is_left_out = place not in observed and (place in names.wells or place in names.observations)
    return None if is_left_out else joined(["observation", place, *located.inner])


def path_of(study: Study, key: str) -> str:
    """Empty for a key of a site that plays no part in this one of its tests."""
    entries = fields.entries_of(study)
    try:
        in_study = own_key(study.part_of, key, entries["observation"])
        return "" if in_study is None else resolve(entries, in_study)
    except InputError as error:
        raise study.origin.claims(error.within(key=key)) from None


def site_key(names: SiteNames, key: str) -> str:
    """What the site calls a key of one of its tests. A key of the site stays as it is."""
    located = SiteKey.of(key, names)
    if not located.inner:  # a whole table
        return key
    test = located.test or names.test
    place = located.place_in(names)
    if located.table == "test":
        return joined(["test", test, *located.inner])
    if place is not None and located.is_of_readings:
        return joined(["test", test, "readings", place, *located.inner[1:]])
    label = located._replace(table="well", place=place).spelt if place in names.wells else located.spelt
    if located.table == "boundary":
        counts_from_well = located.inner[1:] in (("distance",), ("radius",))
    else:
        counts_from_well = place in names.wells and located.inner in (("distance",), ("azimuth",))
    if located.in_set or (counts_from_well and len(set(names.tests.values())) > 1):
        return f"{joined(['test', test])}.set.{label}"
    return label
