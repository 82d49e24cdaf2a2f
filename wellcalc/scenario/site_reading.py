"""Reading a site's tables into the model. What a test's `set` does not change is read once, for all the tests."""

from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import UNKNOWN_KEY, InputError, suggest
from ..model.fieldwork import Conditions, Fieldwork, SiteTest
from ..model.wells import Observation, Place, Well
from .document import errors_in
from .keys.site import SITE_TEST
from .naming import SiteKey, site_key
from .paths import Tree, joined
from .site_document import SiteDocument, as_observation
from .tables import TableReader

_NOT_OF_ITS_PUMPING = {key.name for key in SITE_TEST}


def read_site(document: SiteDocument, picked: Iterable[str], file: str, folder: Path) -> Fieldwork:
    with errors_in(file):
        shared = _conditions(document, TableReader(document.general, file), folder)
    tests = {}
    for name in picked:
        with errors_in(file, name):
            tests[name] = _test(document, name, shared, file)
    return Fieldwork(shared, tests, document.first_read_from)


def check_whole_site(site: Conditions, tested_wells: set[str]) -> None:
    """Refuse what would mean something else in each test."""
    places: list[Place] = [*site.wells.values(), *site.observations.values()]
    for place in places:
        if place.data:
            advice = f'Move it into its [[test]], as readings = {{ "{place.name}" = "file.csv" }}.'
            raise place.fault("data", "does not say of which test it is.", advice)
    for boundary in site.general.site.boundaries:
        name = "radius" if boundary.radius else "distance"
        if boundary.gives(name) and len(tested_wells) > 1:
            text = f"counts from the tested well, and {len(tested_wells)} wells are tested."
            raise boundary.fault(
                name, text, f"Place the boundary by its line, or give its {name} in the `set` of each test."
            )


def _conditions(document: SiteDocument, reader: TableReader, folder: Path) -> Conditions:
    general = reader.study(folder)
    changed_wells, first_wells = document.wells.maps
    changed_observations, first_observations = document.observations.maps
    units = repr(document.general.get("units"))  # a test's own units change the meaning of every bare number
    if units not in document.read_by_units:
        document.read_by_units[units] = _places(document, reader, first_wells, first_observations)
    wells, observations = document.read_by_units[units]
    own_wells, own_observations = _places(
        document, reader, changed_wells, {**changed_observations, **document.idle_wells}
    )
    return Conditions(general, ChainMap(own_wells, wells), ChainMap(own_observations, observations))


def _places(
    document: SiteDocument, reader: TableReader, wells: Mapping[str, Tree], observations: Mapping[str, Tree]
) -> tuple[dict[str, Well], dict[str, Observation]]:
    def read(table: Tree, kind: str, name: str) -> Any:
        label = joined(["well" if name in document.wells else "observation", name])
        return reader.table(table, kind, label, name)

    idle = {name: as_observation(table) for name, table in wells.items()}
    return (
        {name: replace(read(table, "well", name), stated_name=name) for name, table in wells.items()},
        {name: read(table, "observation", name) for name, table in {**idle, **observations}.items()},
    )


def _test(site: SiteDocument, name: str, shared: Conditions, file: str) -> SiteTest:
    settings = site.set_of(name)
    document = site.in_test(name)
    names = document.names._replace(test=name)
    label = joined(["test", name])
    pumping = {key: value for key, value in document.tests[name].items() if key not in _NOT_OF_ITS_PUMPING}
    try:
        reader = TableReader(document.general, file)
        conditions = _conditions(document, reader, shared.general.folder) if settings else shared
        test = reader.table(pumping, "test", label)
        readings = {}
        for place, table in document.readings_of(name).items():
            key = joined(["test", name, "readings", place])
            if place not in conditions.observations:
                advice = suggest(place, conditions.observations)
                raise InputError(f"{key} names no well or observation.", advice, kind=UNKNOWN_KEY, key=key)
            readings[place] = reader.table(table, "well.data", key)
    except InputError as error:
        in_set = {site_key(names, written): f"{label}.set.{written}" for written in settings}
        key = error.subject.key or label
        raise error.within(key=in_set.get(key, key)) from None
    keys = [SiteKey.of(written, names) for written in settings]
    own_distances = frozenset(key.place for key in keys if key.place and key.inner == ("distance",))
    return SiteTest(names, test, readings, conditions, own_distances)
