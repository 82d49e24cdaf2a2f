"""A sudden and lasting jump of the readings between two times: a sensor that slipped, or a rate that changed unseen."""

from typing import NamedTuple

import numpy as np

from ..findings import WARNING, Code, Finding
from ..kinds import CONSTANT_RATE
from ..model.series import Series
from ..model.study import Study
from ..units import LENGTH, TIME, to_digits
from .ranking import Hypothesis, chi_square, likeliest
from .scatter import by_stage, scatter_of
from .strays import FAR, MATTERS, advice_to_write, size_of

SENSOR_SLIP = Code(
    "sensor-slip",
    WARNING,
    "The level jumps between two readings and stays shifted, as when a sensor slips. If that is beyond doubt, the "
    "shift is taken out.",
    "Check the field notes, and write it into the data table's `shifts`.",
    heading="The level jumps, as when a sensor slips",
    explains_others=True,
)
UNRECORDED_CHANGE = Code(
    "unrecorded-change",
    WARNING,
    "The level jumps as it would for a change of rate, and the scenario has none at that time.",
    "Check the record of the rate, and give the change in test.steps.",
    heading="The level jumps as for a change of rate that is not recorded",
    explains_others=True,
)

# These are by judgement, and tried on the published records.
_FEWEST_BESIDE = 4  # readings on each side of a jump; fewer are stray readings
_MOST_BESIDE = 10  # that measure it
_SUDDEN = 0.3  # the share by which the step between the two readings may differ from the whole jump
_LONG_GAP = 3.0  # times the gaps beside it, in log time: within so long a one the aquifer itself may have turned
_MOST_JUMPS = 4  # that are looked for in one stage
_WITHIN_GAP = (0.0, 0.5, 0.9)  # where a change of rate is tried, as shares of the gap


class Jump(NamedTuple):
    before: float  # the time of the last reading before it
    after: float  # and of the first one after
    amount: float  # by which the values are too large from then on
    error: float  # the standard error of that
    spans_a_gap: bool  # whether the record is broken there
    lead: float  # in chi-square: how much better a slip explains it than a change of rate

    @property
    def time(self) -> float:
        return (self.before + self.after) / 2

    @property
    def is_slip(self) -> bool:
        """Beyond doubt."""
        return not self.spans_a_gap and len(self._likeliest()) == 1 and self.lead > 0

    @property
    def is_change_of_rate(self) -> bool:
        return len(self._likeliest()) == 1 and self.lead < 0

    def _likeliest(self) -> list[Hypothesis]:
        return likeliest([Hypothesis(0.0, 1, ()), Hypothesis(self.lead, 1, ())])


def jumps_in(study: Study, series: Series, model: np.ndarray) -> list[Jump]:
    """The model only takes away the curve of the readings. Each jump is measured on the readings beside it alone."""
    if series.is_discharge:  # a valve can do that
        return []
    misses = series.values - model
    least = max(FAR * scatter_of(study, series), MATTERS * size_of(series))
    jumps = []
    for rows, log_times in by_stage(study, series):
        gaps = _abrupt_gaps(misses[rows], least)
        for gap in gaps:
            first = max([gap + 1 - _MOST_BESIDE, 0, *(gaps[gaps < gap] + 1)])
            end = min([gap + 1 + _MOST_BESIDE, len(rows), *(gaps[gaps > gap] + 1)])
            if min(gap + 1 - first, end - gap - 1) >= _FEWEST_BESIDE:
                jump = _jump(study, series, misses, rows[first:end], log_times[first:end], gap - first)
                jumps += [jump] if jump and abs(jump.amount) > least else []
    return sorted(jumps)


def _abrupt_gaps(misses: np.ndarray, least: float) -> np.ndarray:
    """Where a step differs from both of those beside it. On a steep but smooth course none does."""
    steps = np.diff(misses)
    gaps = np.arange(_FEWEST_BESIDE - 1, len(misses) - _FEWEST_BESIDE)
    abruptness = np.minimum(np.abs(steps[gaps] - steps[gaps - 1]), np.abs(steps[gaps] - steps[gaps + 1]))
    largest = np.argsort(-abruptness)[:_MOST_JUMPS]
    return gaps[largest[abruptness[largest] > least]]


