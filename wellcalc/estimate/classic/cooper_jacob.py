"""Cooper and Jacob's (1946) straight line, against time and against distance.

Once u = r^2 S / (4 T t) is small after every change of rate dQ_i at t_i, and with Q the present rate,

    s = a x + b Q,    x = sum(dQ_i ln(t - t_i)) - Q ln r^2,    a = 1 / (4 pi T),    b = a ln(2.2458 T / S)

which at a constant rate is the familiar line in log(t / r^2), and otherwise that of Birsoy and Summers (1980).
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...frontend import option
from ...log import Log
from ...model.schedule import is_after
from ...model.series import Series
from ...model.study import Study
from ...result import Result, cells
from ...units import LENGTH, NUMBER, ONE, RATE, TIME, TRANSMISSIVITY
from ..estimates import Estimate
from ..regression import Regression, regress, settled
from ..window import Window, recovery_start, series_in
from .assumptions import check_aquifer, check_lags, check_start, check_straightness, storage_time
from .readings import Readings, observations_first, pooled, rising, transmissivity, with_real_errors
from .result import LEAST, U_LIMIT, Chart, StraightLine, Trace, conclude, fact

_FACTOR = 4 * math.exp(-np.euler_gamma)  # the textbooks' 2.25


def storativity(line: Regression) -> Estimate:
    a, b = line.coefficients
    return line.of_logarithm(math.log(_FACTOR / (4 * math.pi * a)) - b / a, [b / a**2 - 1 / a, -1 / a], ONE)


def u_of(line: Regression, distances: np.ndarray, elapsed: np.ndarray) -> np.ndarray:
    a, b = line.coefficients
    return _FACTOR / 4 * math.exp(min(-b / a, 200)) * distances**2 / elapsed


def cooper_jacob(study: Study, window: Window, log: Log) -> StraightLine:
    series = observations_first(log, series_in(study, window))

    def wanted(each: Series) -> np.ndarray:
        if each.kind == "recovery":
            return is_after(each.times, recovery_start(study, each))
        return study.schedule.rate_at(each.times) != 0

    data = pooled(study, series, wanted, "those taken while the pump runs (theis-recovery takes the later ones)")
    # Without a radius the well's own line still has its slope; any distance serves, since S is then withheld.
    r = np.array([study.site.distance(each.place) or 1.0 for each in series])[data.group]
    x, q = _terms(study, series, data, r)

    def fit(used: np.ndarray) -> Regression | None:
        return regress(x[used], q[used], data.values[used], data.weights[used])

    def margin(line: Regression) -> np.ndarray:
        return np.maximum(u_of(line, r, data.elapsed) / U_LIMIT, storage_time(study, line.slope) / data.elapsed)

    def window_of(own: np.ndarray) -> np.ndarray:
        """The readings to use among those that `own` marks."""
        index, used = np.flatnonzero(own), own.copy()
        if window.first is None:
            used[index] = settled(len(index), lambda some: fit(index[some]), lambda line: margin(line)[index], LEAST)
        return used

    used = window_of(np.ones(len(x), bool))
    line = rising(study, fit(used), "drawdown should grow with the log of time")
    line = with_real_errors(study, line, series, data, used)
    u, present = u_of(line, r, data.elapsed)[used], [series[index] for index in np.unique(data.group[used])]
    if window.first is None:
        rule = f"for which u < {U_LIMIT}" if u.max() <= U_LIMIT else "with the smallest u"
        if 0 < storage_time(study, line.slope) <= data.elapsed[used].min():
            rule += ", after casing storage"
        log.note(f"The window holds the {used.sum()} of {len(used)} readings {rule}; {option('from')} overrides it.")
    check_aquifer(study, log, present, np.abs(data.values[used]).max())
    check_lags(study, log, present, line, data.elapsed[used].min())
    check_start(
        study,
        log,
        line,
        data.elapsed[used],
        u,
        "Start it later" if window.first is not None else "The test is too short for it",
    )
    stage = study.schedule.stages().step_at(data.times[used]) * len(series) + data.group[used]
    check_straightness(log, x[used], stage, line)

    parameters, facts = {"aquifer.transmissivity": transmissivity(study, line)}, {}
    if np.ptp(np.abs(q[used])) == 0:
        facts["slope_per_log_cycle"] = fact(study, line.slope * q[used][0] * math.log(10), LENGTH)
    if study.site.distance(series[0].place):
        parameters["aquifer.storativity"], facts["largest_u"] = storativity(line), fact(study, u.max(), NUMBER)
    if series[0].in_well:
        log.warn(
            "The pumped well's own level gives no trustworthy storativity: skin and well loss shift the line by an "
            "unknown amount." + (" With a changing rate they bias T too: use eden-hazel." if np.ptp(q[used]) else "")
        )
        if "aquifer.storativity" in parameters:
            parameters["aquifer.storativity"] = Estimate(parameters["aquifer.storativity"].value, "")
    charts = [_chart(study, series, data, x / q, q, r, used, line)]
    result = conclude(study, log, "cooper-jacob", parameters, data.times[used], line.residuals, charts, facts)
    if len(series) > 1:
        result.tables["series"] = _each_alone(study, log, series, data, window_of, fit)
    return result


def _terms(study: Study, series: Sequence[Series], data: Readings, r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """x and Q. Recovery is the drawdown at shut-off less the present one, which makes x Agarwal's equivalent time."""
    x, q = study.schedule.superposed_log(data.times), data.rates.copy()
    for index, each in enumerate(series):
        if each.kind == "recovery":
            own, stop = data.group == index, np.array([recovery_start(study, each)])
            x[own], q[own] = study.schedule.superposed_log(stop) - x[own], study.schedule.rate_at(stop)
    return x - 2 * q * np.log(r), q


