"""A scenario as it is written, and the typed study that it describes. Each key is checked here on its own."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..frontend import option
from ..kinds import MAX_LAYERS
from ..model.ground import Ground
from ..model.layers import LayeredGround
from ..model.origin import Origin
from ..model.site import Site
from ..model.study import Study
from ..units import NOT_NEGATIVE, UnitSystem, quantity
from . import paths
from .fields import CLASSES
from .keys import DATA_TABLES, RIVALS, TABLES, pattern, subtables
from .paths import Tree, as_written

MAX_ENTRIES = 1000


class Scenario:
    """An aquifer, its wells and a test. Make one with `wellcalc.load`; its attributes are internal."""

    def __init__(self, tree: Tree, source: str, folder: Path, text: str = "") -> None:
        self.tree = tree
        self.source = source  # what messages call it
        self.folder = folder  # where its data files are
        self.text = text  # the TOML, if it came from a file
        self.study = Builder(tree, source).study(folder)

    def __repr__(self) -> str:
        return f"<wellcalc scenario {self.study.title or self.source!r}>"

    @property
    def files(self) -> list[Path]:
        """Its own file, if it has one, and those that it names."""
        own = [Path(self.source)] if self.text and self.source != "<stdin>" else []
        return own + self.named_files

    @property
    def named_files(self) -> list[Path]:
        return self.study.files

    def picking(self, names: Sequence[str]) -> "Scenario":
        """Narrowed to those of a site's tests that have these names, if any are given."""
        if names:
            raise InputError(
                f"{self.source}: {option('test', names[0])} picks one of a site's [[test]] tables, and this scenario "
                "has none. Leave it out."
            )
        return self

    def tests(self, only_read: bool = False) -> list["Scenario"]:
        """A scenario for each test. With `only_read`, a site's test has only the observations that it reads."""
        return [self]

    def path(self, key: str, tree: Tree | None = None) -> str:
        """The path of a key that the user wrote."""
        try:
            return paths.resolve(paths.entries_of(self.tree if tree is None else tree), key)
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None

    def as_given(self, key: str) -> Any:
        """A key's value as it stands in the document, or None."""
        return paths.lookup(self.tree, self.path(key))

    def with_settings(self, settings: Mapping[str, Any]) -> "Scenario":
        """A copy with dotted keys set to values as a user writes them. None removes a key."""
        if not settings:
            return self
        tree = copy.deepcopy(self.tree)
        for key, value in settings.items():
            path = self.path(key, tree)
            try:
                paths.assign(tree, path, plain(value))
            except InputError as error:
                raise InputError(f"{self.source}: {key} = {as_written(value)}: {error}") from None
        return Scenario(tree, self.source, self.folder, self.text)

    def with_changes(self, changes: Iterable[tuple[str, Any]]) -> "Scenario":
        """A copy with paths of its study set to values as they are written."""
        tree = copy.deepcopy(self.tree)
        for path, value in changes:
            paths.assign(tree, path, value)
        tree = {name: table for name, table in tree.items() if table not in ({}, [])}
        return Scenario(tree, self.source, self.folder, self.text)

    def whole(self) -> "Scenario":
        """With all its tests, whichever were picked."""
        return self

    def with_tests_of(self, others: Iterable["Scenario"]) -> "Scenario":
        """One scenario again, from changed copies of its `tests`."""
        (changed,) = others
        return changed


def plain(value: Any) -> Any:
    """A copy in TOML's types: Python callers may pass tuples, numpy arrays and paths."""
    if isinstance(value, Mapping):
        return {str(name): plain(each) for name, each in value.items() if each is not None}
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [each if type(each) is float else plain(each) for each in value]
    return str(value) if isinstance(value, Path) else value


