"""Cutting a record at each change of rate, and putting every kind of reading in the form of a drawdown."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...findings import NOTE, Code
from ...kinds import CONSTANT_HEAD
from ...log import Log
from ...model.schedule import Schedule, is_after
from ...model.series import Series
from ...model.study import Study
from ...units import RATE
from ..derivative import derivative_by_step, reference_rate, superposition_time
from ..regression import LARGEST_EXPONENT
from ..window import recovery_start
from .names import Kind, Regime

DISCHARGE_AS_DRAWDOWN = Code(
    "discharge-as-drawdown",
    NOTE,
    "A constant-head test is diagnosed from the drawdown that its last discharge would cause at a constant rate.",
)

# These are judgement.
_DEGREE = 6  # of the response to a unit rate, as a polynomial in ln t
_READINGS_PER_TERM = 3
_LEAST_WANDERING_STEPS = 4
_MOST_PAIRS = 2_000_000  # of a reading and a step, for the memory that they take


class Stage(NamedTuple):
    """One series' readings between two changes of rate, in SI."""

    series: Series  # cut to this stage
    label: str  # such as "step 2"; empty if the rate never changes
    from_rest: bool  # whether the aquifer was at rest when it began
    start: float
    rate: float  # the rate, or in recovery the rate before it
    rate_change: float  # that began it
    superposition_time: np.ndarray
    specific_drawdown: np.ndarray  # s / Q, whose slope in superposition time is 1 / (4 pi T) in radial flow
    level_change: np.ndarray  # since the start, positive in the direction that the change of rate drives it
    derivative: np.ndarray
    equivalent_time: np.ndarray
    steadied: np.ndarray | None = None  # where the rate wanders: s / Q as it would have been at a steady one

    @property
    def times(self) -> np.ndarray:
        return self.series.times

    @property
    def elapsed(self) -> np.ndarray:
        return self.times - self.start

    def throughout(self, kind: Kind, remark: str = "") -> Regime:
        """One regime for all its readings."""
        return Regime(kind, 0, len(self.times) - 1, remark=remark)


def stages_of(study: Study, log: Log, series: Series, uncut: Series, smoothing: float) -> list[Stage]:
    """`series` is `uncut` within the window. Readings from before pumping starts belong to no stage."""
    schedule = study.schedule
    if study.test_type == CONSTANT_HEAD:
        series, schedule = _as_drawdown(study, log, series)
        uncut = series
    is_recovery = series.kind == "recovery"
    if is_recovery:
        series = series.only(is_after(series.times, recovery_start(study, series)))
    steps = schedule.stages()
    step_numbers = steps.step_at(series.times)
    stages = []
    for number in np.unique(step_numbers[step_numbers >= 0]).tolist():
        part = series.only(step_numbers == number)
        drawdown = -part.values if is_recovery else part.values
        at_start = 0.0 if is_recovery or number == 0 else _drawdown_at_change(uncut, steps, number)
        rates = reference_rate(schedule, part.times)
        rate_change = float(steps.jumps[number])
        stage = Stage(
            series=part,
            label=_label(steps, number),
            from_rest=number == 0,
            start=float(steps.starts[number]),
            rate=float(np.median(rates)),
            rate_change=rate_change,
            superposition_time=superposition_time(schedule, part.times),
            specific_drawdown=drawdown / rates,
            level_change=(drawdown - at_start) * np.sign(rate_change),
            derivative=derivative_by_step(schedule, part.times, drawdown, smoothing),
            equivalent_time=_equivalent_time(steps, number, part.times),
            steadied=_at_steady_rate(schedule, part.times, drawdown) if number == 0 else None,
        )
        stages.append(stage)
    return stages