def _each_alone(
    study: Study,
    log: Log,
    series: Sequence[Series],
    data: Readings,
    window_of: Callable[[np.ndarray], np.ndarray],
    fit: Callable[[np.ndarray], Regression | None],
) -> Result:
    """Each series' own line. They differ where the aquifer is not the uniform one that the joint line assumes."""
    units, rows = study.units, list[tuple[Any, ...]]()
    for index in np.unique(data.group):
        used = window_of(data.group == index)
        line = fit(used)
        if line and line.slope_is_known:
            ends = data.times[used][[0, -1]] / units[TIME].size
            rows.append((series[index].name, transmissivity(study, line), storativity(line), *ends, int(used.sum())))
    for place, name, factor in ((1, "T", 1.25), (2, "S", 2.0)):
        known = [row[place].interval for row in rows if row[place].interval]
        if known and max(low for low, _ in known) > factor * min(high for _, high in known):
            values = [row[place].value for row in rows]
            log.warn(
                f"The series do not share one line: taken alone, their {name} runs from {min(values):.3g} to "
                f"{f'{max(values):.3g} {rows[0][place].unit}'.strip()}, and the joint interval does not cover that. "
                f"Choose one with {option('only')}."
            )
            break
    return Result(
        [
            cells("name", [row[0] for row in rows]),
            cells("transmissivity", [row[1].value for row in rows], units[TRANSMISSIVITY].label),
            cells("storativity", [row[2].value for row in rows]),
            cells("window_from", [float(row[3]) for row in rows], units[TIME].label),
            cells("window_to", [float(row[4]) for row in rows], units[TIME].label),
            cells("points", [row[5] for row in rows]),
        ],
        "Each series alone",
    )


def _chart(
    study: Study,
    series: Sequence[Series],
    data: Readings,
    log_time: np.ndarray,
    q: np.ndarray,
    r: np.ndarray,
    used: np.ndarray,
    line: Regression,
) -> Chart:
    """`log_time` is ln(t / r^2), or what stands for it when the rate changes."""
    length, time, rate = (study.units[each] for each in (LENGTH, TIME, RATE))
    recovery, varies = all(each.kind == "recovery" for each in series), np.ptp(q) > 0
    clock = "equivalent time" if varies or (data.elapsed != data.times).any() else "time"
    x, x_label = np.exp(log_time.clip(-300, 300)) * r**2 / time.size, f"{clock} [{time.label}]"
    if len(series) > 1:
        x, x_label = x / (r / length.size) ** 2, f"{clock} / distance² [{time.label}/{length.label}²]"
    size, y_label = length.size, f"{'recovery' if recovery else 'drawdown'} [{length.label}]"
    if varies:
        size, y_label = length.size * q / rate.size, f"drawdown / rate [{length.label}/({rate.label})]"
    y, fitted = data.values / size, q * (line.slope * log_time + line.coefficients[1]) / size
    whole = Trace("", x, y, used, fitted)
    traces = [whole.part(series[index].name, data.group == index) for index in np.unique(data.group)]
    return Chart(x_label, y_label, "x", traces)
