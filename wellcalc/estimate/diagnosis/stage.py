"""Cutting a record at each change of rate, and putting every kind of reading in the form of a drawdown."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...kinds import CONSTANT_HEAD
from ...log import Log
from ...model.schedule import Schedule, is_after
from ...model.series import Series
from ...model.study import Study
from ...units import RATE
from ..derivative import derivative_by_step, reference_rate, superposition_time
from ..window import recovery_start


class Stage(NamedTuple):
    """One series' readings between two changes of rate, in SI."""

    name: str
    kind: str  # of the readings
    label: str  # such as "step 2"; empty if the rate never changes
    first: bool  # whether the aquifer was at rest when it began
    start: float
    rate: float  # the rate, or in recovery the rate before it
    jump: float  # the change of rate that began it
    distance: float  # from the well's axis; 0 if unknown
    in_well: bool
    times: np.ndarray
    readings: np.ndarray
    x: np.ndarray  # superposition time
    specific: np.ndarray  # drawdown per rate, whose slope in x is 1 / (4 pi T) in radial flow
    change: np.ndarray  # of the drawdown since the start, positive in the direction of the jump
    derivative: np.ndarray
    equivalent_time: np.ndarray

    @property
    def elapsed(self) -> np.ndarray:
        return self.times - self.start

    @property
    def heading(self) -> str:
        return ", ".join(filter(None, [self.name, self.label]))


def split(study: Study, log: Log, series: Series, whole: Series, smoothing: float) -> list[Stage]:
    """`series` is `whole` cut to the window. Readings from before pumping starts belong to no stage."""
    schedule = study.schedule
    if study.test_type == CONSTANT_HEAD:
        series, schedule = _as_drawdown(study, log, series)
        whole = series
    if series.kind == "recovery":
        series = series.only(is_after(series.times, recovery_start(study, series)))
    stages, sign = schedule.stages(), -1.0 if series.kind == "recovery" else 1.0
    held, earlier, found = stages.step_at(series.times), stages.step_at(whole.times), []
    for number in np.unique(held[held >= 0]).tolist():
        own, start, jump = series.only(held == number), float(stages.starts[number]), float(stages.jumps[number])
        drawdown, rates, base = sign * own.values, reference_rate(schedule, own.times), 0.0
        if number and sign > 0:
            # The last reading before the change stands for the level at the change, if it came late in its own step.
            late = (earlier == number - 1) & (whole.times > (stages.starts[number - 1] + start) / 2)
            base = whole.values[late][-1] if late.any() else whole.values[earlier == number][0]
        stage = Stage(
            name=series.name,
            kind=series.kind,
            label=_label(stages, number),
            first=number == 0,
            start=start,
            rate=float(np.median(rates)),
            jump=jump,
            distance=study.site.distance(series.place),
            in_well=series.in_well,
            times=own.times,
            readings=own.values,
            x=superposition_time(schedule, own.times),
            specific=drawdown / rates,
            change=(drawdown - base) * np.sign(jump),
            derivative=derivative_by_step(schedule, own.times, drawdown, smoothing),
            equivalent_time=_equivalent_time(stages, number, own.times),
        )
        found.append(stage)
    return found


def _label(stages: Schedule, number: int) -> str:
    running = np.flatnonzero(stages.rates).tolist()
    if len(stages.rates) == 1:
        return ""
    if number in running:
        return f"step {running.index(number) + 1}" if len(running) > 1 else "pumping"
    return "recovery" if number == len(stages.rates) - 1 else f"rest after step {running.index(number - 1) + 1}"


def _equivalent_time(stages: Schedule, number: int, times: np.ndarray) -> np.ndarray:
    """Agarwal's (1980): when a lone step of this size would give the same change. In recovery, tp t' / (tp + t')."""
    if not number:
        return times - stages.starts[0]
    before = stages.superposed_log(stages.starts[[number]])
    return np.exp(((stages.superposed_log(times) - before) / stages.jumps[number]).clip(-300, 300))


def _as_drawdown(study: Study, log: Log, series: Series) -> tuple[Series, Schedule]:
    """Jacob and Lohman (1952): in a flowing well, s_w / Q(t) soon follows the curve of a constant rate."""
    head = study.head
    keep = (series.times > 0) & ~is_after(series.times, study.shut_in) & (series.values * head > 0)
    if not keep.any():
        raise study.refusal(f"no discharge in {series.file.name} has the sign of test.drawdown. Check both signs.")
    rate = float(series.values[keep][-1])
    log.note(
        f"The discharge Q is shown as the drawdown that the last one, {study.units.show(rate, RATE)}, "
        "would cause: test.drawdown times that rate over Q. Readings with no flow are left out."
    )
    drawdown = head * rate / series.values[keep]
    return replace(series, kind="drawdown", times=series.times[keep], values=drawdown), Schedule.of(((0.0, rate),))
