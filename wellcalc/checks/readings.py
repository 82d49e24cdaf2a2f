"""Holding readings against their own course, for an analysis that has no model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..findings import Finding
from ..kinds import CONSTANT_RATE
from ..model.series import Series
from ..model.study import Study
from .jumps import about_jump, jumps_in
from .mends import LeftOut, Mend, Slip, about_mends, mended
from .ranking import UNEXPLAINED_SIGN, Hypothesis, likeliest
from .strays import about_strays, between_sound_ones, strays_among_readings
from .timing import about_changes, near_any


def checked_readings(study: Study, whole: Sequence[Series], used: Sequence[Series]) -> tuple[Study, list[Finding]]:
    """The study with what is plainly wrong in the `used` readings put right, and all that there is to say of them.

    A wrong time of change is looked for anywhere in the `whole` series. It takes a model to estimate it.
    """
    marks = [strays_among_readings(study, _steadied(study, series)) for series in used]
    wrong_times, are_stray = _times_or_strays(study, whole, sum(int(marked.sum()) for marked in marks))
    mends: list[Mend] = []
    doubts = []
    for series, marked in zip(used, marks, strict=True):
        may_be_mended = ~near_any(series, wrong_times) & (not study.fit.as_given)
        plain = between_sound_ones(study, _steadied(study, series), marked) & may_be_mended
        mends += [LeftOut(series.only(plain))] if plain.any() else []
        doubts += about_strays(study, [series], [marked & ~plain]) if are_stray else []
        sound = _steadied(study, series).only(~marked)
        for jump in jumps_in(study, sound, np.zeros(len(sound.times))) if not wrong_times else ():
            if jump.is_slip and not study.fit.as_given:
                mends.append(Slip(series, jump))
            else:
                doubts.append(about_jump(study, series, jump))
    return mended(study, mends), [*wrong_times, *about_mends(study, mends), *doubts]


def _steadied(study: Study, series: Series) -> Series:
    """A pumped well's level follows each small change of a recorded rate at once. This is as if there were none."""
    is_lone_pump = study.test_type == CONSTANT_RATE and not study.site.is_field and not study.schedule.repeats
    if not (is_lone_pump and series.in_well and series.kind == "drawdown"):
        return series
    rates, steady = study.schedule.rate_at(series.times), study.schedule.stages().rate_at(series.times)
    return replace(series, values=series.values * np.divide(steady, rates, out=np.ones(len(rates)), where=rates != 0))


def _times_or_strays(study: Study, whole: Sequence[Series], strays: int) -> tuple[list[Finding], bool]:
    """The wrong times, and whether so many readings that lie off course count as stray.

    A wrong time makes the readings round it look stray, and a stray reading beside a change looks like a wrong time.
    """
    wrong_times = about_changes(study, whole)
    if not (strays and wrong_times):
        return wrong_times, True
    still_wrong = about_changes(study, [series.only(~strays_among_readings(study, series)) for series in whole])
    of_time = Hypothesis(misfit=0.0, parameters=1, findings=wrong_times)
    of_strays = Hypothesis(UNEXPLAINED_SIGN * len(still_wrong), strays, findings=())
    best = likeliest([of_time, of_strays])
    return wrong_times if of_time in best else [], of_strays in best
