"""Reading tables as they are written into their classes in the model. Each key is checked here on its own."""

from collections.abc import Sized
from pathlib import Path
from typing import Any

from ..errors import INVALID_VALUE, MISSING_KEY, TOO_LARGE, UNKNOWN_KEY, InputError
from ..kinds import MAX_LAYERS
from ..model.ground import Ground
from ..model.layers import LayeredGround
from ..model.origin import Origin, field_of
from ..model.site import Site
from ..model.study import Study
from ..units import NOT_NEGATIVE, UnitSystem, quantity
from . import paths
from .fields import CLASSES
from .keys import DATA_TABLES, LISTS, RIVALS, TABLES, subtables
from .paths import Tree, as_written

MAX_ENTRIES = 1000
GIVE_READINGS = ("file", "times", "values")  # the keys of a data table that hold its readings, or say where they are
_IN_EVERY_STUDY = ("aquifer", "well", "test", "times", "solver", "fit", "project")  # empty, if they are not written


def check_count(entries: Sized, table: str, most: int = MAX_ENTRIES, advice: str = "Split the scenario.") -> None:
    if len(entries) > most:
        text = f"{len(entries):,} entries of [[{table}]] pass the limit of {most:,}."
        raise InputError(text, advice, kind=TOO_LARGE, key=table)


class TableReader:
    """It reads with the `[units]` and `[data]` of one document. Its errors give the key; the caller adds the file."""

    def __init__(self, tree: Tree, file: str) -> None:
        self.tree = tree
        self.file = file
        self.units = UnitSystem()
        chosen, _ = self._fields(tree.get("units", {}), "units", "units")
        self.units = UnitSystem({unit.dimension: unit for unit in chosen.values()})
        self._fields(tree.get("data", {}), "data", "data")

    def study(self, folder: Path) -> Study:
        tables = {table: content for table, content in self.tree.items() if table not in ("units", "data")}
        parts, origin = self._fields(tables, "", "")
        for table in _IN_EVERY_STUDY:
            if parts.get(table) is None:
                parts[table] = CLASSES[table](origin=Origin(self.file, table, {}))
        is_field = isinstance(self.tree.get("well"), list)
        site = Site(
            ground=self._ground(parts),
            wells=parts.pop("well") if is_field else (parts.pop("well"),),
            observations=parts.pop("observation", ()),
            boundaries=parts.pop("boundary", ()),
            is_field=is_field,
        )
        return Study(origin=origin, units=self.units, folder=folder, site=site, **parts)

    def _ground(self, parts: dict[str, Any]) -> Ground:
        """It takes its tables out of `parts`."""
        aquifer = parts.pop("aquifer")
        aquitard = parts.pop("aquitard", None)
        layers = parts.pop("layer", ())
        held = {boundary.face for boundary in parts.get("boundary", ()) if boundary.type == "constant-head"}
        fixed_faces = tuple(face for face in ("top", "bottom") if face in held)
        if not layers:
            return Ground(aquifer, aquitard, fixed_faces)
        for table in ("aquifer", "aquitard"):
            if self.tree.get(table):
                advice = f"Describe the {table} as a layer too, with keys such as layer.NAME.conductivity."
                raise InputError(f"[[layer]] and [{table}] exclude each other.", advice, kind=INVALID_VALUE, key=table)
        check_count(layers, "layer", MAX_LAYERS, "Merge neighbours that are alike.")
        return LayeredGround(aquifer, fixed_faces=fixed_faces, layers=layers)

    def table(self, content: Any, table: str, label: str, name: str | None = None) -> Any:
        """`table` is its kind, `label` what the user calls it, and `name` that of an entry in a list."""
        if table in DATA_TABLES and isinstance(content, str):
            content = {"file": content}
        if table in DATA_TABLES and isinstance(content, dict):
            content = self.tree.get("data", {}) | content
        values, origin = self._fields(content, table, label)
        if table in DATA_TABLES and values.keys().isdisjoint(GIVE_READINGS):
            key = origin.label("file")
            raise InputError(f"{key} is missing.", "Give the path of the measurements.", kind=MISSING_KEY, key=key)
        if isinstance(values.get("steps"), str):
            values["steps_file"] = values.pop("steps")
        if table == "well" and name is None and "name" in values:  # a lone well's column is always "well"
            values["stated_name"] = values.pop("name")
        if name is not None:
            values["name"] = name
        if "loss_coefficient" in values:
            unit = self.units.well_loss(values.get("loss_exponent", 2.0))
            try:
                values["loss_coefficient"] = quantity(values["loss_coefficient"], unit, NOT_NEGATIVE)
            except InputError as error:
                raise error.within(origin.quote("loss_coefficient"), key=origin.label("loss_coefficient")) from None
        return CLASSES[table](origin=origin, **{field_of(key): value for key, value in values.items()})

    def _fields(self, content: Any, table: str, label: str) -> tuple[dict[str, Any], Origin]:
        """A table's checked values in SI, and the tables within it. One that is empty counts as absent."""
        if not isinstance(content, dict):
            advice = f"Write its keys under a line [{table}]."
            raise InputError(f"{label} = {as_written(content)} must be a table.", advice, kind=INVALID_VALUE, key=label)
        keys = TABLES[table]
        origin = Origin(self.file, label, {name: as_written(value) for name, value in content.items() if name in keys})
        values = {}
        for name, value in content.items():
            inner = f"{table}.{name}".lstrip(".")
            key = origin.label(name)
            if name in keys:
                values[name] = self._value(content, table, name, origin)
            elif name not in subtables(table):
                quoted = key if isinstance(value, dict) else f"{key} = {as_written(value)}"
                advice = paths.advice_on_unknown(table, name)
                raise InputError(f"{quoted} is not a known key.", advice, kind=UNKNOWN_KEY, key=key)
            elif inner in LISTS and (inner != "well" or isinstance(value, list)):
                values[name] = self._list(paths.listed(value), name)
            elif value != {} or inner in DATA_TABLES:
                values[name] = self.table(value, inner, key)
        return values, origin

    def _value(self, content: Tree, table: str, name: str, origin: Origin) -> Any:
        for rival in RIVALS.get((table, name), ()):
            if rival in content:
                text = f"{origin.quote(name)} and {origin.quote(rival)} exclude each other."
                raise InputError(text, "Keep one.", kind=INVALID_VALUE, key=origin.label(name))
        key = TABLES[table][name]
        try:
            return key.read(content[name], key, self.units)
        except InputError as error:
            raise error.within(origin.quote(name), key=origin.label(name)) from None

    def _list(self, contents: list[Any], table: str) -> tuple[Any, ...]:
        check_count(contents, table)
        names = paths.names_in(self.tree, table)
        return tuple(
            self.table(content, table, paths.display({table: names}, f"{table}.{number}"), name)
            for number, (content, name) in enumerate(zip(contents, names, strict=True), 1)
        )
