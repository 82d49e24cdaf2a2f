"""A number of the model that a fit may estimate: its unit, range, transform, first guess and setter."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..log import Log
from ..model.study import Study
from ..units import LENGTH, NUMBER, TIME, Unit, quantity
from . import features, fields, values
from .clues import Clues
from .keys import declaration, pattern
from .naming import own_key
from .paths import as_written, resolve, rivals, split_index
from .values import Key

# By the kind of key: how many indices pick a single number from it.
_INDICES: dict[Any, int] = {values.number: 0, values.numbers: 1, values.screen: 1, values.line: 2, values.steps: 2}
_HARMLESS_DEFAULTS = ("anisotropy", "horizontal_anisotropy", "skin_factor", "loss_coefficient", "column_length")
_CORRECTIONS = ("time_offset", "trend", "barometric_efficiency")  # the keys of a data table that may be free


class Parameter(NamedTuple):
    """Values are in SI. A positive one is searched as its logarithm, and any other in multiples of `scale`."""

    label: str  # the dotted key, as the user knows it
    path: str
    low: float
    high: float
    scale: float = 1.0

    @property
    def key(self) -> Key:
        return declaration(self.path)

    @property
    def name(self) -> str:
        """The last word of the key, such as skin_factor."""
        return self.key.name

    @property
    def logarithmic(self) -> bool:
        return self.key.range.low == 0 and self.key.scale is None

    @property
    def is_change_time(self) -> bool:
        """Whether it says when the pumping changes: a duration, or the start of a step."""
        return self.name == "duration" or (self.name == "steps" and self.path.endswith(".1"))

    @property
    def is_timing(self) -> bool:
        """Whether it moves a change of rate, or the readings' clock, and so the one against the other."""
        return self.is_change_time or self.name == "time_offset"

    @property
    def corrects_data(self) -> bool:
        return self.name in _CORRECTIONS

    @property
    def shifts_readings(self) -> bool:
        """Whether it leaves the model as it is, and moves the readings in proportion to itself."""
        return self.name in ("trend", "barometric_efficiency")

    @property
    def has_one_minimum(self) -> bool:
        """Whether a search needs no other start for it than the first estimates from the readings."""
        return (bool(self.key.role) and not self.path.startswith("layer.")) or self.shifts_readings

    @property
    def is_always_possible(self) -> bool:
        """Whether any value in its range suits any geometry, and any solver that suits one."""
        places = self.name in ("thickness", "top") and not self.path.startswith("aquitard.")
        reshapes = self.belongs_to(features.DIMENSION, features.ELLIPSE)
        of_ground = self.path.startswith(("aquifer.", "aquitard.", "layer.")) or self.name == "conductance"
        return (of_ground and not places and not reshapes) or self.corrects_data

    @property
    def places_layers(self) -> bool:
        """Whether it is a layer's thickness, without which no screen has a place and nothing can be guessed."""
        return self.name == "thickness" and self.path.startswith("layer.")

    @property
    def places_a_boundary(self) -> bool:
        return self.path.startswith("boundary.")

    def belongs_to(self, *wanted: str) -> bool:
        """Whether it is a key of one of these features."""
        return features.brings(self.path, wanted)

    def coordinate(self, value: float) -> float:
        if not self.logarithmic:
            return value / self.scale
        return math.log(value) if value > 0 else -math.inf

    def value(self, coordinate: float) -> float:
        return math.exp(coordinate) if self.logarithmic else float(coordinate) * self.scale

    def half_turn(self) -> float | None:
        """For an azimuth without bounds: half of the turn after which it means the same, as a coordinate."""
        unbounded = math.isinf(self.low) and math.isinf(self.high)
        degrees = 90 if self.path == "aquifer.azimuth" else 180  # an axis points both ways
        return degrees / self.scale if self.name == "azimuth" and unbounded else None

    def unit(self, study: Study) -> Unit:
        return fields.unit_of(study, self.path)

    def owner(self, study: Study) -> Any:
        """The well, data table or other part of the study that has it."""
        table = split_index(self.path)[0].rpartition(".")[0]
        return fields.get(fields.with_table(study, table), table)

    def given(self, study: Study) -> float | None:
        return fields.get(study, self.path) if fields.is_given(study, self.path) else None

    def put(self, study: Study, value: float) -> Study:
        return fields.put(study, self.path, value)

    def removed(self, study: Study) -> Study:
        return fields.remove(study, split_index(self.path)[0])

    def differs(self, one: Study, other: Study) -> bool:
        """Whether two studies state it differently, in this form or in an alternative one."""
        whole = split_index(self.path)[0]
        return any(fields.get(one, path) != fields.get(other, path) for path in (whole, *rivals(whole)))

    def as_stated(self, study: Study) -> "Parameter | None":
        """Itself or its alternative, whichever the study gives; None if it gives neither."""
        if self.given(study) is not None:
            return self
        path = next((path for path in rivals(self.path) if fields.is_given(study, path)), None)
        return self._replace(label=fields.label_of(study, path), path=path) if path else None

    @property
    def may_be_absent(self) -> bool:
        """Whether a model that has this key free is still the same kind of model at the key's default."""
        return self.name in _HARMLESS_DEFAULTS or not self.logarithmic

    def is_among(self, study: Study, labels: Iterable[str]) -> bool:
        """Whether one of the labels names it, the list that it is in, or an alternative to it."""
        forms = {self.path, split_index(self.path)[0], *rivals(self.path)}
        return any(path_of(study, label) in forms for label in labels)

    def guess(self, clues: Clues) -> float | None:
        """None if there is no telling."""
        owner, index = self.owner(clues.study), split_index(self.path)[1]
        if self.key.guess is None:
            return None if self.places_layers else getattr(type(owner), self.name)
        return self.key.guess(clues._replace(owner=owner, item=index[0] if index else 0))

    def natural_scale(self, clues: Clues, start: float) -> float:
        """A change that matters, for a key that is not searched in logarithms."""
        if self.key.scale:
            return self.key.scale(clues)
        usual = {NUMBER: 1.0, TIME: clues.time(0.1), LENGTH: clues.thickness}
        return usual.get(self.unit(clues.study).dimension, abs(start) or 1e-3)


