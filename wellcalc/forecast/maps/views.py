"""Drawdown at one time, in plan or in a vertical section."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...errors import suggest
from ...frontend import command, option
from ...kinds import CONSTANT_RATE
from ...log import Log
from ...model.schedule import is_after
from ...model.study import Study
from ...response.steady_state import need_steady_state
from ...result import Result, column, column_with_gaps
from ...solvers.methods import method_of
from ...solvers.selection import is_horizontal, prepare
from ...units import LENGTH
from .. import cautions
from ..thinning import judge_levels, thinning_thickness
from ..times import requested_times
from .extent import plan_axes, section_axes
from .values import Sampled, sample


class View(NamedTuple):
    """What a map is asked to show, in SI. None leaves the choice to it."""

    time: float | None = None
    extent: Sequence[float] | None = None  # xmin, xmax, ymin, ymax
    spacing: float | None = None
    depth: Sequence[float] | None = None  # one depth, or the two between which to take the mean
    layer: str | None = None  # in place of a depth: the name of the layer over which to take the mean
    along: Sequence[float] | None = None  # a section's x1, y1, x2, y2
    thinning: bool = False
    raster: bool = False  # square cells, and no table


@dataclass(kw_only=True, repr=False)
class Map(Result):
    """A row per point, the first column varying fastest. Arrays are in SI, and [y, x] or [depth, distance]."""

    study: Study
    across: np.ndarray  # x, or the distance along a section
    down: np.ndarray  # y, or the depth from the datum
    spacing: float
    sampled: Sampled
    caption: str
    line: tuple[complex, complex] | None = None  # a section's start and direction


def plan_map(study: Study, view: View) -> Map:
    study = prepare(study, log := Log())
    thickness, time = thinning_thickness(study, view.thinning), _time(study, view.time, log)
    interval, where = _layer(study, view.layer) if _is_of_a_layer(study, view) else _interval(study, view.depth)
    x, y, step = plan_axes(study, time, view.extent, view.spacing, view.raster, log)
    found = sample(study, time, (x + 1j * y[:, None]).ravel(), np.array([interval]), thickness)
    drawdown, dry, in_well = (each.reshape(len(y), len(x)) for each in found[:3])
    found = found._replace(drawdown=drawdown, dry=dry, in_well=in_well)
    caption = f"Drawdown {where}{study.units.when(time)}"
    return _finished(
        Map([], log=log, study=study, across=x, down=y, spacing=step, sampled=found, caption=caption), view
    )


def section_map(study: Study, view: View) -> Map:
    """Distance against depth."""
    study = prepare(study, log := Log())
    study.site.ground.need_depth("A section needs it.")
    thickness, time = thinning_thickness(study, view.thinning), _time(study, view.time, log)
    start, direction, distances, depths = section_axes(study, time, view.along, view.spacing, log)
    section = Map(
        [],
        log=log,
        study=study,
        across=distances,
        down=study.site.ground.top + depths,
        spacing=float(distances[1]),
        sampled=sample(study, time, start + direction * distances, np.column_stack((depths, depths)), thickness),
        caption=f"Drawdown {study.units.when(time)}",
        line=(start, direction),
    )
    return _finished(section, view)


def _time(study: Study, time: float | None, log: Log) -> float:
    """The one asked for; or else the last of the study's times, but no later than the end of pumping or of a season."""
    end = study.schedule.end
    if time is None:
        listed = study.series or study.times.stated
        time = min(float(requested_times(study).max()), end) if listed else end
        if not time or (not listed and math.isinf(end)):
            raise study.refusal(f"the map has no time. Give one, such as {option('at', '30 d')}.")
        chosen = "the end of pumping" if time == end else "the last one"
        if season_end := _at_rest_since(study, time):
            time, chosen = season_end, "the end of the last spell of pumping"
        log.note(f"{option('at')} is not given, so the time is {chosen}.")
    elif time <= end and (season_end := _at_rest_since(study, time)):
        log.note(f"No pump runs at that time. The last spell of pumping ended {study.units.when(season_end)}.")
    if math.isinf(time):
        need_steady_state(study, option("at", math.inf))
    if study.test_type == CONSTANT_RATE and is_after(np.array(time), end):
        log.note(f"Pumping stopped {study.units.when(end)}, so this is the drawdown that is left.")
    return time


def _at_rest_since(study: Study, time: float) -> float:
    """When pumping that repeats last stopped, if no pump runs at this time; else 0."""
    schedule, moment = study.schedule, np.array([time])
    if not schedule.repeats or math.isinf(time) or any(each.rate_at(moment)[0] for each in study.schedules):
        return 0.0
    since = [cycle.starts_between(min(time, cycle.cutoff) - cycle.period, time) for cycle in schedule.cycles]
    changes = np.concatenate(since)
    return float(changes[is_after(moment, changes)].max(initial=0))


