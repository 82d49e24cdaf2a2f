"""Readings that were never taken: what a study's own model says that they would be."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import INVALID_OPTION, INVALID_VALUE, MISSING_KEY, suggest
from ..forecast.times import requested_times
from ..frontend import option
from ..kinds import CONSTANT_HEAD, SLUG
from ..model.data import DataFile
from ..model.series import Series
from ..model.study import Study
from ..model.wells import Place
from .modelled import modelled

_MOST_READINGS = 1_000_000


def readable_places(study: Study, only: Sequence[str]) -> dict[str, Place | None]:
    """By name: those that `only` names, or all. A flowing well has its discharge, None, in place of its level."""
    site = study.site
    places: dict[str, Place | None] = {site.places[number].name: site.places[number] for number in site.gauged}
    if study.test_type == CONSTANT_HEAD:
        places = {"inflow": None} | {name: place for name, place in places.items() if place is not study.well}
    if unknown := [name for name in only if name not in places]:
        text = f"{option('only', unknown[0])}: nothing of that name can be read."
        raise study.refusal(text, suggest(unknown[0], places), kind=INVALID_OPTION)
    if not places:
        advice = "Add an [[observation]], or give well.radius."
        raise study.refusal("There is nowhere to take readings.", advice, kind=MISSING_KEY)
    return {name: places[name] for name in only or places}


def reading_times(study: Study) -> np.ndarray:
    """The study's own, in order, without t = 0 and the steady state."""
    times = np.sort(requested_times(study))
    times = times[(times > 0) & np.isfinite(times)]
    if not 0 < len(times) * len(study.site.places) <= _MOST_READINGS:
        text = "It needs times after t = 0, and at most a million readings in all."
        raise study.refusal(text, "Check [times].", kind=INVALID_VALUE, key="times")
    return times


def synthetic_series(study: Study, places: Sequence[Place | None], times: np.ndarray) -> tuple[Series, ...]:
    """Of a study that is prepared."""
    blank = [blank_series(study, place, times) for place in places]
    return tuple(
        replace(series, values=values) for series, values in zip(blank, modelled(study, blank)[0], strict=True)
    )


def blank_series(study: Study, place: Place | None, times: np.ndarray) -> Series:
    """With ones for its values. Without a place, it is the well's discharge."""
    kind = "discharge" if place is None else "displacement" if study.test_type == SLUG else "drawdown"
    return Series(
        place=place or study.well,
        kind=kind,
        times=times,
        values=np.ones(len(times)),
        file=Path(study.origin.source),
        data=DataFile(),
        rise=0.0 if place is None else -1.0,
        air=np.zeros(len(times)),
    )
