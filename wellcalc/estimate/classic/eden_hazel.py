"""Eden and Hazel's (1973) analysis of a step test in the pumped well.

In step n the drawdown follows s = a H + A_n Q_n, where H is the sum of dQ_i ln(t - t_i) and a = 1 / (4 pi T).
The steps' intercepts then give the well loss C Q^p, from the line A_n = B + C Q_n^(p - 1).
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import fdtri

from ...log import Log
from ...model.study import Study
from ...units import LENGTH, RATE, TIME, Unit
from ..estimates import Estimate, student
from ..losses import losses_table
from ..regression import Regression, indicators, regress, settled
from ..window import Window, series_in, span_options
from .assumptions import check_aquifer, check_start, check_straightness, storage_time
from .readings import Readings, pooled, rising, transmissivity, with_real_errors
from .result import Chart, StraightLine, Trace, conclude


def eden_hazel(study: Study, window: Window, log: Log) -> StraightLine:
    series = [each for each in series_in(study, window) if each.in_well]
    if not series or series[0].kind == "recovery":
        raise study.refusal(
            "eden-hazel needs the drawdown in the pumped well. Give well.data; for an observation, cooper-jacob "
            "allows for the steps."
        )
    data = pooled(
        study, series, lambda each: study.schedule.rate_at(each.times) != 0, "those taken while the pump runs"
    )
    major = study.schedule.stages()
    step, h = major.step_at(data.times), study.schedule.superposed_log(data.times)
    if len({major.rates[each] for each in np.unique(step)}) < 2:
        raise study.refusal(
            "eden-hazel needs readings at two rates or more, and the window has one. Check test.steps, "
            f"{span_options()}."
        )

    def fit(used: np.ndarray) -> Regression | None:
        return regress(h[used], indicators(step[used]) * data.rates[used, None], data.values[used])

    # However long storage lasts, the later half of each step stays in, or a step could drop out.
    late = np.zeros(len(h), bool)
    for each in np.unique(step):
        own = np.flatnonzero(step == each)
        late[own[data.elapsed[own] >= data.elapsed[own[-1]] / 2]] = late[own[-2:]] = True
    used = settled(len(h), fit, lambda line: np.where(late, 0, storage_time(study, line.slope) / data.elapsed), 1)
    if not used.all():
        log.note(f"{np.sum(~used)} readings early in their steps are left out, for casing storage.")
    line = rising(study, fit(used), "drawdown should grow within each step")
    line = with_real_errors(study, line, series, data, used)
    check_aquifer(study, log, series, np.abs(data.values[used]).max())
    check_start(study, log, line, data.elapsed[used], None, "")
    check_straightness(log, h[used], step[used], line)

    numbers, power = np.unique(step), study.well.loss_exponent
    q = np.array([data.rates[used & (step == each)].mean() for each in numbers])
    unit = study.units.well_loss(power)
    loss, specific = _well_loss(study, log, line, q, power, unit)
    parameters = {"aquifer.transmissivity": transmissivity(study, line), "well.loss_coefficient": loss}
    charts = _charts(study, data, step, h, used, line, q, specific)
    result = conclude(study, log, "eden-hazel", parameters, data.times[used], line.residuals, charts, {})
    ends = np.array([np.flatnonzero(step == each)[-1] for each in numbers])
    total = line.slope * h[ends] + line.coefficients[1:] * q
    well_loss = replace(study.well, loss_coefficient=loss.value * unit.size).loss(q)
    title = "Steps: on the line, at each one's last reading"
    result.tables["steps"] = losses_table(
        study.units, (numbers + 1).tolist(), q, data.times[ends], total, total - well_loss, title
    )
    return result


def _well_loss(
    study: Study, log: Log, line: Regression, q: np.ndarray, power: float, unit: Unit
) -> tuple[Estimate, np.ndarray]:
    """C, and the second line's A at each step."""
    specific, x = line.coefficients[1:], np.abs(q) ** (power - 1)
    second = regress(x, np.ones(len(q)), specific)
    if second is None:
        raise study.well.fault(
            "loss_exponent", "leaves the well loss in proportion to the aquifer's at these rates. Use 2."
        )
    # C is linear in the intercepts, so their covariance carries over exactly.
    covariance, shares = line.covariance[1:, 1:], (x - x.mean()) / np.sum((x - x.mean()) ** 2)
    variance, freedom = shares @ covariance @ shares, line.freedom
    if not second.freedom:
        log.warn("Two steps fix the well loss exactly, so nothing checks its law. Three are the least to trust.")
    elif freedom:
        across = np.eye(len(q)) - 1 / len(q) - np.outer(x - x.mean(), shares)
        expected = np.trace(across @ covariance)
        if np.sum(second.residuals**2) > fdtri(second.freedom, freedom, 0.99) * expected:
            # The steps stray from their line by more than their readings explain, so that scatter counts too.
            variance, freedom = variance + second.slope_error**2, second.freedom
    value, error = second.slope / unit.size, math.sqrt(max(variance, 0)) / unit.size
    if value < 0:
        log.warn(
            "The well loss comes out negative, which is impossible. It may be too small to measure, or the well "
            "developed during the test."
        )
    correlated = shares @ (line.spread[1:, 1:] - covariance) @ shares / unit.size**2
    margin = student(freedom) * math.sqrt(max(error**2 + correlated, 0)) if freedom else math.inf
    interval = (value - margin, value + margin)
    estimate = (
        Estimate(value, unit.label, error, interval)
        if abs(value) > student(freedom) * error and freedom
        else Estimate(value, unit.label)
    )
    return estimate, specific - second.residuals


def _charts(
    study: Study,
    data: Readings,
    step: np.ndarray,
    h: np.ndarray,
    used: np.ndarray,
    line: Regression,
    q: np.ndarray,
    specific: np.ndarray,
) -> list[Chart]:
    """Drawn as in the textbooks, with common logarithms of time in the scenario's unit."""
    length, time, rate = (study.units[each] for each in (LENGTH, TIME, RATE))
    x = (h - data.rates * math.log(time.size)) / math.log(10) / rate.size
    traces = []
    for number, intercept in zip(np.unique(step), line.coefficients[1:], strict=True):
        fitted = line.slope * h + intercept * data.rates
        whole = Trace("", x, data.values / length.size, used, fitted / length.size)
        traces.append(whole.part(f"step {number + 1}", step == number))
    shift, size = line.slope * math.log(time.size), length.size / rate.size
    intercepts = (line.coefficients[1:] + shift) / size
    losses = Trace("steps", q / rate.size, intercepts, np.ones(len(q), bool), (specific + shift) / size)
    return [
        Chart(f"Σ ΔQ log Δt [{rate.label}, Δt in {time.label}]", f"drawdown [{length.label}]", "", traces),
        Chart(f"rate [{rate.label}]", f"intercept / rate [{length.label}/({rate.label})]", "", [losses]),
    ]
