"""Theis's (1935) recovery line. With t' the time since the pump stopped, the residual drawdown is

    s' = Q / (4 pi T) ln(t / t')

once u' = r^2 S / (4 T t') is small. After several rates, the sum of dQ_i ln(t - t_i) stands for Q ln(t / t').
"""

import math

import numpy as np
from scipy.special import exp1

from ...frontend import option
from ...log import Log
from ...model.schedule import is_after
from ...model.series import Series
from ...model.study import Study
from ...units import LENGTH, NUMBER, TIME
from ..derivative import reference_rate
from ..regression import Regression, indicators, regress, settled
from ..window import Window, series_in
from .assumptions import check_aquifer, check_lags, check_start, check_straightness, storage_time
from .readings import pooled, rising, transmissivity, with_real_errors
from .result import LEAST, U_LIMIT, Chart, StraightLine, Trace, conclude, fact

_RECENT = 10  # changes of rate for which u is not taken to be small


def theis_recovery(study: Study, window: Window, log: Log) -> StraightLine:
    series = series_in(study, window)
    schedule = study.schedule
    if schedule.runs_on:
        raise study.refusal("theis-recovery needs the time at which the pump stopped. Give test.duration.")
    stop = study.units.show(schedule.stop, TIME)
    data = pooled(
        study, series, lambda each: is_after(each.times, schedule.stop), f"those after the pump stops at {stop}"
    )
    rate, x = float(reference_rate(schedule, data.times)[0]), study.schedule.superposed_log(data.times)
    # A rise is the residual drawdown upside down, less a constant that the intercept takes up.
    signs = np.array([-1.0 if each.kind == "recovery" else 1.0 for each in series])[data.group]
    y, whole = signs * data.values, {each.name: each for each in study.series}
    delays = [_delay(study, whole[each.name]) for each in series]
    u = np.array(delays)[data.group] / data.elapsed

    def fit(used: np.ndarray) -> Regression | None:
        return regress(x[used], indicators(data.group[used]), y[used], data.weights[used])

    def margin(line: Regression) -> np.ndarray:
        return np.maximum(u / U_LIMIT, storage_time(study, line.slope) / data.elapsed)

    used = np.ones(len(x), bool)
    if window.first is None:
        used = settled(len(x), fit, margin, LEAST)
        log.note(
            f"The window holds {used.sum()} of the {len(used)} readings after shut-off: it starts once u < {U_LIMIT} "
            f"and any casing storage is over, or as late as it can. {option('from')} overrides it."
        )
    line = rising(study, fit(used), "the level should return towards rest")
    line = with_real_errors(study, line, series, data, used)
    groups = np.unique(data.group[used])
    check_aquifer(study, log, [series[index] for index in groups], np.abs(data.values[used]).max())
    check_lags(study, log, [series[index] for index in groups], line, data.elapsed[used].min())
    check_start(study, log, line, data.elapsed[used], u[used], "Take later readings")
    check_straightness(log, x[used], data.group[used], line)

    length, cycle = study.units[LENGTH], line.slope * rate * math.log(10)
    facts, traces = {"slope_per_log_cycle": fact(study, cycle, LENGTH)}, []
    for index, intercept in zip(groups, line.coefficients[1:], strict=True):
        own, name = data.group == index, series[index].name
        fitted = signs[own] * (line.slope * x[own] + intercept) / length.size
        traces.append(Trace(name, np.exp(x[own] / rate), data.values[own] / length.size, used[own], fitted))
        if series[index].kind != "recovery":
            ratio = 10 ** np.clip(-intercept / cycle, -99, 99)
            facts |= {"ratio_at_zero_drawdown": fact(study, ratio, NUMBER)} if len(groups) == 1 else {}
            if not 0.5 < ratio < 2:
                cause = "recharge or leakage" if ratio > 1 else "a barrier or a depleted aquifer"
                log.warn(
                    f"The line of {name} reaches zero drawdown at t/t' = {ratio:.2g}, not near 1. "
                    f"That points to {cause}, or to a wrong static level."
                )
    kinds = " or ".join(
        sorted({"recovery" if series[index].kind == "recovery" else "residual drawdown" for index in groups})
    )
    x_label = "t/t'" if len(schedule.starts) == 2 else "t/t', adjusted for the changes of rate"
    chart = Chart(x_label, f"{kinds} [{length.label}]", "x", traces)
    parameters = {"aquifer.transmissivity": transmissivity(study, line)}
    return conclude(study, log, "theis-recovery", parameters, data.times[used], line.residuals, [chart], facts)


def _delay(study: Study, series: Series) -> float:
    """r^2 S / 4 T in seconds, which the line itself does not give: that of the Theis curve nearest to the recovery.

    Of the curves that fit as well as the scatter can tell, the one with the least delay is taken.
    """
    after = np.flatnonzero(is_after(series.times, study.schedule.stop))
    after = after[np.unique(np.geomspace(1, len(after), 500).round().astype(int)) - 1] if len(after) > 500 else after
    times, values = series.times[after], series.values[after]
    if len(times) <= LEAST:
        return 0.0
    jumps, elapsed = study.schedule.jumps[-_RECENT:], times[:, None] - study.schedule.starts[-_RECENT:]
    x, ones, misfits = study.schedule.superposed_log(times), np.ones(len(times)), []
    delays = np.geomspace(1e-3 * elapsed.min(), elapsed[:, -1].max(), 200)
    for delay in delays:
        u = delay / elapsed
        line = regress(x + (exp1(u) + np.log(u) + np.euler_gamma) @ jumps, ones, values)
        misfits.append(line.rmse**2 if line else math.inf)
    return float(delays[np.argmax(np.array(misfits) <= min(misfits) * (1 + 1 / (len(times) - LEAST)))])
