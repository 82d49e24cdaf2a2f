"""Narrowing the readings to a span of time and to some of the series."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..checks.strays import about_strays, strays_among_readings
from ..checks.timing import about_changes
from ..errors import InputError, suggest
from ..frontend import option
from ..kinds import SLUG, UNCONFINED
from ..log import Log
from ..model.schedule import within
from ..model.series import Series
from ..model.study import Study
from ..scenario.checks import check_geometry
from ..scenario.features import aquifer_type
from ..units import TIME


class Window(NamedTuple):
    """Times are in seconds, and None leaves that end open."""

    only: Sequence[str] = ()  # the names of series
    first: float | None = None
    last: float | None = None
    at: float | None = None  # the one time of a distance-drawdown line
    head_range: tuple[float, float] | None = None  # of H/H0, for a slug test's line

    def holds(self, times: np.ndarray) -> np.ndarray:
        return within(times, self.first or 0.0, math.inf if self.last is None else self.last)


def span_options() -> str:
    return f"{option('from')} and {option('to')}"


def named_series(study: Study, only: Sequence[str]) -> list[Series]:
    """Those that `only` names, or all."""
    if not study.series:
        raise study.refusal('there are no measurements. Add data = "file.csv" to an [[observation]] or to [well].')
    names = [each.name for each in study.series]
    for name in only:
        if name not in names:
            raise study.refusal(f"{option('only', name)}: no series has that name. {suggest(name, names)}")
    return [each for each in study.series if not only or each.name in only]


def series_in(study: Study, window: Window) -> list[Series]:
    """The named series, cut to the window. One that is left empty is dropped."""
    named = named_series(study, window.only)
    cut = [each.only(window.holds(each.times)) for each in named]
    kept = [each for each in cut if len(each.times)]
    if not kept:
        span = " to ".join(study.units.show(time, TIME) for time in named[0].times[[0, -1]])
        raise InputError(
            f"{named[0].file}: no reading lies between {span_options()}; they run from {span}. Widen the window."
        )
    return kept


def survey(study: Study, log: Log, water_table: bool) -> Study:
    """Check a study for an analysis that needs only its geometry and its pumping.

    With `water_table`, a screen may start above the top of an aquifer whose type is not stated.
    """
    study, unstated = with_displacement(study, log), study.site.ground.aquifer.type is None
    check_geometry(study, log, aquifer_type(study) == UNCONFINED or (water_table and unstated))
    return study


def with_displacement(study: Study, log: Log) -> Study:
    """A slug test that does not state its size takes that of its largest reading."""
    test, own = study.test, next((each for each in study.series if each.in_well), None)
    unsized = not test.implied_type and not test.duration and not study.site.is_field
    if own and unsized and (test.type == SLUG or (test.type is None and own.kind == "displacement")):
        study = replace(study, test=replace(test, displacement=float(max(own.values, key=math.fabs))))
        log.note("test.displacement is not given, so the largest reading stands for it.")
    return study


def recovery_start(study: Study, series: Series) -> float:
    """When the pump stops, which is what readings of recovery count from."""
    if math.isinf(study.schedule.stop):
        raise study.refusal(
            f"{series.file.name} is read as recovery, but the pump never stops. Give test.duration, "
            "counted from the start of pumping."
        )
    return study.schedule.stop


def check_readings(study: Study, window: Window, log: Log) -> None:
    """For an analysis without a model: warn of a wrong time of change, and of stray readings in the window."""
    named, series = named_series(study, window.only), series_in(study, window)
    timing = about_changes(study, named)
    log.warn(*timing[:3])
    marks = [strays_among_readings(study, each) for each in series]
    # A wrong time of change makes the readings round it look stray, so they go unnamed. But where the time looks wrong
    # only because of one reading, either may be the cause.
    cleaned = (each.only(~strays_among_readings(study, each)) for each in named)
    is_lone = sum(each.sum() for each in marks) == 1
    if not timing or (is_lone and not about_changes(study, cleaned)):
        log.warn(*about_strays(study, series, marks))
