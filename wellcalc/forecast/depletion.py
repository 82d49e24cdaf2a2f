"""What streams and fixed heads lose to the pumping: in time, per period, and at its peak."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..frontend import option
from ..kinds import CONSTANT_RATE
from ..log import Log
from ..model.schedule import distinct_times
from ..model.study import Study, Times
from ..response.request import Request
from ..response.simulate import Response, simulate
from ..result import Result, check_size, column, column_with_gaps
from ..solvers.methods import depletion_method_of
from ..solvers.selection import prepare
from ..units import ONE, RATE, TIME, VOLUME
from . import cautions
from .extremes import Gauge, Peaks
from .peaks import PeakTable, Watched, peak_table
from .tables import Curves, result_of
from .times import requested_times

TOTAL = "depletion"
_MOST_PERIODS = 100_000


@dataclass(kw_only=True, repr=False)
class Depletions(Curves):
    pumping: np.ndarray  # the rate at each time, in the table's unit


def need_waters(study: Study) -> None:
    if not study.site.waters:
        raise study.refusal(
            'there is no stream to deplete. Add a [[boundary]] with type = "stream", a distance and a conductance, '
            'or one with type = "constant-head".'
        )


def with_depletion_times(study: Study) -> Study:
    """A prepared study with its own times, or else with some that go on until the streams have mostly caught up."""
    need_waters(study)
    if study.times.stated:
        return study
    site, schedule, unit = study.site, study.schedule, study.units[TIME].size
    ground = site.ground
    delay = site.stream_time + (ground.settling_time(site.partially_screened) / 10 if ground.has_depth else 0)
    first = site.stream_time * ground.storativity / ground.final_storativity / 100

    def round_times(start: float, stop: float) -> np.ndarray:
        decades = np.arange(math.floor(math.log10(start / unit)), math.ceil(math.log10(stop / unit)) + 1)
        times = np.outer(10.0**decades, (1, 2, 5)).ravel() * unit
        return times[: np.searchsorted(times, stop) + 1]

    times = [round_times(max(first, delay / 1e6), 100 * delay)]
    if schedule.varies:
        own = requested_times(replace(study, series=()))
        times = [own if schedule.repeats else np.append(own[own >= min(first, own[-1] / 100)], times[0])]
        if schedule.end < math.inf:
            times = [
                times[0][times[0] <= schedule.end],
                schedule.end + round_times(min(delay, schedule.end) / 30, 10 * delay),
            ]
    return replace(study, times=Times(values=tuple(distinct_times(np.concatenate(times)).tolist())))


def names_of(study: Study) -> list[str]:
    """Of the total, and of each stream if there are several."""
    waters = study.site.waters
    return [TOTAL, *(each.called for each in waters if len(waters) > 1)]


def _with_total(each: np.ndarray) -> np.ndarray:
    """[time, column], as `names_of` has them."""
    return np.column_stack((each.sum(axis=1), each)) if each.shape[1] > 1 else each


def rates_of(response: Response) -> np.ndarray:
    """[time, column], as `names_of` has them."""
    return _with_total(response.values[:, response.columns.depletion])


def volumes_of(study: Study, response: Response) -> np.ndarray:
    """Likewise. What goes on for ever adds up without bound."""
    rates = rates_of(response)
    volumes = _with_total(response.values[:, response.columns.volume][:, -len(study.site.waters) :])
    endless = np.isinf(response.times)[:, None] & (rates != 0)
    return np.where(endless, np.copysign(np.inf, rates), volumes)


def request_for(study: Study) -> Request:
    """Where no rate is given, the well's own inflow stands for the pumping."""
    return Request(inflow=study.test_type != CONSTANT_RATE, volume=True, depletion=True)


def _pumped(study: Study, response: Response) -> tuple[np.ndarray, np.ndarray]:
    """The rate and its running total."""
    if study.test_type == CONSTANT_RATE:
        return study.schedule.rate_at(response.times), study.schedule.volume_at(response.times)
    return response.values[:, response.columns.inflow.start], response.values[:, response.columns.volume.start]


def depletion_table(study: Study) -> Depletions:
    """The total rate and its running total; then, if there are several, the rate of each stream."""
    study = with_depletion_times(prepare(study, log := Log()))
    times, units, names = requested_times(study), study.units, names_of(study)
    check_size(len(times), 2 + len(names), study.origin.source)
    response = simulate(study, times, request_for(study))
    rates = [column(name, each, units[RATE]) for name, each in zip(names, rates_of(response).T, strict=True)]
    volume = column("volume", volumes_of(study, response)[:, 0], units[VOLUME])
    table = result_of(study, response, [column("time", times, units[TIME]), rates[0], volume, *rates[1:]], log)
    table.method = depletion_method_of(study)
    return Depletions(**vars(table), study=study, pumping=_pumped(study, response)[0] / units[RATE].size)


def period_edges(study: Study, period: float) -> np.ndarray:
    """From t = 0, in whole periods up to the one that holds the last time."""
    last = float(requested_times(study).max())
    if math.isinf(last) or last > _MOST_PERIODS * period:
        raise InputError(
            f"{option('per')}: the times run on for more than {_MOST_PERIODS:,} periods. Give a longer period, or an "
            "earlier last time."
        )
    return period * np.arange(max(math.ceil(last / period * (1 - 1e-9)), 1) + 1)


def period_table(study: Study, period: float) -> Result:
    """A row per period: what was pumped in it, what the streams lost, and the share of the one that the other is."""
    study = with_depletion_times(prepare(study, log := Log()))
    edges, units, names = period_edges(study, period), study.units, names_of(study)
    # Each volume is a difference of running totals, which must be that much more accurate.
    tolerance = max(study.solver.tolerance / len(edges), min(study.solver.tolerance, 1e-7))
    response = simulate(replace(study, solver=replace(study.solver, tolerance=tolerance)), edges, request_for(study))
    pumped, lost = np.diff(_pumped(study, response)[1]), np.diff(volumes_of(study, response), axis=0)
    pumped[np.abs(pumped) < 1e-9 * np.abs(pumped).max()] = 0  # what rounding leaves while the pumps are off
    columns = [
        column("from", edges[:-1], units[TIME]),
        column("to", edges[1:], units[TIME]),
        column("pumped", pumped, units[VOLUME]),
        column("volume", lost[:, 0], units[VOLUME]),
        column_with_gaps("share", lost[:, 0] / np.where(pumped, pumped, np.nan), ONE),
        *(column(name, each, units[VOLUME]) for name, each in zip(names[1:], lost.T[1:], strict=True)),
    ]
    table = result_of(study, response, columns, log)
    table.method = depletion_method_of(study)
    return table


def depletions(study: Study, log: Log) -> Watched:
    """For `peak_table`: the total, and each stream if there are several."""
    need_waters(study)

    def judge(peaks: Peaks, log: Log) -> None:
        cautions.judge_response(study, peaks.response, log)

    gauge = Gauge(rates_of, Request(depletion=True))
    return Watched(TOTAL, names_of(study), gauge, study.units[RATE], study.units[TIME], judge)


def depletion_peaks(study: Study) -> PeakTable:
    times = with_depletion_times(prepare(study)).times
    table = peak_table(replace(study, times=times), depletions)
    table.method = depletion_method_of(table.study)
    return table
