"""Cooper and Jacob's line through the drawdowns of several observations at one time."""

import math
from collections.abc import Sequence

import numpy as np

from ...frontend import option
from ...log import Log
from ...model.schedule import within
from ...model.series import Series
from ...model.study import Study
from ...units import LENGTH, NUMBER, TIME
from ..regression import Regression, regress, settled
from ..window import Window, named_series
from .assumptions import check_aquifer, check_lags, check_start
from .cooper_jacob import storativity, u_of
from .readings import observations_first, rising, transmissivity
from .result import U_LIMIT, Chart, StraightLine, Trace, conclude, fact


def distance_drawdown(study: Study, window: Window, log: Log) -> StraightLine:
    named = observations_first(log, named_series(study, window.only))
    named = [each for each in named if not each.in_well and each.kind != "recovery"]
    if len({study.site.distance(each.place) for each in named}) < 2:
        raise study.refusal(
            "distance-drawdown needs the drawdown of observations at two distances or more. Add one, "
            "or use cooper-jacob."
        )
    time = _time(study, named, window)
    drawdowns = [drawdown_at(study, each, time) for each in named]
    series = [each for each, value in zip(named, drawdowns, strict=True) if value is not None]
    if len({study.site.distance(each.place) for each in series}) < 2:
        raise study.refusal(
            f"fewer than two observations have readings at or on both sides of {study.units.show(time, TIME)} with "
            f"the pump running. Choose another time with {option('at')}."
        )
    if missing := [each.name for each, value in zip(named, drawdowns, strict=True) if value is None]:
        log.warn(f"Left out, for want of readings round {study.units.show(time, TIME)}: {', '.join(missing)}.")

    s = np.array([each for each in drawdowns if each is not None])
    r = np.array([study.site.distance(each.place) for each in series])
    times, weights = np.full(len(s), time), np.array([each.data.weight for each in series])
    q, elapsed = study.schedule.rate_at(times), study.schedule.stages().elapsed_at(times)
    x = study.schedule.superposed_log(times) - 2 * q * np.log(r)

    def fit(used: np.ndarray) -> Regression | None:
        return regress(x[used], q[used], s[used], weights[used])

    used = settled(len(s), fit, lambda line: u_of(line, r, elapsed) / U_LIMIT, 2) | bool(window.only)
    line = rising(study, fit(used), "drawdown should fall with distance")
    u = u_of(line, r[used], elapsed[used])
    if distant := [each.name for each, kept in zip(series, used, strict=True) if not kept]:
        log.note(f"Left out, since u > {U_LIMIT} there: {', '.join(distant)}. {option('only')} overrides this.")
    if not line.freedom:
        log.warn("Two observations fix the line exactly: nothing checks it, and it has no error.")
    present = [series[index] for index in np.flatnonzero(used)]
    check_aquifer(study, log, present, np.abs(s).max())
    check_lags(study, log, present, line, elapsed.min())
    check_start(study, log, line, elapsed, u, "Take a later time or nearer observations")

    length, fitted = study.units[LENGTH], line.slope * x + line.coefficients[1] * q
    facts = {
        "slope_per_log_cycle": fact(study, 2 * line.slope * q[0] * math.log(10), LENGTH),
        "zero_drawdown_distance": fact(study, r[0] * math.exp(min(fitted[0] / (2 * line.slope * q[0]), 300)), LENGTH),
        "largest_u": fact(study, u.max(), NUMBER),
    }
    trace = Trace(f"at {study.units.show(time, TIME)}", r / length.size, s / length.size, used, fitted / length.size)
    chart = Chart(f"distance [{length.label}]", f"drawdown [{length.label}]", "x", [trace])
    parameters = {"aquifer.transmissivity": transmissivity(study, line), "aquifer.storativity": storativity(line)}
    return conclude(study, log, "distance-drawdown", parameters, times[used], line.residuals, [chart], facts)


def _time(study: Study, series: Sequence[Series], window: Window) -> float:
    """The one asked for, or else the latest time in the window that the most series span."""
    if window.at is not None:
        return window.at
    first, last = window.first or 0.0, math.inf if window.last is None else window.last
    ends = [each.times[(each.times <= last) & (study.schedule.rate_at(each.times) != 0)][-1:] for each in series]
    candidates = [time for time in {*np.concatenate(ends).tolist(), last} if first <= time < math.inf]
    if not candidates:
        raise study.refusal(
            f"no reading in the window was taken while the pump ran. Check {option('from')}, {option('to')} and the "
            "times."
        )
    return max(candidates, key=lambda time: (sum(drawdown_at(study, each, time) is not None for each in series), time))


def drawdown_at(study: Study, series: Series, time: float) -> float | None:
    """Interpolated in log time, between readings at the same rate. Never extrapolated."""
    moment, major = np.array([time]), study.schedule.stages()
    step = major.step_at(moment)[0]
    own = major.step_at(series.times) == step
    times = series.times[own]
    if not study.schedule.rate_at(moment)[0] or not own.any() or not within(moment, times[0], times[-1])[0]:
        return None
    start = major.starts[step]
    return float(np.interp(math.log(time - start), np.log(times - start), series.values[own]))
