"""When a straight line holds: once u is small and casing storage is over, and while the readings are straight."""

import numpy as np
from scipy.special import stdtrit

from ...findings import NOTE, WARNING, Code
from ...frontend import command
from ...log import Log
from ...model.study import Study
from ...units import TIME
from ..regression import Regression, indicators, regress
from ..window import span_options

U_LIMIT = 0.05  # of u = r^2 S / (4 T t). The slope falls short by the share u, so by 5 % here; the limit is judgement.

U_TOO_LARGE = Code(
    "u-too-large",
    WARNING,
    f"A straight line's window holds readings with u above {U_LIMIT}, which makes T too high.",
    "Take later readings or nearer observations, or fit the whole curve.",
    heading=f"The line holds only while u = r²S/4Tt is below {U_LIMIT}, so T comes out too high",
)
LINE_BIAS = Code(
    "line-bias",
    NOTE,
    "The straight-line approximation errs by more than the scatter, which is all that the intervals reflect.",
    "Take a later window, or fit the whole curve.",
    heading="The intervals reflect the scatter alone. The straight line itself may make T too high by this much, "
    "and S several times that too low",
)
LINE_IN_CASING_STORAGE = Code(
    "line-in-casing-storage",
    WARNING,
    "A straight line uses readings from before casing storage was over.",
    "Take later readings, or fit a model that has the casing.",
)
LINE_BENDS = Code(
    "line-bends",
    WARNING,
    "The two halves of a straight line's window have different slopes, so the result depends on the window.",
    "Look at the plot, and choose a straight stretch.",
    heading="The readings bend, so the result depends on the window. Against its earlier half, the later is",
)

_U_SLACK = 1.001  # so that a window which starts at the limit itself is not warned of
_NOTABLE_BIAS = 4  # standard errors of the slope, which is about the whole width of its interval

# A bend is worth a warning if the slope changes by this share, and by so many standard errors. Both are judgement.
_NOTABLE_BEND = 0.2
_BEND_STANDARD_ERRORS = 3.5
# Few readings measure their own scatter poorly, so it must also pass Student's two-sided test at 1 %. Without that,
# 3 of 24 straight windows of synthetic slug tests were warned of.
_BEND_QUANTILE = 0.995


def storage_time(study: Study, slope: float) -> float:
    """How long casing storage lasts after a change of rate (s), for a line whose slope is 1 / (4 pi T).

    That is 25 rc^2 / T (Papadopulos and Cooper 1967), or longer. Late on, a casing of area A holds the well's level
    back by 2 A (s/Q) / t times the line's slope, where u shifts it by u times. Both get the same limit, if the well's
    own drawdown s is known.
    """
    area = max(well.casing_area for well in study.site.wells)
    drawdown = max((float(np.abs(series.values).max()) for series in study.series if series.in_well), default=0.0)
    without_losses = 25 * 4 * slope  # rc^2 / T is 4 A slope
    with_losses = 2 * drawdown / abs(study.schedule.peak) / U_LIMIT
    return area * max(without_losses, with_losses)


def share_of_limits(study: Study, line: Regression, u: np.ndarray, elapsed: np.ndarray) -> np.ndarray:
    """1 or less for a reading whose u is small enough, and which comes after casing storage."""
    return np.maximum(u / U_LIMIT, storage_time(study, line.slope) / elapsed)


def check_u(log: Log, line: Regression, largest_u: float, advice: str) -> None:
    """`advice` says how to come by a smaller u. It is empty if the test is too short for that."""
    figures = {"largest_u": float(largest_u)}
    if largest_u > U_LIMIT * _U_SLACK:
        log.add(
            U_TOO_LARGE.found(
                f"The value of u = r²S/4Tt reaches {largest_u:.2g} in the window, and the line holds only below "
                f"{U_LIMIT}, so T comes out too high.{'' if advice else ' The test is too short for the method.'}",
                f"{advice}, or use {command('fit')}." if advice else f"Use {command('fit')}.",
                case=f"u reaches {largest_u:.2g}{'' if advice else ', since the test is too short'}",
                figures=figures,
            )
        )
    elif line.degrees_of_freedom and largest_u * line.slope > _NOTABLE_BIAS * line.slope_error:
        log.add(
            LINE_BIAS.found(
                f"The intervals reflect the scatter alone. The straight line itself may make T up to "
                f"{100 * largest_u:.1g} % too high here, and S several times that too low.",
                f"A later window or {command('fit')} avoids that.",
                case=f"up to {100 * largest_u:.1g} %",
                figures=figures,
            )
        )


def check_casing_storage(study: Study, log: Log, slope: float, earliest: float, effect: str = "") -> None:
    """`earliest` is the least time since a change of rate among the readings used. `effect` is a further sentence."""
    duration = storage_time(study, slope)
    if earliest < duration:
        text = (
            f"Casing storage lasts about {study.units.show(duration, TIME, digits=3)} after a change of rate, and "
            f"readings from {study.units.show(earliest, TIME)} after one are used."
        )
        log.add(
            LINE_IN_CASING_STORAGE.found(
                f"{text} {effect}" if effect else text,
                f"Take later readings, or use {command('fit')}.",
                figures={"duration": float(duration), "earliest": float(earliest)},
            )
        )


def check_straightness(log: Log, line: Regression, x: np.ndarray, groups: np.ndarray) -> None:
    """Each group's points come in order of time. Their earlier and later halves should share one slope."""
    is_late = np.zeros(len(x), bool)
    for group in np.unique(groups):
        in_group = groups == group
        is_late[in_group] = np.abs(x[in_group] - x[in_group][0]) > np.ptp(x[in_group]) / 2
    # Each half of each group has its own intercept, and the slope of this regression is the later halves' excess.
    halves = 2 * groups + is_late
    bend = regress(x * is_late, line.residuals, np.column_stack((x, indicators(halves))))
    if bend is None or bend.degrees_of_freedom < 2:
        return
    standard_errors = max(_BEND_STANDARD_ERRORS, float(stdtrit(bend.degrees_of_freedom, _BEND_QUANTILE)))
    if abs(bend.slope) > max(_NOTABLE_BEND * line.slope, standard_errors * bend.slope_error):
        change = bend.slope / line.slope
        way = "steeper" if change > 0 else "flatter"
        clause = f"the later half of the window is {way} than the earlier by {abs(change):.0%} of the slope"
        log.add(
            LINE_BENDS.found(
                f"The readings bend: {clause}, so the result depends on the window.",
                f"Look at the plot, and choose a straight stretch with {span_options()}.",
                case=f"{abs(change):.0%} {way}",
                figures={"change_of_slope": change},
            )
        )
