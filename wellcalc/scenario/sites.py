"""A scenario with `[[test]]` tables: a whole site, or some of its tests. A change to it is a change to the whole."""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError, suggest
from ..frontend import option
from ..model.study import Study
from . import paths
from .document import MAX_ENTRIES, Builder, Scenario, plain
from .excerpt import REMOVED, Excerpt, SiteDocument, entries, settings_in
from .keys import TABLES
from .naming import by_place, joined, own_key, take_name
from .paths import Tree, as_written


def scenario_from(tree: Tree, source: str, folder: Path, text: str = "") -> Scenario:
    return (SiteScenario if isinstance(tree.get("test"), list) else Scenario)(tree, source, folder, text)


class SiteScenario(Scenario):
    """`tree` is always the whole site. `study` is that of the first test among those `picked`."""

    def __init__(
        self, tree: Tree, source: str, folder: Path, text: str = "", picked: Sequence[str] = (), only_read: bool = True
    ) -> None:
        """With none `picked`, all are meant. With `only_read`, a study has only the places that its test reads."""
        self.tree, self.source, self.folder, self.text = tree, source, folder, text
        self.picked, self.only_read = tuple(picked), only_read
        with self._naming_the_file():
            if len(tree["test"]) > MAX_ENTRIES:
                raise InputError(f"{len(tree['test']):,} entries of [[test]] pass the limit of 1,000. Split the site.")
            site = SiteDocument(tree)
            if not picked:
                site.check()
        if not picked:  # also the wells and observations that no test reads
            Builder({**tree, "well": entries(tree, "well"), "test": {}}, source).study(folder)
        with self._naming_the_file():
            self._excerpts = [Excerpt(site, name, only_read) for name in picked or site.tests]
        self._studies = [self._study_of(each) for each in self._excerpts]
        self.study = self._studies[0]

    def __repr__(self) -> str:
        return f"<wellcalc site {self.tree.get('title') or self.source!r}: {', '.join(self.test_names)}>"

    def _study_of(self, excerpt: Excerpt) -> Study:
        names = excerpt.names
        study = Builder(excerpt.tree, f'{self.source}, test "{names.test}"', excerpt.labels).study(self.folder)
        study = study.with_site(wells=(replace(study.well, name=names.well),))
        return replace(study, part_of=names, title=f"{study.title}: {names.test}" if study.title else names.test)

    @contextmanager
    def _naming_the_file(self, setting: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.source}: {setting}{error}") from None

    def _with(self, tree: Tree) -> "SiteScenario":
        return SiteScenario(tree, self.source, self.folder, self.text, self.picked, self.only_read)

    @property
    def test_names(self) -> list[str]:
        return [each.names.test for each in self._excerpts]

    @property
    def named_files(self) -> list[Path]:
        return list(dict.fromkeys(path for study in self._studies for path in study.files))

    def picking(self, names: Sequence[str]) -> Scenario:
        for name in (name for name in names if name not in self.test_names):
            raise InputError(
                f"{self.source}: {option('test', name)}: there is no such test. {suggest(name, self.test_names)}"
            )
        return SiteScenario(self.tree, self.source, self.folder, self.text, names) if names else self

    def whole(self) -> Scenario:
        return SiteScenario(self.tree, self.source, self.folder, self.text)

    def tests(self, only_read: bool = False) -> list[Scenario]:
        return [
            SiteScenario(self.tree, self.source, self.folder, self.text, [name], only_read) for name in self.test_names
        ]

    def path(self, key: str, tree: Tree | None = None) -> str:
        """In `study`; empty if the key plays no part in that test."""
        with self._naming_the_file():
            return self._excerpts[0].path(key)

    def as_given(self, key: str) -> Any:
        return paths.lookup(self._excerpts[0].tree, self.path(key))

    def with_settings(self, settings: Mapping[str, Any]) -> Scenario:
        """A key that names no test or well is that of each test, or each tested well. It overrules a test's `set`."""
        if not settings:
            return self
        tree = copy.deepcopy(self.tree)
        for key, value in settings.items():
            with self._naming_the_file(f"{key} = {as_written(value)}: "):
                site, parts = SiteDocument(tree), paths.split(key)
                named = take_name(parts, tuple(site.tests)) if parts[0] == "test" else None
                for test in [named] if named else self.picked or site.tests:
                    _write(site, test, joined(parts), plain(value), shared=True)
        return self._with(tree)

    def with_changes(self, changes: Iterable[tuple[str, Any]]) -> "SiteScenario":
        """They go into this test's own table."""
        site, excerpt = SiteDocument(copy.deepcopy(self.tree)), self._excerpts[0]
        for path, value in changes:
            _write(site, excerpt.names.test, paths.display(paths.entries_of(excerpt.tree), path), value, shared=False)
        return self._with(site.tree)

    def with_tests_of(self, others: Iterable[Scenario]) -> Scenario:
        """The whole site, with the table of each test as it stands in one of the `others`."""
        tests, names = list(self.tree["test"]), list(SiteDocument(self.tree).tests)
        for other in others:
            number = names.index(other.study.test_name)
            tests[number] = other.tree["test"][number]
        return SiteScenario(self.tree | {"test": tests}, self.source, self.folder, self.text)


