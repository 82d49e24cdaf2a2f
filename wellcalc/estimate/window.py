"""Narrowing the readings to a span of time and to some of the series."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..checks.readings import checked_readings
from ..errors import INVALID_OPTION, MISSING_KEY, TOO_FEW_READINGS, InputError, suggest
from ..findings import NOTE, Code
from ..frontend import option
from ..kinds import SLUG, UNCONFINED
from ..log import Log
from ..model.schedule import within
from ..model.series import Series
from ..model.study import Study
from ..scenario.checks import check_geometry
from ..scenario.features import aquifer_type
from ..units import TIME

DISPLACEMENT_ASSUMED = Code(
    "displacement-assumed",
    NOTE,
    "A slug test does not state its size, so its largest reading is taken for it.",
    "Give test.displacement or test.volume.",
)


class Window(NamedTuple):
    """Times are in seconds, and None leaves that end open."""

    only: Sequence[str] = ()  # the names of series
    first: float | None = None
    last: float | None = None
    at: float | None = None  # the one time of a distance-drawdown line
    head_range: tuple[float, float] | None = None  # of H/H0, for a slug test's line

    def before(self, other: "Window") -> "Window":
        """With what it leaves open taken from another window. One time and a span of time exclude each other."""
        if self.at is not None:
            other = other._replace(first=None, last=None)
        elif self.first is not None or self.last is not None:
            other = other._replace(at=None)
        return Window(
            only=self.only or other.only,
            first=other.first if self.first is None else self.first,
            last=other.last if self.last is None else self.last,
            at=other.at if self.at is None else self.at,
            head_range=self.head_range or other.head_range,
        )

    def holds(self, times: np.ndarray) -> np.ndarray:
        return within(times, self.first or 0.0, math.inf if self.last is None else self.last)


def span_options() -> str:
    return f"{option('from')} and {option('to')}"


def named_series(study: Study, only: Sequence[str]) -> list[Series]:
    """Those that `only` names, or all."""
    if not study.series:
        advice = 'Add data = "file.csv" to an [[observation]] or to [well].'
        raise study.refusal("There are no measurements.", advice, kind=TOO_FEW_READINGS)
    names = [series.name for series in study.series]
    for name in only:
        if name not in names:
            text = f"{option('only', name)}: no series has that name."
            raise study.refusal(text, suggest(name, names), kind=INVALID_OPTION)
    return [series for series in study.series if not only or series.name in only]


def series_in(study: Study, window: Window) -> list[Series]:
    """The named series, cut to the window. One that is left empty is dropped."""
    named = named_series(study, window.only)
    cut = [series.leaving_out(~window.holds(series.times)) for series in named]
    kept = [series for series in cut if len(series.times)]
    if not kept:
        span = " to ".join(study.units.show(time, TIME) for time in named[0].times[[0, -1]])
        text = f"No reading lies in the window; they run from {span}."
        raise InputError(text, f"Widen {span_options()}.", kind=TOO_FEW_READINGS, file=str(named[0].file))
    return kept


def survey(study: Study, log: Log, water_table: bool) -> Study:
    """Check a study for an analysis that needs only its geometry and its pumping.

    With `water_table`, a screen may start above the top of an aquifer whose type is not stated.
    """
    study = with_displacement(replace(study, series=tuple(series.alone() for series in study.series)), log)
    may_have_water_table = water_table and study.site.ground.aquifer.type is None
    check_geometry(study, log, aquifer_type(study) == UNCONFINED or may_have_water_table)
    return study


def with_displacement(study: Study, log: Log) -> Study:
    """A slug test that does not state its size takes that of its largest reading."""
    test = study.test
    in_well = next((series for series in study.series if series.in_well), None)
    is_unsized = not test.implied_type and not test.duration and not study.site.is_field
    if in_well and is_unsized and (test.type == SLUG or (test.type is None and in_well.kind == "displacement")):
        displacement = float(max(in_well.values, key=math.fabs))
        study = replace(study, test=replace(test, displacement=displacement))
        text = "The initial displacement is not given, so the largest reading stands for it."
        log.add(DISPLACEMENT_ASSUMED.found(text, figures={"displacement": displacement}, key="test.displacement"))
    return study


def recovery_start(study: Study, series: Series) -> float:
    """When the pump stops, which is what readings of recovery count from."""
    if math.isinf(study.schedule.stop):
        text = f"{series.file.name} is read as recovery, but the pump never stops."
        advice = "Give test.duration, counted from the start of pumping."
        raise study.refusal(text, advice, kind=MISSING_KEY, key="test.duration")
    return study.schedule.stop


def with_checked_readings(study: Study, window: Window, log: Log) -> Study:
    """For an analysis without a model: mend what is plainly wrong in the window, and warn of what is doubtful."""
    study, findings = checked_readings(study, named_series(study, window.only), series_in(study, window))
    log.add(*findings)
    return study