def _at_steady_rate(schedule: Schedule, times: np.ndarray, drawdown: np.ndarray) -> np.ndarray | None:
    """Drawdown per rate (s/m2) without the ripples of a wandering rate; None with too little or too much to fit.

    Superposition time takes them out only in radial flow. So s = sum of dQ_i g(t - t_i) is fitted, with g any smooth
    response to a unit rate, and the result is g with the fit's residuals.
    """
    steps = slice(schedule.step_at(times).max() + 1)
    starts = schedule.starts[steps]
    has_readings = len(np.unique(times)) >= _READINGS_PER_TERM * (_DEGREE + 1)
    if not has_readings or len(starts) < _LEAST_WANDERING_STEPS or len(starts) * len(times) > _MOST_PAIRS:
        return None
    jumps = schedule.jumps[steps] * (np.arange(len(starts)) <= schedule.step_at(times)[:, None])
    since_first = times - starts[schedule.rates[steps].astype(bool).argmax()]
    log_lag = np.log((times[:, None] - starts).clip(since_first.min()) / since_first.min())
    scale = np.log(since_first.max() / since_first.min())
    design = np.column_stack([(jumps * (log_lag / scale) ** power).sum(axis=1) for power in range(_DEGREE + 1)])
    coefficients = np.linalg.lstsq(design, drawdown)[0]
    response = np.polynomial.polynomial.polyval(np.log(since_first / since_first.min()) / scale, coefficients)
    return response + (drawdown - design @ coefficients) / schedule.rate_at(times).mean()


def _drawdown_at_change(series: Series, steps: Schedule, number: int) -> float:
    """The last reading before a step, if it came in the later half of the step before. Else the step's own first."""
    step_numbers = steps.step_at(series.times)
    halfway = (steps.starts[number - 1] + steps.starts[number]) / 2
    just_before = (step_numbers == number - 1) & (series.times > halfway)
    return series.values[just_before][-1] if just_before.any() else series.values[step_numbers == number][0]


def _label(steps: Schedule, number: int) -> str:
    if len(steps.rates) == 1:
        return ""
    pumped = np.flatnonzero(steps.rates).tolist()
    if number in pumped:
        return f"step {pumped.index(number) + 1}" if len(pumped) > 1 else "pumping"
    return "recovery" if number == len(steps.rates) - 1 else f"rest after step {pumped.index(number - 1) + 1}"


def _equivalent_time(steps: Schedule, number: int, times: np.ndarray) -> np.ndarray:
    """Agarwal's (1980): when a lone step of this size would give the same change. In recovery, tp t' / (tp + t')."""
    if number == 0:
        return times - steps.starts[0]
    at_start = steps.superposed_log(steps.starts[[number]])
    logarithm = (steps.superposed_log(times) - at_start) / steps.jumps[number]
    return np.exp(logarithm.clip(-LARGEST_EXPONENT, LARGEST_EXPONENT))


def _as_drawdown(study: Study, log: Log, discharge: Series) -> tuple[Series, Schedule]:
    """Jacob and Lohman (1952): in a flowing well, s_w / Q(t) soon follows the curve of a constant rate."""
    is_open = (discharge.times > 0) & ~is_after(discharge.times, study.shut_in)
    flowing = discharge.only(is_open & (discharge.values * study.head > 0))
    key = study.test.label("drawdown")
    if not len(flowing.times):
        raise study.refusal(
            f"No discharge in {discharge.file.name} has the sign of the drawdown that is held in the well.",
            f"Check their signs, and that of {key}.",
            series=discharge.name,
            key=key,
        )
    last_rate = float(flowing.values[-1])
    log.add(
        DISCHARGE_AS_DRAWDOWN.found(
            f"The discharge Q is shown as the drawdown that the last one, {study.units.show(last_rate, RATE)}, would "
            "cause: the drawdown held in the well, times that rate over Q. Readings with no flow are left out.",
            series=discharge.name,
            figures={"rate": last_rate},
        )
    )
    drawdown = replace(flowing, kind="drawdown", values=study.head * last_rate / flowing.values)
    return drawdown, Schedule.of(((0.0, last_rate),))