def _is_of_a_layer(study: Study, view: View) -> bool:
    if view.layer is not None and view.depth is not None:
        raise study.refusal(f"{option('layer')} and {option('depth')} exclude each other. Keep one.")
    return view.layer is not None or (view.depth is None and len(study.site.ground.layer_names) > 1)


def _layer(study: Study, name: str | None) -> tuple[tuple[float, float], str]:
    """Like `_interval`. By default it is the layer from which the first well can draw most."""
    ground = study.site.ground
    if name is None:
        screens = study.site.bores[0].screens
        name = ground.layer_names[np.argmax([each.conductivity * each.overlap(screens) for each in ground.strata])]
    if name not in ground.layer_names:
        known = suggest(name, ground.layer_names) if ground.layer_names else "The scenario has no [[layer]]."
        raise study.refusal(f"{option('layer', name)} names no layer. {known}")
    layer = ground.strata[ground.layer_names.index(name)]
    return (layer.top, layer.bottom), f"in the layer {name} "


def _interval(study: Study, depths: Sequence[float] | None) -> tuple[tuple[float, float], str]:
    """The top and bottom below the aquifer's top, and words for them."""
    ground, show = study.site.ground, study.units.show
    b = ground.thickness
    if depths is None:
        if ground.unconfined and ground.has_depth:
            return (0, 0), "at the water table "
        return (0, b), "" if is_horizontal(study) else "as a mean over depth "
    ground.need_depth(f"{option('depth')} needs it.")
    top, bottom, slack = depths[0] - ground.top, depths[-1] - ground.top, 1e-9 * (b + abs(ground.top))
    shown = " to ".join(show(each, LENGTH) for each in depths)
    if not -slack <= top <= bottom <= b + slack:
        raise study.refusal(
            f"{option('depth')}, {shown}, is not within the aquifer, which lies from {show(ground.top, LENGTH)} to "
            f"{show(ground.top + b, LENGTH)}. Give a depth between these, or two with the upper one first."
        )
    top, bottom = np.clip([top, bottom if bottom - top > 1e-7 * b else top], 0, b).tolist()
    return (top, bottom), f"as a mean from {shown} deep " if top < bottom else f"at a depth of {shown} "


def _finished(found: Map, view: View) -> Map:
    """With its table, and all that is to be said about it."""
    study, unit, response = found.study, found.study.units[LENGTH], found.sampled.response
    found.log.note(f"{found.caption}.")
    _judge(study, found.sampled, view.thinning, found.log)
    deepest = response.values[:, response.columns.heads].max()
    found.log.warn(*cautions.about_water_table(study, response.times.tolist(), float(deepest)))
    found.log.extend(response.log)
    found.title, found.solver, found.error_estimate = study.title, study.solver.name, response.estimate
    found.method = method_of(study)
    if not view.raster:
        names = ("distance", "depth") if found.line else ("x", "y")
        found.columns = [
            column(names[0], np.tile(found.across, len(found.down)), unit),
            column(names[1], np.repeat(found.down, len(found.across)), unit),
            column_with_gaps("drawdown", found.sampled.drawdown.ravel(), unit),
        ]
    return found


def _judge(study: Study, found: Sampled, thinning: bool, log: Log) -> None:
    wells, known = study.site.wells, ~np.isnan(found.drawdown)
    if not known.any() and not found.dry.any():
        raise study.refusal(
            "no point of the grid has a drawdown: all lie beyond a boundary or on a line source's axis. Move the grid."
        )
    if empty := int((~known & ~found.dry).sum()):
        log.note(f"Points beyond a boundary or on a line source's axis are left empty: {empty:,} of {known.size:,}.")
    dry_wells = found.wells > study.site.ground.thickness if thinning else np.zeros(len(wells), bool)
    levels = np.append(np.where(dry_wells, 0, found.wells), found.drawdown.max(initial=0, where=known))
    cautions.judge_properties(study, log)
    judge_levels(study, levels, thinning, log)
    dry = [", ".join(well.name for well in compress(wells, dry_wells))] if dry_wells.any() else []
    dry += [f"{found.dry.sum():,} of the points, which are left empty"] if found.dry.any() else []
    if dry:
        log.warn(
            f"The aquifer would run dry at {' and at '.join(dry)}. These rates cannot be kept up, so the rest of the "
            f"map overstates the drawdown. Find rates that can with {command('yield')} and {option('thinning', True)}."
        )
    if found.enlarged:
        log.warn(
            f"A negative skin_factor enlarges a well so that it takes in {found.enlarged:,} of the points. "
            "They get the drawdown at its face, which may be far off. Describe the open zone with [well.skin]."
        )
