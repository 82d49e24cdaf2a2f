"""A forecast and its range at times close enough to draw, beside the readings on which it rests."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...forecast.depletion import rates_of
from ...forecast.scales import scales_of
from ...forecast.smooth import smooth_times
from ...forecast.tables import measured_drawdowns
from ...kinds import CONSTANT_RATE
from ...log import Log
from ...model.study import Study
from ...response.request import Points, Request
from ...response.simulate import Resolution, simulate
from ...response.thinning import ceilings
from ...result import Band, Result, column, column_with_gaps, range_columns
from ...solvers.selection import prepare
from ...units import LENGTH, RATE, TIME
from .fitted import Fitted, is_one_signed

_ROUGH = Resolution.rough(1e-3)  # finer than an eye can tell
_SPAN = 1e4  # of the times, where nothing says when to begin
_JUST_AFTER = 1.001  # times the test's length, where the band begins to widen
_MOST_TIMES = 1500  # a band over many cycles is drawn through an even share of its times, beyond which it is a blur


class Curve(NamedTuple):
    name: str
    column: int  # among the wells, the observations, and then the depletion's `names_of`


def band_of(
    fitted: Fitted, curves: Sequence[Curve], first: float, last: float, pumping: Callable[[Study], Study] | None = None
) -> Band:
    """From the time `first`, or from the first reading of a level, to `last`.

    `pumping` gives a study other rates than its own.
    """

    def pumped(varied: Study) -> Study:
        return prepare(pumping(varied) if pumping else varied)

    study = pumped(fitted.study)
    places = len(study.site.places)
    columns = np.array([curve.column for curve in curves])
    request = Request(Points.of(study.site, study.site.observations), depletion=bool((columns >= places).any()))
    if (columns < places).any():
        read = np.concatenate([series.times for series in fitted.fit.series])
        first = min(first, read[read > 0].min())
    times = _times(fitted, study, first if first < last else last / _SPAN, last)

    def values(varied: Study, resolution: Resolution = _ROUGH) -> np.ndarray:
        varied = pumped(varied)
        asked = request._replace(depletion=request.depletion and bool(varied.site.waters))
        response = simulate(varied, times, asked, resolution)
        losses = rates_of(response) if asked.depletion else np.zeros((len(times), columns.max()))
        return np.hstack((response.values[:, response.columns.heads], losses))[:, columns]

    resolution = simulate(study, times, request, _ROUGH).resolution
    best = values(fitted.study, resolution)
    spread = fitted.spread(best, lambda near: values(near, resolution), values, is_one_signed(study), times[:, None])
    when_dry = ceilings(study)
    table = [column("time", times, study.units[TIME])]
    for number, (name, place) in enumerate(curves):
        unit = study.units[LENGTH if place < places else RATE]
        most = when_dry[place] if place < places else most_depletion(study)
        least = -np.inf if place < places else -most
        low, high = (ends[:, number].clip(least, most) for ends in (spread.low, spread.high))
        is_dry = (best[:, number] > most) & (place < places)
        table.append(column_with_gaps(name, np.where(is_dry, np.nan, best[:, number]), unit))
        table += range_columns(name, low, high, spread.unknown()[:, number], unit)
    modelled = {curve.name: best[:, number] for number, curve in enumerate(curves) if curve.column < places}
    as_tested = is_pumped_as_tested(study, fitted.fit.solved)
    readings = _as_read(fitted, study) if as_tested else _scaled_readings(fitted, study, times, modelled)
    drawn = {name: points for name, points in readings.items() if name in modelled}
    return Band(Result(table), drawn, not as_tested, fitted.tested_until / study.units[TIME].size)


def most_depletion(study: Study) -> float:
    """No stream loses more than all the pumps take at their strongest."""
    return sum(abs(schedule.peak) for schedule in study.schedules) if study.test_type == CONSTANT_RATE else np.inf


def is_pumped_as_tested(study: Study, tested: Study) -> bool:
    """Whether they differ only in where and when the drawdown is given."""
    same_site = study.with_site(observations=()).site == tested.with_site(observations=()).site
    return same_site and study.test == tested.test


def _times(fitted: Fitted, study: Study, first: float, last: float) -> np.ndarray:
    times = smooth_times(study, first, last)
    times = np.append(times[:: 1 + len(times) // _MOST_TIMES], last)
    widening = fitted.tested_until * np.array([1, _JUST_AFTER])
    return np.union1d(times, widening[widening < last])


def _as_read(fitted: Fitted, study: Study) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    return measured_drawdowns(fitted.fit.series, scales_of(study, dimensionless=False, log=Log()))


def _scaled_readings(
    fitted: Fitted, study: Study, times: np.ndarray, modelled: dict[str, np.ndarray]
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Each reading's residual, times the ratio of the two rates, about the forecast. A well field has no one ratio."""
    fit = fitted.fit
    if study.site.is_field or fit.solved.site.is_field or {study.test_type, fit.solved.test_type} != {CONSTANT_RATE}:
        return {}
    readings = {}
    for series, model in zip(fit.series, fit.modelled, strict=True):
        tested, rates = (pumped.schedule.rate_at(series.times) for pumped in (fit.solved, study))
        kept = (tested != 0) & (rates != 0) & (series.times > 0) & (series.times <= times[-1])
        if series.kind == "drawdown" and series.name in modelled and kept.any():
            forecast = np.interp(np.log(series.times[kept]), np.log(times), modelled[series.name])
            scaled = forecast + (series.values - model)[kept] * rates[kept] / tested[kept]
            readings[series.name] = series.times[kept] / study.units[TIME].size, scaled / study.units[LENGTH].size
    return readings
