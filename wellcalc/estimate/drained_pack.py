"""What a slug test's readings show of a filter pack, for the fit and the straight lines alike.

The slug's volume first stands in the casing, and once the pack has drained in both. So the displacement falls from H0
to H0 f, and the casing's radius in effect is rc / sqrt(f) (Butler 1998).
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..checks.double_line import DoubleLine, double_line
from ..findings import WARNING, Code, Finding
from ..frontend import option
from ..kinds import SLUG
from ..log import Log
from ..model.series import Series
from ..model.study import Study
from ..scenario.features import DOUBLE_POROSITY, SKIN_RING, mentions
from ..scenario.listing import in_one_test
from ..solvers.filter_pack import knows_its_level, level_above_screen, pack_can_drain, with_draining_pack
from ..units import LENGTH, TIME

DOUBLE_STRAIGHT_LINE = Code(
    "double-straight-line",
    WARNING,
    "A slug test's first, quick drop is the filter pack draining. The analysis takes the second line, and adds the "
    "pack's pores to the casing.",
    "Look at the plot, and check the slug's size. Taking the readings as given keeps the first line.",
    heading="The filter pack drains first, so the second straight line is taken",
)

_MOST_POROSITY = 0.5  # no sand has more; a greater loss has another cause


class Drained(NamedTuple):
    study: Study  # whose `head` is the displacement once the pack has drained
    since: float = 0.0  # s, from when the readings are the aquifer's


def drained(study: Study, series: Series, log: Log, is_sought: bool = False) -> Drained:
    """`series` is the tested well's. If the porosity `is_sought`, one that is stated is only a start."""
    if not pack_can_drain(study) or not study.initial_head:
        return Drained(study)
    well = study.well
    line = _double_line(study, series)
    shown = _porosity_from(study, line) if line else 0.0
    porosity = (shown or well.filter_pack_porosity) if is_sought else (well.filter_pack_porosity or shown)
    if not porosity:
        return Drained(study)
    porous = study.with_site(wells=(replace(well, filter_pack_porosity=porosity),))
    packed = with_draining_pack(porous, Log() if line else log)
    if not line:
        # The displacement that is stated may be the one before the pack drained, or the one after.
        largest = float(np.abs(series.values).max())
        head = min(packed.head, study.initial_head, key=lambda head: abs(abs(head) - largest))
        return Drained(_starting_at(packed, head))
    packed = _starting_at(packed, line.second_start * study.initial_head)
    since = line.drained - series.slug_lag
    log.add(_about(packed, line, since, series))
    return Drained(packed, since)


class ForFit(NamedTuple):
    study: Study  # without the readings of the first line
    log: Log
    first_line: Sequence[Series] = ()
    sought: Sequence[str] = ()  # the porosity's label, if it is to be estimated with the other keys


def for_a_fit(study: Study, free: Sequence[str], jointly: bool = False) -> ForFit:
    """Any study but a slug test's with a draining pack stays as it is. `free` are the keys that the call frees.

    A porosity that the readings show is estimated too: an error of 3 % in the second line's start can move K by 20 %.
    """
    log = Log()
    series = next((series for series in study.series if series.in_well), None)
    if series is None or not study.is_driven or study.test_type != SLUG or not knows_its_level(study):
        return ForFit(study, log)
    is_free = any(label.endswith(".filter_pack_porosity") for label in free or study.fit.free or study.fit.also_free)
    packed, since = drained(study, series, log, is_free)
    if not since:
        return ForFit(packed, log)
    first = series.only(series.times < since)
    second = series.alone().only(series.times >= since)
    label = "well.filter_pack_porosity"
    sought = [] if study.well.filter_pack_porosity or is_free else [in_one_test(study, label) if jointly else label]
    if study.fit.free:
        options = replace(study.fit, free=(*study.fit.free, *sought))
    else:
        options = replace(study.fit, also_free=(*study.fit.also_free, *sought))
    packed = replace(packed, fit=options, series=tuple(second if other is series else other for other in study.series))
    return ForFit(packed, log, [first] if len(first.times) else [], sought)


def _double_line(study: Study, series: Series) -> DoubleLine | None:
    """A gravel zone or a matrix that the scenario describes has a like effect, and is then the analyst's account."""
    is_explained = mentions(study, SKIN_RING, DOUBLE_POROSITY)
    if study.fit.as_given or is_explained or not knows_its_level(study):
        return None
    values = series.alone().values
    heads = np.sign(values[np.abs(values).argmax()]) * values / abs(study.initial_head)
    is_stated = bool({"displacement", "volume"} & study.test.stated_keys)
    line = double_line(series.times + series.slug_lag, heads, start_is_known=is_stated)
    stays_in_screen = line and level_above_screen(study, line.second_start * study.initial_head) <= 0
    return line if stays_in_screen else None


def _porosity_from(study: Study, line: DoubleLine) -> float:
    """0 if no pack could hold so much."""
    rc, rw = study.well.casing_radius, study.well.radius
    porosity = (line.start / line.second_start - 1) * rc**2 / (rw**2 - rc**2)
    return porosity if porosity <= _MOST_POROSITY else 0.0


def _starting_at(study: Study, head: float) -> Study:
    factor = head / study.head
    return replace(study, test=replace(study.test, head_factor=factor))


def _about(study: Study, line: DoubleLine, since: float, series: Series) -> Finding:
    well, show = study.well, study.units.show
    key = well.label("filter_pack_porosity")
    share = line.second_start / line.start
    case = f"it starts at {share:.0%} of the displacement, and holds from t = {show(max(since, 0), TIME)}"
    return DOUBLE_STRAIGHT_LINE.found(
        f"The record is a double straight line: the filter pack drains first. The second line is taken; {case}. With "
        f"a pack's porosity of {well.filter_pack_porosity:.2g}, the casing's radius counts as about "
        f"{show(well.storing_radius, LENGTH)}.",
        f"Check the slug's size. {option('as_given', True)} keeps the first line.",
        case=case,
        figures={"share": share, "porosity": well.filter_pack_porosity, "radius": well.storing_radius},
        series=series.name,
        key=key,
        span=(0.0, max(since, 0.0)),
    )