def _write(site: SiteDocument, test: str, key: str, value: Any, shared: bool) -> None:
    """Set a key as one test sees it, in the place where the site keeps it."""
    names, entry, parts = site.names(test), site.tests[test], paths.split(key)
    if parts[:2] == ["test", "set"] and len(parts) > 2:
        parts, shared = parts[2:], False
    parts = by_place(names, parts)
    _overrule(site, test, joined(parts))
    table, place, inner = parts[0], None, parts[1:]
    if table == "well":
        unnamed = list(parts)
        place, inner = take_name(unnamed, names.wells) or names.well, unnamed[1:]
    elif table == "observation" and len(parts) > 2 and parts[1] in (*site.wells, *site.observations):
        place, inner = parts[1], parts[2:]

    if parts == ["test", "well"]:
        entry["well"] = value
    elif table == "test":
        paths.assign({"test": entry}, paths.resolve({}, joined(parts)), value)
    elif place and inner[:1] == ["data"]:
        _write_reading(entry, place, paths.resolve({}, joined(["well", *inner])), value)
    elif not shared or (table == "observation" and place in site.wells and inner[0] not in TABLES["well"]):
        entry["set"] = settings_in(entry) | {joined(parts): REMOVED if value is None else value}
    elif place in site.wells:
        paths.assign({"well": site.wells[place]}, paths.resolve({}, joined(["well", *inner])), value)
    else:
        paths.assign(site.tree, paths.resolve(paths.entries_of(site.tree), joined(parts)), value)


def _write_reading(test: Tree, place: str, path: str, value: Any) -> None:
    """`path` is as for a lone well's data. A test that does not read the place takes only a file."""
    readings, is_file = test.get("readings", {}), path.endswith(".file")
    if is_file and value is None:
        readings.pop(place, None)
    elif place in readings or is_file:
        well = {"data": readings.get(place, {})}
        paths.assign({"well": well}, path, value)
        test["readings"] = readings | {place: well["data"]}


def _overrule(site: SiteDocument, test: str, key: str) -> None:
    """Take a key and its alternatives out of a test's `set`."""
    names, entry, places = site.names(test), site.tests[test], [*site.observations, *site.wells]
    own = own_key(names, key, places)
    if own is None or "set" not in entry:
        return
    forms = {own}
    with suppress(InputError):  # an unknown key is refused where it is written
        listed = paths.entries_of(site.tree | {"well": {}}) | {"observation": places}
        forms |= {paths.display(listed, rival) for rival in paths.rivals(paths.resolve(listed, own))}
    kept = {each: value for each, value in settings_in(entry).items() if own_key(names, each, places) not in forms}
    if len(kept) < len(settings_in(entry)):
        entry["set"] = kept
    if not kept:
        del entry["set"]
