"""The true largest value at each place, as a table."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ..log import Log
from ..model.study import Study
from ..response.simulate import Response, simulate
from ..result import Result, cells, column, column_with_gaps
from ..solvers.methods import method_of
from ..solvers.selection import prepare
from ..units import TIME, Unit
from . import cautions
from .extremes import Gauge, Peaks, find_peaks
from .scales import scales_of
from .smooth import times_up_to
from .tables import need_places
from .thinning import judge_heads, thinning_thickness, true_heads
from .times import requested_times


class Watched(NamedTuple):
    """The columns whose peaks are wanted."""

    quantity: str  # such as drawdown
    names: list[str]
    gauge: Gauge
    unit: Unit
    time_unit: Unit
    judge: Callable[[Peaks, Log], None]  # says what is suspect in them
    ceiling: float = np.inf  # a value above it cannot be reached, and is left out


Watch = Callable[[Study, Log], Watched]  # of a study that is prepared


@dataclass(kw_only=True, repr=False)
class PeakTable(Result):
    study: Study
    watched: Watched
    peaks: Peaks
    end: float

    def history(self) -> Result:
        """What was watched against time, through each peak."""
        times, watched = np.union1d(times_up_to(self.study, self.end), self.peaks.times), self.watched
        values = watched.gauge.read(simulate(self.study, times, watched.gauge.request))
        values = np.where(values > watched.ceiling, np.nan, values)
        curves = [column(name, each, watched.unit) for name, each in zip(watched.names, values.T, strict=True)]
        return Result([column("time", times, watched.time_unit), *curves], self.title)


def drawdowns(study: Study, log: Log, thinning: bool = False, dimensionless: bool = False) -> Watched:
    """In each well and observation."""
    site, scales, thickness = study.site, scales_of(study, dimensionless, log), thinning_thickness(study, thinning)
    need_places(study)

    def read(response: Response) -> np.ndarray:
        return true_heads(study, response, thickness)[:, site.gauged]

    def judge(peaks: Peaks, log: Log) -> None:
        judge_heads(study, true_heads(study, peaks.response, thickness).max(axis=0), thinning, log)

    names = [site.places[place].name for place in site.gauged]
    return Watched("drawdown", names, Gauge(read), scales.head, scales.time, judge, ceiling=thickness)


def drawdowns_with(thinning: bool, dimensionless: bool = False) -> Watch:
    return partial(drawdowns, thinning=thinning, dimensionless=dimensionless)


def peak_table(study: Study, watch: Watch = drawdowns) -> PeakTable:
    """A row for each column that is watched: its largest value from t = 0 to the last time, and when that is."""
    study = prepare(study, log := Log())
    watched, end = watch(study, log), float(requested_times(study).max())
    peaks = find_peaks(study, end, watched.gauge)
    cautions.judge_properties(study, log)
    watched.judge(peaks, log)
    _remark(study, watched, peaks, end, log)
    reached = np.where(peaks.values > watched.ceiling, np.nan, 1)
    columns = [
        cells("name", watched.names),
        column_with_gaps("peak", reached * peaks.values, watched.unit),
        column_with_gaps("time", reached * peaks.times, watched.time_unit),
    ]
    return PeakTable(
        columns,
        title=study.title,
        solver=study.solver.name,
        method=method_of(study),
        log=log + peaks.response.log,
        error_estimate=peaks.response.estimate,
        study=study,
        watched=watched,
        peaks=peaks,
        end=end,
    )


def _remark(study: Study, watched: Watched, peaks: Peaks, end: float, log: Log) -> None:
    """On what the table's one number for each place leaves out."""

    def show(value: float, unit: Unit) -> str:
        return f"{value / unit.size:.5g} {unit.label}".removesuffix(" -")

    if end < np.inf:
        log.note(f"Each peak is the largest {watched.quantity} from t = 0 to {show(end, watched.time_unit)}.")
    rising = [name for name, peak, time in zip(watched.names, *peaks[:2], strict=True) if time == end and peak]
    if rising and study.schedule.end < end < np.inf:
        log.warn(
            f"The {watched.quantity} at {cautions.some_of(rising)} is still growing at the last time, although the "
            f"pumping stopped at {study.units.show(study.schedule.end, TIME)}. Ask for a later time to find its peak."
        )
    for name, peak, least, time in zip(watched.names, peaks.values, *peaks.lowest, strict=True) if peaks.lowest else ():
        if -least > peak > 0:
            log.note(
                f"At {name} the injection has the larger effect: the {watched.quantity} is "
                f"{show(least, watched.unit)} at {show(time, watched.time_unit)}."
            )