class Builder:
    """Turns each table into its class in the model."""

    def __init__(self, tree: Tree, source: str, labels: Mapping[str, str] | None = None) -> None:
        """`labels` says, by path, what messages call the tables that were written elsewhere."""
        self.tree, self.source, self.entries = tree, source, paths.entries_of(tree)
        self.labels = labels or {}
        self.units = UnitSystem()
        chosen, _ = self._fields(tree.get("units", {}), "units")
        self.units = UnitSystem({unit.dimension: unit for unit in chosen.values()})
        self._fields(tree.get("data", {}), "data")

    def study(self, folder: Path) -> Study:
        found, origin = self._fields({key: each for key, each in self.tree.items() if key not in ("units", "data")}, "")
        for table in ("aquifer", "well", "test", "times", "solver", "fit", "project"):
            if found.get(table) is None:
                found[table] = CLASSES[table](origin=Origin(self.source, table, {}))
        is_field = "well" in self.entries
        site = Site(
            ground=self._ground(found),
            wells=found.pop("well") if is_field else (found.pop("well"),),
            observations=found.pop("observation", ()),
            boundaries=found.pop("boundary", ()),
            is_field=is_field,
        )
        return Study(origin=origin, units=self.units, folder=folder, site=site, **found)

    def _ground(self, found: dict[str, Any]) -> Ground:
        """It takes its tables out of `found`."""
        aquifer, aquitard, layers = found.pop("aquifer"), found.pop("aquitard", None), found.pop("layer", ())
        held = {each.face for each in found.get("boundary", ()) if each.type == "constant-head"}
        fixed_faces = tuple(face for face in ("top", "bottom") if face in held)
        if not layers:
            return Ground(aquifer, aquitard, fixed_faces)
        for table in ("aquifer", "aquitard"):
            if self.tree.get(table):
                raise InputError(
                    f"{self.source}: [[layer]] and [{table}] exclude each other. Describe the {table} as a layer too, "
                    "with keys such as layer.NAME.conductivity."
                )
        if len(layers) > MAX_LAYERS:
            raise InputError(
                f"{self.source}: {len(layers)} entries of [[layer]] pass the limit of {MAX_LAYERS}. "
                "Merge neighbours that are alike."
            )
        return LayeredGround(aquifer, fixed_faces=fixed_faces, layers=layers)

    def _table(self, content: Any, path: str, name: str | None = None) -> Any:
        """None if it is empty. `name` is that of an entry in a list."""
        table = pattern(path)
        if table in DATA_TABLES and isinstance(content, str):
            content = {"file": content}
        if table in DATA_TABLES and isinstance(content, dict):
            content = self.tree.get("data", {}) | content
        found, origin = self._fields(content, path)
        if isinstance(found.get("steps"), str):
            found["steps_file"] = found.pop("steps")
        if "loss_coefficient" in found:
            unit = self.units.well_loss(found.get("loss_exponent", 2.0))
            try:
                found["loss_coefficient"] = quantity(found["loss_coefficient"], unit, NOT_NEGATIVE)
            except InputError as error:
                raise self._fault(origin, "loss_coefficient", f": {error}") from None
        if "name" in TABLES[table] and table not in ("solver", "project"):
            if table == "well" and name is None and "name" in found:
                found["stated_name"] = found["name"]
            found["name"] = "well" if name is None else name
        built = CLASSES[table](origin=origin, **found)
        if table in DATA_TABLES:
            built.need("file", "Give the path of the measurements.")
        return built if found or name is not None else None

    def _fields(self, content: Any, path: str) -> tuple[dict[str, Any], Origin]:
        """A table's checked values in SI, and the tables within it."""
        table, label = pattern(path), self._label(path)
        if not isinstance(content, dict):
            raise InputError(
                f"{self.source}: {label} = {as_written(content)} must be a table. Write its keys under a line "
                f"[{table}]."
            )
        keys, found = TABLES[table], {}
        origin = Origin(self.source, label, {name: as_written(each) for name, each in content.items() if name in keys})
        for name, value in content.items():
            inner = f"{path}.{name}".lstrip(".")
            if name in keys:
                for rival in RIVALS.get((table, name), ()):
                    if rival in content:
                        other = f"{label}.{rival} = {origin.written[rival]}"
                        raise self._fault(origin, name, f" and {other} exclude each other. Keep one.")
                try:
                    found[name] = keys[name].read(value, keys[name], self.units)
                except InputError as error:
                    raise self._fault(origin, name, f": {error}") from None
            elif name not in subtables(table):
                key = f"{label}.{name}".lstrip(".") + ("" if isinstance(value, dict) else f" = {as_written(value)}")
                raise InputError(f"{self.source}: {key} is not a known key. {paths.unknown_key(table, name)}")
            elif inner in self.entries:
                found[name] = self._list(value if isinstance(value, list) else [value], name)
            else:
                found[name] = self._table(value, inner)
        return found, origin

    def _label(self, path: str) -> str:
        outer, _, name = path.rpartition(".")
        if path not in self.labels and outer in self.labels:
            return f"{self.labels[outer]}.{name}"
        return self.labels.get(path) or paths.display(self.entries, path)

    def _list(self, contents: list[Any], table: str) -> tuple[Any, ...]:
        if len(contents) > MAX_ENTRIES:
            raise InputError(
                f"{self.source}: {len(contents):,} entries of [[{table}]] pass the limit of 1,000. Split the scenario."
            )
        named = enumerate(zip(contents, self.entries[table], strict=True), 1)
        return tuple(self._table(content, f"{table}.{number}", name) for number, (content, name) in named)

    def _fault(self, origin: Origin, name: str, text: str) -> InputError:
        key = f"{origin.table}.{name}".lstrip(".")
        return InputError(f"{self.source}: {key} = {origin.written[name]}{text}")
