"""The same test for other lengths of time, and with a piezometer at other distances."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from ...errors import InputError
from ...estimate.synthetic import blank_series
from ...frontend import progress
from ...model.study import Study
from ...model.wells import Observation, Pumping
from ...solvers.selection import prepare
from ...units import LENGTH
from .design import Design

_MINUTE, _HOUR, _DAY = 60.0, 3600.0, 86400.0
_DURATIONS = (  # that people choose
    *(5.0, 10.0, 20.0, 30.0),
    *(_MINUTE * each for each in (1, 2, 5, 10, 20, 30)),
    *(_HOUR * each for each in (1, 2, 3, 4, 6, 8, 12, 18, 24, 36)),
    *(_DAY * each for each in (2, 3, 5, 7, 10, 14, 21, 30, 60, 90, 180, 365)),
)
_STRETCH = 100.0  # the most by which the planned length is multiplied or divided
_ROUND = (1, 1.5, 2, 3, 5, 7)  # the distances within a decade
_NEAREST = 10.0  # well radii, and at least a metre: any closer, drilling has disturbed the ground
NEW = "piezometer"  # the name of one that the scenario does not have


class Trial(NamedTuple):
    size: float  # a duration (s) or a distance (m)
    margins: np.ndarray  # by parameter, as `Design.margins` gives them


def duration_of(design: Design) -> float:
    """Until the pump stops, or else until the last reading."""
    return min(design.study.schedule.end, design.end)


def other_durations(design: Design, target: float) -> list[Trial]:
    """From short to long. Past the planned one, they go on only until every positive key is within the `target`."""
    planned, found = duration_of(design), list[Trial]()
    judged = np.array([each.logarithmic for each in design.parameters])
    usual = [each for each in _DURATIONS if 1.01 < max(each / planned, planned / each) <= _STRETCH]
    for duration in sorted([*usual, planned]):
        if duration > planned and (found[-1].margins[judged] <= target).all():
            break
        progress("trying other durations")
        if study := stretched(design.study, duration / planned):
            found.append(Trial(duration, design.margins(design.slopes(study))))
    return found


def stretched(study: Study, factor: float) -> Study | None:
    """With each step, and any recovery, longer by a factor. None if the first would hardly outlast its first reading.

    A step keeps its number of readings and the delay of its first, and the others spread out to its new end. Where
    that leaves them no room, the first moves too.
    """
    schedule, times = study.schedule.stages(), study.series[0].times.copy()
    steps, starts = schedule.step_at(times), np.append(schedule.starts, 0.0)
    scale, back = (np.asarray, np.asarray) if study.times.spacing == "linear" else (np.log, np.exp)
    for step in np.unique(steps):
        elapsed = times[steps == step] - starts[step]
        first, last = elapsed[0], elapsed[-1]
        if factor * last > 2 * first < last:
            shares = (scale(elapsed) - scale(first)) / (scale(last) - scale(first))
            elapsed = back((1 - shares) * scale(first) + shares * scale(factor * last)) / factor
        elif step == 0 and 2 * first < last:
            return None
        times[steps == step] = factor * (starts[step] + elapsed)
    wells = tuple(_slower(each, factor) for each in study.site.wells)
    series = tuple(replace(each, times=times) for each in study.series)
    return replace(study.with_site(wells=wells), test=_slower(study.test, factor), series=series)


Pump = TypeVar("Pump", bound=Pumping)


def _slower(pump: Pump, factor: float) -> Pump:
    pump = replace(pump, duration=pump.duration and factor * pump.duration)
    if pump.rate is not None or not pump.stated_steps:
        return pump
    steps = tuple((factor * start, rate) for start, rate in pump.stated_steps)
    return replace(pump.without("monthly_rates"), steps=steps, repeat=pump.period and factor * pump.period)


def other_distances(design: Design) -> dict[str, list[Trial]]:
    """By observation that is read: with it moved toward or away from the well, and the others where they are.

    If none is read, one is added to the well's own readings.
    """
    study, found = design.study, {}
    if study.series[0].is_discharge:
        return {}
    rows, own = np.repeat([each.name for each in study.series], len(study.series[0].times)), design.slopes(study)
    read = [each.place for each in study.series if isinstance(each.place, Observation)]
    for place in read or [Observation(name=NEW)]:
        progress(f"trying other places for {place.name}")
        copies = _moved(design, place)
        if not copies or any(each.owner(study) == place for each in design.parameters):
            continue
        slopes = np.split(design.slopes(_reading(study, list(copies.values()))), len(copies))
        found[place.name] = [
            Trial(distance, design.margins(np.vstack((own[rows != place.name], moved))))
            for distance, moved in zip(copies, slopes, strict=True)
        ]
    return found


def _moved(design: Design, place: Observation) -> dict[float, Observation]:
    """Copies at round distances along its line from the well, out to twice as far as the test is felt."""
    study, metres = design.study, design.study.units[LENGTH].size
    well = min(study.site.wells, key=lambda each: abs(study.site.position(place) - each.position))
    away = study.site.position(place) - well.position if place.name != NEW else 1j
    nearest = max(_NEAREST * well.outer_radius, 1.0)
    farthest = max(2 * prepare(study).site.ground.radius_of_influence(duration_of(design)), abs(away), 10 * nearest)
    decades = range(math.floor(math.log10(nearest / metres)), math.ceil(math.log10(farthest / metres)))
    found = {}
    for distance in (each * 10.0**decade * metres for decade in decades for each in _ROUND):
        position = well.position + distance * away / abs(away)
        copy = place.without("distance", "azimuth", "data")
        copy = replace(copy, name=f"{place.name} at {distance:g}", x=position.real, y=position.imag)
        if nearest <= distance <= farthest and _is_possible(_reading(study, [copy])):
            found[distance] = copy
    return found


def _reading(study: Study, places: Sequence[Observation]) -> Study:
    series = tuple(blank_series(study, each, study.series[0].times) for each in places)
    return replace(study.with_site(observations=(*study.site.observations, *places)), series=series)


def _is_possible(study: Study) -> bool:
    try:
        prepare(study)
    except InputError:
        return False
    return True