def _jump(study: Study, series: Series, misses: np.ndarray, rows: np.ndarray, x: np.ndarray, gap: int) -> Jump | None:
    """From the `rows` beside one `gap` among them, at the log times x. None unless it is sudden and plain."""
    misses = misses[rows]
    amount, error, scatter = _measured(x, misses, np.arange(len(rows)) > gap)
    steps = np.diff(misses)
    is_sudden = abs(steps[gap] - (steps[gap - 1] + steps[gap + 1]) / 2 - amount) < _SUDDEN * abs(amount)
    if not is_sudden or abs(amount) <= FAR * max(scatter, error):
        return None
    widths = np.diff(x)
    spans_a_gap = bool(widths[gap] > _LONG_GAP * max(widths[gap - 1], widths[gap + 1]))
    before, after = series.times[rows[gap : gap + 2]].tolist()
    jump = Jump(before, after, amount, error, spans_a_gap, lead=np.inf)
    freedom = len(rows) - 4
    if shapes := changes_of_rate(study, series, jump):
        rival = min(_measured(x, misses, shape[rows])[2] for shape in shapes)
        jump = jump._replace(lead=chi_square(rival**2, freedom) - chi_square(scatter**2, freedom))
    return jump


def changes_of_rate(study: Study, series: Series, jump: Jump, is_in_it: bool = True) -> list[np.ndarray]:
    """How the series would move, in proportion, had the rate changed within the gap of a jump in it or in another.

    The readings since the pump started are the response to such a change, with the well's skin and storage.
    """
    if study.test_type != CONSTANT_RATE or series.kind != "drawdown" or not study.schedule.rate_at(np.array(jump.time)):
        return []
    rows, log_times = next(by_stage(study, series))
    response = (series.values - is_in_it * jump.amount * (series.times > jump.time))[rows]
    shapes = []
    for share in _WITHIN_GAP:
        since = series.times - (jump.before + share * (jump.after - jump.before))
        shapes.append((since > 0) * np.interp(np.log(since.clip(1e-9)), log_times, response))
    return shapes


def _measured(x: np.ndarray, misses: np.ndarray, shape: np.ndarray) -> tuple[float, float, float]:
    """A parabola plus a multiple of `shape` through the misses: that multiple, its standard error, and the scatter."""
    x = (x - x.mean()) / (np.ptp(x) or 1.0)
    design = np.column_stack((shape, np.vander(x, 3)))
    inverse = np.linalg.pinv(design)
    left = misses - design @ (inverse @ misses)
    scatter = float(np.sqrt(left @ left / (len(x) - design.shape[1])))
    return float(inverse[0] @ misses), scatter * float(np.linalg.norm(inverse[0])), scatter


def about_jump(study: Study, series: Series, jump: Jump) -> Finding:
    """One that is left in the readings."""
    if not jump.is_change_of_rate:
        return about_slip(study, series, jump, is_mended=False)
    case = _in_words(study, series, jump)
    return UNRECORDED_CHANGE.found(
        f"{UNRECORDED_CHANGE.heading}: {case}.",
        UNRECORDED_CHANGE.action,
        case=case,
        figures={"amount": jump.amount},
        series=series.name,
        span=(jump.before, jump.after),
    )


def about_slip(study: Study, series: Series, jump: Jump, is_mended: bool) -> Finding:
    key = series.data.label("shifts")
    in_file = series.reading_sign * jump.amount / study.units[LENGTH].size
    shifts = [*series.data.shifts, [to_digits(jump.time / study.units[TIME].size, 7), to_digits(in_file, 4)]]
    case = _in_words(study, series, jump) + (", which is taken out" if is_mended else ", which is left in")
    return SENSOR_SLIP.found(
        f"{SENSOR_SLIP.heading}: {case}.",
        advice_to_write(key, shifts),
        case=case,
        remedy={key: shifts},
        figures={"time": jump.time, "amount": jump.amount, "error": jump.error, "mended": is_mended},
        series=series.name,
        key=key,
        span=(jump.before, jump.after),
    )


def _in_words(study: Study, series: Series, jump: Jump) -> str:
    clock, length = study.units[TIME], study.units[LENGTH]
    return (
        f"in {study.called(series.name)} by {abs(jump.amount) / length.size:.3g} {length.label} between "
        f"{jump.before / clock.size:.6g} and {jump.after / clock.size:.6g} {clock.label}"
    )