def with_values(study: Study, parameters: Iterable[Parameter], numbers: Iterable[float]) -> Study:
    for parameter, number in zip(parameters, numbers, strict=True):
        study = parameter.put(study, number)
    return study


def path_of(study: Study, label: str) -> str:
    """Empty for a key of a site that plays no part in this one of its tests."""
    entries = fields.entries_of(study)
    try:
        own = own_key(study.part_of, label, entries["observation"])
        return "" if own is None else resolve(entries, own)
    except InputError as error:
        raise study.refusal(str(error)) from None


def parameters_of(study: Study, labels: Sequence[str], log: Log) -> list[Parameter]:
    """One for each number that the labels name, within the study's bounds."""
    paths = list(dict.fromkeys(path for label in labels for path in _numbers_in(study, label)))
    bounds = _bounds(study)
    idle = [path for path in bounds if not any(f"{free}.".startswith(f"{path}.") for free in paths)]
    if idle:
        listed = ", ".join(fields.label_of(study, path) for path in idle)
        log.note(f"fit.bounds has no effect on keys that are not free: {listed}.")
    found = []
    for path in paths:
        whole, label = split_index(path)[0], fields.label_of(study, path)
        for rival in set(rivals(path)) & set(paths):
            raise study.refusal(f"{label} and {fields.label_of(study, rival)} exclude each other. Free one of them.")
        coefficient = path.replace("loss_exponent", "loss_coefficient")
        if coefficient != path and (coefficient not in paths or coefficient in bounds):
            raise study.refusal(
                f"{label} sets the unit of {fields.label_of(study, coefficient)}. "
                "Free that too, without bounds, or fix the exponent."
            )
        if path == f"{whole}.1" and whole in labels and f"{whole}.2" not in paths:
            label = whole  # a list of one
        key = declaration(whole)
        parameter = Parameter(label, path, key.range.low, key.range.high)
        written = bounds.get(path, bounds.get(whole))
        found.append(parameter if written is None else _bounded(study, parameter, written))
    return found


