"""One `[[test]]` of a site, cut out as the tables of an ordinary scenario."""

import copy
from collections.abc import Iterator
from typing import Any

from ..errors import InputError, suggest
from ..model.study import SiteNames
from . import paths
from .keys import TABLES, pattern
from .naming import SITE_TEST_KEYS, joined, own_key
from .paths import Tree, as_written

REMOVED = ""  # in a test's `set`, since TOML has no null


def entries(tree: Tree, table: str) -> list[Tree]:
    """A list of tables, though it be written as one."""
    written = tree.get(table, [])
    return written if isinstance(written, list) else [written]


def settings_in(test: Tree) -> dict[str, Any]:
    """A test's `set`, by dotted key. TOML reads a dotted key without quotes as a nest of tables."""

    def flat(table: Tree, prefix: str) -> Iterator[tuple[str, Any]]:
        for name, value in table.items():
            if isinstance(value, dict) and not name.endswith("bounds"):
                yield from flat(value, f"{prefix}{name}.")
            else:
                yield prefix + name, value

    return dict(flat(test.get("set", {}), ""))


class SiteDocument:
    """The wells, observations and tests of a site as they are written, by name."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        for table in ("well", "observation", "test"):
            if not all(isinstance(each, dict) for each in entries(tree, table)):
                raise InputError(f"{table} must be a list of tables. Write the keys of each under a line [[{table}]].")
        self.wells, self.observations = self._named("well", "PW"), self._named("observation", "OW")
        self.tests = self._named("test", "test ")
        if not self.tests or not self.wells:
            missing = "well" if self.tests else "test"
            raise InputError(f"a site needs at least one [[{missing}]], and this has none. Add one.")
        for name in self.wells.keys() & self.observations.keys():
            raise InputError(f"a well and an observation are both called {name}. Give each its own name.")
        for name, test in self.tests.items():
            for key in ("readings", "set"):
                if not isinstance(test.get(key, {}), dict):
                    example = f'"{self.well_of(name)}" = "file.csv"' if key == "readings" else '"aquifer.top" = 2'
                    raise self.fault(name, key, f"must be a table. Write it like {key} = {{ {example} }}.")

    def _named(self, table: str, stem: str) -> dict[str, Tree]:
        found: dict[str, Tree] = {}
        for number, entry in enumerate(entries(self.tree, table), 1):
            name = entry.get("name", f"{stem}{number}")
            quoted = f"{table}.{number}.name = {as_written(name)}"
            if type(name) not in (str, int) or not str(name).strip() or not str(name).isprintable():
                raise InputError(f"{quoted} is no name. Give one line of text, in quotes.")
            if str(name) in found:
                raise InputError(f"{quoted} repeats a name. Give each {table} its own.")
            found[str(name)] = entry
        return found

    def fault(self, test: str, key: str, text: str) -> InputError:
        return InputError(f"{joined(['test', test, key])} = {as_written(self.tests[test][key])} {text}")

    def well_of(self, test: str) -> str:
        if "well" not in self.tests[test]:
            if len(self.wells) > 1:
                label = joined(["test", test, "well"])
                raise InputError(f"{label} is missing. Name the well that was tested: {', '.join(self.wells)}.")
            return next(iter(self.wells))
        name = str(self.tests[test]["well"])
        if name not in self.wells:
            raise self.fault(test, "well", f"names no [[well]]. {suggest(name, self.wells)}")
        return name

    def readings(self, test: str) -> Tree:
        return self.tests[test].get("readings", {})

    def names(self, test: str) -> SiteNames:
        lists = tuple(self.tests), tuple(self.wells), tuple(self.observations)
        return SiteNames(str(self.tree.get("title", "")), test, self.well_of(test), *lists)

    def check(self) -> None:
        """What concerns several tests at once."""
        for table, named in (("well", self.wells), ("observation", self.observations)):
            for name in (name for name, entry in named.items() if "data" in entry):
                raise InputError(
                    f"{joined([table, name, 'data'])} does not say of which test it is. Move it into its [[test]], "
                    f'as readings = {{ "{name}" = "file.csv" }}.'
                )
        tested = {self.well_of(test) for test in self.tests}
        for number, boundary in enumerate(entries(self.tree, "boundary"), 1):
            if len(tested) > 1 and isinstance(boundary, dict):
                for key in {"distance", "radius"} & boundary.keys():
                    raise InputError(
                        f"boundary.{number}.{key} = {as_written(boundary[key])} counts from the tested well, and "
                        f"{len(tested)} wells are tested. Place the boundary by its line, or give its {key} in the "
                        "`set` of each test."
                    )

    def is_placed(self, well: str) -> bool:
        """A well without x and y stands at (0, 0) if it is the first, or the only such one; else nobody knows where."""
        if "x" in self.wells[well] or "y" in self.wells[well] or well == next(iter(self.wells)):
            return True
        return sum("x" not in each and "y" not in each for each in self.wells.values()) == 1

    def _measured_from(self, observation: str) -> str | None:
        """The well from which an observation's `distance` counts: that of the first test that reads it."""
        return next((self.well_of(test) for test in self.tests if observation in self.readings(test)), None)

    def why_unplaced(self, test: str, place: str) -> str:
        """Why the distance from a test's well to another place is not known; empty if it is."""
        well = self.well_of(test)
        own = {own_key(self.names(test), key, [place]) for key in settings_in(self.tests[test])}
        if joined(["observation", place, "distance"]) in own:
            return ""
        if place in self.observations and not {"x", "y"} & self.observations[place].keys():
            other = self._measured_from(place)
            return "" if other in (None, well) else f"its distance counts from {other}. Place it by x and y"
        lacking = [each for each in (well, place) if each in self.wells and not self.is_placed(each)]
        return f"{lacking[0]} has no position. Give it x and y" if lacking else ""


