"""Readings that were never taken: what a study's own model says that they would be."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import suggest
from ..forecast.times import requested_times
from ..frontend import option
from ..kinds import CONSTANT_HEAD, SLUG
from ..model.data import DataFile
from ..model.series import Series
from ..model.study import Study
from ..model.wells import Place
from .fitting.misfit import modelled

_MOST_READINGS = 1_000_000


def readable_places(study: Study, only: Sequence[str]) -> dict[str, Place | None]:
    """By name: those that `only` names, or all. A flowing well has its discharge, None, in place of its level."""
    site, flows = study.site, study.test_type == CONSTANT_HEAD
    found: dict[str, Place | None] = {"inflow": None} if flows else {}
    found |= {site.places[each].name: site.places[each] for each in site.gauged[flows:]}
    for name in (name for name in only if name not in found):
        raise study.refusal(f"{option('only', name)}: nothing of that name can be read. {suggest(name, found)}")
    if not found:
        raise study.refusal("there is nowhere to take readings. Add an [[observation]], or give well.radius.")
    return {name: found[name] for name in only or found}


def reading_times(study: Study) -> np.ndarray:
    """The study's own, in order, without t = 0 and the steady state."""
    times = np.sort(requested_times(study))
    times = times[(times > 0) & np.isfinite(times)]
    if not 0 < len(times) * len(study.site.places) <= _MOST_READINGS:
        raise study.refusal("it needs times after t = 0, and at most a million readings in all. Check [times].")
    return times


def synthetic_series(study: Study, places: Sequence[Place | None], times: np.ndarray) -> tuple[Series, ...]:
    """Of a study that is prepared."""
    blank = [blank_series(study, each, times) for each in places]
    return tuple(replace(each, values=own) for each, own in zip(blank, modelled(study, blank)[0], strict=True))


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