def _numbers_in(study: Study, label: str) -> list[str]:
    """The paths of the single numbers that a label stands for."""
    if not (path := path_of(study, label)):
        return []
    whole, index = split_index(path)
    table, _, name = whole.rpartition(".")
    needed = 0 if name == "loss_coefficient" else _INDICES.get(declaration(whole).read)

    def refusal(reason: str) -> InputError:
        return study.refusal(f"{label} cannot be free: {reason}")

    if needed is None or table in ("times", "solver", "data") or (table.endswith("data") and name not in _CORRECTIONS):
        raise refusal("it is not a number in the model. Free a key such as aquifer.transmissivity.")
    entry = ".".join(whole.split(".")[:2])
    if entry != pattern(entry) and fields.get(study, entry) is None:
        raise refusal(f"there is no {entry}. Add it to the scenario.")
    if name == "barometric_efficiency" and not getattr(fields.get(study, table), "barometer", None):
        raise refusal(f"it needs a record of air pressure. Add {fields.label_of(study, table)}.barometer.")
    if name == "repeat":
        raise refusal("a cycle's period is known from the pump's timer. Give it.")
    if name == "steps" and fields.get(study, table).steps_file:
        raise refusal("the steps come from a file. Write them into the scenario.")
    if name == "screen" and len(fields.get(study, table).written_screens) > 1:
        needed = 2
    if name == "drainage_constant" and len(index) <= 1:
        listed = max(len(fields.get(study, whole)), 1)
        return [path] if index else [f"{whole}.{number}" for number in range(1, listed + 1)]
    if len(index) != needed or (needed and fields.get(study, path) is None):
        which = "one number that the scenario gives" if needed else "one number"
        raise refusal(f"name {which}, such as {fields.label_of(study, whole)}{'.1' * needed}.")
    return [path]


def written_bounds(study: Study) -> dict[str, object]:
    """By label. An unquoted dotted key is a nest of tables in TOML."""
    written = study.fit.bounds or {}
    if not isinstance(written, dict):
        raise study.fit.fault("bounds", 'must be a table of "key" = [low, high].')
    pending, found = list(written.items()), {}
    while pending:
        label, value = pending.pop()
        if isinstance(value, dict):
            pending += [(f"{label}.{name}", each) for name, each in value.items()]
        else:
            found[label] = value
    return found


def _bounds(study: Study) -> dict[str, object]:
    return {path: ends for label, ends in written_bounds(study).items() if (path := path_of(study, label))}


def _bounded(study: Study, parameter: Parameter, written: object) -> Parameter:
    quoted = f'fit.bounds."{parameter.label}" = {as_written(written)}'
    if not isinstance(written, list) or len(written) != 2:
        raise study.refusal(f"{quoted}: write it as [low, high].")
    try:
        low, high = (end if end in (-math.inf, math.inf) else quantity(end, parameter.unit(study)) for end in written)
    except InputError as error:
        raise study.refusal(f"{quoted}: {error}") from None
    low, high = max(low, parameter.low), min(high, parameter.high)
    if low >= high:
        allowed = parameter.key.range.words
        raise study.refusal(f"{quoted} leaves no room. Put the lower bound first; the key must be {allowed}.")
    return parameter._replace(low=low, high=high)


def change_times(study: Study) -> list[Parameter]:
    """Each time at which a pump is said to change its rate or to stop."""
    paths = []
    for table in dict.fromkeys(["test", *(fields.paths_like(study, "well") if study.site.is_field else ())]):
        pump = fields.get(study, table)
        if not pump.repeat:  # else to move one step would move it in every cycle
            paths += [f"{table}.steps.{number}.1" for number in range(1, len(pump.steps or ()) + 1)]
        paths += [f"{table}.duration"] if pump.duration else []
    return [Parameter(fields.label_of(study, path), path, 0, math.inf) for path in paths]