class Excerpt:
    """`tree` has a lone well and a lone test. `labels` says, by path, what the site calls each of its tables."""

    def __init__(self, site: SiteDocument, test: str, only_read: bool) -> None:
        """With `only_read`, the places that the test has no readings of are left out."""
        self.names, self._site, self._readings = site.names(test), site, site.readings(test)
        self.observed = self._observed(only_read)
        self.labels = {"test": joined(["test", test])}
        tree = {table: content for table, content in site.tree.items() if table not in ("well", "observation")}
        tree["test"] = {key: value for key, value in site.tests[test].items() if key not in SITE_TEST_KEYS}
        tree["well"] = self._place("well", self.names.well)
        tree["observation"] = [self._place(f"observation.{n}", name) for n, name in enumerate(self.observed, 1)]
        self.tree = copy.deepcopy(tree)
        for key, value in settings_in(site.tests[test]).items():
            try:
                if path := self.path(key, value == REMOVED):
                    paths.assign(self.tree, path, None if value == REMOVED else copy.deepcopy(value))
            except InputError as error:
                raise InputError(f"{self.labels['test']}.set has {key} = {as_written(value)}: {error}") from None
        self._keep_possible_lags()

    def path(self, key: str, may_be_table: bool = False) -> str:
        """The path in this test of one of the site's keys; empty if the key plays no part in it."""
        own = own_key(self.names, key, self.observed)
        if own is None or (may_be_table and pattern(own) in TABLES):
            return own or ""
        return paths.resolve(paths.entries_of(self.tree), own)

    def _observed(self, only_read: bool) -> list[str]:
        site, test = self._site, self.names.test
        others = [name for name in (*site.observations, *site.wells) if name != self.names.well]
        read = [name for name in others if name in self._readings]
        for name in self._readings:
            label = joined(["test", test, "readings", name])
            if name not in (*read, self.names.well):
                raise InputError(f"{label} names no well or observation. {suggest(name, [self.names.well, *others])}")
            if name in read and (reason := site.why_unplaced(test, name)):
                raise InputError(f"{label} needs the distance from {self.names.well} to {name}, but {reason}.")
        if not site.is_placed(self.names.well) and any("line" in each for each in entries(site.tree, "boundary")):
            raise InputError(f"well {self.names.well} has no position, and a boundary's line needs it. Give x and y.")
        # Those that are read come first, so that they have the same numbers with and without the others.
        unread = [] if only_read else [name for name in others if name not in read]
        return read + [name for name in unread if not site.why_unplaced(test, name)]

    def _place(self, path: str, name: str) -> Tree:
        is_well = name in self._site.wells
        table = self._site.wells[name] if is_well else self._site.observations[name]
        if is_well and path != "well":
            table = {"x": 0, "y": 0} | {key: value for key, value in table.items() if key in TABLES["observation"]}
        self.labels[path] = joined(["well" if is_well else "observation", name])
        self.labels[f"{path}.data"] = joined(["test", self.names.test, "readings", name])
        return table | {"name": name} | ({"data": self._readings[name]} if name in self._readings else {})

    def _keep_possible_lags(self) -> None:
        """An idle well lags like any observation, if it has both radii and its screen has a length."""
        aquifer = self.tree.get("aquifer", {})
        has_depth = "layer" in self.tree or (isinstance(aquifer, dict) and "thickness" in aquifer)
        for table in self.tree["observation"]:
            if table.get("name") in self._site.wells and not (has_depth and {"radius", "casing_radius"} <= set(table)):
                table.pop("radius", None)
                table.pop("casing_radius", None)
