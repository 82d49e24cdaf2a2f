"""Cooper and Jacob's line through the drawdowns of several observations at one time.

Its terms are those of `cooper_jacob.py`.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...errors import TOO_FEW_READINGS, UNSUITED
from ...findings import NOTE, WARNING, Code
from ...frontend import option
from ...log import Log
from ...model.schedule import within
from ...model.series import Series
from ...model.study import Study
from ...units import LENGTH, NUMBER, TIME
from ...words import in_a_row
from ..regression import LARGEST_EXPONENT, Regression, consistent_window, regress
from ..window import Window, named_series
from .assumptions import check_aquifer, check_lags
from .chart import Axis, Chart, Trace
from .cooper_jacob import storativity, u_of
from .method import Line, Method, fact
from .readings import LINE_UNCHECKED, observations_if_any, require_slope, transmissivity, transmissivity_of
from .validity import U_LIMIT, check_casing_storage, check_u

DISTANT_OBSERVATION_LEFT_OUT = Code(
    "distant-observation-left-out",
    NOTE,
    "A distance-drawdown line leaves out an observation at which u is still too large.",
    "Name the series to keep it.",
)
NOT_READ_AT_THAT_TIME = Code(
    "not-read-at-that-time",
    WARNING,
    "A distance-drawdown line leaves out an observation that has no readings round its time.",
    "Choose a time that all the observations span.",
)

_FEWEST_DISTANCES = 2


def distance_drawdown(method: Method, study: Study, window: Window, log: Log) -> Line:
    chosen = observations_if_any(log, named_series(study, window.only))
    candidates = [series for series in chosen if not series.in_well and series.kind != "recovery"]
    if not _at_enough_distances(study, candidates):
        text = f"{method.title} needs the drawdown of observations at two distances or more."
        raise study.refusal(text, "Add one, or use cooper-jacob.", kind=UNSUITED)
    time = _latest_shared_time(study, candidates, window) if window.at is None else window.at
    drawdowns = _drawdowns_at(study, log, candidates, time)
    observations = list(drawdowns)

    s = np.array(list(drawdowns.values()))
    r = np.array([study.site.distance(series.place) for series in observations])
    weights = np.array([series.data.weight for series in observations])
    times = np.full(len(s), time)
    q = study.schedule.rate_at(times)
    elapsed = study.schedule.stages().elapsed_at(times)
    x = study.schedule.superposed_log(times) - 2 * q * np.log(r)

    def line_through(used: np.ndarray) -> Regression | None:
        return regress(x[used], s[used], q[used], weights[used])

    if window.only:
        used = np.ones(len(s), bool)
    else:
        used = consistent_window(len(s), line_through, lambda line: u_of(line, r, elapsed) / U_LIMIT, _FEWEST_DISTANCES)
    line = require_slope(study, line_through(used), "Drawdown should fall with distance")

    largest_u = u_of(line, r, elapsed)[used].max()
    kept = [observations[index] for index in np.flatnonzero(used)]
    if distant := [series.name for series in observations if series not in kept]:
        log.add(
            DISTANT_OBSERVATION_LEFT_OUT.found(
                f"The line leaves out {in_a_row(distant)}, since u > {U_LIMIT} there.",
                f"{option('only')} overrides this.",
                figures={"series": distant},
            )
        )
    if not line.degrees_of_freedom:
        log.add(LINE_UNCHECKED.found("Two observations fix the line exactly: nothing checks it, and it has no error."))
    check_aquifer(study, log, kept, np.abs(s).max())
    check_lags(study, log, kept, transmissivity_of(line.slope), elapsed[0])
    check_u(log, line, largest_u, "Take a later time or nearer observations")
    check_casing_storage(study, log, line.slope, elapsed[0])

    fitted = line.slope * x + line.intercepts[0] * q
    fall_per_log_distance = 2 * line.slope * q[0]
    zero_drawdown_distance = r[0] * math.exp(min(fitted[0] / fall_per_log_distance, LARGEST_EXPONENT))
    length = study.units[LENGTH]
    trace = Trace(f"at {study.units.show(time, TIME)}", r / length.size, s / length.size, used, fitted / length.size)
    return Line(
        parameters={"aquifer.transmissivity": transmissivity(study, line), "aquifer.storativity": storativity(line)},
        times=times[used],
        residuals=line.residuals,
        charts=[Chart(Axis("distance", length.label, is_logarithmic=True), Axis("drawdown", length.label), [trace])],
        facts={
            "slope_per_log_cycle": fact(study, fall_per_log_distance * math.log(10), LENGTH),
            "zero_drawdown_distance": fact(study, zero_drawdown_distance, LENGTH),
            "largest_u": fact(study, largest_u, NUMBER),
        },
    )


def _at_enough_distances(study: Study, observations: Iterable[Series]) -> bool:
    return len({study.site.distance(series.place) for series in observations}) >= _FEWEST_DISTANCES


def _latest_shared_time(study: Study, observations: Sequence[Series], window: Window) -> float:
    """The latest time in the window that the most series span."""
    last = math.inf if window.last is None else window.last
    ends = {last}
    for series in observations:
        pumping_times = series.times[(series.times <= last) & (study.schedule.rate_at(series.times) != 0)]
        ends.update(pumping_times[-1:].tolist())
    candidates = [time for time in ends if (window.first or 0.0) <= time < math.inf]
    if not candidates:
        raise study.refusal(
            "No reading in the window was taken while the pump ran.",
            f"Check {option('from')}, {option('to')} and the times.",
            kind=TOO_FEW_READINGS,
        )

    def series_spanning(time: float) -> int:
        return sum(drawdown_at(study, series, time) is not None for series in observations)

    return max(candidates, key=lambda time: (series_spanning(time), time))


def _drawdowns_at(study: Study, log: Log, observations: Sequence[Series], time: float) -> dict[Series, float]:
    """Of those that span the time."""
    drawdowns = {series: s for series in observations if (s := drawdown_at(study, series, time)) is not None}
    shown_time = study.units.show(time, TIME)
    if not _at_enough_distances(study, drawdowns):
        raise study.refusal(
            f"Fewer than two observations have readings at or on both sides of {shown_time} with the pump running.",
            f"Choose another time with {option('at')}.",
            kind=TOO_FEW_READINGS,
        )
    if unread := [series.name for series in observations if series not in drawdowns]:
        log.add(
            NOT_READ_AT_THAT_TIME.found(
                f"The line leaves out {in_a_row(unread)}, for want of readings round {shown_time}.",
                figures={"time": time, "series": unread},
            )
        )
    return drawdowns


def drawdown_at(study: Study, series: Series, time: float) -> float | None:
    """Interpolated in log time, between readings at the same rate. Never extrapolated, and None if the pump rests."""
    moment = np.array([time])
    stages = study.schedule.stages()
    stage = stages.step_at(moment)[0]
    in_stage = series.only(stages.step_at(series.times) == stage)
    if not study.schedule.rate_at(moment)[0] or not len(in_stage.times):
        return None
    if not within(moment, in_stage.times[0], in_stage.times[-1])[0]:
        return None
    start = stages.starts[stage]
    return float(np.interp(math.log(time - start), np.log(in_stage.times - start), in_stage.values))
