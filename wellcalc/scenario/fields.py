"""Each key's field in the typed model: reading it, setting it, and listing those that are given.

A path is a dotted key with its entries by number, such as observation.2.depth.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from ..model.boundaries import Boundary
from ..model.data import DataFile
from ..model.decision import Decision
from ..model.excavation import Excavation
from ..model.ground import Aquifer, Aquitard, Matrix
from ..model.layers import Layer
from ..model.origin import Described, Origin, field_of
from ..model.presentation import LineWindow, LineWindows, ReportOptions
from ..model.stated_layer import UnsaturatedZone
from ..model.study import FitOptions, Project, SolverOptions, Study, Test, Times
from ..model.wells import Observation, Skin, Well
from ..units import TIME, Unit
from .keys import DATA_TABLES, LISTS, TABLES, declaration, pattern, subtables
from .keys.presentation import LINE_WINDOWS
from .paths import Entries, display, rivals, split_index

CLASSES: dict[str, type[Described]] = {
    "aquifer": Aquifer,
    "aquifer.matrix": Matrix,
    "aquitard": Aquitard,
    "aquifer.unsaturated": UnsaturatedZone,
    "layer": Layer,
    "layer.unsaturated": UnsaturatedZone,
    "boundary": Boundary,
    "well": Well,
    "well.skin": Skin,
    "test": Test,
    "observation": Observation,
    "excavation": Excavation,
    "times": Times,
    "solver": SolverOptions,
    "fit": FitOptions,
    "project": Project,
    "decision": Decision,
    "classic": LineWindows,
    "report": ReportOptions,
    **dict.fromkeys(LINE_WINDOWS, LineWindow),
    **dict.fromkeys(DATA_TABLES, DataFile),
}
_HOMES = {
    "aquifer": ("site", "ground", "aquifer"),
    "aquitard": ("site", "ground", "aquitard"),
    "layer": ("site", "ground", "layers"),
    "boundary": ("site", "boundaries"),
    "well": ("site", "wells"),
    "observation": ("site", "observations"),
}


@lru_cache(maxsize=1024)
def _route(path: str) -> tuple[str | int, ...]:
    """The attributes and indices that lead from a study to a table or a value."""
    if not path:
        return ()
    table, *rest = path.split(".")
    if table == "well" and not (rest and rest[0].isdigit()):
        rest.insert(0, "1")  # the lone well
    return (*_HOMES.get(table, (table,)), *(int(part) - 1 if part.isdigit() else field_of(part) for part in rest))


def entries_of(study: Study) -> Entries:
    site = study.site
    entries = {
        "layer": list(site.ground.layer_names),
        "boundary": [boundary.name or str(number) for number, boundary in enumerate(site.boundaries, 1)],
        "observation": [observation.name for observation in site.observations],
    }
    return entries | {"well": [well.name for well in site.wells]} if site.is_field else entries


def label_of(study: Study, path: str) -> str:
    """A path as the user would write it."""
    return display(entries_of(study), path)


def paths_like(study: Study, key: str) -> list[str]:
    """The paths that a key without entry numbers stands for: well.screen is one for each well."""
    table, dot, rest = key.partition(".")
    names = entries_of(study).get(table) if table in LISTS else None
    return [key] if names is None else [f"{table}.{number}{dot}{rest}" for number in range(1, len(names) + 1)]


def get(study: Study, path: str) -> Any:
    """A table or a value; None if it is absent."""
    node: Any = study
    for step in _route(path):
        if node is None or (isinstance(step, int) and (not isinstance(node, tuple) or step >= len(node))):
            return None
        node = node[step] if isinstance(step, int) else getattr(node, step, None)
    return node


def is_given(study: Study, path: str) -> bool:
    table, _, name = split_index(path)[0].rpartition(".")
    if get(study, path) is None:
        return False
    return pattern(path) in TABLES or get(study, table).gives(name)


def given(study: Study, table: str = "") -> Iterator[tuple[str, Any]]:
    """The path and value of each key that is given in a table, or in the tables within it."""
    node = get(study, table)
    if node is None:
        return
    for name in TABLES[pattern(table)]:
        value = node.steps_file or node.steps if name == "steps" else getattr(node, field_of(name))
        if value is not None and (name == "steps" or node.gives(name)):
            yield f"{table}.{name}".lstrip("."), value
    for name in subtables(pattern(table)):
        for inner in [f"{table}.{name}"] if table else paths_like(study, name):
            if inner != "units":
                yield from given(study, inner)


def unit_of(study: Study, path: str) -> Unit:
    """The unit of a bare number at this path."""
    whole, index = split_index(path)
    table, _, name = whole.rpartition(".")
    if name == "loss_coefficient":
        return study.units.well_loss(get(study, table).loss_exponent)
    is_start = name == "steps" and index[1:] == [0]
    return study.units[TIME if is_start else declaration(whole).dimension]


def in_bare_numbers(study: Study, path: str, value: Any) -> Any:
    """A value in SI as a scenario would give it."""
    if isinstance(value, tuple):
        return [in_bare_numbers(study, f"{path}.{number}", item) for number, item in enumerate(value, 1)]
    return value / unit_of(study, path).size if isinstance(value, float) else value


def put(study: Study, path: str, value: Any) -> Study:
    """A copy with a value in SI, unchecked. It displaces the key's alternatives, and its table is made if need be."""
    if not is_given(study, path):
        study = with_table(study, split_index(path)[0].rpartition(".")[0])
        for rival in rivals(path):
            study = remove(study, rival)
    return _replaced(study, _route(path), value)


def with_table(study: Study, table: str) -> Study:
    if get(study, table) is not None:
        return study
    empty = CLASSES[pattern(table)](origin=Origin(study.origin.source, label_of(study, table), {}))
    return _replaced(study, _route(table), empty)


def remove(study: Study, path: str) -> Study:
    """A copy without a key or a table."""
    if not is_given(study, path):
        return study
    if pattern(path) in TABLES:
        return _replaced(study, _route(path), None)
    table, _, name = path.rpartition(".")
    return _replaced(study, _route(table), get(study, table).without(name))


def _replaced(node: Any, route: tuple[str | int, ...], value: Any) -> Any:
    if not route:
        return value
    step = route[0]
    if isinstance(step, str):
        return _with_field(node, step, _replaced(getattr(node, step), route[1:], value))
    items = [*node, *[value] * (step + 1 - len(node))]  # a list of drainage constants may grow
    items[step] = _replaced(items[step], route[1:], value)
    return tuple(items)


def _with_field(node: Any, name: str, value: Any) -> Any:
    """As `dataclasses.replace`, but three times quicker, which a fit feels. Only the fields are kept."""
    copy = object.__new__(type(node))
    attributes = vars(node)
    vars(copy).update({field: attributes[field] for field in node.__dataclass_fields__}, **{name: value})
    return copy
